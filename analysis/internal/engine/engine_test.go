package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/studytest"
	"mfq/analysis/internal/whatif"
	"mfq/model"
)

func TestANewRateRedoesOnlyTheQueue(t *testing.T) {
	var e Engine
	req := request(t, "sample:lan")
	before := analyse(t, &e, req)
	req.Scenario.Load, req.Effort = 0.7, study.Glance
	after := analyse(t, &e, req)
	if after.Model.Series != before.Model.Series || after.Trace.Moments.Value != before.Trace.Moments.Value || after.Provisional {
		t.Error("a new load must reuse the synthesis, the moments and the sizing")
	}
	if after.Curve(study.Replay).AtTarget <= before.Curve(study.Replay).AtTarget {
		t.Error("a higher load must raise the tail")
	}
}

func TestClimbingTheEffortsEndsWhereFinalDoes(t *testing.T) {
	req := request(t, "--model fgn --slots 524288 --runs 3")
	var e Engine
	var r *study.Result
	for effort := study.Glance; effort <= study.Complete; effort++ {
		req.Effort = effort
		r = analyse(t, &e, req)
		if r.Provisional != (effort < study.Complete) {
			t.Errorf("effort %d: provisional is %v", effort, r.Provisional)
		}
		if short := len(r.Model.Series.Values) < 524288; short != (effort == study.Glance) {
			t.Errorf("effort %d ran %d slots", effort, len(r.Model.Series.Values))
		}
	}
	want := result(t, "--model fgn --slots 524288 --runs 3")
	if !slices.Equal(r.Curve(study.Simulated).Table, want.Curve(study.Simulated).Table) || !reflect.DeepEqual(r.Need, want.Need) {
		t.Error("the explorer's numbers differ from the command's")
	}
}

func TestACancelledAnalysisLeavesNothingBehind(t *testing.T) {
	var e Engine
	req := request(t, "sample:lan")
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := e.Analyse(ctx, req); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	if r := analyse(t, &e, req); r.Provisional || r.Model == nil || !r.Need.OK() {
		t.Error("the next analysis is incomplete")
	}
}

func checkFinite(t *testing.T, what string, r *study.Result) {
	t.Helper()
	values := []float64{r.Service, r.Load, r.Need.Value.Service, r.Need.Value.Low, r.Need.Value.High}
	for _, s := range r.Sources() {
		values = slices.Concat(values, s.Scaling().Value.Tau0, s.Scaling().Value.LogC, []float64{s.Mean, s.Variance})
	}
	for _, c := range r.Curves() {
		if c.Err != nil {
			continue
		}
		values = append(values, c.Miss, c.Scale)
		for _, p := range append(c.Table, c.AtTarget, c.At(0), c.At(1e30)) {
			if !(p >= 0 && p <= 1) {
				t.Errorf("%s: %s gives the probability %g", what, c.Key, p)
			}
		}
	}
	if sum := floats.Sum(values); math.IsNaN(sum) || math.IsInf(sum, 0) {
		t.Errorf("%s: not finite: %v", what, values)
	}
}

func TestEveryParameterAtBothEnds(t *testing.T) {
	studytest.Numerical(t)
	for _, m := range model.All {
		for _, p := range m.Params {
			for _, v := range []float64{p.Min, p.Max} {
				line := fmt.Sprintf("--model %s:%s=%g --slots 2048 --runs 2", m.Name, p.Name, v)
				if r, err := new(Engine).Analyse(context.Background(), request(t, line)); err == nil {
					checkFinite(t, line, r)
				} else if !strings.Contains(err.Error(), "too many") {
					t.Errorf("%s: %v", line, err)
				}
			}
		}
	}
}

func TestDegenerateTracesAreNamed(t *testing.T) {
	for want, values := range map[string][]float64{
		"every slot is zero": make([]float64, 500), "constant": slices.Repeat([]float64{0.1}, 500), "too short": {4, 1, 9},
	} {
		for _, m := range model.All {
			r := analyse(t, new(Engine), study.Request{Scenario: scenario(t, "--model "+m.Name), Trace: series(values...), Effort: study.Final, Wants: study.Wants{Table: true}})
			checkFinite(t, want+" "+m.Name, r)
			if !strings.Contains(r.Warnings[0], want) {
				t.Errorf("the first warning is %q, want %q", r.Warnings[0], want)
			}
		}
	}
}

