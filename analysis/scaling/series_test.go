package scaling

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"mfq/model"
)

// A source makes a test series of n slots.
type source func(t testing.TB, n int, seed uint64) []float64

func fromModel(text string) source {
	return func(t testing.TB, n int, seed uint64) []float64 {
		t.Helper()
		spec, err := model.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		x, err := spec.Generate(t.Context(), n, seed)
		if err != nil {
			t.Fatal(err)
		}
		return x
	}
}

func fgn(h float64) source {
	return fromModel("fgn:mean=7,sd=7,H=" + strconv.FormatFloat(h, 'g', -1, 64))
}

var beta15 = fromModel("cascade-beta:alpha=15")

// recursive makes each slot from the one before.
func recursive(next func(previous float64, random *rand.Rand) float64) source {
	return func(_ testing.TB, n int, seed uint64) []float64 {
		random := rand.New(rand.NewPCG(seed, 99))
		v := 0.0
		return tabulate(n, func(int) float64 { v = next(v, random); return v })
	}
}

func autoregressive(phi float64) source {
	return recursive(func(v float64, random *rand.Rand) float64 { return phi*v + random.NormFloat64() })
}

func pareto(index float64) source {
	return recursive(func(_ float64, random *rand.Rand) float64 { return math.Exp(random.ExpFloat64() / index) })
}

// mapped changes every slot of a source.
func (s source) mapped(change func(slot int, v float64) float64) source {
	return func(t testing.TB, n int, seed uint64) []float64 {
		x := s(t, n, seed)
		return tabulate(n, func(i int) float64 { return change(i, x[i]) })
	}
}

func tabulate(n int, value func(i int) float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = value(i)
	}
	return x
}

// scrambled is a series that testdata/reference.py makes too: exact integers,
// with a slow part so that every scale has something to measure.
func scrambled(n int) []float64 {
	state, slow := 1, 0
	return tabulate(n, func(int) float64 {
		state = state * 48271 % 2147483647
		slow = slow*7/8 + state%100
		return float64(slow + state%1009)
	})
}

func sharedSeries(t *testing.T, name string) []float64 {
	t.Helper()
	root := os.Getenv("MFQ_TESTDATA")
	if root == "" {
		t.Skip("MFQ_TESTDATA is not set")
	}
	text, err := os.ReadFile(filepath.Join(root, "traces", "series", name+".txt"))
	if err != nil {
		t.Fatal(err)
	}
	fields := strings.Fields(string(text))
	return tabulate(len(fields), func(i int) float64 { return must(strconv.ParseFloat(fields[i], 64)) })
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func checkNear(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g ± %g", what, got, want, tolerance)
	}
}
