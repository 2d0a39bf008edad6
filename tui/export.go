package tui

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/views"
	"mfq/views/plot"
)

const seriesFormat, reportFormat = "txt", "html"

func (e *explorer) export() tea.Cmd {
	if e.source.isPart { // its command would give other figures
		return e.complain("an export needs the whole file, and this is only the " + e.source.read.Name)
	}
	figure := e.scene().ShownFigure(e.viewName(), e.scenario.Plot)
	e.dialog = &dialog{
		Menu: views.Menu{Title: "Export the " + figure + " figure", Dialog: true,
			Intro: []string{"The file records the command that makes it again. For another figure, enlarge it with v first."},
			Items: []views.MenuItem{
				{Label: "SVG", Detail: "a picture for the web or for editing", Value: "svg"},
				{Label: "PNG", Detail: "a picture for a slide", Value: "png"},
				{Label: "PDF", Detail: "a picture for a paper", Value: "pdf"},
				{Label: "CSV", Detail: "the figure's points", Value: "csv"},
				{Label: "JSON", Detail: "the figure's points", Value: "json"},
				{Label: "series", Detail: "the traffic itself, one value a slot; mfq reads it back", Value: seriesFormat},
				{Label: "HTML", Detail: "the whole report, as one page to attach to a ticket", Value: reportFormat},
			}},
		choose: func(format string) tea.Cmd {
			suggested := "mfq-" + figure + "." + format
			switch format {
			case seriesFormat:
				suggested = "mfq-series.txt"
			case reportFormat:
				suggested = "mfq-report.html"
			}
			e.ask("save as (Enter for "+suggested+"):", "", func(path string) (tea.Cmd, error) {
				extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
				switch {
				case path == "":
					path = suggested
				case format != seriesFormat && (extension == reportFormat || slices.Contains(plot.Formats, extension)):
					format = extension
				case extension == "" || format != seriesFormat:
					path += "." + format
				}
				return e.save(figure, format, expandHome(path), false), nil
			})
			return nil
		}}
	e.offerPackets(e.dialog)
	return nil
}

// save writes the finished analysis, never a provisional one, on the axes in view.
func (e *explorer) save(figure, format, path string, replace bool) tea.Cmd {
	scene, engine := e.scene(), &e.analyser.engine
	scene.Frames = maps.Clone(scene.Frames)
	request := analysis.Request{Scenario: e.scenario, Trace: e.source.series, Effort: analysis.Final}
	request.Wants, _ = views.FigureWants(figure)
	return e.begin("exporting", func(t *task) continuation {
		err := views.WriteFile(path, replace, func(w io.Writer) (err error) {
			if format == reportFormat {
				return writeReport(t.ctx, w, engine, request)
			}
			if scene.Result, err = engine.Analyse(t.ctx, request); err != nil {
				return err
			}
			if request.Scenario.Vary != "" && format != seriesFormat {
				if scene.Family, err = finishedFamily(t.ctx, request, figure); err != nil {
					return err
				}
			}
			if format == seriesFormat {
				return scene.Subject().Series.WriteText(w, scene.Subject().Series.How, request.Scenario.Command("mfq"))
			}
			return scene.Export(w, figure, format)
		})
		return func() tea.Cmd {
			switch {
			case errors.Is(err, fs.ErrExist):
				return e.askToReplace(path, func() tea.Cmd { return e.save(figure, format, path, true) })
			case err != nil:
				return e.fail(err)
			}
			return e.say("wrote " + path)
		}
	})
}

func (e *explorer) askToReplace(path string, replace continuation) tea.Cmd {
	e.ask(fmt.Sprintf("%s exists. Replace it? y/n:", filepath.Base(path)), "", func(answer string) (tea.Cmd, error) {
		if answer != "y" {
			return e.say("kept the old file; nothing was written"), nil
		}
		return replace(), nil
	})
	e.prompt.oneKey = true
	return nil
}

// writeReport writes the page that mfq report would, for the settings without their pin or family.
func writeReport(ctx context.Context, w io.Writer, engine *analysis.Engine, request analysis.Request) error {
	sc := &request.Scenario
	sc.View, sc.Plot, sc.Vary, sc.Pin, sc.Hold = "", "", "", nil, nil
	request.Wants = views.ReportWants
	request.Wants.Verdict, request.Wants.Responses = true, false
	request.Wants.Directions = sc.ReadOptions().Direction == ""
	r, err := engine.Analyse(ctx, request)
	if err != nil {
		return err
	}
	web := views.WebPage{Title: "What " + r.Subject().Series.Name + " needs", Command: sc.Command("mfq", "report")}
	web.Page().Report(r)
	return web.Write(w)
}

func (e *explorer) copyCommand() tea.Cmd {
	e.say("copied: " + e.command())
	return tea.SetClipboard(e.command())
}
