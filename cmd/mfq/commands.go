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
	"mfq/views/plot"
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

func (a *app) reportCommand() *cobra.Command {
	cmd := a.command(&cobra.Command{
		Use:   "report [TRACE...]",
		Short: "Print the analysis: a verdict, plots and tables",
		Example: `  mfq report capture.pcap --rate 10Mbit/s --delay 20ms
  mfq report capture.pcap --rate 10Mbit/s --limit 64kB
  mfq report --model mwm:H=0.7 --rate 10/slot --format json
  mfq report --model M/M/3/10:lambda=30/h,mu=12/h --full
  mfq report capture.pcap --vary load=0.3,0.5,0.7
  mfq report --iface eth0 --duration 30s`,
	}, append(analysisGroups, analysis.FamilyGroup), a.report)
	cmd.Flags().BoolVar(&a.full, "full", false, "for a textbook queue, also show each formula with the numbers put in")
	return cmd
}

func (a *app) report(ctx context.Context) error {
	if err := a.prepare(answerFormats); err != nil {
		return err
	}
	if a.scenario.Pin != nil || a.scenario.Hold != nil {
		a.note("mfq: a report leaves out --pin and --hold; mfq plot takes them")
	}
	wants := a.forFormat(views.ReportWants)
	wants.Bursts = a.isForReader() && a.scenario.Vary == ""
	wants.CourseOnly = a.isForReader()
	if a.scenario.Vary != "" {
		return a.tabulate(ctx, "report", wants, (*analysis.Engine).Analyse, views.ReportRun)
	}
	r, err := a.analyse(ctx, a.scenario.OrExample(), wants)
	if err != nil {
		return err
	}
	// The text report has the warnings in it, as its doubts.
	if a.format != "text" || a.output != "" || !readTogether(a.stdout, a.stderr) {
		a.warn(r.Warnings)
	}
	return a.emit(map[string]func(io.Writer) error{
		"text": func(w io.Writer) error {
			page := a.page()
			page.Full = a.full
			return a.print(w, page.Report(r))
		},
		"json": func(w io.Writer) error { return views.ReportJSON(w, r) },
		"csv":  func(w io.Writer) error { return views.ReportCSV(w, r) },
		"html": func(w io.Writer) error {
			web := a.webPage("report")
			page := web.Page()
			page.Full = a.full
			page.Report(r)
			return web.Write(w)
		},
	})
}

func (a *app) sizeCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use:   "size TRACE...",
		Short: "Find the rate, the servers or the buffer that the traffic needs",
		Long: `size finds the least rate that keeps the wait under --delay, or that lets a queue
of --limit drop at most --loss. With no flags it picks the target that suits the
traffic. Given only --rate or --load, it finds the least buffer instead, and the
tc command that holds it. Each answer has a 90% range for more of such traffic.`,
		Example: `  mfq size capture.pcap
  mfq size capture.pcap --delay 20ms --prob 1e-3
  mfq size capture.pcap --limit 64kB --loss 1e-4
  mfq size capture.pcap --rate 100Mbit/s
  mfq size requests.csv --service-col duration_s --delay 100ms --prob 0.01
  mfq size sample:office --slowdown 1.5
  mfq size capture.pcap --vary delay=1ms,10ms,100ms`,
	}, append(slices.Clip(analysisGroups[:len(analysisGroups)-1]), analysis.FamilyGroup), a.size)
}

// checkSize says whether a scenario asks the size command one question.
func checkSize(sc analysis.Scenario) error {
	switch {
	case len(sc.Traces) == 0 && sc.Iface == "" && sc.Model.Model == nil:
		return errNoTrace
	case len(sc.Buffers) > 1:
		return errors.New("size takes one --buffer; for several, write --vary buffer=A,B")
	}
	return nil
}

