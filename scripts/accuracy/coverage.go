package main

import (
	"context"
	"fmt"
	"io"

	"mfq/analysis/sizing"
)

// A coverage counts the ranges from a first half that hold the second half's need.
type coverage struct {
	held   int
	widths []float64 // high/low of every range
}

func (c coverage) share() float64 { return float64(c.held) / float64(len(c.widths)) }

func rangeCoverage(ctx context.Context, traces ...trace) (coverage, error) {
	var c coverage
	for _, t := range traces {
		half := len(t.x) / 2
		first, err := newSizer(t.x[:half])
		if err != nil {
			return c, fmt.Errorf("%s: %w", t.name, err)
		}
		second := sizing.New(t.x[half:], nil)
		for _, target := range everydayTargets(t.x[:half], false) {
			a, err := first.Auto(ctx, target)
			if err != nil {
				return c, err
			}
			if a, err = first.WithRange(ctx, target, a); err != nil {
				return c, err
			}
			need, err := second.Replay(ctx, target)
			if err != nil {
				return c, err
			}
			if a.Low <= need.Service && need.Service <= a.High {
				c.held++
			}
			c.widths = append(c.widths, a.High/a.Low)
		}
	}
	return c, nil
}

func printCoverage(ctx context.Context, out io.Writer, traces []trace) error {
	row := func(name string, c coverage) {
		fmt.Fprintf(out, "%s\t%d of %d (%.0f%%)\t%.2f\n", name, c.held, len(c.widths), 100*c.share(), median(c.widths))
	}
	fmt.Fprintln(out, "first half's range\tholds second half\tmedian high/low")
	var all coverage
	for _, t := range traces {
		c, err := rangeCoverage(ctx, t)
		if err != nil {
			return err
		}
		row("  "+t.name, c)
		all = coverage{all.held + c.held, append(all.widths, c.widths...)}
	}
	row("all cases", all)
	return nil
}
