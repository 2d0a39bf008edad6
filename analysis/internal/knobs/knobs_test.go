package knobs

import (
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"mfq/analysis/internal/engine"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/studytest"
	"mfq/model"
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

func turned(t *testing.T, line, name string, steps int) (before, after *study.Result) {
	t.Helper()
	req := studytest.Request(t, line)
	before = analyse(t, req)
	knobs := Knobs(before.Scenario, before)
	req.Scenario = knobs[slices.IndexFunc(knobs, func(k Knob) bool { return k.Name == name })].Turn(steps)
	return before, analyse(t, req)
}

func TestMoreTrafficOnTheSameLinkRaisesTheTail(t *testing.T) {
	for _, name := range []string{"r_on", "gamma1", "lambda"} {
		before, after := turned(t, "--model hoo --slots 4096", name, 2)
		studytest.Near(t, name+": the rate", after.Service, before.Service, 1e-5)
		if after.Load <= before.Load || after.Curve("hoo").At(1000) <= before.Curve("hoo").At(1000) {
			t.Errorf("%s: the load goes from %g to %g, and the tail does not rise", name, before.Load, after.Load)
		}
	}
	if _, after := turned(t, "--model mwm --slots 4096", "H", 1); after.Scenario.Rate.IsSet() {
		t.Error("H leaves the mean alone, yet the load gave way to a rate")
	}
}

// One connection at the paper's setting is exactly as fast as the link.
func TestHOODoesNotJumpWhereFlowsBecomeSlow(t *testing.T) {
	before, after := turned(t, "--model hoo --rate 1/slot --slots 4096", "r_on", -1)
	if ratio := after.Curve("hoo").At(1000) / before.Curve("hoo").At(1000); !(ratio > 0.5 && ratio < 1) {
		t.Errorf("one step down in r_on multiplies the tail by %g", ratio)
	}
	if _, after = turned(t, "--model hoo:r_on=2 --rate 1/slot --slots 4096", "r_on", -1); after.Curve("hoo").Err == nil {
		t.Error("the formula for heavy traffic is given at a light load")
	}
}

// A tail jumps if one step changes it fivefold, and its logarithm by half. A change in the curve's note explains a jump.
func TestNoCurveJumpsUnexplained(t *testing.T) {
	for _, m := range model.All {
		if m.Name == "cascade-measured" || testing.Short() && m.Name != "hoo" {
			continue
		}
		req := studytest.Request(t, "--model "+m.Name)
		req.Effort = study.Full
		before := analyse(t, req)
		for _, k := range Knobs(before.Scenario, before) {
			if k.Section != "Model" || k.Choice {
				continue
			}
			for _, steps := range []int{-1, 1} {
				req.Scenario = k.Turn(steps)
				after := analyse(t, req)
				for _, was := range before.Model.Queue.Value.Curves {
					is := after.Curve(was.Key)
					if was.Err != nil || is == nil || is.Err != nil || is.Note != was.Note {
						continue
					}
					low, high := min(was.AtTarget, is.AtTarget), max(was.AtTarget, is.AtTarget)
					if high > 1e-3 && high > 5*low && math.Log(low) < 1.5*math.Log(high) {
						t.Errorf("%s: %s by %d moves %s from %.3g to %.3g", m.Name, k.Name, steps, was.Key, was.AtTarget, is.AtTarget)
					}
				}
			}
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
