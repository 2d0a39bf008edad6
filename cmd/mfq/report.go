package main

import (
	"context"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"mfq/analysis"
	"mfq/views"
)

func (a *app) reportCommand() *cobra.Command {
	cmd := a.command(&cobra.Command{
		Use:   "report [TRACE...]",
		Short: "Print the verdict and its evidence",
		Example: `  mfq report capture.pcap --rate 10Mbit/s --delay 20ms
  mfq report capture.pcap --rate 10Mbit/s --limit 64kB
  mfq report --model mwm:H=0.7 --rate 10/slot --format json
  mfq report --model M/M/3/10:lambda=30/h,mu=12/h --full
  mfq report capture.pcap --vary load=0.3,0.5,0.7
  mfq report --iface eth0 --duration 30s`,
	}, append(analysisGroups, analysis.FamilyGroup), a.report)
	cmd.Flags().BoolVar(&a.full, "full", false, "print every section: the formulas, the scaling and the model, or a textbook queue's working")
	return cmd
}

// asksAboutModels says whether a flag is about models, formulas or scaling, which a brief report would leave out.
func asksAboutModels(sc analysis.Scenario) bool {
	if sc.IsKendall() || sc.Spec().Takes("ca") && len(sc.Traces) == 0 {
		return false
	}
	return len(sc.Buffers) > 1 || slices.ContainsFunc(analysis.Settings, func(t analysis.Setting) bool {
		return t.Values(sc) != nil && (t.Group == analysis.ModelGroup || t.Group == analysis.ScalingGroup || t.Name == "curves" || t.Name == "method")
	})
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
	wants.Cure = wants.Bursts && len(a.scenario.OrExample().Traces) > 0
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
			page.Brief = !a.full && !asksAboutModels(a.scenario)
			return a.print(w, page.Report(r))
		},
		"json": func(w io.Writer) error { return views.ReportJSON(w, r) },
		"csv":  func(w io.Writer) error { return views.ReportCSV(w, r) },
		"html": func(w io.Writer) error {
			web := a.webPage("report")
			web.Page().Report(r)
			return web.Write(w)
		},
	})
}
