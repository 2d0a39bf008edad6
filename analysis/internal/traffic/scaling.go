package traffic

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/queue"
	"mfq/analysis/scaling"
	"mfq/internal/calendar"
	"mfq/model"
)

// byConvention holds one thing for raw moments and one for centred moments.
type byConvention[T any] struct{ raw, centred T }

func (b *byConvention[T]) of(centred bool) *T {
	if centred {
		return &b.centred
	}
	return &b.raw
}

func (t *Source) Variances(j *stage.Job) study.Outcome[scaling.Variances] {
	return t.variances.Get(j, t.needs(study.Full), stage.Once{}, func() (scaling.Variances, error) { return scaling.VarianceTime(t.Series.Values) })
}

func (t *Source) getMoments(j *stage.Job, centred bool) study.Outcome[*scaling.Moments] {
	return t.moments.of(centred).Get(j, t.needs(study.Full), stage.Once{}, func() (*scaling.Moments, error) { return scaling.Measure(t.Series.Values, centred) })
}

func (t *Source) getMeasured(j *stage.Job, key stage.FitKey) study.Outcome[scaling.Function] {
	return t.measured.of(key.Centred).Get(j, study.Glance, key, func() (scaling.Function, error) {
		m := t.getMoments(j, key.Centred)
		if !m.OK() {
			return scaling.Function{}, m.Err
		}
		return m.Value.Fit(key.Lo, key.Hi)
	})
}

func (t *Source) Multiscale(j *stage.Job) study.Outcome[*queue.Multiscale] {
	needs := study.Glance
	if t.Simulated && (len(t.Series.Values) > quickSlots || j.Trace != nil) {
		needs = study.Complete
	}
	return t.multiscale.Get(j, needs, stage.Once{}, func() (*queue.Multiscale, error) { return queue.NewMultiscale(t.Series.Values) })
}

var errNoClosedForm = errors.New("no closed form")

// LogScales is ln t for the dyadic t from lo to hi that a table of the given length
// covers, and the index of the first. It falls back to the whole table.
func LogScales(lo, hi, length int) (logT []float64, first int) {
	first = model.LevelsFor(2*lo) - 1
	for j := first; j < length && 1<<j <= hi; j++ {
		logT = append(logT, float64(j)*math.Ln2)
	}
	if len(logT) < 2 && (lo > 1 || hi < math.MaxInt) {
		return LogScales(1, math.MaxInt, length)
	}
	return logT, first
}

// ClosedScaling fits τ₀(q) and ln c(q) to a model's exact moments, just as they are
// fitted to measured ones. For a cascade and for fGn the line is exact.
func ClosedScaling(p *model.Process, q []float64, lo, hi int) scaling.Function {
	logT, first := LogScales(lo, hi, len(p.Variances))
	f := scaling.Function{Q: q, Lo: 1 << first, Hi: 1 << (first + len(logT) - 1)}
	for _, order := range q {
		logC, tau0 := stat.LinearRegression(logT, p.LogMoments(order)[first:first+len(logT)], nil, false)
		f.Tau0, f.LogC = append(f.Tau0, tau0), append(f.LogC, logC)
	}
	return f
}

// The orders at which closed forms are shown, taken through the Legendre transform,
// and searched by eq. 4.
var (
	ShownOrders    = floats.Span(make([]float64, 40), 0.5, 20)
	spectrumOrders = floats.Span(make([]float64, 101), -5, 20)
	SearchedOrders = floats.LogSpan(make([]float64, 384), 0.5, 512)
)

func (t *Source) hasTheory(centred bool) bool {
	return t.Forms != nil && t.Forms.LogMoments != nil && t.Forms.Centred == centred
}

func (t *Source) Describe(j *stage.Job) *study.Findings {
	x, key := t.Series.Values, j.Fit
	s := &study.Findings{Series: t.Series, IsModel: t.Simulated, Runs: len(t.Runs), Shortened: t.shortened, Stats: t.Stats, Centred: key.Centred,
		Moments: t.getMoments(j, key.Centred), Measured: t.getMeasured(j, key)}
	s.Theory = t.theory.Get(j, study.Glance, key, func() (scaling.Function, error) {
		if !t.hasTheory(key.Centred) {
			return scaling.Function{}, errNoClosedForm
		}
		return ClosedScaling(t.Forms, ShownOrders, key.Lo, key.Hi), nil
	})
	t.describeMemory(j, s)
	s.Spectrum.Err, s.Peaks.Err, s.Arrivals.Err = study.ErrPending, study.ErrPending, errSlotsOnly
	s.Resolution = study.Resolution{Slots: 1, Peak: t.Peak}
	if t.Packets != nil {
		s.Noun = t.Packets.Read.Noun
	}
	if t.Packets != nil && !t.Simulated {
		s.Resolution = t.getResolution(j)
	} else if j.Wants.Peaks {
		s.Peaks = t.Peaks(j)
	}
	if j.Wants.Spectrum {
		s.Spectrum = t.spectrum.Get(j, study.Glance, key, func() (scaling.Legendre, error) {
			if s.Theory.OK() {
				// Stop short of the order at which the moments diverge.
				first, _ := slices.BinarySearch(spectrumOrders, 0.75*t.Forms.LeastOrder)
				orders := spectrumOrders[first:]
				return scaling.Transform(orders, ClosedScaling(t.Forms, orders, key.Lo, key.Hi).Tau0), nil
			}
			if !s.Measured.OK() {
				return scaling.Legendre{}, s.Measured.Err
			}
			return scaling.Spectrum(x, s.Measured.Value, key.Centred), nil
		})
	}
	return s
}

