package engine

import (
	"testing"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/studytest"
)

// A Glance may not transform a trace for its diagnosis, so these can only be refits.
func TestAGlanceFollowsTheFitRangeAndTheCascade(t *testing.T) {
	var e Engine
	req := studytest.Request(t, "sample:cascade --to 4096slots --model cascade-beta")
	req.Effort, req.Wants = study.Complete, study.Wants{Fit: true}
	if _, err := e.Analyse(t.Context(), req); err != nil {
		t.Fatal(err)
	}
	req.Effort = study.Glance
	req.Scenario = study.With(study.With(req.Scenario, "scales", "32:256"), "model", "cascade-exp")
	r, err := e.Analyse(t.Context(), req)
	if err != nil {
		t.Fatal(err)
	}
	if s := r.Trace; !s.Diagnosis.OK() || s.Hurst.Value.Logscale.First != 5 || s.Diagnosis.Value.NoLeaders == nil && s.Diagnosis.Value.Leaders.First != 5 {
		t.Errorf("%+v, %+v", s.Hurst, s.Diagnosis)
	}
	if m := r.Fit.Multipliers; !m.OK() || m.Value.Spec.Model.Name != "cascade-exp" {
		t.Errorf("%+v", m)
	}
}
