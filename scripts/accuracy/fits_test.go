package main

import (
	"math"
	"testing"
)

func TestWaveletFitsRecoverH(t *testing.T) {
	for text, want := range map[string]float64{"wig:H=0.7": 0.7, "mwm:H=0.8": 0.8} {
		if h, err := meanFittedH(t.Context(), text, 1000, 5); err != nil || math.Abs(h-want) > 0.03 {
			t.Errorf("%s is fitted with H = %.3f on average; %v", text, h, err)
		}
	}
}

func TestTheTrueModelIsInALeadingGroupThatLeavesOthersOut(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	var r rankingTally
	for i, text := range []string{truths[3], truths[5], truths[8]} {
		if err := r.add(t.Context(), text, 1000+uint64(i)); err != nil {
			t.Fatal(err)
		}
	}
	if r.leading < 3 || r.groupSizes > 3*7 {
		t.Errorf("of 3 rankings: %+v", r)
	}
}

func TestOnlyLooseParametersAreMarked(t *testing.T) {
	loose, err := tallyMarks(t.Context(), truths[8], "mginf", "b", 1000, 3)
	if err != nil || loose.misleading > 0 || loose.worse > 0 {
		t.Errorf("mginf's b: %+v, %v", loose, err)
	}
	firm, err := tallyMarks(t.Context(), truths[3], "cascade-beta:levels=10", "alpha", 1000, 3)
	if err != nil || firm.marked > 0 || firm.worse > 0 {
		t.Errorf("cascade-beta's alpha: %+v, %v", firm, err)
	}
	// An assumed depth leaves α open. It is still found, or else marked.
	for _, truth := range []string{truths[3], veryBursty} {
		open, err := tallyMarks(t.Context(), truth, "cascade-beta", "alpha", 1000, 3)
		if err != nil || open.misleading > 0 || open.worse > 0 || truth != veryBursty && open.off > 0 {
			t.Errorf("alpha of %s, with no depth given: %+v, %v", truth, open, err)
		}
	}
}

func TestHeavyTrafficSaysAtLeastAndLighterTrafficDoesNot(t *testing.T) {
	heavy, err := steadyCase{0.8, 0.9, 930}.measure(t.Context(), 100, 10)
	if err != nil || heavy.honest < 8 {
		t.Errorf("of 10 at load 0.9: %+v, %v", heavy, err)
	}
	for _, c := range []steadyCase{{h: 0.8, load: 0.8}, {h: 0.5, load: 0.98}} {
		if light, err := c.measure(t.Context(), 100, 10); err != nil || light.atLeast > 3 {
			t.Errorf("of 10 with %+v: %+v, %v", c, light, err)
		}
	}
}