func (a *app) size(ctx context.Context) error {
	sc := a.scenario
	if sc.IsKendall() { // its report leads with the servers that a target needs
		return a.report(ctx)
	}
	members, err := sc.Members()
	for _, m := range members {
		err = cmp.Or(err, checkSize(m.Scenario))
	}
	if err == nil {
		err = a.prepare(answerFormats)
	}
	if err != nil {
		return err
	}
	wants := a.forFormat(analysis.Wants{Links: true})
	if sc.Vary != "" {
		return a.tabulate(ctx, "size", wants, sizeAlone, views.SizeRun)
	}
	trace, err := a.read(ctx, sc)
	if err != nil {
		return err
	}
	r, err := analysis.Size(ctx, analysis.Request{Scenario: sc, Trace: trace, Wants: wants})
	a.describe(analysed(r, trace))
	if err != nil {
		return failure(trace.Explain(err))
	}
	a.warn(r.Warnings)
	return a.emit(map[string]func(io.Writer) error{
		"text": func(w io.Writer) error { return a.print(w, a.page().Size(r)) },
		"json": func(w io.Writer) error { return views.SizeJSON(w, r) },
		"csv":  func(w io.Writer) error { return views.SizeCSV(w, r) },
		"html": func(w io.Writer) error {
			web := a.webPage("size")
			web.Page().Size(r)
			return a.writeWithFigure(ctx, w, web, trace, sizeFigure(r))
		},
	})
}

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

func (a *app) plotCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plot FIGURE [TRACE...]",
		Short: "Draw one figure, in the terminal or to a file",
		Long:  "Figures:",
		Example: `  mfq plot tails capture.pcap --load 0.7
  mfq plot scaling capture.pcap -o scaling.pdf
  mfq plot tails capture.pcap --vary load=0.3,0.5,0.7
  mfq plot sweep capture.pcap --vary load=0.1:0.9:9 --measure delay99
  mfq plot tails --model wig --curves simulated,msq-wig,ctsq -o tails.csv`,
		RunE: func(cmd *cobra.Command, args []string) error {
			name := append(args, "")[0]
			wants, err := a.figureWants(name)
			if err == nil {
				err = a.takeArguments(cmd, args[1:])
			}
			if err == nil {
				err = a.prepare(append([]string{"text"}, plot.Formats...))
			}
			if err != nil {
				return err
			}
			return a.plot(cmd, name, wants)
		},
	}
	for _, figure := range append(views.Figures(), [2]string{views.Sweep, sweepSummary}) {
		cmd.Long += fmt.Sprintf("\n  %-10s %s", figure[0], figure[1])
		cmd.ValidArgs = append(cmd.ValidArgs, figure[0])
	}
	a.addSettings(cmd, append(analysisGroups, analysis.FigureGroup, analysis.CompareGroup, analysis.FamilyGroup, analysis.SweepGroup)...)
	a.addOutput(cmd, "text, svg, png, pdf, csv or json")
	return cmd
}

func (a *app) plot(cmd *cobra.Command, name string, wants analysis.Wants) error {
	_, height, isTerminal := size(a.stdout)
	switch extension := filepath.Ext(a.output); {
	case a.format == "text" && !cmd.Flags().Changed("format") && extension != "" && extension != ".txt":
		return fmt.Errorf("cannot write %s files; end the name in .svg, .png, .pdf, .csv, .json or .txt", extension)
	case a.output == "" && isTerminal && (a.format == "png" || a.format == "pdf"):
		return fmt.Errorf("a terminal cannot show %s; pass -o FILE", a.format)
	}
	for _, h := range a.scenario.Hold {
		if h.Figure != name {
			return fmt.Errorf("--hold is for the figure %s, but %s is drawn", h.Figure, name)
		}
	}
	if name == "bloat" && a.scenario.Senders == "" {
		a.scenario.Senders = "tcp"
	}
	if unused := views.UnusedFlags(a.scenario, name); unused != nil {
		a.note("mfq: the " + name + " figure leaves out " + strings.Join(unused, " and ") + "; see 'mfq plot tails'")
	}
	scene, err := a.scene(cmd.Context(), name, wants)
	if err != nil {
		return err
	}
	return a.emit(map[string]func(io.Writer) error{a.format: func(w io.Writer) error {
		if a.format == "text" {
			return a.print(w, a.page().SceneFigure(scene, name, max(22, min(height-2, 32))))
		}
		return scene.Export(w, name, a.format)
	}})
}
