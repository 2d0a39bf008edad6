package knobs

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/studytest"
	"mfq/model"
)

// A session is an analysis that knobs can change.
type session struct {
	*study.Result
	req study.Request
}

func open(t *testing.T, line string) session {
	t.Helper()
	req := studytest.Request(t, line)
	req.Effort, req.Wants = study.Full, study.Wants{}
	return session{analyse(t, req), req}
}

func (s session) with(t *testing.T, sc study.Scenario) session {
	t.Helper()
	s.req.Scenario = sc
	s.Result = analyse(t, s.req)
	return s
}

func (s session) knob(name string) Knob {
	knobs := Knobs(s.req.Scenario, s.Result)
	return knobs[slices.IndexFunc(knobs, func(k Knob) bool { return k.Name == name })]
}

func (s session) choose(t *testing.T, text string) session {
	t.Helper()
	sc, err := s.knob("model").Enter(text)
	if err != nil {
		t.Fatal(err)
	}
	return s.with(t, sc)
}

// traces are the example, and Bellcore's packets if they are at hand.
func traces() []string {
	names := []string{"sample:lan --to 16384slots"}
	if dir := os.Getenv("MFQ_TESTDATA"); dir != "" {
		names = append(names, filepath.Join(dir, "traces", "BC-pAug89-first100k.TL")+" --slot 12ms")
	}
	return names
}

func TestEveryModelOpensWhereItsFormulaHolds(t *testing.T) {
	studytest.Numerical(t)
	lines := []string{"--model cascade-pd", "--model cascade-pd:mean=300 --rate 1000/slot"}
	for _, source := range append(traces(), "--model cascade-pd") {
		for _, load := range []float64{0.3, 0.5, 0.8} {
			lines = append(lines, fmt.Sprint(source, " --load ", load))
		}
	}
	for _, line := range lines {
		start := open(t, line+" --slots 1024 --runs 1")
		for _, m := range model.Named() {
			if m == model.Measured && start.Trace == nil {
				continue
			}
			s := start.choose(t, m.Name)
			studytest.Near(t, line+": the load of "+m.Name, s.Load, start.Load, 0.01)
			if err := s.Curve("predicted").Err; err != nil {
				t.Errorf("%s: the formula %v", s.Scenario.Command(), err)
			}
			for _, name := range []string{"r_on", "r", "gamma1", "gamma2", "alpha"} {
				if m.Formula != "hoo" || !s.Spec.Takes(name) {
					continue
				}
				for _, steps := range []int{-3, 3} {
					if next := s.with(t, s.knob(name).Turn(steps)); next.Curve("predicted").Err != nil {
						t.Errorf("%s: the formula %v", next.Scenario.Command(), next.Curve("predicted").Err)
					}
				}
			}
		}
	}
}

func TestConnectionsOpenNearTheTraceAndTheirFormula(t *testing.T) {
	studytest.Numerical(t)
	for _, trace := range traces() {
		for _, load := range []float64{0.3, 0.5, 0.8} {
			start := open(t, fmt.Sprint(trace, " --load ", load))
			start.req.Effort = study.Complete
			for _, name := range []string{"hoo", "mginf"} {
				s := start.choose(t, name)
				var fits, misses []float64
				for seed := range 5 { // one long connection can decide a seed's runs
					r := s.with(t, study.With(s.Scenario, "seed", fmt.Sprint(seed+2)))
					miss := r.Curve("predicted").Miss
					fits, misses = append(fits, r.ModelMiss()), append(misses, max(miss, 1/miss))
				}
				slices.Sort(fits)
				slices.Sort(misses)
				if fits[2] > 3 || misses[2] > 4 {
					t.Errorf("%s misses the trace by %.2f, and its formula misses by %.2f", s.Scenario.Command(), fits, misses)
				}
			}
		}
	}
}

func TestTurningAndNamingOpenAlikeAndTypedValuesStay(t *testing.T) {
	s := open(t, "sample:lan --to 4096slots --model fgn")
	if turned, named := s.knob("model").Turn(1).Model.String(), s.choose(t, "hoo").Scenario.Model.String(); turned != named || named == "hoo" {
		t.Errorf("turning gives %s, and naming %s", turned, named)
	}
	if typed := s.choose(t, "hoo:alpha=1.4").Scenario.Model.String(); typed != "hoo:alpha=1.4" {
		t.Errorf("got %s", typed)
	}
}

func TestFasterConnectionsRaiseAGivenLoad(t *testing.T) {
	s := open(t, "--model hoo --load 0.6 --slots 1024")
	next := s.with(t, s.knob("r_on").Turn(2))
	studytest.Near(t, "the load", next.Load, 0.6*next.Spec.Get("r_on")/s.Spec.Get("r_on"), 1e-4)
}

func TestNoParameterIsDead(t *testing.T) {
	studytest.Numerical(t)
	// These formulas take no account of these parameters.
	unused := map[string][]string{
		"hoo": {"burst", "alpha_on", "alpha_off", "packet", "jitter"}, "theory": {"urgent"}, "multiscale": {"spread", "mean"},
	}
	for _, line := range []string{"sample:lan --to 4096slots", "--model cascade-pd --slots 4096"} {
		start := open(t, line+" --load 0.7 --runs 1")
		for _, m := range model.Named() {
			if m == model.Measured && start.Trace == nil {
				continue
			}
			s := start.choose(t, m.Name)
			if s.Spec.Takes("gamma2") { // packets show only where there are gaps between them
				s = s.with(t, s.knob("gamma2").Turn(-5))
			}
			for _, p := range m.Params {
				var movesRun, movesFormula bool
				for _, steps := range []int{-3, 3} {
					if movesRun && movesFormula {
						break
					}
					next := s.with(t, s.knob(p.Name).Turn(steps))
					movesRun = movesRun || !slices.Equal(next.Model.Series.Values, s.Model.Series.Values)
					was, is := s.Curve("predicted"), next.Curve("predicted")
					for b := s.Service / 16; is.Err == nil && b < 1e4*s.Service; b *= 4 {
						movesFormula = movesFormula || math.Abs(math.Log(is.At(b)/was.At(b))) > 1e-4
					}
				}
				if !movesRun && p.Name != "urgent" { // it only sorts the arrivals into classes
					t.Errorf("%s: %s does not move the run", s.Scenario.Command(), p.Name)
				}
				if !movesFormula && !slices.Contains(unused[m.Formula], p.Name) {
					t.Errorf("%s: %s does not move the formula", s.Scenario.Command(), p.Name)
				}
			}
		}
	}
}
