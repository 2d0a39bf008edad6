package main

import (
	"context"
	"fmt"
	"io"
	"slices"

	"mfq/analysis"
	"mfq/analysis/fitting"
	"mfq/model"
	"mfq/sample"
)

// fitSlots keeps a ranking of every model to about a second.
const fitSlots = 1 << 12

// truths are one setting of each model that queues at the loads of a fit.
var truths = []string{
	"cascade-pd:p=0.66,d=0.3,levels=10", "cascade-exp:alpha=11,levels=10", "cascade-gauss:alpha=36,levels=10",
	"cascade-beta:alpha=15,levels=10", "mwm:H=0.8,levels=10", "wig:H=0.7,levels=10", "fgn:H=0.8,mean=10,sd=6",
	"hoo:alpha=1.5,b=10,lambda=0.05", "mginf:alpha=1.5,b=20,lambda=0.03", "poisson:mean=2",
}

// veryBursty is beyond the reach of cascade-pd.
const veryBursty = "cascade-beta:alpha=0.2,levels=10"

// ownTraffic prepares to fit a model to its own traffic.
func ownTraffic(ctx context.Context, text string, slots int, seed uint64) (truth model.Spec, target *fitting.Target, err error) {
	if truth, err = model.Parse(text); err != nil {
		return truth, nil, err
	}
	x, err := truth.Generate(ctx, slots, seed)
	if err != nil {
		return truth, nil, err
	}
	target, err = fitting.NewTarget(x, 1)
	return truth, target, err
}

// meanFittedH is over traces of 2^14 slots.
func meanFittedH(ctx context.Context, text string, firstSeed uint64, seeds int) (mean float64, err error) {
	for i := range seeds {
		truth, target, err := ownTraffic(ctx, text, 1<<14, firstSeed+uint64(i))
		if err != nil {
			return 0, err
		}
		spec, err := target.Fit(ctx, truth.Unset(), func(float64) {})
		if err != nil {
			return 0, err
		}
		mean += spec.Get("H") / float64(seeds)
	}
	return mean, nil
}

// A rankingTally counts over rankings, of which each has one true model.
type rankingTally struct{ first, leading, groupSizes int }

func (r *rankingTally) add(ctx context.Context, text string, seed uint64) error {
	truth, err := model.Parse(text)
	if err != nil {
		return err
	}
	x, err := truth.Generate(ctx, fitSlots, seed)
	if err != nil {
		return err
	}
	fits, err := analysis.RankModels(ctx, &sample.Series{Values: x}, func(float64) {})
	for i, fit := range fits {
		leads, isTrue := i == 0 || fit.Tied, fit.Spec.Model == truth.Model
		r.groupSizes += oneIf(leads)
		r.leading += oneIf(leads && isTrue)
		r.first += oneIf(i == 0 && isTrue)
	}
	return err
}

// A markTally counts fits whose parameter is off by over a factor of 2, is marked, is off
// and not marked, and fits that score worse than the quick one.
type markTally struct{ off, marked, misleading, worse int }

// tallyMarks fits the model in held to traffic of the one in text.
func tallyMarks(ctx context.Context, text, held, param string, firstSeed uint64, seeds int) (m markTally, err error) {
	given, err := model.Parse(held)
	if err != nil {
		return m, err
	}
	for i := range seeds {
		truth, target, err := ownTraffic(ctx, text, fitSlots, firstSeed+uint64(i))
		if err != nil {
			return m, err
		}
		fit, err := target.Assess(ctx, given, func(float64) {})
		if err != nil {
			return m, err
		}
		quick, err := target.Quick(ctx, given)
		if err != nil {
			return m, err
		}
		quickFactor, err := target.Score(ctx, quick)
		if err != nil {
			return m, err
		}
		ratio := fit.Spec.Get(param) / truth.Get(param)
		off := truth.Takes(param) && (ratio > 2 || ratio < 0.5)
		marked := slices.Contains(fit.AtLimit, param) || slices.Contains(fit.Undetermined, param)
		m = markTally{m.off + oneIf(off), m.marked + oneIf(marked), m.misleading + oneIf(off && !marked), m.worse + oneIf(fit.Factor > quickFactor)}
	}
	return m, nil
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// printFits uses seeds from 1000 × seed, since a fit's own runs use those from 0.
func printFits(ctx context.Context, out io.Writer, seed uint64) error {
	const seeds, rankings = 20, 40
	first := 1000 * seed
	for _, text := range []string{"wig:H=0.7", "mwm:H=0.8"} {
		h, err := meanFittedH(ctx, text, first, seeds)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s: the fitted H is %.3f on average\n", text, h)
	}
	for _, c := range [][3]string{{truths[7], "hoo", "b"}, {truths[8], "mginf", "b"}, {truths[3], "cascade-beta", "alpha"}, {truths[3], "cascade-beta:levels=10", "alpha"},
		{veryBursty, "cascade-beta", "alpha"}, {veryBursty, "cascade-beta:levels=10", "alpha"}, {veryBursty, "cascade-pd", "d"}} {
		m, err := tallyMarks(ctx, c[0], c[1], c[2], first, seeds)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s on %s: of %d fits, %s is off in %d, marked in %d, off but unmarked in %d; %d are worse than the quick fit\n",
			c[1], c[0], seeds, c[2], m.off, m.marked, m.misleading, m.worse)
	}
	var r rankingTally
	for i := range rankings {
		if err := r.add(ctx, truths[i%len(truths)], first+uint64(i)); err != nil {
			return err
		}
	}
	_, err := fmt.Fprintf(out, "of %d rankings, the true model is first in %d and in the leading group in %d; that has %.1f of %d models on average\n",
		rankings, r.first, r.leading, float64(r.groupSizes)/rankings, len(model.All))
	return err
}
