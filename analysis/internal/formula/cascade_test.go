package formula_test

import (
	"testing"

	"mfq/analysis/internal/engine"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/studytest"
)

func analyse(t *testing.T, line string) *study.Result {
	t.Helper()
	req := studytest.Request(t, line+" --slots 4096 --runs 1")
	req.Effort = study.Full
	r, err := new(engine.Engine).Analyse(t.Context(), req)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestGrowthScalesTheCascadeFormula(t *testing.T) {
	for _, line := range []string{"--model cascade-exp", "sample:lan --to 4096slots"} {
		r := analyse(t, line)
		plain, grown := r.Curve("predicted"), analyse(t, line+" --grow 3").Curve("predicted")
		if plain.Method != "cascade" || plain.Err != nil || grown.Err != nil || plain.At(r.Service) == 0 {
			t.Fatalf("%s: %+v and %+v", line, plain, grown)
		}
		studytest.Near(t, line, grown.At(3*r.Service), plain.At(r.Service), 1e-9)
		studytest.Near(t, line+": the dashes", grown.EvidenceBuffer/plain.EvidenceBuffer, 3, 1e-9)
	}
}

func TestTheCascadeFormulaIsAbsentForOtherTraffic(t *testing.T) {
	for _, line := range []string{"sample:lan --to 4096slots", "--model mwm", "--model cascade-pd --copies 2", "--model cascade-pd --shuffle 8"} {
		if analyse(t, line).Curve("cascade").Err == nil {
			t.Errorf("%s has it", line)
		}
	}
}
