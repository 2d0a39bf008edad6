package engine

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/studytest"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/scaling"
)

func analyseFor(t *testing.T, line string, wants study.Wants) *study.Result {
	t.Helper()
	req := studytest.Request(t, line)
	req.Wants = wants
	r, err := new(Engine).Analyse(context.Background(), req)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestVariantsKeepTheFunctionsOfThePaper(t *testing.T) {
	r := analyseFor(t, "--model fgn:H=0.8,mean=1,sd=1 --slots 1024 --curves up-mod,mono-0.9", study.Wants{})
	up, mono := r.Curve("up-mod").Variant, r.Curve("mono-0.9").Variant
	for i, q := range up.Q {
		logGamma, _ := math.Lgamma((q + 1) / 2)
		logC := q/2*math.Ln2 + logGamma - math.Log(math.Pi)/2 // Lemma 1
		studytest.Near(t, "mono τ₀", mono.Tau0[i], 0.9*q, 1e-9)
		studytest.Near(t, "mono ln c", mono.LogC[i], logC, 1e-6)
		if q > 2 {
			logC = 0.037 * (q - 2) * (q + 15.51)
		}
		studytest.Near(t, "up-mod τ₀", up.Tau0[i], 0.8*q, 1e-9)
		studytest.Near(t, "up-mod ln c", up.LogC[i], logC, 1e-6)
	}
}

func TestBetaFitFindsTheCascade(t *testing.T) {
	studytest.Numerical(t)
	c := analyseFor(t, "--model cascade-beta:alpha=15,levels=20,mean=1 --slots 4096 --rate 2/slot --buffer 1000 --curves beta-fit", study.Wants{}).Curve("beta-fit")
	if c.Err != nil || c.Variant.Fitted != "α = 15, N = 20.0" {
		t.Fatalf("%v, %+v", c.Err, c.Variant)
	}
	studytest.Near(t, "ln P", math.Log(c.AtTarget), -1.757, 0.002) // by SciPy
	for seed := range uint64(8) {
		x, _ := studytest.Scenario(t, "--model cascade-beta:alpha=15").Model.Generate(context.Background(), 1<<16, seed)
		moments, _ := scaling.Measure(x, false)
		f, _ := moments.Fit(1, 1024)
		fit, err := measure.FitBetaCascade(f, 1)
		if err != nil {
			t.Fatal(err)
		}
		studytest.Near(t, "α", fit.Alpha, 15, 4)
		studytest.Near(t, "N", fit.Levels, 16, 4)
	}
}

// Eq. 5 of Gao and Rubin gives Var K_t = t² ((4 E r²)^(18 − log₂ t) − 1), and so the slope to expect.
func TestCascadesFollowTheirBound(t *testing.T) {
	var gaps []float64
	for seed := range uint64(3) {
		b, err := measure.HurstBound(context.Background(), func(run int) uint64 { return traffic.RunSeed(seed, run) })
		if err != nil {
			t.Fatal(err)
		}
		studytest.Near(t, "bound for even splits", b.Bound.H[0], 1, 1e-12)
		studytest.Near(t, "E r² at α = 11", b.Families[0].SecondMoment[2], 0.265130, 1e-6)
		studytest.Near(t, "E r² at d = 0.27", b.Families[2].SecondMoment[2], 0.25+0.8*0.27*0.27/3, 1e-9)
		for _, family := range b.Families {
			for i, square := range family.SecondMoment {
				var octaves, logs []float64
				for j := 0.0; j <= 12; j++ {
					octaves, logs = append(octaves, j), append(logs, j+math.Log2(math.Pow(4*square, 18-j)-1)/2)
				}
				_, want := stat.LinearRegression(octaves, logs, nil, false)
				gaps = append(gaps, family.H[i]-want)
				studytest.Near(t, family.Model+" H", family.H[i], want, 0.08)
			}
		}
	}
	studytest.Near(t, "mean error of H", stat.Mean(gaps, nil), 0, 0.015)
}

func TestOnlyWIGGoesNegative(t *testing.T) {
	r := analyseFor(t, "sample:lan --slots 1024", study.Wants{Wavelets: true})
	s := r.Wavelets.Value
	if !r.Wavelets.OK() || s[0].Negative != 0 || s[2].Negative != 0 {
		t.Fatalf("%+v", r.Wavelets)
	}
	studytest.Near(t, "share negative", s[1].Negative, math.Erfc(r.Trace.Mean/math.Sqrt(2*r.Trace.Variance))/2, 0.04)
	for _, stretch := range s {
		studytest.Near(t, stretch.Name, stat.Mean(stretch.Values, nil)/r.Trace.Mean, 1, 0.15)
	}
}

func TestBothDirectionsAreOneConnection(t *testing.T) {
	// The lengths are 100 quantiles of a Pareto law. Hill's estimate from the longest 25 is 25 / Σ ln(26/i)/1.5.
	text := []byte("time,src,dst,src_port,dst_port,bytes\n0,192.0.2.9,192.0.2.8,1,1,100\n")
	var sum float64
	for i := 1; i <= 100; i++ {
		at := 1000 + 50*float64(i)
		text = fmt.Appendf(text, "%.6f,192.0.2.1,192.0.2.2,%d,80,100\n%.6f,192.0.2.2,192.0.2.1,80,%[2]d,100\n", at, 2000+i, at+math.Pow(float64(i)/100, -1/1.5))
		sum += max(0, math.Log(26/float64(i))) / 1.5
	}
	path, text := filepath.Join(t.TempDir(), "packets.csv"), append(text, "9000,192.0.2.9,192.0.2.8,2,2,100\n"...)
	if err := os.WriteFile(path, text, 0o644); err != nil {
		t.Fatal(err)
	}
	c := analyseFor(t, path+" --slots 1024 --slot 1s", study.Wants{Connections: true}).Connections
	if !c.OK() || c.Value.Count != 100 || c.Value.Cut != 0 {
		t.Fatalf("%v, %+v", c.Err, c.Value)
	}
	studytest.Near(t, "α", c.Value.Alpha, 25/sum, 1e-5)
}

func TestFlowRecordsStateTheirLengths(t *testing.T) {
	text := []byte("start,duration,bytes\n")
	var sum float64
	for i := 1; i <= 100; i++ { // the same quantiles, after 30 rows outside the window
		text = fmt.Appendf(text, "%d,%.6f,1000\n", 1000+i*i, math.Pow(float64(i)/100, -1/1.5))
		sum += max(0, math.Log(26/float64(i))) / 1.5
		if i <= 30 {
			text = fmt.Appendf(text, "%d,500,1000\n", i*i-1)
		}
	}
	path := filepath.Join(t.TempDir(), "flows.csv")
	if err := os.WriteFile(path, text, 0o644); err != nil {
		t.Fatal(err)
	}
	c := analyseFor(t, path+" --slots 1024 --slot 1s --from 1000s", study.Wants{Connections: true}).Connections
	if !c.OK() || c.Value.Count != 100 {
		t.Fatalf("%v, %+v", c.Err, c.Value)
	}
	studytest.Near(t, "α", c.Value.Alpha, 25/sum, 1e-5)
}

func TestMeanSizesAreCountsTimesTheMean(t *testing.T) {
	path := filepath.Join(t.TempDir(), "packets.csv")
	if err := os.WriteFile(path, []byte("time,bytes\n0.0,100\n0.3,200\n0.7,1500\n2.1,200\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	if got := studytest.Request(t, path+" --kind events --slot 1s --sizes mean").Trace.Values; !slices.Equal(got, []float64{1500, 0, 500}) {
		t.Errorf("slots hold %v", got)
	}
}

func TestThePowerLawOfConnectionsHasTheirAlpha(t *testing.T) {
	studytest.Numerical(t)
	for _, at := range []string{"slots", "starts"} {
		c := analyseFor(t, "--model hoo:lambda=1/200,alpha=1.5 --rate 1/slot --slots 16384 --queue-at "+at, study.Wants{}).Curve("power-law")
		if c.Err != nil {
			t.Fatalf("at %s: %v", at, c.Err)
		}
		studytest.Near(t, "the fall over two decades", c.At(1e6)/c.At(1e4), 0.1, 1e-9)
	}
}
