package main

import (
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func sharedTraces(t *testing.T) string {
	t.Helper()
	dir := os.Getenv("MFQ_TESTDATA")
	if dir == "" {
		t.Skip("MFQ_TESTDATA is not set")
	}
	return filepath.Join(dir, "traces")
}

func realTraces(t *testing.T) []trace {
	t.Helper()
	traces, err := readTraces(filepath.Join(sharedTraces(t), "series"))
	if err != nil {
		t.Fatal(err)
	}
	return traces
}

func TestMultiscaleAgreesWithReplay(t *testing.T) {
	misses, err := disagreements(t.Context(), realTraces(t), false)
	if err != nil {
		t.Fatal(err)
	}
	if median(misses) > 0.02 || slices.Max(misses) > 0.10 {
		t.Errorf("misses %.3f: want a median within 2%% and all within 10%%", misses)
	}
}

func TestRangeHoldsTheSecondHalf(t *testing.T) {
	c, err := rangeCoverage(t.Context(), capacityTargets, realTraces(t)...)
	if err != nil {
		t.Fatal(err)
	}
	if c.share() < 0.9 || median(c.widths) > 2.5 {
		t.Errorf("held %.2f with median high/low %.2f: want 0.9 and 2.5", c.share(), median(c.widths))
	}
}

var firstSeed = flag.Uint64("seed", 1, "first of the three seeds that test rare targets")

// With heavy tails, a few bursts decide both the windows' answers and the long replay's,
// so one seed can be far off. The bounds are meant for any seed: -seed tries others.
func TestRareTargetsFromShortWindows(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	const seeds = 3
	heavyTailed := []string{"exp(fGn)", "squared fGn", "cascade"}
	var auto, replay float64 // mean absolute errors
	for _, f := range families {
		tolerance := 0.15
		if slices.Contains(heavyTailed, f.name) {
			tolerance = 0.5
		}
		for seed := *firstSeed; seed < *firstSeed+seeds; seed++ {
			x, err := f.generate(t.Context(), longSlots, seed)
			if err != nil {
				t.Fatal(err)
			}
			miss, err := rareMisses(t.Context(), x, false)
			if err != nil {
				t.Fatal(err)
			}
			t.Logf("%s, seed %d: default %+.2f, replay %+.2f", f.name, seed, miss.auto, miss.replay)
			if math.Abs(miss.auto) > tolerance {
				t.Errorf("%s, seed %d: off by %+.2f, want within %.2f", f.name, seed, miss.auto, tolerance)
			}
			auto += math.Abs(miss.auto) / float64(seeds*len(families))
			replay += math.Abs(miss.replay) / float64(seeds*len(families))
		}
	}
	t.Logf("mean error: default %.3f, replay %.3f", auto, replay)
	if auto > 0.12 || auto > replay/2 {
		t.Errorf("mean error %.3f: want at most 0.12, and half of replay's %.3f", auto, replay)
	}
}
