package sizing

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"mfq/analysis/queue"
	"mfq/internal/station"
	"mfq/model"
)

func newSizer(x []float64) *Sizer {
	m, _ := queue.NewMultiscale(x) // nil if x is too short
	return New(x, m)
}

func synthetic(t testing.TB, text string, slots int) []float64 {
	t.Helper()
	spec, err := model.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	x, err := spec.Generate(t.Context(), slots, 1)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func realSeries(t testing.TB, name string) []float64 {
	t.Helper()
	dir := os.Getenv("MFQ_TESTDATA")
	if dir == "" {
		t.Skip("MFQ_TESTDATA is not set")
	}
	text, err := os.ReadFile(filepath.Join(dir, "traces", "series", name+".txt"))
	if err != nil {
		t.Fatal(err)
	}
	var x []float64
	for field := range strings.FieldsSeq(string(text)) {
		value, err := strconv.ParseFloat(field, 64)
		if err != nil {
			t.Fatal(err)
		}
		x = append(x, value)
	}
	return x
}

// drawTraffic covers the awkward kinds: short, constant, sparse, negative, in any unit.
func drawTraffic(t *rapid.T) []float64 {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	var level float64
	kinds := []func() float64{
		func() float64 { return math.Exp(1.5 * random.NormFloat64()) },
		func() float64 { return float64(random.IntN(4)) },
		func() float64 { return float64(random.IntN(100) / 99 * (1 + random.IntN(50))) },
		func() float64 { return 1 + 2*random.NormFloat64() },
		func() float64 { level = 0.98*level + 0.2*random.NormFloat64(); return math.Exp(level) },
		func() float64 { return 0.1 },
		func() float64 { return 0 },
	}
	next := kinds[rapid.IntRange(0, len(kinds)-1).Draw(t, "kind")]
	unit := rapid.SampledFrom([]float64{1, 1500, 1e-150, 1e150}).Draw(t, "unit")
	x := make([]float64, rapid.SampledFrom([]int{2000, 500, 64, 63, 9, 2, 1}).Draw(t, "slots"))
	for k := range x {
		x[k] = unit * next()
	}
	return x
}

// drawTarget gives a reachable target of any kind.
func drawTarget(t *rapid.T, trace station.Totals) Target {
	size := max(math.Abs(trace.Mean), 1e-160)
	target := Target{
		Prob: math.Pow(10, -float64(rapid.IntRange(1, 36).Draw(t, "rarity"))/4),
		Loss: rapid.Bool().Draw(t, "loss"),
	}
	amount := float64(rapid.IntRange(0, 60).Draw(t, "amount"))
	switch rapid.SampledFrom([]string{"buffer", "delay", "service"}).Draw(t, "given") {
	case "buffer":
		target.Buffer = amount * size
	case "delay":
		target.Delay = amount / 4
	case "service":
		target.Service = (1.1 + amount/10) * size
	}
	return target
}

// must unwraps a result that the test's own inputs cannot make fail.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
