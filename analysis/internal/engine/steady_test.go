package engine

import (
	"errors"
	"math"
	"testing"

	"mfq/analysis/internal/study"
	"mfq/model"
)

func aloneAt(t *testing.T, text string, load float64) study.Scenario {
	spec, err := model.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return study.Scenario{Model: spec, Load: load}
}

func TestAModelAloneIsSizedByItsSteadyState(t *testing.T) {
	// Four copies grown by a half have a mean of 10 and an sd of 5, like the first.
	copied := aloneAt(t, "fgn:H=0.8,mean=1.666667,sd=1.666667", 0.95)
	copied.Copies, copied.Grow = 4, 1.5
	for _, sc := range []study.Scenario{aloneAt(t, "fgn:H=0.8,mean=10,sd=5", 0.95), copied} {
		r, err := Size(t.Context(), study.Request{Scenario: sc})
		if err != nil {
			t.Fatal(err)
		}
		if a := r.Need.Value; a.Method != study.Steady || a.AtLeast != "" || math.Abs(a.Buffer/1.6e6-1) > 0.1 {
			t.Errorf("got %+v, want a buffer of 1.6 million by steady", a)
		}
	}
	r, err := Size(t.Context(), study.Request{Scenario: aloneAt(t, "mginf:alpha=1.2", 0.5)})
	if err != nil || r.Need.Value.AtLeast == "" {
		t.Errorf("heavy tails gave %+v, %v, not a lower bound", r.Need.Value, err)
	}
}

func TestSteadyFillsInBehindTheKeys(t *testing.T) {
	var e Engine
	req := study.Request{Scenario: aloneAt(t, "fgn:H=0.8,mean=10,sd=5", 0.95)}
	r, err := e.Analyse(t.Context(), req)
	if err != nil || !errors.Is(r.Curve(study.Steady).Err, study.ErrPending) || !r.Provisional {
		t.Fatalf("a Glance sampled the steady state, or failed: %v", err)
	}
	req.Effort = study.Complete
	if r, err = e.Analyse(t.Context(), req); err != nil {
		t.Fatal(err)
	}
	if p := r.Curve(study.Steady).At(30000); math.Abs(p/0.17-1) > 0.15 {
		t.Errorf("steady is %g, want 0.17", p)
	}
	if reach := r.Curve(study.Simulated).EvidenceBuffer; reach > 3000 {
		t.Errorf("the short runs count as evidence up to %g", reach)
	}
	if miss := r.Curve("ctsq").Miss; miss > 0.5 || miss < 0.2 {
		t.Errorf("ctsq, a lower bound about three times too low, is judged %g", miss)
	}
	req.Scenario.Load, req.Effort = 0.5, study.Glance
	if r, err = e.Analyse(t.Context(), req); err != nil || r.Curve("ctsq").Miss != 0 {
		t.Errorf("ctsq is judged against the steady state at the old load, or failed: %v", err)
	}
}
