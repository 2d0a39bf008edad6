package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"mfq/analysis/sizing"
)

func checkRangesPerArrival(t *testing.T, sources []string) {
	t.Helper()
	traces, err := readArrivals(t.Context(), sources)
	if err != nil {
		t.Fatal(err)
	}
	for name, targets := range map[string]func([]float64) []sizing.Target{
		"capacity for a buffer": capacityTargets, "capacity for a delay": delayTargets, "buffer": bufferTargets,
	} {
		c, err := rangeCoverage(t.Context(), targets, traces...)
		if err != nil {
			t.Fatal(err)
		}
		t.Logf("%s: held %d of %d, median high/low %.2f", name, c.held, len(c.widths), median(c.widths))
		if !(c.share() >= 0.8) {
			t.Errorf("%s: held %d of %d, want 80%%", name, c.held, len(c.widths))
		}
	}
}

func TestRangePerArrivalOnRealTraces(t *testing.T) {
	var sources []string
	for _, name := range []string{"BC-pAug89-first100k.TL", "DEC-PKT-1-UDP.times.txt.gz", "azure-llm-2023-conv.csv:ContextTokens",
		"cloudphysics-io.csv", "vr-mc_30mbps_60fps.csv", "host-capture.pcap"} {
		sources = append(sources, filepath.Join(sharedTraces(t), name))
	}
	checkRangesPerArrival(t, sources)
}

// Each slot of each family becomes one packet, at a random time within it.
func TestRangePerArrivalOnSyntheticTraffic(t *testing.T) {
	var sources []string
	for i, f := range families {
		for seed := *firstSeed; seed < *firstSeed+10; seed++ {
			x, err := f.generate(t.Context(), windowSlots, seed)
			if err != nil {
				t.Fatal(err)
			}
			table, random := []byte("seconds,bytes\n"), rand.New(rand.NewPCG(seed, 1))
			for k, work := range x {
				table = fmt.Appendf(table, "%.9f,%.0f\n", (float64(k)+random.Float64())/1000, 1+100*work)
			}
			path := filepath.Join(t.TempDir(), fmt.Sprintf("%d-%d.csv", i, seed))
			if err := os.WriteFile(path, table, 0o600); err != nil {
				t.Fatal(err)
			}
			sources = append(sources, path)
		}
	}
	checkRangesPerArrival(t, sources)
}
