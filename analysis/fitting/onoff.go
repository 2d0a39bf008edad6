package fitting

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"mfq/model"
)

const (
	// shortSpan is the slots over which onoff is given the trace's correlation.
	shortSpan = 8
	// mostSwitches bounds n(1/on + 1/off), and with it the cost of a slot.
	mostSwitches = 8
)

// matchOnOff is the textbook's fit: the mean, the variance and the short-range correlation.
func (t *Target) matchOnOff(spec model.Spec) model.Spec {
	decay := t.shortDecay()
	// The variance of the rate, which a slot averages, over the squared mean is (1 − share)/(n·share).
	spread := t.variance / averaged(decay) / (t.mean * t.mean)
	share := spec.Get("on") / (spec.Get("on") + spec.Get("off"))
	timed := spec.Has("on") && spec.Has("off")
	switch r := spec.Get("r"); {
	case spec.Has("r") && timed:
		spec = spec.Or("n", math.Round(t.mean/r/share))
	case spec.Has("r"):
		spec = spec.Or("n", max(10, math.Ceil(5*t.mean/r)))
		share = min(0.99, t.mean/r/spec.Get("n"))
	case timed:
		spec = spec.Or("n", math.Round((1-share)/share/spread))
	default: // enough sources that each is on a fifth of the time or less, which leaves room for peaks
		spec = spec.Or("n", math.Round(min(max(10, 4/spread), mostSwitches/decay, 200)))
		share = min(0.99, 1/(1+spec.Get("n")*spread))
	}
	if spec.Has("off") {
		spec = spec.Or("on", model.Round(spec.Get("off")*share/(1-share), 4))
	}
	spec = spec.Or("on", model.Round(1/(decay*(1-share)), 4))
	spec = spec.Or("off", model.Round(spec.Get("on")*(1-share)/share, 4))
	return spec.Or("r", t.mean/spec.With("r", 1).Build(1).Mean)
}

// averaged is the share of its variance that a Markov rate keeps when averaged over x correlation times.
func averaged(x float64) float64 { return 2 * (x + math.Expm1(-x)) / (x * x) }

// shortDecay is the 1/on + 1/off, at most 1, at which the variance falls from 1 slot to shortSpan as the trace's does.
func (t *Target) shortDecay() float64 {
	means := make([]float64, len(t.x)/shortSpan)
	for k := range means {
		means[k] = floats.Sum(t.x[k*shortSpan:][:shortSpan]) / shortSpan
	}
	kept := stat.PopVariance(means, nil) / t.variance
	lo, hi := 1e-5, 1.0
	for range 30 {
		if mid := math.Sqrt(lo * hi); averaged(shortSpan*mid)/averaged(mid) > kept {
			lo = mid
		} else {
			hi = mid
		}
	}
	return hi
}
