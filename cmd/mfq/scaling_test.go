package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

type scalingReport struct {
	Trace struct {
		Hurst struct {
			H      *float64
			Scales []int
		}
		Leaders  *struct{ Scales []int }
		Calendar struct {
			Seconds []float64 `json:"cycles_seconds"`
		}
		Scaling struct{ Tau0 []float64 }
		Tails   map[string][]float64
		Absent  map[string]string
	}
}

func TestTheFitRangeReachesHurstAndTheLeaders(t *testing.T) {
	set := decoded[scalingReport](t, "report", "sample:cascade", "--scales", "32:512").Trace
	if want := []int{32, 512}; !slices.Equal(set.Hurst.Scales, want) || !slices.Equal(set.Leaders.Scales, want) {
		t.Errorf("H is over %v and the leaders over %v", set.Hurst.Scales, set.Leaders.Scales)
	}
	says(t, "report --scales 32:512", "sample:cascade", "H is taken over 32 to 512 slots")
	narrow := decoded[scalingReport](t, "report", "sample:cascade", "--scales", "32:64").Trace
	if narrow.Hurst.H != nil || !strings.Contains(narrow.Absent["hurst"], "too narrow") {
		t.Errorf("32:64 gave %+v", narrow.Hurst)
	}
}

func TestACycleIsTakenOutForHurstAlone(t *testing.T) {
	var rows strings.Builder
	for i, v := range decoded[struct{ Values []float64 }](t, "synth", "--model", "fgn:mean=100,sd=10,H=0.7", "--slots", "4032").Values {
		fmt.Fprintln(&rows, v+50*math.Sin(2*math.Pi*float64(i)/288))
	}
	path := filepath.Join(t.TempDir(), "fortnight.txt")
	if err := os.WriteFile(path, []byte(rows.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	report := func(flags string) scalingReport {
		return decoded[scalingReport](t, append([]string{"report", path, "--kind", "series"}, strings.Fields(flags)...)...)
	}
	auto, none := report("--slot 5min").Trace, report("--slot 5min --cycle none").Trace
	if math.Abs(*auto.Hurst.H-0.7) > 0.06 || !slices.Equal(auto.Calendar.Seconds, []float64{86400}) {
		t.Errorf("H = %g without %v", *auto.Hurst.H, auto.Calendar.Seconds)
	}
	if math.Abs(*none.Hurst.H-0.7) < 0.1 || none.Calendar.Seconds == nil || len(none.Calendar.Seconds) > 0 {
		t.Errorf("with none, H = %g without %v", *none.Hurst.H, none.Calendar.Seconds)
	}
	if !reflect.DeepEqual(auto.Tails, none.Tails) || !slices.Equal(auto.Scaling.Tau0, none.Scaling.Tau0) {
		t.Error("the queue or the moments do not see the traffic as it was")
	}
	for _, flags := range []string{"--slot 5min --cycle 1d", "--cycle 288slots"} {
		if h := *report(flags).Trace.Hurst.H; h != *auto.Hurst.H {
			t.Errorf("%s gives %g", flags, h)
		}
	}
	if reason := report("--cycle 24h").Trace.Absent["hurst"]; !strings.Contains(reason, "no clock") {
		t.Errorf("a time without a clock gives %q", reason)
	}
	says(t, "report --slot 5min --full", path, "H is estimated without the daily cycle")
	says(t, "report --slot 5min", path, "Apart from the daily cycle")
	says(t, "plot cycle --slot 5min", path, "12 h")
}

func TestAFitGivesTheMultipliersEstimate(t *testing.T) {
	fit := decoded[struct {
		Model struct {
			Undetermined []string
			Multipliers  struct {
				Params map[string]struct{ Low, High float64 }
				OneLaw bool `json:"one_law"`
			}
		}
	}](t, "fit", "sample:cascade", "--model", "cascade-beta").Model
	if alpha := fit.Multipliers.Params["alpha"]; alpha.Low > 15 || alpha.High < 15 || alpha.High-alpha.Low > 0.5 || !fit.Multipliers.OneLaw {
		t.Errorf("a Beta(15) cascade gives %+v", fit.Multipliers)
	}
	if !slices.Contains(fit.Undetermined, "alpha") {
		t.Error("the queue's α is not marked")
	}
	says(t, "fit --model cascade-beta", "sample:lan", "do not follow one law")
}