func TestOverloadStillReplays(t *testing.T) {
	r := result(t, "sample:lan --load 1.2")
	if !strings.Contains(r.Warnings[0], "the load is 1.2") || r.Curve(study.Replay).Err != nil || r.Curve("norros").Err == nil {
		t.Errorf("warnings %q", r.Warnings)
	}
}

func TestTheUnitOfWorkDoesNotMatter(t *testing.T) {
	plain, grown := result(t, "sample:lan --buffer 20ms"), result(t, "sample:lan --buffer 20ms --grow 1000")
	near(t, "capacity", grown.Need.Value.Service/plain.Need.Value.Service, 1000, 1)
	for _, c := range plain.Trace.Queue.Value.Curves {
		near(t, c.Key, grown.Curve(c.Key).AtTarget, c.AtTarget, 0.02*c.AtTarget)
	}
}

func TestCopiesAddTheirMeansAndVariances(t *testing.T) {
	one, many := result(t, "sample:lan").Trace, result(t, "sample:lan --copies 16").Trace
	near(t, "mean", many.Mean/one.Mean, 16, 1e-9)
	near(t, "variance", many.Variance/one.Variance, 16, 1.6)
	near(t, "H", many.Hurst.Value.H, one.Hurst.Value.H, 0.05)
}

func TestShuffleKeepsTheSlots(t *testing.T) {
	x := []float64{1, 2, 3, 4, 5, 6, 7, 8, 9}
	got, err := whatif.Change{Grow: 1, Copies: 1, Shuffle: 2}.Apply(context.Background(), x)
	if err != nil || slices.Equal(got, x) || !slices.Equal(slices.Sorted(slices.Values(got)), x) || got[slices.Index(got, 3)+1] != 4 {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestSizeSolvesForWhatIsLeftOut(t *testing.T) {
	ctx := context.Background()
	capacity, err := Size(ctx, request(t, "sample:lan --buffer 50kB --prob 0.01"))
	if err != nil {
		t.Fatal(err)
	}
	buffer, err := Size(ctx, request(t, fmt.Sprintf("sample:lan --rate %g/slot --prob 0.01", capacity.Need.Value.Service)))
	if err != nil {
		t.Fatal(err)
	}
	near(t, "buffer", buffer.Need.Value.Buffer, 50000, 500)
	if _, err := Size(ctx, request(t, "sample:lan --rate 1Mbit/s")); err == nil || !strings.Contains(err.Error(), "not above the mean, 5 Mbit/s") {
		t.Errorf("a rate below the mean gives %v", err)
	}
}

func TestSizingByTheModelBesideATrace(t *testing.T) {
	const line = "sample:lan --buffer 20ms --model poisson --method simulated"
	alone, err := Size(context.Background(), request(t, line))
	if a := alone.Need.Value; err != nil || a.Method != study.Simulated || a.Service > 3000 || !reflect.DeepEqual(a, result(t, line).Need.Value) {
		t.Errorf("got %+v, %v", a, err)
	}
}

func TestADelayShorterThanTheSlotIsDoubted(t *testing.T) {
	r, err := Size(context.Background(), request(t, "sample:lan --slot 100ms --buffer 20ms"))
	if err != nil || !strings.Contains(strings.Join(r.Warnings, ""), "shorter than the slot of 100 ms") {
		t.Errorf("got %q, %v", r.Warnings, err)
	}
}

func TestAModelsSpectrumHasBothBranches(t *testing.T) {
	studytest.Numerical(t)
	for _, spec := range []string{"cascade-pd", "cascade-pd:d=0.5", "cascade-exp", "cascade-gauss", "cascade-beta", "cascade-beta:alpha=2", "mwm:sd=4"} {
		req := request(t, "--slots 4096 --model "+spec)
		req.Wants.Spectrum = true
		s := analyse(t, new(Engine), req).Model.Spectrum.Value
		peak := floats.MaxIdx(s.F)
		near(t, spec+": the peak", s.F[peak], 1, 1e-9)
		if peak == 0 || peak == len(s.F)-1 || !slices.IsSorted(s.Alpha) || floats.HasNaN(s.F) {
			t.Errorf("%s: α %v, f %v", spec, s.Alpha, s.F)
		}
	}
}
