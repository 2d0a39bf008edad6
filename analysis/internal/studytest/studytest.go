// Package studytest builds scenarios for the tests of analysis, from command lines.
package studytest

import (
	"context"
	"math"
	"strings"
	"testing"

	"mfq/analysis/internal/study"
)

// Scenario reads traces and flags from one line.
func Scenario(t testing.TB, line string) (sc study.Scenario) {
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

// Request asks for the whole analysis of a line's scenario, with its trace loaded.
func Request(t testing.TB, line string) study.Request {
	t.Helper()
	sc := Scenario(t, line)
	trace, err := sc.Read(context.Background(), func(float64) {})
	if err != nil {
		t.Fatal(err)
	}
	return study.Request{Scenario: sc, Trace: trace, Effort: study.Final, Wants: study.Wants{Table: true}}
}

// Numerical skips, under -short, a slow test of numbers alone. The race detector has nothing more to find in it.
func Numerical(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("slow, and only numerical")
	}
}

// Near fails the test unless got is within tolerance of want.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.9g, want %.9g ± %g", what, got, want, tolerance)
	}
}
