package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"mfq/internal/arrivals"
	"mfq/sample"
)

func runArrivals(ctx context.Context, out io.Writer, sources []string) error {
	traces, err := readArrivals(ctx, sources)
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	return errors.Join(printCoverage(ctx, table, traces), table.Flush())
}

// readArrivals reads each FILE or FILE:COLUMN as mfq does, at the slot that it picks.
func readArrivals(ctx context.Context, sources []string) (traces []trace, err error) {
	for _, source := range sources {
		path, column, _ := strings.Cut(source, ":")
		s, err := sample.Load(ctx, []string{path}, sample.Options{ValueCol: column}, nil)
		if err != nil {
			return nil, err
		}
		if s.Arrivals == nil {
			return nil, fmt.Errorf("%s has only totals; give a capture or a log", s.Name)
		}
		traces = append(traces, trace{s.Name, s.Values, s.Arrivals, s.Slot})
	}
	return traces, nil
}

// splitArrivals cuts the arrivals at the start of a slot.
func (t trace) splitArrivals(slot int) (before, after *arrivals.Trace) {
	early, late := *t.arrivals, *t.arrivals
	late.Origin += int64(slot) * int64(t.slot)
	early.Log, late.Log = t.arrivals.Between(early.Origin, late.Origin), t.arrivals.Between(late.Origin, math.MaxInt64)
	return &early, &late
}
