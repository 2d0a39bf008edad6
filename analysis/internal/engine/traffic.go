package engine

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/analysis/internal/whatif"
	"mfq/analysis/queue"
	"mfq/analysis/scaling"
	"mfq/analysis/sizing"
	"mfq/internal/theory"
	"mfq/model"
	"mfq/sample"
)

// traffic is a series with the stages that do not depend on the service rate.
type traffic struct {
	series *sample.Series
	study.Stats
	*invariants
	// For a model: its expected mean, every run so far, and its closed forms if
	// they still describe the runs.
	simulated bool
	shortened bool
	expected  float64
	runs      [][]float64
	forms     *model.Process
	renewal   *model.Renewal
	steady    *steadyModel
	memory    float64  // H at long time scales
	starts    [][]int  // for each run, where to sample the queue; nil for every slot
	packets   *packets // nil if only slots are known

	bucket       stage[atRate, study.Bucket]
	coarse       stage[once, *study.CoarseTotals]
	peaks        stage[once, *study.Peaks]
	resolution   stage[once, study.Resolution]
	bursts       stage[burstsKey, *study.Bursts]
	measured     byConvention[stage[fitKey, scaling.Function]]
	theory       stage[fitKey, scaling.Function]
	spectrum     stage[fitKey, scaling.Legendre]
	multifractal stage[fitKey, momentBounds]
	sizer        stage[once, *sizing.Sizer]
	wavelets     stage[uint64, []study.Stretch]
	multipliers  stage[once, []scaling.Multipliers]
	sizes        stage[once, theory.Mix]
	itemSize     stage[once, float64]
	replays      stage[replayKey, *replays]
}

type fitKey struct {
	centred bool
	either  bool // no convention was asked for, so eq. 4 may use both
	lo, hi  int
}

// byConvention holds one thing for raw moments and one for centred moments.
type byConvention[T any] struct{ raw, centred T }

func (b *byConvention[T]) of(centred bool) *T {
	if centred {
		return &b.centred
	}
	return &b.raw
}

func newTraffic(series *sample.Series) *traffic {
	stats := study.Summarise(series.Values)
	return &traffic{series: series, Stats: stats, invariants: new(invariants), expected: stats.Mean, runs: [][]float64{series.Values}}
}

// quickSlots is the longest simulated run whose analysis fits in a Glance.
const quickSlots = 1 << 17

// needs is the effort that a pass over the series calls for. A trace is analysed
// once, but a model at every key press.
func (t *traffic) needs(slow study.Effort) study.Effort {
	if t.simulated && len(t.series.Values) > quickSlots {
		return slow
	}
	return study.Glance
}

func (t *traffic) getVariances(j *job) study.Outcome[scaling.Variances] {
	return t.variances.get(j, t.needs(study.Full), once{}, func() (scaling.Variances, error) { return scaling.VarianceTime(t.series.Values) })
}

func (t *traffic) getMoments(j *job, centred bool) study.Outcome[*scaling.Moments] {
	return t.moments.of(centred).get(j, t.needs(study.Full), once{}, func() (*scaling.Moments, error) { return scaling.Measure(t.series.Values, centred) })
}

func (t *traffic) getMeasured(j *job, key fitKey) study.Outcome[scaling.Function] {
	return t.measured.of(key.centred).get(j, study.Glance, key, func() (scaling.Function, error) {
		m := t.getMoments(j, key.centred)
		if !m.OK() {
			return scaling.Function{}, m.Err
		}
		return m.Value.Fit(key.lo, key.hi)
	})
}

func (t *traffic) getMultiscale(j *job) study.Outcome[*queue.Multiscale] {
	needs := study.Glance
	if t.simulated && (len(t.series.Values) > quickSlots || j.Trace != nil) {
		needs = study.Complete
	}
	return t.multiscale.get(j, needs, once{}, func() (*queue.Multiscale, error) { return queue.NewMultiscale(t.series.Values) })
}

// getItemSize is the work in one arrival. Where only totals are known, it assumes
// full Ethernet packets for data and single items otherwise, but no more than the
// mean of the slots that hold anything, or than would make Poisson traffic vary more
// than this does.
func (t *traffic) getItemSize(j *job) float64 {
	if t.series.ItemSize > 0 {
		return t.series.ItemSize
	}
	size := 1.0
	if bits := units.BitsEach(t.series.Unit); bits > 0 {
		size = 1500 * 8 / bits
	}
	if size == 1 && t.expected >= 1 {
		return 1
	}
	return t.itemSize.get(j, study.Glance, once{}, func() (float64, error) {
		used := floats.Count(func(v float64) bool { return v > 0 }, t.series.Values)
		typical := t.expected * float64(len(t.series.Values)) / float64(max(1, used))
		if typical < size/25 {
			size = 1 // less than the smallest packet: these are counts
		}
		if size > 1 && t.Variance > 0 {
			size = min(size, max(1, math.Round(t.Variance/t.Mean)))
		}
		return min(size, typical), nil
	}).Value
}

var errNoClosedForm = errors.New("no closed form")

