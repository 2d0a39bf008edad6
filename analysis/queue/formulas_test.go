package queue

import (
	"context"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"mfq/model"
)

func within(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s = %.7g, want %.7g", what, got, want)
	}
}

func process(t testing.TB, text string, slots int) *model.Process {
	t.Helper()
	spec, err := model.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return spec.Build(slots)
}

func run(t testing.TB, text string, slots int, seed uint64) []float64 {
	t.Helper()
	x := make([]float64, slots)
	if err := process(t, text, slots).Fill(context.Background(), x, seed); err != nil {
		t.Fatal(err)
	}
	return x
}

// The values are from NumPy and SciPy.
func TestFBMTable(t *testing.T) {
	for _, row := range []struct{ h, spare, b, logP, q, logNorros float64 }{
		{0.8, 1, 10, -3.082340, 6.81, -3.416756},
		{0.8, 1, 1000, -21.213635, 43.11, -21.558276},
		{0.9, 2, 100, -8.037306, 16.75, -8.378909},
		{0.5, 1, 10, -19.655510, 40.0, -20},
	} {
		f := FBM{Mean: 3, Variance: 1, H: row.h}
		within(t, "norros", math.Log(f.Norros(3+row.spare, row.b)), row.logNorros, 2e-7)
		within(t, "digamma form", math.Log(f.Digamma(3+row.spare, row.b)), row.logP, 2e-7)

		q := floats.LogSpan(make([]float64, 512), 0.5, 1024)
		var tau0, logC []float64
		for _, order := range q {
			logGamma, _ := math.Lgamma((order + 1) / 2)
			tau0, logC = append(tau0, order*row.h), append(logC, order/2*math.Ln2+logGamma-math.Log(math.SqrtPi))
		}
		m, err := NewMultifractal(q, tau0, logC, 3)
		if err != nil {
			t.Fatal(err)
		}
		best := m.Optimum(3+row.spare, row.b)
		within(t, "eq. 4", best.LogP, row.logP, 1e-6)
		within(t, "best q", best.Q, row.q, 1e-3)
		within(t, "time scale", best.Scale, f.CriticalScale(3+row.spare, row.b), 1e-9)
		if best.AtEdge || !m.Optimum(3+row.spare, 1e12).AtEdge {
			t.Error("AtEdge must be set just when the best q is the last")
		}
	}
}

func TestTreeTable(t *testing.T) {
	variances := process(t, "wig:mean=7,sd=7,H=0.7,levels=15", 1).Variances
	mwm, wig := Tree{7, variances, true}, Tree{7, variances, false}
	for b, want := range map[float64][5]float64{
		10:   {0.5473, 0.1285, 0.5036, 0.1286, 0.1286},
		100:  {0.08366, 0.02283, 0.03627, 0.01161, 0.0119},
		1000: {1.199e-4, 5.408e-5, 5.45e-6, 2.751e-6, 3.241e-6},
	} {
		for i, tail := range []Tail{mwm.MSQ, mwm.CDTSQ, wig.MSQ, wig.CDTSQ, wig.CTSQ} {
			within(t, []string{"msq-mwm", "cdtsq-mwm", "msq-wig", "cdtsq-wig", "ctsq"}[i], tail(10, b), want[i], 1e-3)
		}
	}
	if dyadic, every := wig.DyadicScale(10, 1000), wig.CriticalScale(10, 1000); dyadic != 1024 || every != 778 {
		t.Errorf("critical scales %g and %g, want 1024 and 778", dyadic, every)
	}
}

func TestSimulatedTreeTable(t *testing.T) {
	for name, want := range map[string][2]float64{"mwm": {0.33, 0.068}, "wig": {0.32, 0.031}} {
		d := Replay(run(t, name+":mean=7,sd=7,H=0.7,levels=15", 1<<22, 1), 10)
		within(t, name+" at 10", d.Above(10), want[0], 0.04)
		within(t, name+" at 100", d.Above(100), want[1], 0.1)
		if far := d.Above(1000); far > 6e-4 {
			t.Errorf("%s at 1000 = %g, want about 1e-4 or less", name, far)
		}
	}
}

