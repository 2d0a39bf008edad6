package queue

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func drawnSlots(slots int, seed uint64, next func(*rand.Rand) float64) []float64 {
	random := rand.New(rand.NewPCG(seed, 0))
	x := make([]float64, slots)
	for k := range x {
		x[k] = next(random)
	}
	return x
}

func prepared(t rapid.TB, x []float64) *Multiscale {
	t.Helper()
	m, err := NewMultiscale(x)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func drawAwkwardSlots(t *rapid.T) []float64 {
	var level, phase float64
	kinds := []func(*rand.Rand) float64{
		func(r *rand.Rand) float64 { return math.Exp(2 * r.NormFloat64()) },
		func(r *rand.Rand) float64 { return float64(r.IntN(3)) },
		func(r *rand.Rand) float64 { return float64(r.IntN(300) / 299) },
		func(r *rand.Rand) float64 { return 1 - float64(r.IntN(300)/299) },
		func(r *rand.Rand) float64 { return r.NormFloat64() },
		func(r *rand.Rand) float64 { level = 0.99*level + 0.1*r.NormFloat64(); return math.Exp(level) },
		func(r *rand.Rand) float64 { return 1e15 + float64(r.IntN(2)) },
		func(*rand.Rand) float64 { phase++; return math.Mod(phase, 2) },
		func(*rand.Rand) float64 { phase++; return phase },
		func(*rand.Rand) float64 { return 0.1 },
	}
	return drawnSlots(rapid.IntRange(multiscaleMinSlots, 3000).Draw(t, "slots"), rapid.Uint64().Draw(t, "seed"),
		kinds[rapid.IntRange(0, len(kinds)-1).Draw(t, "kind")])
}

func TestMultiscaleIsAProbabilityThatNeverRises(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := prepared(t, drawAwkwardSlots(t))
		service := m.mean + m.unit*math.Exp(rapid.Float64Range(-6, 1).Draw(t, "headroom"))
		buffer := m.unit * rapid.Float64Range(0, 10).Draw(t, "buffer")
		for _, formula := range []Tail{m.Tail, m.SparseTail, m.Loss, m.SparseLoss} {
			byService, byBuffer := 1.0, 1.0
			for amount := 1e-3; amount < 1e4; amount *= 1.3 {
				p, q := formula(m.mean+(amount-2e-3)*m.unit, buffer), formula(service, (amount-1e-3)*m.unit)
				if !(p >= 0 && p <= byService*(1+1e-12) && q >= 0 && q <= byBuffer*(1+1e-12)) {
					t.Fatalf("at %v: %v after %v by service, %v after %v by buffer", amount, p, byService, q, byBuffer)
				}
				byService, byBuffer = p, q
			}
		}
		if sparse, all := m.SparseTail(service, buffer), m.Tail(service, buffer); sparse > all*(1+1e-12) {
			t.Fatalf("the sparse part %v is above the whole %v", sparse, all)
		}
	})
}

func TestMultiscaleIgnoresTheUnit(t *testing.T) {
	x := drawnSlots(5000, 1, (*rand.Rand).ExpFloat64)
	m := prepared(t, x)
	for _, unit := range []float64{1e-200, 8, 1e200} {
		scaled := slices.Clone(x)
		for k := range scaled {
			scaled[k] *= unit
		}
		other := prepared(t, scaled)
		for _, buffer := range []float64{0, 3, 30} {
			within(t, "tail", other.Tail(2*unit, buffer*unit), m.Tail(2, buffer), 1e-6)
			within(t, "loss", other.Loss(2*unit, buffer*unit), m.Loss(2, buffer), 1e-6)
		}
	}
}

func TestMultiscaleIgnoresTheCoreCount(t *testing.T) {
	x := drawnSlots(1<<14, 1, (*rand.Rand).ExpFloat64)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := prepared(t, x)
	runtime.GOMAXPROCS(5)
	if !reflect.DeepEqual(alone, prepared(t, x)) {
		t.Error("one core and five disagree")
	}
}