// getAdjusted takes the cycles out of the subject. A model has none to find, so only a period that is given applies to it.
func (t *Source) getAdjusted(j *stage.Job) study.Outcome[*adjusted] {
	choice := j.Scenario.Cycle
	if t.Simulated && (j.Trace != nil || !choice.IsPeriod()) {
		choice = calendar.Choice{None: true}
	}
	return t.adjusted.Get(j, study.Glance, choice, func() (*adjusted, error) {
		a := &adjusted{values: t.Series.Values}
		periods, err := choice.Periods(t.Series.Values, t.Series.Slot)
		if err != nil {
			return nil, err
		}
		if periods != nil {
			a.values, a.cycles = calendar.Remove(t.Series.Values, periods)
		}
		return a, nil
	})
}

type hurstKey struct {
	automatic *scaling.Hurst
	lo, hi    int
}

// describeMemory adds the cycles, and what is measured without them: the variances, H and the diagnosis.
func (t *Source) describeMemory(j *stage.Job, s *study.Findings) {
	found := t.getAdjusted(j)
	if !found.OK() {
		s.Cycles.Err, s.Variances.Err, s.Hurst.Err, s.Diagnosis.Err = found.Err, found.Err, found.Err, found.Err
		return
	}
	a := found.Value
	s.Cycles.Value = a.cycles
	if a.cycles == nil {
		s.Variances = t.Variances(j)
	} else {
		s.Variances = a.variances.Get(j, t.needs(study.Full), stage.Once{}, func() (scaling.Variances, error) { return scaling.VarianceTime(a.values) })
	}
	automatic := a.hurst.Get(j, t.needs(study.Complete), stage.Once{}, a.estimate)
	s.Hurst = automatic
	if key := (hurstKey{automatic.Value, j.Scenario.ScaleLo, j.Scenario.ScaleHi}); automatic.OK() && key.hi > 0 {
		s.Hurst = t.hurst.Get(j, study.Glance, key, func() (*scaling.Hurst, error) { return key.automatic.Over(key.lo, key.hi) })
	}
	if t.Simulated && j.Trace != nil || j.Wants.Spare {
		s.Diagnosis.Err = study.ErrPending
		return
	}
	if !s.Hurst.OK() {
		s.Diagnosis.Err = s.Hurst.Err
		return
	}
	s.Diagnosis = a.diagnosis.Get(j, study.Complete, stage.Once{}, func() (*scaling.Diagnosis, error) { return scaling.Diagnose(j.Ctx, a.values, automatic.Value) })
	if d := s.Diagnosis; d.OK() && s.Hurst.Value.RangeGiven() {
		s.Diagnosis = t.diagnosis.Get(j, study.Glance, s.Hurst.Value, func() (*scaling.Diagnosis, error) { return d.Value.For(s.Hurst.Value) })
	}
}

func (a *adjusted) estimate() (*scaling.Hurst, error) {
	h, err := scaling.Estimate(a.values)
	if err != nil && a.cycles != nil {
		return nil, fmt.Errorf("with the cycle taken out, %w", err)
	}
	return h, err
}

// FitKey settles the convention and the fit range, which trace and model share.
func (t *Source) FitKey(j *stage.Job) stage.FitKey {
	sc := j.Scenario
	gaussian := t.Least < 0 || t.Forms != nil && t.Forms.Centred
	key := stage.FitKey{Centred: sc.Moments == "centred" || sc.Moments == "" && gaussian, Either: sc.Moments == "", Lo: sc.ScaleLo, Hi: sc.ScaleHi}
	if key.Hi == 0 {
		key.Lo, key.Hi = 1, max(2, 1<<model.LevelsFor(len(t.Series.Values))/16)
		if m := t.getMoments(j, key.Centred); m.OK() {
			key.Lo, key.Hi = m.Value.DefaultRange()
		}
	}
	if key.Either && !gaussian {
		key.Centred = t.suitsCentred(j, key)
	}
	return key
}

var errSlotsOnly = errors.New("the traffic is known only as totals in slots")

// Multipliers are those of a cascade that would make the traffic, by scale.
func (t *Source) Multipliers(j *stage.Job) study.Outcome[[]scaling.Multipliers] {
	return t.multipliers.Get(j, t.needs(study.Full), stage.Once{}, func() ([]scaling.Multipliers, error) { return scaling.MeasureMultipliers(t.Series.Values) })
}