// logScales is ln t for the dyadic t from lo to hi that a table of the given length
// covers, and the index of the first. It falls back to the whole table.
func logScales(lo, hi, length int) (logT []float64, first int) {
	first = model.LevelsFor(2*lo) - 1
	for j := first; j < length && 1<<j <= hi; j++ {
		logT = append(logT, float64(j)*math.Ln2)
	}
	if len(logT) < 2 && (lo > 1 || hi < math.MaxInt) {
		return logScales(1, math.MaxInt, length)
	}
	return logT, first
}

// closedScaling fits τ₀(q) and ln c(q) to a model's exact moments, just as they are
// fitted to measured ones. For a cascade and for fGn the line is exact.
func closedScaling(p *model.Process, q []float64, lo, hi int) scaling.Function {
	logT, first := logScales(lo, hi, len(p.Variances))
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
	shownOrders    = floats.Span(make([]float64, 40), 0.5, 20)
	spectrumOrders = floats.Span(make([]float64, 101), -5, 20)
	searchedOrders = floats.LogSpan(make([]float64, 384), 0.5, 512)
)

func (t *traffic) hasTheory(centred bool) bool {
	return t.forms != nil && t.forms.LogMoments != nil && t.forms.Centred == centred
}

func (t *traffic) describe(j *job) *study.Findings {
	x, key := t.series.Values, j.fit
	s := &study.Findings{Series: t.series, IsModel: t.simulated, Runs: len(t.runs), Shortened: t.shortened, Stats: t.Stats, Centred: key.centred,
		Moments: t.getMoments(j, key.centred), Measured: t.getMeasured(j, key), Variances: t.getVariances(j)}
	s.Theory = t.theory.get(j, study.Glance, key, func() (scaling.Function, error) {
		if !t.hasTheory(key.centred) {
			return scaling.Function{}, errNoClosedForm
		}
		return closedScaling(t.forms, shownOrders, key.lo, key.hi), nil
	})
	s.Hurst = t.hurst.get(j, t.needs(study.Complete), once{}, func() (*scaling.Hurst, error) { return scaling.Estimate(x) })
	s.Spectrum.Err, s.Diagnosis.Err, s.Peaks.Err, s.Arrivals.Err = study.ErrPending, study.ErrPending, study.ErrPending, errSlotsOnly
	s.Resolution = study.Resolution{Slots: 1, Peak: t.Peak}
	if t.packets != nil {
		s.Noun = t.packets.read.Noun
	}
	if t.packets != nil && !t.simulated {
		s.Resolution = t.getResolution(j)
	} else if j.Wants.Peaks {
		s.Peaks = t.getPeaks(j)
	}
	if j.Wants.Spectrum {
		s.Spectrum = t.spectrum.get(j, study.Glance, key, func() (scaling.Legendre, error) {
			if s.Theory.OK() {
				// Stop short of the order at which the moments diverge.
				first, _ := slices.BinarySearch(spectrumOrders, 0.75*t.forms.LeastOrder)
				orders := spectrumOrders[first:]
				return scaling.Transform(orders, closedScaling(t.forms, orders, key.lo, key.hi).Tau0), nil
			}
			if !s.Measured.OK() {
				return scaling.Legendre{}, s.Measured.Err
			}
			return scaling.Spectrum(x, s.Measured.Value, key.centred), nil
		})
	}
	if !t.simulated || j.Trace == nil {
		s.Diagnosis = t.diagnosis.get(j, study.Complete, once{}, func() (*scaling.Diagnosis, error) {
			if !s.Hurst.OK() {
				return nil, s.Hurst.Err
			}
			return scaling.Diagnose(j.ctx, x, s.Hurst.Value)
		})
	}
	return s
}

// fitKey settles the convention and the fit range, which trace and model share.
func (t *traffic) fitKey(j *job) fitKey {
	sc := j.Scenario
	gaussian := t.Least < 0 || t.forms != nil && t.forms.Centred
	key := fitKey{centred: sc.Moments == "centred" || sc.Moments == "" && gaussian, either: sc.Moments == "", lo: sc.ScaleLo, hi: sc.ScaleHi}
	if key.hi == 0 {
		key.lo, key.hi = 1, max(2, 1<<model.LevelsFor(len(t.series.Values))/16)
		if m := t.getMoments(j, key.centred); m.OK() {
			key.lo, key.hi = m.Value.DefaultRange()
		}
	}
	if key.either && !gaussian {
		key.centred = t.suitsCentred(j, key)
	}
	return key
}

// mostCopied bounds the arrivals that --copies may make.
const mostCopied = 50_000_000

// newTraceTraffic is a trace after the what-ifs.
func newTraceTraffic(j *job, trace *sample.Series, w whatif.Change) (*traffic, error) {
	series, err := w.ApplyTo(j.ctx, trace)
	if err != nil {
		return nil, err
	}
	t := newTraffic(series)
	switch read := trace.Arrivals; {
	case read == nil || read.Len() == 0 || read.Work <= 0:
	case w.Copies > 1 && read.Len()*w.Copies > mostCopied:
		series.Warnings = append(slices.Clip(series.Warnings), fmt.Sprintf("%d copies make too many %s to replay one by one, so every figure is from slots", w.Copies, read.Noun))
	default:
		t.packets = &packets{read: read, whatIf: w, slot: series.Slot, slots: series.Values}
	}
	return t, nil
}
