package scaling

import (
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

func orderIndex(q float64) int { return int(2*q) - 1 }

func TestFitMatchesNumPy(t *testing.T) {
	for _, c := range []struct {
		centred           bool
		q, tau0, logC, r2 float64
	}{
		{false, 0.5, 0.501316782914, 3.394553669068, 0.999997713203},
		{false, 2, 1.990097125614, 13.648827020615, 0.999992593136},
		{false, 20, 18.965091026243, 141.130883024666, 0.999660030728},
		{true, 0.5, 0.279744632370, 2.649080950200, 0.999690367068},
		{true, 2, 1.111031422076, 11.371673218673, 0.999791829662},
		{true, 20, 10.888782377262, 131.715584637557, 0.983037980279},
	} {
		f := must(must(Measure(scrambled(20011), c.centred)).Fit(2, 300))
		i, name := orderIndex(c.q), fmt.Sprintf("centred %v, q = %v: ", c.centred, c.q)
		checkNear(t, name+"τ₀", f.Tau0[i], c.tau0, 1e-9)
		checkNear(t, name+"ln c", f.LogC[i], c.logC, 1e-9)
		checkNear(t, name+"R²", f.R2[i], c.r2, 1e-9)
		if f.Lo != 2 || f.Hi != 256 {
			t.Errorf("fitted %d:%d, want 2:256", f.Lo, f.Hi)
		}
	}
}

func TestBellcoreScalingFunction(t *testing.T) {
	m := must(Measure(sharedSeries(t, "bellcore-4ms"), false))
	f := must(m.Fit(m.DefaultRange()))
	if f.Lo != 1 || f.Hi != 4096 {
		t.Errorf("default range %d:%d, want 1:4096", f.Lo, f.Hi)
	}
	for _, c := range []struct{ q, tau0, logC float64 }{
		{1, 0.998249, 6.606015}, {2, 1.848958, 14.277113}, {3, 2.662967, 22.293281}, {5, 4.255033, 38.802210},
	} {
		checkNear(t, fmt.Sprintf("τ₀(%v)", c.q), f.Tau0[orderIndex(c.q)], c.tau0, 1e-6)
		checkNear(t, fmt.Sprintf("ln c(%v)", c.q), f.LogC[orderIndex(c.q)], c.logC, 1e-6)
	}
}

// plainMoment is the definition, with nothing done for speed.
func plainMoment(x []float64, centred bool, t int, q float64) (logMoment, support float64) {
	mean := 0.0
	if centred {
		mean = stat.Mean(x, nil)
	}
	blocks := tabulate(len(x)/t, func(i int) float64 { return math.Abs(floats.Sum(x[i*t:(i+1)*t]) - mean*float64(t)) })
	peak := slices.Max(blocks)
	for _, k := range blocks {
		support += math.Pow(k/peak, q)
	}
	return q*math.Log(peak) + math.Log(support/float64(len(blocks))), support
}

func TestMeasureMatchesPlainPowers(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		n := rapid.OneOf(rapid.IntRange(4, 100), rapid.IntRange(chunkSlots-40, 2*chunkSlots+40)).Draw(r, "slots")
		unit := math.Pow(10, float64(rapid.IntRange(-30, 30).Draw(r, "decade")))
		centred := rapid.Bool().Draw(r, "centred")
		i := rapid.IntRange(0, orders-1).Draw(r, "order")
		noise := []source{pareto(0.5), autoregressive(0.5)}[rapid.IntRange(0, 1).Draw(r, "source")]
		x := noise(t, n, rapid.Uint64().Draw(r, "seed"))
		floats.Scale(unit, x)
		m := must(Measure(x, centred))
		for s, scale := range m.Scales {
			logMoment, support := plainMoment(x, centred, scale, m.Q[i])
			if math.Abs(m.Log[i][s]-logMoment) > 1e-6 || math.Abs(m.Support[i][s]/support-1) > 1e-6 {
				r.Fatalf("t = %d: got %v on %v blocks, want %v on %v", scale, m.Log[i][s], m.Support[i][s], logMoment, support)
			}
		}
	})
}

func TestKernelsMatchPortable(t *testing.T) {
	for n := 1; n < 100; n++ {
		x := scrambled(n)
		floats.AddConst(-800, x)
		if got, want := extentOf(x), extentPortable(x); got != want {
			t.Errorf("extent of %d: %v, want %v", n, got, want)
		}
		inPlace := slices.Clone(x)
		if got, want := sumPairs(inPlace, inPlace, 3), sumPairsPortable(make([]float64, n), x, 3); !slices.Equal(got, want) {
			t.Errorf("pairs of %d: %v, want %v", n, got, want)
		}
		var got, want [orders]float64
		addPowers(&got, x, 0.01)
		addPowersPortable(&want, x, 0.01)
		if !floats.EqualApprox(got[:], want[:], 1e-13) {
			t.Errorf("powers of %d: %v, want %v", n, got, want)
		}
	}
}

func TestMeasureIsTheSameOnAnyNumberOfCores(t *testing.T) {
	x := pareto(1.5)(t, 300_001, 1)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := must(Measure(x, true))
	runtime.GOMAXPROCS(5)
	if !reflect.DeepEqual(must(Measure(x, true)), alone) {
		t.Error("one core and five disagree")
	}
}

func TestMeasureLeavesOutScalesWithNothingInThem(t *testing.T) {
	alternating := tabulate(1000, func(i int) float64 { return 0.1 + 0.2*float64(i%2) })
	if got := must(Measure(alternating, true)).Scales; !slices.Equal(got, []int{1}) {
		t.Errorf("alternating, centred: scales %v, want only 1", got)
	}
	lateSpike := []float64{9: 5}
	if got := must(Measure(lateSpike, false)).Scales; !slices.Equal(got, []int{1, 2}) {
		t.Errorf("a spike in the last slot: scales %v, want 1 and 2", got)
	}
}

func TestConstantTrafficScalesAsQ(t *testing.T) {
	m := must(Measure(slices.Repeat([]float64{3}, 1000), false))
	f := must(m.Fit(m.DefaultRange()))
	if !floats.EqualApprox(f.Tau0, f.Q, 1e-9) || f.TrustedQ() != 20 {
		t.Errorf("τ₀ = %v, trusted to %v; want q, trusted to 20", f.Tau0, f.TrustedQ())
	}
}

func TestTrustFallsWithHeavierTails(t *testing.T) {
	trusted := func(x []float64) float64 {
		m := must(Measure(x, false))
		return must(m.Fit(m.DefaultRange())).TrustedQ()
	}
	if light, heavy := trusted(pareto(8)(t, 1<<14, 1)), trusted(pareto(1.2)(t, 1<<14, 1)); light < 10 || heavy > 3 {
		t.Errorf("trusted to q = %v with a light tail and %v with a heavy one", light, heavy)
	}
	if got := trusted([]float64{3: 1, 999: 0}); got != 0 {
		t.Errorf("a single spike is trusted to q = %v", got)
	}
}
