package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views"
)

// failure marks an error as the input's fault, not the command line's.
func failure(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

var printedFormats = []string{"text", "json", "csv"}

// prepare settles the output's format, and fails early where the work would be wasted.
func (a *app) prepare(formats []string) error {
	if extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(a.output), ".")); a.format == "" && slices.Contains(formats, extension) {
		a.format = extension
	}
	a.format = cmp.Or(a.format, "text")
	if !slices.Contains(formats, a.format) {
		return fmt.Errorf("--format: %q is not one of %s", a.format, strings.Join(formats, ", "))
	}
	if slices.Contains([]string{"-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"}, a.output) {
		a.output = ""
	}
	if sc := a.scenario; sc.Iface != "" && sc.Duration == 0 && sc.Input.To == 0 {
		return errors.New("--iface needs --duration here, such as --duration 30s")
	}
	if extension := strings.ToLower(filepath.Ext(a.output)); extension == ".pcap" || extension == ".pcapng" {
		a.note("mfq: warning: " + sample.Printable(a.output) + " will hold " + a.format + ", and no packets; to save a burst, give its filter to tshark -r CAPTURE -Y FILTER -w FILE")
	}
	return failure(a.checkOutput())
}

// checkOutput refuses to replace a file without --force, and does not advise that for a trace being read.
func (a *app) checkOutput() error {
	output, err := os.Stat(a.output)
	if err != nil || !output.Mode().IsRegular() || a.force {
		return nil
	}
	members, _ := a.scenario.Members() // a fault in --vary is reported when it is run
	for _, m := range members {
		for _, path := range m.Scenario.Traces {
			input, err := os.Stat(path)
			if path == "-" {
				input, err = os.Stdin.Stat()
			}
			if err == nil && os.SameFile(input, output) {
				return fmt.Errorf("cannot write %s: it is the trace being read, and replacing it would destroy it; give -o another name", a.output)
			}
		}
	}
	return fmt.Errorf("cannot write %s: %w", a.output, fs.ErrExist)
}

// emit writes the result, by the writer for its format.
func (a *app) emit(writers map[string]func(io.Writer) error) error {
	a.endProgress()
	if a.output == "" {
		return failure(writers[a.format](a.stdout))
	}
	return failure(views.WriteFile(a.output, a.force, writers[a.format]))
}

func (a *app) read(ctx context.Context, sc analysis.Scenario) (*sample.Series, error) {
	if sc.Iface != "" {
		a.note("mfq: sampling " + sample.Printable(sc.Iface) + "…")
	}
	trace, err := sc.Read(ctx, a.progress("reading"))
	freeAfterReading(trace)
	return trace, failure(err)
}

func (a *app) analyse(ctx context.Context, sc analysis.Scenario, wants analysis.Wants) (*analysis.Result, error) {
	trace, err := a.read(ctx, sc)
	if err != nil {
		return nil, err
	}
	r, err := new(analysis.Engine).Analyse(ctx, analysis.Request{Scenario: sc, Trace: trace, Effort: analysis.Final, Wants: wants})
	return r, failure(trace.Explain(err))
}

// singleScene analyses a scenario that does not vary, and also returns the trace that it read.
func (a *app) singleScene(ctx context.Context, wants analysis.Wants) (scene views.Scene, trace *sample.Series, err error) {
	sc := a.scenario.OrExample()
	if trace, err = a.read(ctx, sc); err != nil {
		return scene, nil, err
	}
	if scene.Result, err = new(analysis.Engine).Analyse(ctx, analysis.Request{Scenario: sc, Trace: trace, Effort: analysis.Final, Wants: wants}); err == nil {
		a.describe(scene.Subject().Series)
		a.warn(scene.Warnings)
	}
	return scene, trace, failure(trace.Explain(err))
}

// scene analyses what a figure shows: the scenario or its family, and its pin.
func (a *app) scene(ctx context.Context, figure string, wants analysis.Wants) (scene views.Scene, err error) {
	sc := a.scenario.OrExample()
	var trace *sample.Series
	if sc.Vary != "" {
		scene, err = a.familyScene(ctx, figure, wants)
	} else {
		scene, trace, err = a.singleScene(ctx, wants)
	}
	scene.Hold = sc.Hold
	if err != nil || sc.Pin == nil {
		return scene, err
	}
	if sc.Burst > 0 && sc.ZoomTo == 0 && sc.ZoomEnd == 0 && scene.Bursts.OK() {
		sc = sc.AtBurst(sc.Burst, scene.Result)
	}
	request, err := sc.Beside(ctx, sc.Pin, trace)
	request.Effort = analysis.Final
	request.Wants = wants
	if err == nil {
		scene.Pinned, err = new(analysis.Engine).Analyse(ctx, request)
	}
	if err == nil && scene.Pinned.Units.Work != scene.Units.Work {
		err = fmt.Errorf("%s cannot be drawn beside %s; give both the same --unit", scene.Pinned.Units.Work, scene.Units.Work)
	}
	if err != nil {
		return scene, failure(fmt.Errorf("--pin: %w", request.Trace.Explain(err)))
	}
	return scene, nil
}

// forFormat gives text and HTML the defaults that suit a reader. JSON and CSV keep those that scripts rely on,
// and JSON has the reader's verdict beside them.
func (a *app) forFormat(wants analysis.Wants) analysis.Wants {
	wants.Verdict, wants.Headline = a.isForReader(), a.format == "json"
	wants.Reaction = wants.Reaction && a.scenario.Vary == ""
	wants.Responses = wants.Responses && !wants.Verdict
	wants.Directions = a.scenario.ReadOptions().Direction == ""
	return wants
}

