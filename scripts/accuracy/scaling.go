package main

import (
	"context"
	"fmt"
	"io"
	"text/tabwriter"

	"mfq/analysis/scaling"
)

// A scalingTally holds shares and means over the runs of one source.
type scalingTally struct {
	h, halfWidth, covered, rough, multifractal float64
	c2Negative                                 float64 // the leaders' interval lies below zero
}

func tallyScaling(ctx context.Context, s knownSource, slots, runs int, seed uint64) (scalingTally, error) {
	var t scalingTally
	share := func(counts bool) float64 {
		if counts {
			return 1 / float64(runs)
		}
		return 0
	}
	for run := range uint64(runs) {
		x, err := s.generate(ctx, slots, seed+run)
		if err != nil {
			return t, err
		}
		h, err := scaling.Estimate(x)
		if err != nil {
			return t, err
		}
		d, err := scaling.Diagnose(ctx, x, h)
		if err != nil {
			return t, err
		}
		t.h += h.H / float64(runs)
		t.halfWidth += (h.High - h.Low) / 2 / float64(runs)
		t.covered += share(h.Low <= s.h && s.h <= h.High)
		t.rough += share(h.Rough)
		t.multifractal += share(d.Class == "multifractal")
		t.c2Negative += share(d.Leaders != nil && d.Leaders.C2.High < 0)
	}
	return t, nil
}

// runScaling measures H's interval and the multifractal verdict, as in docs/accuracy.md.
func runScaling(ctx context.Context, out io.Writer, slots int, seed uint64) error {
	const runs = 40
	var sources []knownSource
	for _, h := range []float64{0.6, 0.7, 0.8, 0.9} {
		sources = append(sources, longMemorySources(h)...)
	}
	sources = append(sources, markovSource(10), markovSource(50), markovSource(200), betaCascade(15), betaCascade(100))
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "source\ttrue H\tmean H\tinterval\tcovered\trough\tmultifractal\tc2 < 0")
	for _, s := range sources {
		t, err := tallyScaling(ctx, s, slots, runs, seed)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		fmt.Fprintf(table, "%s\t%.2f\t%.2f\t±%.3f\t%.0f%%\t%.0f%%\t%.0f%%\t%.0f%%\n", s.name, s.h, t.h, t.halfWidth,
			100*t.covered, 100*t.rough, 100*t.multifractal, 100*t.c2Negative)
	}
	return table.Flush()
}
