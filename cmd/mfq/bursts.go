package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"mfq/analysis"
	"mfq/internal/quantity"
	"mfq/views"
)

const mostBursts = 10_000

// A burstCount is the value of --top.
type burstCount int

func (c *burstCount) Set(text string) error {
	count, rest, ok := quantity.SplitNumber(text)
	if !ok || rest != "" || count < 1 || count > mostBursts || count != math.Trunc(count) {
		return fmt.Errorf("ask for a whole number of bursts from 1 to %s, not %q", analysis.Count(mostBursts), text)
	}
	*c = burstCount(count)
	return nil
}

func (c *burstCount) String() string { return strconv.Itoa(int(*c)) }
func (c *burstCount) Type() string   { return "N" }

func (a *app) burstsCommand() *cobra.Command {
	top := burstCount(analysis.DefaultBursts)
	cmd := a.command(&cobra.Command{
		Use:   "bursts TRACE...",
		Short: "List the worst bursts: when, how large, and who sent them",
		Long: `A burst is a busy period of the queue at --rate or --load, ranked by its peak
backlog. Each has its cause, and a Wireshark display filter for those packets.
It also gives the rate that the traffic needs, and what that would be without
the main cause, or with it paced.`,
		Example: `  mfq bursts capture.pcap --rate 100Mbit/s
  mfq bursts sample:office --top 3
  mfq bursts sample:office --without src=192.0.2.7 --format csv`,
	}, analysisGroups[:len(analysisGroups)-1], func(ctx context.Context) error { return a.bursts(ctx, int(top)) })
	cmd.Flags().VarP(&top, "top", "n", "list the `N` worst bursts")
	return cmd
}

func (a *app) bursts(ctx context.Context, count int) error {
	if !a.hasTrace() && a.scenario.Model.Model == nil {
		return errNoTrace
	}
	if err := a.prepare(answerFormats); err != nil {
		return err
	}
	trace, err := a.read(ctx, a.scenario)
	if err != nil {
		return err
	}
	r, err := analysis.FindBursts(ctx, analysis.Request{Scenario: a.scenario, Trace: trace, MostBursts: count, Wants: a.forFormat(analysis.Wants{Cure: a.format != "csv"})})
	a.describe(analysed(r, trace))
	if err != nil {
		return failure(trace.Explain(err))
	}
	a.warn(r.Warnings)
	return a.emit(map[string]func(io.Writer) error{
		"text": func(w io.Writer) error { return a.print(w, a.page().Bursts(r)) },
		"json": func(w io.Writer) error { return views.BurstsJSON(w, r) },
		"csv":  func(w io.Writer) error { return views.BurstsCSV(w, r) },
		"html": func(w io.Writer) error {
			web := a.webPage("bursts", "--top", strconv.Itoa(count))
			web.Page().Bursts(r)
			return a.writeWithFigure(ctx, w, web, trace, "queue")
		},
	})
}
