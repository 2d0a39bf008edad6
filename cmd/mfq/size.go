package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"mfq/analysis"
	"mfq/views"
)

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
