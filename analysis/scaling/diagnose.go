package scaling

import (
	"context"
	"errors"
	"slices"
)

// A Diagnosis says in plain words what kind of scaling a trace shows.
type Diagnosis struct {
	Class      string // "short-range", "monofractal", "multifractal" or "unclear"
	Confidence string // "clearly", "probably" or "possibly"
	// Undecided says that one test speaks for a multifractal and the other against, so that Class is a weak lean.
	Undecided bool
	Summary   string // one or two sentences, with the evidence
	Reason    string // Summary, for use beside H: it gives H only where the argument needs it
	// Second opinions on H, over about the same scales; nil if unavailable.
	VarianceTimeH, WhittleH *float64
	Warnings                []string
	Leaders                 *Leaders // nil if the trace is too short, or empty for too long
}

// minSureSlots is the length below which no class is more than possible.
const minSureSlots = 1024

// evidence is what the class and the warnings are judged from.
type evidence struct {
	x        []float64
	quoted   *Hurst
	hurst    *Hurst // the same before it was widened: what the fitted scales show
	octaves  []octave
	fitted   []octave // those in the fit range
	regimes  *regimes // nil if one line will do
	variance float64
	leaders  *Leaders
	spectrum periodogram
	spikes   *intermittency // nil if the trace is too short to test

	varianceTime, whittle *opinion // nil if unavailable
}

// An opinion is another estimator's H.
type opinion struct {
	h         float64
	expected  float64 // what it should read if the wavelet estimate is right
	tolerance float64 // how far from that it may be by chance
}

// Diagnose classifies x, whose wavelet estimate is h, and warns of what would
// make that estimate mislead. The same input always gives the same answer.
func Diagnose(ctx context.Context, x []float64, h *Hurst) (*Diagnosis, error) {
	ev, err := gatherEvidence(ctx, x, h)
	if err != nil {
		return nil, err
	}
	d := ev.classify()
	if len(x) < minSureSlots || d.Class != shortRange && h.Low < shortMemory {
		d.Confidence = possibly
	}
	d.Warnings, d.Leaders = ev.warnings(), ev.leaders
	if ev.varianceTime != nil {
		d.VarianceTimeH = &ev.varianceTime.h
	}
	if ev.whittle != nil {
		d.WhittleH = &ev.whittle.h
	}
	return &d, nil
}

func gatherEvidence(ctx context.Context, x []float64, h *Hurst) (*evidence, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	e, err := inspectVarying(x, minHurstSlots, "a diagnosis")
	if err != nil {
		return nil, err
	}
	ev := &evidence{x: x, quoted: h, octaves: measureOctaves(x, e)}
	first := slices.IndexFunc(ev.octaves, func(o octave) bool { return h != nil && o.j == h.Logscale.First })
	if first < 0 || len(ev.octaves)-first < 2 {
		return nil, errors.New("a diagnosis needs the Hurst estimate of the same trace")
	}
	ev.octaves = unslotted(ev.octaves)
	ev.fitted = ev.octaves[first:]
	h = fitScalingRange(ev.octaves).estimate(h.Logscale)
	ev.hurst = h
	ev.regimes = findRegimes(ev.octaves, ev.fitted)
	scalesFrom := 1
	if narrowed(ev.octaves, ev.fitted) {
		scalesFrom = h.Logscale.First
	}
	if ev.spikes, err = testIntermittency(ctx, x, e, scalesFrom); err != nil {
		return nil, err
	}
	ev.leaders = fitLeaders(measureLeaders(x, e))
	variances, err := VarianceTime(x)
	if err != nil {
		return nil, err
	}
	ev.variance = variances.Var[0]
	ev.varianceTime = varianceTimeOpinion(variances, len(x), h)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	ev.spectrum = newPeriodogram(x)
	if estimate, standardError, ok := ev.spectrum.whittle(float64(int(1) << h.Logscale.First)); ok {
		ev.whittle = &opinion{estimate, h.H, 2.5 * (standardError + h.standardError())}
	}
	return ev, ctx.Err()
}

func varianceTimeOpinion(v Variances, slots int, h *Hurst) *opinion {
	// The details of octave j are differences between blocks of 2^(j−1) slots.
	lo, hi := 1<<(h.Logscale.First-1), 1<<(h.Logscale.Last-1)
	estimate, err := v.Hurst(lo, hi)
	if err != nil {
		return nil
	}
	expected, err := expectedVarianceHurst(min(max(h.H, 0), 0.999), slots, lo, hi)
	if err != nil {
		return nil
	}
	return &opinion{estimate, expected, 0.05 + 3*h.standardError()}
}
