package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSendersAgainstLinux(t *testing.T) {
	dir := os.Getenv("MFQ_TESTDATA")
	if dir == "" {
		t.Skip("MFQ_TESTDATA is not set")
	}
	results, err := measureSenders(t.Context(), filepath.Join(dir, "tcp"))
	if err != nil {
		t.Fatal(err)
	}
	var passes [len(linkMeasures)]int
	settings := 0
	for _, c := range results {
		file := c.runs[0].file
		if first := c.runs[0]; first.model.transfers != first.real.transfers || c.bulk != strings.HasPrefix(file, "bulk") {
			t.Errorf("%s: %v transfers for %v, and bulk is %v", file, first.model.transfers, first.real.transfers, c.bulk)
		}
		for _, rate := range c.rates {
			if !c.bulk && !(math.Abs(rate/c.realRate-1) <= 0.25) {
				t.Errorf("%s: the rates for a slowdown of 1.5 are %.3g, and in truth %.3g", file, c.rates, c.realRate)
			}
		}
		if strings.Contains(file, "cubic") {
			settings += len(c.runs)
			for i, count := range c.passes() {
				passes[i] += count
			}
		}
	}
	for i, count := range passes {
		if settings == 0 || float64(count) < 0.85*float64(settings) {
			t.Errorf("%s in %d of %d settings", linkMeasures[i], count, settings)
		}
	}
}
