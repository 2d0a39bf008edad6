package scaling

import (
	"context"
	"errors"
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
	// NoWhittle and NoLeaders say why a range given to [Hurst.Over] leaves no such estimate; else they are nil.
	NoWhittle, NoLeaders error

	measured *measurements
}

// minSureSlots is the length below which no class is more than possible.
const minSureSlots = 1024

// measurements are all that a diagnosis needs from the series. None depends on the fit range.
type measurements struct {
	slots     int
	diagram   []octave
	shapes    *shapeTable
	leaders   []leaderOctave
	variances Variances
	spectrum  periodogram
	whole     *regimes // of the whole diagram

	trend, periodicity string // warnings; empty if there is none
}

// evidence is what the class and the warnings are judged from.
type evidence struct {
	*measurements
	selection
	quoted  *Hurst
	hurst   *Hurst         // the same before it was widened: what the fitted scales show
	regimes *regimes       // nil if one line will do
	spikes  *intermittency // nil if there are too few octaves to test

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
	m, err := measureForDiagnosis(ctx, x)
	if err != nil {
		return nil, err
	}
	return m.diagnose(h)
}

// For diagnoses the same series again, over the scales of h. It repeats no transform.
func (d *Diagnosis) For(h *Hurst) (*Diagnosis, error) {
	if d.measured == nil {
		return nil, errOtherTrace
	}
	return d.measured.diagnose(h)
}

var errOtherTrace = errors.New("a diagnosis needs the Hurst estimate of the same trace")

func measureForDiagnosis(ctx context.Context, x []float64) (*measurements, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	e, err := inspectVarying(x, minHurstSlots, "a diagnosis")
	if err != nil {
		return nil, err
	}
	m := &measurements{slots: len(x), diagram: measureOctaves(x, e)}
	if len(m.diagram) < minHurstOctaves {
		return nil, errOtherTrace
	}
	if m.shapes, err = measureShapes(ctx, x, e); err != nil {
		return nil, err
	}
	m.leaders = measureLeaders(x, e)
	if m.variances, err = VarianceTime(x); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	m.spectrum = newPeriodogram(x)
	automatic := automaticSelection(m.diagram)
	m.whole = findRegimes(automatic.octaves, automatic.fitted)
	m.trend = trendWarning(x, automatic.fitted)
	m.periodicity = cycleWarning(x, m.spectrum, m.variances.Var[0])
	return m, ctx.Err()
}

func (m *measurements) diagnose(h *Hurst) (*Diagnosis, error) {
	if h == nil {
		return nil, errOtherTrace
	}
	selected, err := h.within.selectOctaves(m.diagram)
	if err != nil || selected.fitted[0].j != h.Logscale.First {
		return nil, errOtherTrace
	}
	ev := &evidence{measurements: m, selection: selected, quoted: h}
	ev.hurst = selected.fit().estimate(h.Logscale)
	// A second search inside one regime would mostly find chance.
	if !h.within.isSet() || !m.whole.oneHolds(h.Logscale.First, h.Logscale.Last) {
		ev.regimes = findRegimes(selected.octaves, selected.fitted)
	}
	scalesFrom := 1
	if selected.curved {
		scalesFrom = h.Logscale.First
	}
	ev.spikes = m.shapes.testIntermittency(h.within, scalesFrom)
	noWhittle := ev.addOpinions()

	d := ev.classify()
	if m.slots < minSureSlots || d.Class != shortRange && h.Low < shortMemory {
		d.Confidence = possibly
	}
	d.Warnings, d.NoWhittle, d.measured = ev.warnings(), noWhittle, m
	d.Leaders, d.NoLeaders = leadersWithin(m.leaders, h.within)
	if ev.varianceTime != nil {
		d.VarianceTimeH = &ev.varianceTime.h
	}
	if ev.whittle != nil {
		d.WhittleH = &ev.whittle.h
	}
	return &d, nil
}

// addOpinions asks the other estimators about the range that is set, or else about the scales of the wavelet fit.
func (ev *evidence) addOpinions() (noWhittle error) {
	h, within := ev.hurst, ev.quoted.within
	first, last := 1<<h.Logscale.First, 1<<h.Logscale.Last
	var estimate, standardError float64
	var ok bool
	if within.isSet() {
		ev.varianceTime = varianceTimeOpinion(ev.variances, ev.slots, h, within.lo, last)
		estimate, standardError, noWhittle = ev.spectrum.whittleWithin(within)
		ok = noWhittle == nil
	} else {
		// The details of octave j are differences between blocks of 2^(j−1) slots.
		ev.varianceTime = varianceTimeOpinion(ev.variances, ev.slots, h, first/2, last/2)
		estimate, standardError, ok = ev.spectrum.whittle(float64(first))
	}
	if ok {
		ev.whittle = &opinion{estimate, h.H, 2.5 * (standardError + h.standardError())}
	}
	return noWhittle
}

func varianceTimeOpinion(v Variances, slots int, h *Hurst, lo, hi int) *opinion {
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
