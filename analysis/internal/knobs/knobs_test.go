package knobs

import (
	"context"
	"testing"
	"time"

	"mfq/analysis/internal/engine"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/studytest"
)

func TestEveryKnobTurnsBothWays(t *testing.T) {
	for _, line := range []string{"sample:lan --slot 8ms --to 2048slots --shuffle 4 --copies 2 --scales 2:64 --model hoo:gamma2=0.5", "--model mwm --slots 2048 --slot 1s --shuffle 4 --copies 2 --scales 2:64"} {
		r := analyse(t, studytest.Request(t, line))
		for _, k := range Knobs(r.Scenario, r) {
			for _, steps := range []int{-1, 1} {
				if k.Turn(steps).Command() == r.Scenario.Command() && (k.Name != "slot" || r.Trace != nil) {
					t.Errorf("%s: %s does not turn by %d", line, k.Name, steps)
				}
			}
		}
	}
}

func TestTuningOneParameterHoldsTheOthers(t *testing.T) {
	r := analyse(t, studytest.Request(t, "sample:lan"))
	for _, k := range Knobs(r.Scenario, r) {
		if k.Name == "p" {
			req := studytest.Request(t, "sample:lan")
			req.Scenario = k.Turn(5)
			studytest.Near(t, "d", analyse(t, req).Spec.Get("d"), r.Spec.Get("d"), 0)
		}
	}
}

func TestTheSlotKeepsToMultiplesOfTheRows(t *testing.T) {
	const ms = time.Millisecond
	for _, c := range [][4]time.Duration{ // slot, step, one down, one up
		{4 * ms, 4 * ms, 4 * ms, 8 * ms}, {40 * ms, 40 * ms, 40 * ms, 80 * ms}, {5 * time.Minute, 5 * time.Minute, 5 * time.Minute, 10 * time.Minute},
		{33333333, 33333333, 33333333, 66666666}, {5 * ms, 0, 4 * ms, 10 * ms},
	} {
		if down, up := nextSlot(c[0], c[1], -1), nextSlot(c[0], c[1], 1); down != c[2] || up != c[3] {
			t.Errorf("from %v in steps of %v: %v and %v", c[0], c[1], down, up)
		}
	}
}

func analyse(t *testing.T, req study.Request) *study.Result {
	t.Helper()
	r, err := new(engine.Engine).Analyse(context.Background(), req)
	if err != nil {
		t.Fatal(err)
	}
	return r
}
