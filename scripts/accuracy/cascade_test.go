package main

import "testing"

func TestTheCascadeFormulaFollowsTheSimulationUntilItIsDashed(t *testing.T) {
	for seed := range uint64(5) {
		usual, err := measureCascades(t.Context(), 9, 512, 100+seed, 0.3, 0.5, 0.7)
		if err != nil || quantile(usual.all, 0.5) > 1.2 || quantile(usual.all, 0.9) > 1.7 {
			t.Errorf("seed %d: misses by %.2f, and a tenth by %.2f; %v", seed, quantile(usual.all, 0.5), quantile(usual.all, 0.9), err)
		}
		high, err := measureCascades(t.Context(), 9, 512, 100+seed, 0.8, 0.9, 0.95)
		if err != nil || quantile(high.solid, 0.9) > 1.7 || quantile(high.dashed, 0.5) < 1.7 {
			t.Errorf("seed %d, high loads: a tenth of the solid part misses by %.2f, and half of the dashed by %.2f; %v", seed, quantile(high.solid, 0.9), quantile(high.dashed, 0.5), err)
		}
	}
}
