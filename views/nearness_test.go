package views

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mfq/analysis"
	"mfq/views/plot"
)

func withSettings(t *testing.T, sc analysis.Scenario, settings ...string) analysis.Scenario {
	t.Helper()
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, " ")
		if err := sc.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	return sc
}

func TestTheMomentsOfAModelAreNearThoseOfItsOwnRun(t *testing.T) {
	const spec = "model cascade-pd:p=0.3,levels=16,d="
	var run strings.Builder
	for _, work := range analyse(t, withSettings(t, analysis.Scenario{}, spec+"0.15", "slots 65536", "runs 1", "seed 7"), analysis.Wants{}).Model.Series.Values {
		fmt.Fprintln(&run, work)
	}
	sc := analysis.Scenario{Traces: []string{filepath.Join(t.TempDir(), "run.txt")}}
	if err := os.WriteFile(sc.Traces[0], []byte(run.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	var percents []int
	for _, d := range []string{"0.15", "0.17", "0.2"} {
		note, percent := Scene{Result: analyse(t, withSettings(t, sc, spec+d, "runs 1"), Wants("moments"))}.Figure("moments").Note, 0
		if _, err := fmt.Sscanf(note, "model is %d%% from trace", &percent); err != nil {
			t.Fatalf("at d = %s the note is %q", d, note)
		}
		percents = append(percents, percent)
	}
	t.Log(percents)
	if percents[0] > 5 || percents[1] < percents[0]+10 || percents[2] < percents[1]+10 {
		t.Errorf("as d leaves the run's own, the notes say %v%%", percents)
	}
}

// side says where a curve is drawn wherever both it and the trace have evidence: "high", "low", or "" if they cross.
func side(c, trace plot.Curve) string {
	above, below := 0, 0
	for i := range min(len(c.Y), len(trace.Y)-trace.Tentative) {
		if c.Y[i] > trace.Y[i] {
			above++
		} else {
			below++
		}
	}
	switch {
	case above > 0 && below == 0:
		return "high"
	case below > 0 && above == 0:
		return "low"
	}
	return ""
}

func TestAgainstTraceAgreesWithTheDrawnCurves(t *testing.T) {
	seen := map[string]bool{}
	for _, d := range []string{"0.05", "0.4"} {
		sc := withSettings(t, analysis.Scenario{Traces: []string{"sample:lan"}}, "to 16384slots", "load 0.6", "runs 2", "model cascade-pd:p=0.3,d="+d,
			"curves replay,simulated,predicted,multifractal,poisson")
		s := Scene{Result: analyse(t, sc, Wants("tails"))}
		tails, table := s.Figure("tails"), cursorReadings(s)
		says(t, table.Header[2], "against trace")
		for _, row := range table.Rows[1:] {
			want := side(curveNamed(t, tails, row.Cells[0]), curveNamed(t, tails, "trace, measured"))
			if seen[want] = true; !strings.HasSuffix(row.Cells[2], want) {
				t.Errorf("at d = %s, %s is drawn %s but is called %q", d, row.Cells[0], want, row.Cells[2])
			}
		}
	}
	if !seen["high"] || !seen["low"] {
		t.Errorf("the curves were only %v", seen)
	}
}

func TestNoNearnessIsGivenWhereItWouldMislead(t *testing.T) {
	if note := (Scene{Result: analyse(t, onePileUp(t), analysis.Wants{})}).Figure("tails").Note; note != "" {
		t.Errorf("a model with no queue has the note %q", note)
	}
	var s Scene
	for _, d := range []string{"0.1", "0.3"} {
		s.Result = analyse(t, twoBurstsScenario(t, "model cascade-pd:d="+d), analysis.Wants{})
		s.Family = append(s.Family, NewMember(analysis.Member{Name: "d", Value: d}, s.Result, "tails", "scaling"))
	}
	for _, name := range []string{"tails", "scaling"} {
		if note := s.Figure(name).Note; note != "" {
			t.Errorf("a family's %s figure has one member's note, %q", name, note)
		}
	}
}

func TestAPinHasTheCurvesOfASmallPlot(t *testing.T) {
	s := twoBurstsScene(t)
	s.Pinned, s.small = s.Result, true
	if curves := s.Figure("tails").Curves; len(curves) != 2*3 {
		t.Errorf("three curves and their pins are drawn as %d", len(curves))
	}
}