// analysed is the part of a trace that a result is about.
func analysed(r *analysis.Result, trace *sample.Series) *sample.Series {
	if r != nil {
		return r.Input
	}
	return trace
}

// describe says how a trace was read, where the output does not.
func (a *app) describe(trace *sample.Series) {
	if trace != nil {
		a.note("mfq: " + trace.Name + ": " + trace.How)
	}
}

// command builds a subcommand that takes traces and writes one result.
func (a *app) command(cmd *cobra.Command, groups []analysis.Group, do func(context.Context) error) *cobra.Command {
	a.addSettings(cmd, groups...)
	formats := "text, json or csv"
	if slices.Contains([]string{"report", "size", "bursts"}, cmd.Name()) {
		formats = "text, json, csv or html"
	} else if cmd.Name() == "check" {
		formats = "text or json"
	}
	a.addOutput(cmd, formats)
	cmd.RunE = func(cmd *cobra.Command, traces []string) error {
		if err := a.takeArguments(cmd, traces); err != nil {
			return err
		}
		return do(cmd.Context())
	}
	return cmd
}

var errNoTrace = errors.New("name a trace: a file, - for standard input, or sample:lan")

func (a *app) hasTrace() bool { return len(a.scenario.Traces) > 0 || a.scenario.Iface != "" }

var traceGroups = []analysis.Group{analysis.InputGroup, analysis.LiveGroup}

// readAlone loads the trace for a command that does not analyse it.
func (a *app) readAlone(ctx context.Context, required bool) (*sample.Series, error) {
	if required && !a.hasTrace() {
		return nil, errNoTrace
	}
	if err := a.prepare(printedFormats); err != nil {
		return nil, err
	}
	sc := a.scenario
	sc.Input.SlotsOnly = !sc.Spec().Takes("ca") // gg takes its variability from single arrivals
	trace, err := a.read(ctx, sc)
	if err == nil && trace != nil {
		a.describe(trace)
		a.warn(trace.Warnings)
	}
	return trace, err
}

func (a *app) fitCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use:     "fit TRACE...",
		Short:   "Fit one model to a trace, or fit them all and rank them",
		Long:    "Parameters given in --model are held; the others are fitted.",
		Example: "  mfq fit capture.pcap\n  mfq fit capture.pcap --slot 4ms --model cascade-pd:p=0.66",
	}, append(traceGroups, analysis.ModelGroup), func(ctx context.Context) error {
		if a.scenario.IsKendall() {
			return errors.New("a queue in Kendall's notation cannot be fitted; --model gg fits the variability of a trace's gaps and sizes")
		}
		trace, err := a.readAlone(ctx, true)
		if err != nil {
			return err
		}
		fits := make([]analysis.Fit, 1)
		if spec := a.scenario.Model; spec.Model == nil {
			fits, err = analysis.RankModelsWith(ctx, trace, a.progress("fitting"), func(fit analysis.Fit) {
				a.meter.waiting = append(a.meter.waiting, fmt.Sprintf("%-17s misses by ×%.2f", fit.Spec.Model.Name, fit.Factor))
			})
		} else {
			fits[0], err = analysis.FitModel(ctx, spec, trace, a.progress("fitting"))
		}
		if err != nil {
			return failure(err)
		}
		return a.emit(map[string]func(io.Writer) error{
			"text": func(w io.Writer) error { return a.print(w, a.page().Fits(fits)) },
			"json": func(w io.Writer) error { return views.FitsJSON(w, fits) },
			"csv":  func(w io.Writer) error { return views.FitsCSV(w, fits) },
		})
	})
}

func (a *app) emitSeries(series *sample.Series, comments ...string) error {
	return a.emit(map[string]func(io.Writer) error{
		"text": func(w io.Writer) error { return series.WriteText(w, comments...) },
		"json": func(w io.Writer) error { return views.SeriesJSON(w, series) },
		"csv":  func(w io.Writer) error { return views.SeriesCSV(w, series) },
	})
}

func (a *app) synthCommand() *cobra.Command {
	cmd := a.command(&cobra.Command{
		Use:   "synth [TRACE...]",
		Short: "Write synthetic traffic from a model",
		Long:  "With a trace, the parameters that --model leaves out are fitted to it first.",
		Example: `  mfq synth --model cascade-pd:p=0.66,d=0.27,mean=700 --slots 65536 --seed 7
  mfq synth capture.pcap --model mwm -o lookalike.txt`,
	}, append(traceGroups, analysis.WhatIfGroup, analysis.ModelGroup), func(ctx context.Context) error {
		if a.scenario.Model.Model == nil {
			return errors.New("synth needs --model, such as --model cascade-pd")
		}
		trace, err := a.readAlone(ctx, false)
		if err != nil {
			return err
		}
		series, remake, err := analysis.Synthesise(ctx, a.scenario, trace, a.progress("fitting"))
		if err != nil {
			return failure(err)
		}
		a.warn(series.Warnings)
		return a.emitSeries(series, "synthetic: "+remake.Command("mfq", "synth"))
	})
	cmd.Flags().Var(settingFlag{analysis.Setting{Name: "load", Takes: "X"}, a}, "load", "for hoo and mginf, set lambda for this load on a link of 1/slot")
	return cmd
}

func (a *app) binCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use:     "bin TRACE...",
		Short:   "Print a trace as it was read: the work in each slot",
		Example: "  mfq bin capture.pcap --slot 10ms --format csv\n  mfq bin log.csv --value-col bytes --where status=200",
	}, traceGroups, func(ctx context.Context) error {
		trace, err := a.readAlone(ctx, true)
		if err != nil {
			return err
		}
		return a.emitSeries(trace)
	})
}
