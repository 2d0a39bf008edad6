package main

import (
	"context"
	"fmt"
	"io"

	"gonum.org/v1/gonum/stat"

	"mfq/analysis/sizing"
)

const (
	longSlots   = 1 << 22
	windowSlots = 1 << 14
	windowCount = 12
	rareProb    = 1e-5
)

// A rareMiss is the median window's capacity over the long run's, less 1.
type rareMiss struct{ auto, replay float64 }

// rareMisses sizes short windows of x for a target that only the whole of x can show.
func rareMisses(ctx context.Context, x []float64, loss bool) (rareMiss, error) {
	target := sizing.Target{Prob: rareProb, Loss: loss, Buffer: 10 * stat.Mean(x, nil)}
	truth, err := sizing.New(x, nil).Replay(ctx, target)
	if err != nil {
		return rareMiss{}, err
	}
	var auto, replay []float64
	for i := range windowCount {
		start := i * (len(x) / windowSlots / windowCount) * windowSlots
		sizer, err := newSizer(x[start : start+windowSlots])
		if err != nil {
			return rareMiss{}, err
		}
		a, err := sizer.Auto(ctx, target)
		if err != nil {
			return rareMiss{}, err
		}
		r, err := sizer.Replay(ctx, target)
		if err != nil {
			return rareMiss{}, err
		}
		auto, replay = append(auto, a.Service), append(replay, r.Service)
	}
	return rareMiss{median(auto)/truth.Service - 1, median(replay)/truth.Service - 1}, nil
}

func printRare(ctx context.Context, out io.Writer, seed uint64) error {
	fmt.Fprintln(out, "1e-5 from 2^14 slots\tdefault\treplay\tloss: default\treplay")
	for _, f := range families {
		x, err := f.generate(ctx, longSlots, seed)
		if err != nil {
			return err
		}
		fmt.Fprint(out, "  ", f.name)
		for _, loss := range []bool{false, true} {
			miss, err := rareMisses(ctx, x, loss)
			if err != nil {
				return err
			}
			fmt.Fprintf(out, "\t%+.0f%%\t%+.0f%%", 100*miss.auto, 100*miss.replay)
		}
		fmt.Fprintln(out)
	}
	fmt.Fprintln(out)
	return nil
}