// The values are scipy.stats.beta.sf.
func TestBetaTailAtLargeShapes(t *testing.T) {
	for _, c := range [][4]float64{
		{0.8, 50000, 0.0002, 2.413746e-05},
		{2.5, 3e+07, 1e-06, 1.215439e-11},
		{2000, 2e+06, 0.0011, 5.744243e-06},
		{5000, 8000, 0.405, 1.020067e-06},
		{1e+07, 1e+07, 0.5005, 3.872089e-06},
		{4000, 1e+09, 4.3e-06, 1.782356e-06},
	} {
		within(t, "beta tail", betaTail(c[0], c[1], c[2]), c[3], 5e-3)
	}
}

func TestBetaTailOfSmallSharesAgreesWithGonum(t *testing.T) {
	for _, a := range floats.LogSpan(make([]float64, 12), 0.01, 300) {
		for _, b := range floats.LogSpan(make([]float64, 12), 500, 9e5) {
			for _, x := range floats.LogSpan(make([]float64, 60), 1e-7, 0.1) {
				want := mathext.RegIncBeta(b, a, 1-x)
				if b*x < 1 { // where that continued fraction does not converge
					want = 1 - mathext.RegIncBeta(a, b, x)
				}
				if want > 1e-200 {
					within(t, fmt.Sprint("beta tail ", a, b, x), betaTail(a, b, x), want, 1e-5)
				}
			}
		}
	}
}

func TestHOOSettingsOfThePaper(t *testing.T) {
	for text, beta := range map[string]float64{
		"hoo:lambda=1/300": 0.06667, "hoo:lambda=1/200": 0.20996, "hoo:lambda=1/15,r_on=1": 5.3333,
	} {
		law := HOO(process(t, text, 1).Flows, 1)
		within(t, text, math.Exp(law.LogBeta), beta, 1e-4)
		within(t, "slope", law.At(1e4)/law.At(1e6), 10, 1e-9)

		var near, far float64
		for seed := range uint64(8) {
			d := Replay(run(t, text, 1<<20, seed), 1)
			near, far = near+d.Above(100), far+d.Above(1000)
		}
		if slope := math.Log10(far / near); slope < -1.1 || slope > -0.25 {
			t.Errorf("%s: simulated slope %.2f, want near −0.5", text, slope)
		}
	}
}

func TestInferPowerLawRecoversAParetoTail(t *testing.T) {
	// Each queue length stands for one slot and is then drained.
	const n = 20000
	var x []float64
	for k := range n {
		q := math.Pow((float64(k)+0.5)/n, -1/0.6)
		x = append(x, 1+q, -q)
	}
	law, err := InferPowerLaw(Replay(x, 1))
	if err != nil {
		t.Fatal(err)
	}
	within(t, "alpha", law.Alpha, 1.6, 0.01)
	within(t, "beta", math.Exp(law.LogBeta), 0.5, 0.03)
}

func TestPoissonFormulaMatchesSimulation(t *testing.T) {
	for _, c := range []struct {
		spec             string
		service, b, slip float64
	}{
		{"poisson:mean=5", 7, 5, 0.05}, {"poisson:mean=5", 6.283, 8, 0.05}, {"poisson:mean=5", 5.2, 30, 0.15},
		{"poisson:mean=50,size=1000", 71.37, 5000, 0.1}, {"poisson:mean=50", 65.3, 3, 0.2}, {"poisson:mean=1e6", 1000700, 1500, 0.15},
	} {
		p := process(t, c.spec, 1)
		want, _ := Overflow(run(t, c.spec, 1<<21, 1), c.service, c.b)
		within(t, c.spec, Poisson(p.Mean, p.ItemSize)(c.service, c.b), want, c.slip)
	}
}
