package fitting

import (
	"fmt"
	"math"
	"math/bits"

	"mfq/model"
)

// Multipliers is a cascade estimated from the trace's own splits, by the method of moments.
// A fit to the queue rests on the first few splits. This rests on all of them, and so mostly on the finest.
type Multipliers struct {
	Spec model.Spec
	// Estimates has α or, for cascade-pd, the strength (1 − p)d² and then p and d.
	Estimates []Estimate
	// AtLimit says that the splits are more even, or less so, than the model can make them.
	AtLimit bool
	// OneLaw says that the splits are as uneven at one scale as at another. Without that, the intervals mean little.
	OneLaw bool
	// Finer and Coarser are the first of Estimates at the two scales that differ most.
	Finer, Coarser AtScale
}

// An Estimate is a parameter with its 95% interval.
type Estimate struct {
	Name, Symbol     string
	Value, Low, High float64
}

// AtScale is an estimate from the splits of blocks of so many slots alone.
type AtScale struct {
	Slots int
	Value float64
}

// z95 is the half-width of a 95% normal interval, in standard errors.
const z95 = 1.959964

// HasOneLaw says whether a model is a cascade that draws every multiplier from the same law.
func HasOneLaw(spec model.Spec) bool {
	return spec.Takes("levels") && (spec.Takes("alpha") || spec.Takes("d"))
}

// Multipliers estimates a cascade with one law from the trace's splits.
func (t *Target) Multipliers(cascade *model.Model) (*Multipliers, error) {
	spec := model.Spec{Model: cascade}
	if !HasOneLaw(spec) {
		return nil, fmt.Errorf("%s is not a cascade with one law", cascade.Name)
	}
	scales, err := t.multipliers()
	if err != nil {
		return nil, err
	}
	var all splitSums
	for _, s := range scales {
		all = all.plus(s)
	}
	estimate := estimatePD
	if spec.Takes("alpha") {
		estimate = func(s splitSums) ([]Estimate, bool) { return estimateAlpha(spec, s) }
	}
	atScale := func(j int) AtScale {
		estimates, _ := estimate(scales[j])
		return AtScale{2 << j, estimates[0].Value}
	}
	alike, finer, coarser := compareScales(scales, all)
	m := &Multipliers{OneLaw: alike, Finer: atScale(finer), Coarser: atScale(coarser)}
	m.Estimates, m.AtLimit = estimate(all)

	levels := len(scales)
	if levels == bits.Len(uint(len(t.x)))-1 { // no root is in sight
		levels = model.LevelsFor(len(t.x))
	}
	m.Spec = spec.With("mean", model.Round(t.mean, 6)).With("levels", float64(levels))
	for _, e := range m.Estimates {
		if spec.Takes(e.Name) {
			m.Spec = m.Spec.With(e.Name, model.Round(e.Value, 3))
		}
	}
	return m, nil
}

// estimateAlpha finds the α whose E A² is the one measured, and those at the ends of its interval.
func estimateAlpha(spec model.Spec, s splitSums) (estimates []Estimate, atLimit bool) {
	p, _ := spec.Model.Param("alpha")
	// One split of a mean of 1 gives slots of 1 ± A. Their variance falls as α rises.
	oneSplit := spec.With("levels", 1).With("mean", 1)
	variance := func(alpha float64) float64 { return oneSplit.With("alpha", alpha).Build(2).Variances[0] }
	solve := func(meanSquare float64) float64 {
		lo, hi := p.Min, p.Max
		for hi > lo*(1+1e-7) {
			if middle := math.Sqrt(lo * hi); variance(middle) > meanSquare {
				lo = middle
			} else {
				hi = middle
			}
		}
		return lo
	}
	measured, margin := s.meanSquare(), z95*math.Sqrt(s.varianceOfSquare()/s.count)
	atLimit = measured-margin > variance(p.Min) || measured+margin < variance(p.Max)
	return []Estimate{{p.Name, p.Symbol, solve(measured), solve(measured + margin), solve(measured - margin)}}, atLimit
}

// estimatePD solves E A² = 4(1 − p)d²/3 and E A⁴ = 16(1 − p)d⁴/5. The intervals are by the delta method.
func estimatePD(s splitSums) (estimates []Estimate, atLimit bool) {
	// withInterval is for a value, at most top, that is proportional to (E A²)^i (E A⁴)^k.
	withInterval := func(value, i, k, top float64) (v, low, high float64) {
		u, w := i/s.a2, k/s.a4
		logVariance := u*u*s.a4 + 2*u*w*s.a6 + w*w*s.a8 - (i+k)*(i+k)/s.count
		factor := math.Exp(z95 * math.Sqrt(max(0, logVariance)))
		atLimit = atLimit || value/factor > top
		return min(value, top), min(value/factor, top), min(value*factor, top)
	}
	strength := Estimate{Name: "strength", Symbol: "(1 − p)d²"}
	if s.a2 == 0 { // one scale of even splits
		return []Estimate{strength}, false
	}
	p, d := Estimate{Name: "p", Symbol: "p"}, Estimate{Name: "d", Symbol: "d"}
	strength.Value, strength.Low, strength.High = withInterval(0.75*s.meanSquare(), 1, 0, mostD*mostD)
	d.Value, d.Low, d.High = withInterval(math.Sqrt(5*s.a4/(12*s.a2)), -0.5, 0.5, mostD)
	uneven, fewest, most := withInterval(9*s.a2*s.meanSquare()/(5*s.a4), 2, -1, 1)
	p.Value, p.Low, p.High = 1-uneven, 1-most, 1-fewest
	// Where one stands at its limit, the other keeps the strength, which is what the queue feels.
	if d.Value == mostD {
		p.Value = 1 - strength.Value/(mostD*mostD)
	} else if p.Value == 0 {
		d.Value = math.Sqrt(strength.Value)
	}
	p.Low, p.High = min(p.Low, p.Value), max(p.High, p.Value)
	d.Low, d.High = min(d.Low, d.Value), max(d.High, d.Value)
	return []Estimate{strength, p, d}, atLimit
}
