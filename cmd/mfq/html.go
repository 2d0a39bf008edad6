package main

import (
	"cmp"
	"context"
	"io"
	"path/filepath"
	"strings"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views"
)

// answerFormats are those of report, size and bursts.
var answerFormats = []string{"text", "json", "csv", "html"}

// isForReader says whether the output is in words, not data.
func (a *app) isForReader() bool { return a.format == "text" || a.format == "html" }

// webPage starts a command's page, with all that standard error has been told.
func (a *app) webPage(command string, flags ...string) *views.WebPage {
	sc := a.scenario.OrExample()
	sc.View, sc.Plot, sc.Pin, sc.Hold = "", "", nil, nil
	var names []string
	for _, path := range sc.Traces {
		names = append(names, filepath.Base(path))
	}
	subject := cmp.Or(strings.Join(names, ", "), sc.Iface, "a model")
	title := "What " + subject + " needs"
	switch {
	case command == "bursts":
		title = "The worst bursts in " + subject
	case sc.IsKendall():
		title = "A textbook queue"
	case sc.Vary != "":
		title = subject + ", for each " + sc.Varied()
	}
	return &views.WebPage{Title: title, Notes: a.notes,
		Command: sc.Command(append([]string{"mfq", command}, flags...)...)}
}

// writeWithFigure ends a page with a figure, which takes an analysis that size and bursts otherwise skip.
func (a *app) writeWithFigure(ctx context.Context, w io.Writer, web *views.WebPage, trace *sample.Series, figure string) error {
	wants, err := views.FigureWants(figure)
	if err != nil {
		return err
	}
	sc := a.scenario
	if trace != nil && sc.Model.Model == nil && cmp.Or(sc.Method, "auto") == "auto" {
		sc.Curves = []string{"arrivals", "replay"} // no model was asked for, and the page does not explain one
	}
	r, err := new(analysis.Engine).Analyse(ctx, analysis.Request{Scenario: sc, Trace: trace, Effort: analysis.Final, Wants: a.forFormat(wants)})
	if err != nil {
		return trace.Explain(err)
	}
	web.Page().Figure(r, figure, 0)
	return web.Write(w)
}

// sizeFigure is the figure that bears on the question put to size.
func sizeFigure(r *analysis.Result) string {
	if r.SolvesBuffer() {
		return "tails"
	}
	return "size"
}
