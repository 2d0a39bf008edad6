package engine

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"mfq/analysis/internal/findings"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/studytest"
	"mfq/model"
)

func TestTheResamplingBuildsTheQueuesOfPublicTraces(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(os.Getenv("MFQ_TESTDATA"), "traces", "series", "*.txt"))
	captures, _ := filepath.Glob(filepath.Join(os.Getenv("MFQ_TESTDATA"), "tcp", "*.pcap.gz"))
	paths = append(paths, captures...)
	if len(paths) == 0 || testing.Short() {
		t.Skip("slow, and needs MFQ_TESTDATA")
	}
	var misses []float64
	for _, path := range paths {
		fit, err := FitModel(context.Background(), model.Spec{Model: model.Measured}, request(t, path).Trace, 0.1, func(float64) {})
		if err != nil {
			t.Fatal(err)
		}
		misses = append(misses, fit.Factor)
	}
	slices.Sort(misses)
	t.Logf("misses by %.2f", misses)
	if misses[len(misses)/2] > 1.25 || slices.Max(misses) > 2 {
		t.Errorf("misses by %.2f; want at most 1.25 in the median and 2 at worst", misses)
	}
}

func TestTheResamplingFollowsTheReplay(t *testing.T) {
	studytest.Numerical(t)
	r := result(t, "sample:lan --model cascade-measured --load 0.5")
	checkFinite(t, "cascade-measured", r)
	if want := []string{study.Replay, "multiscale", study.Simulated}; !slices.Equal(r.ShownCurves(), want) {
		t.Errorf("the curves are %q, want %q", r.ShownCurves(), want)
	}
	for _, prob := range []float64{0.1, 0.01} {
		ratio := findings.Level(r.Curve(study.Simulated).At, r.Service, prob) / findings.Level(r.Curve(study.Replay).At, r.Service, prob)
		near(t, "simulated over replayed buffer", ratio, 1, 0.4)
	}
	if _, err := new(Engine).Analyse(context.Background(), request(t, "--model cascade-measured")); !errors.Is(err, model.ErrNeedsTrace) {
		t.Errorf("without a trace: %v", err)
	}
}

func TestAResamplingTakesNoRank(t *testing.T) {
	fit := func(m *model.Model, factor float64) study.Fit {
		return study.Fit{Spec: model.Spec{Model: m}, Factor: factor, Chance: 1.1}
	}
	fits := ranked([]study.Fit{fit(model.All[0], 3), fit(model.All[1], 2), fit(model.Measured, 1)})
	if fits[0].Factor != 2 || !fits[2].Resamples() || fits[2].Tied {
		t.Errorf("ranked as %v", fits)
	}
}