// For unit exponential slots, P[Q > b] = (1 − θ)e^(−θb) where 1 − θ = e^(−θc): the D/M/1 queue.
func TestMultiscaleFollowsTheExponentialQueuePastItsEvidence(t *testing.T) {
	const service, theta = 2.0, 0.7968121300200200
	m := prepared(t, drawnSlots(1<<16, 1, (*rand.Rand).ExpFloat64))
	for _, buffer := range []float64{0, 2, 6, 12, 16} {
		exact := math.Log(1-theta) - theta*buffer
		within(t, "ln P", math.Log(m.Tail(service, buffer)), exact, 0.15)
	}
	if last := m.Tail(service, 16); last > m.Evidence() {
		t.Errorf("%v is within the evidence, %v", last, m.Evidence())
	}
}

// One burst keeps the queue above b for (burst − b)/c slots. Independent scales would count it twice.
func TestMultiscaleCountsOneBurstOnce(t *testing.T) {
	const slots, burst = 10000, 1e6
	x := make([]float64, slots)
	x[slots/2] = burst
	m := prepared(t, x)
	for _, lasting := range []float64{1, 7, 40} {
		service := burst / (lasting + 0.5)
		within(t, "tail", m.Tail(service, 0), lasting/slots, 0.2)
		within(t, "critical scale", float64(m.CriticalScale(service, 0)), lasting, 0)
	}
}

func TestWindowMarginalMatchesSorting(t *testing.T) {
	x := drawnSlots(20000, 1, func(r *rand.Rand) float64 { return math.Exp(r.NormFloat64()) })
	for _, length := range []int{1, 5, 224} {
		marginal := newWindowSums(x, math.Exp(0.5), 1).marginal(length)
		excesses := make([]float64, len(x))
		for k := range x {
			for _, work := range x[max(0, k+1-length) : k+1] {
				excesses[k] += work - math.Exp(0.5)
			}
		}
		slices.Sort(excesses)
		for _, rank := range []int{4000, 200, 20, 2} {
			level, prob := excesses[len(x)-rank], (float64(rank)-0.5)/float64(len(x))
			var beyond float64
			for _, excess := range excesses[len(x)-rank:] {
				beyond += (excess - level) / float64(len(x))
			}
			within(t, "level", marginal.level(prob), level, 0.016)
			if rank > 100 {
				within(t, "probability", marginal.above(level), prob, 0.03)
				within(t, "mean excess", marginal.meanAbove(level), beyond, 0.03)
			}
		}
	}
}

func TestSampledWindowsMatchAllOfThem(t *testing.T) {
	const length = 64
	w := newWindowSums(drawnSlots(1<<19, 1, (*rand.Rand).NormFloat64), 0, 1)
	if w.stride(length) == 1 {
		t.Fatal("these windows are not sampled")
	}
	marginal := w.marginal(length)
	for _, level := range []float64{8, 16, 24} {
		var above float64
		for end := 1; end < len(w); end++ {
			if w.excess(end, length) > level {
				above++
			}
		}
		within(t, "probability", marginal.above(level), above/float64(len(w)-1), 0.1)
	}
}

func TestACappedRateIsNotExtrapolatedFar(t *testing.T) {
	m := prepared(t, drawnSlots(1<<14, 1, func(r *rand.Rand) float64 { return min(3, r.ExpFloat64()) }))
	if p := m.Tail(4.5, 0); p > 1e-7 {
		t.Errorf("P[Q > 0] at 1.5 times the cap is %v", p)
	}
}

func TestMultiscaleRefusesUnusableTraces(t *testing.T) {
	constantBut := func(value float64) []float64 { return append(make([]float64, 100), value) }
	for _, x := range [][]float64{nil, make([]float64, multiscaleMinSlots-1), constantBut(math.NaN()), constantBut(math.Inf(1))} {
		if _, err := NewMultiscale(x); err == nil {
			t.Errorf("accepted %v", x)
		}
	}
}

func BenchmarkMultiscale(b *testing.B) {
	x := drawnSlots(1<<20, 1, (*rand.Rand).ExpFloat64)
	b.Run("prepare", func(b *testing.B) {
		for b.Loop() {
			prepared(b, x)
		}
	})
	m := prepared(b, x)
	b.Run("tail", func(b *testing.B) {
		for b.Loop() {
			m.Tail(1.2, 10)
		}
	})
}
