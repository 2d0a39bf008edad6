package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"mfq/analysis/queue"
	"mfq/analysis/sizing"
)

// everydayTargets are buffers of 2, 10 and 50 mean slots at probabilities of 1e-2 and 1e-3.
func everydayTargets(x []float64, loss bool) []sizing.Target {
	var targets []sizing.Target
	mean := stat.Mean(x, nil)
	for _, slots := range []float64{2, 10, 50} {
		for _, prob := range []float64{1e-2, 1e-3} {
			targets = append(targets, sizing.Target{Prob: prob, Loss: loss, Buffer: slots * mean})
		}
	}
	return targets
}

func newSizer(x []float64) (*sizing.Sizer, error) {
	m, err := queue.NewMultiscale(x)
	if err != nil {
		return nil, err
	}
	return sizing.New(x, m), nil
}

// disagreements is, for each trace, the mean |ln ratio| of multiscale's capacity to replay's.
func disagreements(ctx context.Context, traces []trace, loss bool) ([]float64, error) {
	misses := make([]float64, len(traces))
	for i, t := range traces {
		sizer, err := newSizer(t.x)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", t.name, err)
		}
		targets := everydayTargets(t.x, loss)
		for _, target := range targets {
			replayed, err := sizer.Replay(ctx, target)
			if err != nil {
				return nil, err
			}
			predicted, err := sizer.Multiscale(ctx, target)
			if err != nil {
				return nil, err
			}
			misses[i] += math.Abs(math.Log(predicted.Service/replayed.Service)) / float64(len(targets))
		}
	}
	return misses, nil
}

func printAgreement(ctx context.Context, out io.Writer, traces []trace) error {
	tail, err := disagreements(ctx, traces, false)
	if err != nil {
		return err
	}
	loss, err := disagreements(ctx, traces, true)
	if err != nil {
		return err
	}
	row := func(name string, tail, loss float64) {
		fmt.Fprintf(out, "%s\t%.1f%%\t%.1f%%\n", name, 100*tail, 100*loss)
	}
	fmt.Fprintln(out, "multiscale against replay\tP[Q > b]\tloss")
	for i, t := range traces {
		row("  "+t.name, tail[i], loss[i])
	}
	row("median trace", median(tail), median(loss))
	row("worst trace", slices.Max(tail), slices.Max(loss))
	fmt.Fprintln(out)
	return nil
}
