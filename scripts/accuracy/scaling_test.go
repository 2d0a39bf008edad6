package main

import "testing"

func quickTally(t *testing.T, s knownSource) scalingTally {
	t.Helper()
	tally, err := tallyScaling(t.Context(), s, 1<<15, 10, 501)
	if err != nil {
		t.Fatal(err)
	}
	return tally
}

func TestHurstIntervalsHoldTheTruth(t *testing.T) {
	for _, s := range longMemorySources(0.8) {
		got := quickTally(t, s)
		if gaussian := s.name == "fGn"; got.covered < 0.69 || gaussian && got.halfWidth > 0.05 || gaussian != (got.rough < 0.5) {
			t.Errorf("%s: %+v", s.name, got)
		}
		if s.name == "mginf" && got.multifractal > 0.11 {
			t.Errorf("mginf is called multifractal: %+v", got)
		}
	}
}

func TestMultifractalVerdictTellsACascadeFromSwitching(t *testing.T) {
	if got := quickTally(t, markovSource(100)); got.multifractal > 0.11 {
		t.Errorf("Markov source: %+v", got)
	}
	if got := quickTally(t, betaCascade(15)); got.multifractal < 0.89 {
		t.Errorf("cascade: %+v", got)
	}
}
