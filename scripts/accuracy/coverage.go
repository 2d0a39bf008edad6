package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"gonum.org/v1/gonum/stat"

	"mfq/analysis/sizing"
)

// A coverage counts the ranges from a first half that hold the second half's need.
type coverage struct {
	held   int
	widths []float64 // high/low of every range; a buffer's with one slot's service added
	unmet  int       // targets that no rate meets on the first half, which so have no range
}

func (c coverage) share() float64 { return float64(c.held) / float64(len(c.widths)) }

func capacityTargets(x []float64) []sizing.Target { return everydayTargets(x, false) }

// delayTargets are delays of 2, 10 and 50 slots.
func delayTargets([]float64) []sizing.Target {
	targets := capacityTargets([]float64{1})
	for i, t := range targets {
		targets[i] = sizing.Target{Prob: t.Prob, Delay: t.Buffer}
	}
	return targets
}

// bufferTargets ask for the buffer at loads of 0.2, 0.35 and 0.5.
func bufferTargets(x []float64) []sizing.Target {
	var targets []sizing.Target
	mean := stat.Mean(x, nil)
	for _, load := range []float64{0.2, 0.35, 0.5} {
		for _, prob := range []float64{1e-2, 1e-3} {
			targets = append(targets, sizing.Target{Prob: prob, Service: mean / load})
		}
	}
	return targets
}

func rangeCoverage(ctx context.Context, targets func([]float64) []sizing.Target, traces ...trace) (coverage, error) {
	var c coverage
	for _, t := range traces {
		half := len(t.x) / 2
		first, err := newSizer(t.x[:half])
		if err != nil {
			return c, fmt.Errorf("%s: %w", t.name, err)
		}
		second := sizing.New(t.x[half:], nil)
		if t.arrivals != nil {
			early, late := t.splitArrivals(half)
			first, second = first.WithArrivals(early, t.slot), second.WithArrivals(late, t.slot)
		}
		for _, target := range targets(t.x[:half]) {
			target.PerArrival = t.arrivals != nil
			a, err := first.Auto(ctx, target)
			if errors.Is(err, sizing.ErrNoRate) {
				c.unmet++
				continue
			} else if err != nil {
				return c, err
			}
			if a, err = first.WithRange(ctx, target, a); err != nil {
				return c, err
			}
			c.widths = append(c.widths, (a.High+target.Service)/(a.Low+target.Service))
			if target.Check(stat.Mean(t.x[half:], nil)) != nil {
				continue // the second half outruns the service rate: a miss
			}
			later, err := second.Replay(ctx, target)
			if errors.Is(err, sizing.ErrNoRate) {
				continue // a miss
			} else if err != nil {
				return c, err
			}
			need := later.Service
			if target.Service > 0 {
				need = later.Buffer
			}
			if a.Low <= need && need <= a.High {
				c.held++
			}
		}
	}
	return c, nil
}

func printCoverage(ctx context.Context, out io.Writer, traces []trace) error {
	row := func(name string, c coverage) {
		if len(c.widths) == 0 {
			fmt.Fprintf(out, "%s\t-\t-\t%d\n", name, c.unmet)
			return
		}
		fmt.Fprintf(out, "%s\t%d of %d (%.0f%%)\t%.2f\t%d\n", name, c.held, len(c.widths), 100*c.share(), median(c.widths), c.unmet)
	}
	fmt.Fprintln(out, "first half's range\tholds second half\tmedian high/low\tno rate is enough")
	for _, kind := range []struct {
		name    string
		targets func([]float64) []sizing.Target
	}{{"capacities for a buffer", capacityTargets}, {"capacities for a delay", delayTargets}, {"buffers", bufferTargets}} {
		var all coverage
		for _, t := range traces {
			c, err := rangeCoverage(ctx, kind.targets, t)
			if err != nil {
				return err
			}
			row("  "+t.name, c)
			all = coverage{all.held + c.held, append(all.widths, c.widths...), all.unmet + c.unmet}
		}
		row("all "+kind.name, all)
	}
	return nil
}
