package model

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func arrivalsOf(t *testing.T, text string, slots int) (times, sizes []float64, urgent float64) {
	mustParse(t, text).Build(slots).Renewal.Each(slots, 3, func(at, size float64, isUrgent bool) bool {
		times, sizes = append(times, at), append(sizes, size)
		if isUrgent {
			urgent++
		}
		return true
	})
	return times, sizes, urgent / float64(len(times))
}

func TestGammaQuantilesAgainstGonum(t *testing.T) {
	for _, cv := range []float64{0.002, 0.1, 0.5, 1, 2, 5} {
		draw, law := gammaQuantile(cv), distuv.Gamma{Alpha: 1 / (cv * cv), Beta: 1 / (cv * cv)}
		for _, p := range []float64{1e-6, 1e-3, 0.1, 0.45} {
			bits := uint64(2*p*(1<<63)) << 1
			below, above := law.CDF(draw(bits)), law.Survival(draw(bits|1))
			if !(math.Abs(below/p-1) < 0.005 && math.Abs(above/p-1) < 0.005) {
				t.Errorf("cv %g: the draws for %g have %g below and %g above", cv, p, below, above)
			}
		}
	}
}

func TestSingleArrivalsHaveTheirLawsAndAddUpToTheSlots(t *testing.T) {
	const slots = 1 << 17
	for text, want := range map[string][5]float64{ // the mean gap, ca, the mean size, cs, and the share urgent
		"poisson:mean=6,size=2":                    {1.0 / 3, 1, 2, 0, 0},
		"gg:mean=4":                                {0.25, 1, 1, 1, 0},
		"gg:mean=3,ca=0,cs=2":                      {1.0 / 3, 0, 1, 2, 0},
		"gg:mean=8,size=2,ca=2,cs=0.5,urgent=0.25": {0.25, 2, 2, 0.5, 0.25},
	} {
		times, sizes, urgent := arrivalsOf(t, text, slots)
		gap, gapSD := stat.MeanStdDev(floats.SubTo(make([]float64, len(times)-1), times[1:], times[:len(times)-1]), nil)
		size, sizeSD := stat.MeanStdDev(sizes, nil)
		if got := []float64{gap, gapSD / gap, size, sizeSD / size, urgent}; !floats.EqualApprox(got, want[:], 0.01) {
			t.Errorf("%s: measured %.4g, want %.4g", text, got, want)
		}
		sums := make([]float64, slots)
		for i, at := range times {
			sums[int(at)] += sizes[i]
		}
		if !floats.Equal(sums, mustGenerate(t, mustParse(t, text), slots, 3)) {
			t.Errorf("%s: the arrivals do not add up to the slots", text)
		}
	}
}

func TestARateOnlyStretchesTime(t *testing.T) {
	slow, _, _ := arrivalsOf(t, "gg:ca=2", 2000)
	fast, _, _ := arrivalsOf(t, "gg:ca=2,mean=2", 1000)
	floats.Scale(2, fast)
	if !floats.Equal(slow, fast) {
		t.Error("twice the rate does not give the same arrivals in half the time")
	}
}

func TestBusySlotsKeepTheirMeanAndVariance(t *testing.T) {
	mean, variance := stat.MeanVariance(mustGenerate(t, mustParse(t, "gg:mean=3000,size=3,ca=2"), 1<<17, 1), nil)
	if math.Abs(mean/3000-1) > 0.001 || math.Abs(variance/(3000*3*5)-1) > 0.02 {
		t.Errorf("mean %g and variance %g, want 3000 and 45000", mean, variance)
	}
}
