package engine

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/studytest"
	"mfq/model"
)

// The values in this file are from independent NumPy and SciPy calculations.

func TestBellcore(t *testing.T) {
	studytest.Numerical(t)
	r := result(t, bellcore(t)+" --load 0.5 --scales 1:4096 --moments raw --buffer 10000,1000,100000")
	s := r.Trace
	if s.Series.Records != 100001 || len(s.Series.Values) != 63021 || s.Total != 46417808 {
		t.Errorf("%d packets, %d slots, %.0f bytes", s.Series.Records, len(s.Series.Values), s.Total)
	}
	near(t, "mean", s.Mean, 736.5451, 5e-5)
	near(t, "variance", s.Variance, 1327741.2, 0.05)
	near(t, "longest queue", s.Queue.Value.Longest, 200905.17, 0.005)
	for i, want := range []float64{0.151410, 0.361594, 0.018660} {
		near(t, "replay", r.Curve(study.Replay).Table[i], want, 5e-7)
	}
	f := s.Measured.Value
	for q, want := range map[float64][2]float64{1: {0.998249, 6.606015}, 2: {1.848958, 14.277113}, 3: {2.662967, 22.293281}, 5: {4.255033, 38.802210}} {
		near(t, "τ₀", f.Tau0[slices.Index(f.Q, q)], want[0], 5e-7)
		near(t, "ln c", f.LogC[slices.Index(f.Q, q)], want[1], 1e-6)
	}
	near(t, "multifractal", r.Curve("multifractal").AtTarget, 0.270, 5e-4)
	near(t, "best q", r.Curve("multifractal").Eq4.Best.Q, 3.5, 0.25)
	near(t, "capacity", result(t, bellcore(t)+" --buffer 20000 --prob 1e-3 --method replay").Need.Value.Service, 2624.3, 0.05)
}

func TestFitsToBellcore(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	trace := request(t, bellcore(t)).Trace
	for name, most := range map[string]float64{"cascade-pd": 2, "mwm": 1.6} {
		fit, err := FitModel(context.Background(), scenario(t, "--model "+name).Model, trace, 0, func(float64) {})
		if err != nil || fit.Factor > most {
			t.Errorf("%s misses by %.2f, want at most %g; %v", fit.Spec, fit.Factor, most, err)
		}
		if name == "cascade-pd" {
			near(t, "(1 − p)d²", fit.Strength(), 0.025, 0.025/4)
		}
	}
}

func TestFGNModelGivesTheFBMTable(t *testing.T) {
	studytest.Numerical(t)
	for _, row := range [][5]float64{
		{0.8, 1, 10, -3.082340, -3.416756}, {0.8, 1, 1000, -21.213635, -21.558276},
		{0.9, 2, 100, -8.037306, -8.378909}, {0.5, 1, 10, -19.655510, -20},
	} {
		r := formulasOf(t, fmt.Sprintf("--model fgn:H=%g,sd=1,mean=5 --rate %g/slot --buffer %g --slots 4096", row[0], 5+row[1], row[2]))
		near(t, "multifractal", math.Log(r.Curve("multifractal").AtTarget), row[3], 5e-5)
		near(t, "fbm", math.Log(r.Curve("fbm").AtTarget), row[3], 1e-6)
		near(t, "norros", math.Log(r.Curve("norros").AtTarget), row[4], 1e-6)
	}
}

func TestBetaCascadeAgainstMonofractals(t *testing.T) {
	studytest.Numerical(t)
	r := formulasOf(t, "--model cascade-beta:alpha=15,levels=20 --slots 4096 --rate 2/slot --buffer 1000 --curves mono-0.8,mono-0.9")
	for key, want := range map[string]float64{"multifractal": -1.757, "mono-0.8": -6.370, "mono-0.9": -3.095} {
		near(t, key, math.Log(r.Curve(key).AtTarget), want, 5e-4)
	}
	if cascade, mono := r.Curve("multifractal").At, r.Curve("mono-0.9").At; cascade(1<<13) < mono(1<<13) || cascade(1<<20) > mono(1<<20) {
		t.Error("the order must have reversed by b = 2^20")
	}
}

func TestWaveletModelsGiveTheTreeTable(t *testing.T) {
	studytest.Numerical(t)
	for name, want := range map[string]float64{"mwm": 0.08366, "wig": 0.03627} {
		r := formulasOf(t, "--model "+name+":mean=7,sd=7,H=0.7,levels=15 --rate 10/slot --buffer 100")
		near(t, name, r.Curve("msq-"+name).AtTarget, want, 5e-6)
		near(t, "ctsq", r.Curve("ctsq").AtTarget, 0.0119, 5e-5)
	}
}

func TestALoadSetsLambdaAsInThePaper(t *testing.T) {
	for line, want := range map[string][2]float64{
		"--model hoo --load 0.2": {1.0 / 300, 0.06667}, "--model hoo --load 0.3": {1.0 / 200, 0.20996}, "--model hoo:r_on=1 --load 0.8": {1.0 / 15, 5.3333},
	} {
		r := formulasOf(t, line+" --buffer 10000 --slots 4096")
		near(t, "λ", r.Spec.Get("lambda"), want[0], 1e-12)
		near(t, "β", r.Curve("hoo").AtTarget*100, want[1], 1e-4)
		if regime := map[bool]string{true: "fast", false: "slow"}[r.Spec.Get("r_on") == 5]; !slices.Contains(r.Facts, model.Fact{Name: "flows", Value: regime}) {
			t.Errorf("%s: the facts %v do not say %s", line, r.Facts, regime)
		}
	}
}

func TestFitsRecoverTheirOwnModel(t *testing.T) {
	studytest.Numerical(t)
	for _, c := range []struct {
		spec, param string
		slip        float64
	}{{"cascade-beta:alpha=12,levels=12", "alpha", 0.35}, {"fgn:H=0.8,sd=2", "H", 0.03}, {"mwm:H=0.75,levels=12", "H", 0.1}, {"poisson:size=3", "size", 0}} {
		truth := scenario(t, "--slots 16384 --model "+c.spec)
		trace, _, err := Synthesise(context.Background(), truth, nil, nil)
		if err != nil {
			t.Fatal(err)
		}
		fit, err := FitModel(context.Background(), truth.Model.Unset(), trace, 0, func(float64) {})
		if err != nil {
			t.Fatal(err)
		}
		want := truth.Model.Get(c.param)
		near(t, c.spec, fit.Spec.Get(c.param), want, c.slip*want)
	}
}
