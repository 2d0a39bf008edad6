package analysis

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mfq/sample"
)

// scenario reads traces and flags from one line.
func scenario(t testing.TB, line string) (sc Scenario) {
	t.Helper()
	words := strings.Fields(line)
	for i := 0; i < len(words); i++ {
		if name, isFlag := strings.CutPrefix(words[i], "--"); !isFlag {
			sc.Traces = append(sc.Traces, words[i])
		} else if i++; sc.Set(name, words[i]) != nil {
			t.Fatal(sc.Set(name, words[i]))
		}
	}
	return sc
}

func request(t testing.TB, line string) Request {
	t.Helper()
	sc := scenario(t, line)
	trace, err := sc.Read(context.Background(), func(float64) {})
	if err != nil {
		t.Fatal(err)
	}
	return Request{Scenario: sc, Trace: trace, Effort: Final, Wants: Wants{Table: true}}
}

func analyse(t testing.TB, e *Engine, req Request) *Result {
	t.Helper()
	r, err := e.Analyse(context.Background(), req)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func result(t testing.TB, line string) *Result {
	t.Helper()
	return analyse(t, new(Engine), request(t, line))
}

func series(values ...float64) *sample.Series {
	return &sample.Series{Name: "test", Values: values, Unit: "units"}
}

func bellcore(t testing.TB) string {
	t.Helper()
	if os.Getenv("MFQ_TESTDATA") == "" {
		t.Skip("MFQ_TESTDATA is not set")
	}
	return filepath.Join(os.Getenv("MFQ_TESTDATA"), "traces", "BC-pAug89-first100k.TL") + " --slot 4ms"
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.9g, want %.9g ± %g", what, got, want, tolerance)
	}
}
