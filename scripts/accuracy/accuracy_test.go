package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func realTraces(t *testing.T) []trace {
	t.Helper()
	dir := os.Getenv("MFQ_TESTDATA")
	if dir == "" {
		t.Skip("MFQ_TESTDATA is not set")
	}
	traces, err := readTraces(filepath.Join(dir, "traces", "series"))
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

func TestRareTargetsFromShortWindows(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for _, f := range families {
		x, err := f.generate(t.Context(), longSlots, 1)
		if err != nil {
			t.Fatal(err)
		}
		miss, err := rareMisses(t.Context(), x, false)
		if err != nil {
			t.Fatal(err)
		}
		if math.Abs(miss.auto) > 0.15 {
			t.Errorf("%s: off by %.2f, want within 0.15", f.name, miss.auto)
		}
	}
}
