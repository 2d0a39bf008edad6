package main

import (
	"context"
	"fmt"
	"io"

	"mfq/analysis/sizing"
)

// A steadyCase is fGn of mean 10 and sd 2, with the buffer that it needs for 1e-3 in the steady state.
type steadyCase struct{ h, load, need float64 }

// The needs are good to about 15%. They come from importance sampling (Owen, Maximov and Chertkov).
var steadyCases = []steadyCase{{0.8, 0.9, 930}, {0.8, 0.85, 130}, {0.8, 0.8, 32}, {0.7, 0.95, 380}, {0.7, 0.9, 66}, {0.9, 0.8, 2000}, {0.5, 0.9, 11}}

// An honesty counts the answers that say "at least", and those that do or whose range holds the need.
type honesty struct{ atLeast, honest int }

func (c steadyCase) measure(ctx context.Context, firstSeed uint64, seeds int) (h honesty, err error) {
	target := sizing.Target{Prob: 1e-3, Service: 10 / c.load}
	for i := range seeds {
		x, err := generate(ctx, fmt.Sprintf("fgn:mean=10,sd=2,H=%g", c.h), 1<<16, firstSeed+uint64(i))
		if err != nil {
			return h, err
		}
		sizer, err := newSizer(x)
		if err != nil {
			return h, err
		}
		a, err := sizer.Auto(ctx, target)
		if err != nil {
			return h, err
		}
		if a, err = sizer.WithRange(ctx, target, a); err != nil {
			return h, err
		}
		if a.AtLeast != "" {
			h.atLeast++
		}
		if a.AtLeast != "" || a.Low <= c.need && c.need <= a.High {
			h.honest++
		}
	}
	return h, nil
}

func printShortness(ctx context.Context, out io.Writer, seed uint64) error {
	const seeds = 20
	fmt.Fprintf(out, "fGn, of %d\tload\tsteady need\tat least\tat least, or in the range\n", seeds)
	for _, c := range steadyCases {
		h, err := c.measure(ctx, 100*seed, seeds)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "H = %g\t%g\t%g\t%d\t%d\n", c.h, c.load, c.need, h.atLeast, h.honest)
	}
	return nil
}
