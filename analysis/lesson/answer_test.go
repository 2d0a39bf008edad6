package lesson

import (
	"strings"
	"testing"
	"time"

	"mfq/analysis"
	"mfq/analysis/scaling"
)

func TestAnswersAreMarked(t *testing.T) {
	// 2,500 bytes in 4 ms is 5 Mbit/s.
	r := &analysis.Result{Load: 0.5, Service: 5000, Units: analysis.Units{Work: "bytes", Slot: 4 * time.Millisecond}}
	for _, c := range [][3]string{
		{"{mean}", "5.4 Mbit/s", "right"}, {"{mean}", "625kB/s", "right"}, {"{mean}", "5M", "right"},
		{"{mean}", "5.6Mbit/s", "5.6 Mbit/s is too high. Think."}, {"{mean}", "5", "give the rate a unit"},
		{"{mean}", "5MB/s", "bits against bytes"}, {"{mean}", "5kbit/s", "far too low. Check the unit's prefix"},
		{"{slot} within 1%", "0.004s", "right"}, {"{slot}", "1 slot", "right"}, {"{slot}", "4", "give the time a unit"},
		{"{slot}", "4kB", "not a length of time"},
		{"{load} within 2%", "51%", "right"}, {"{load} within 2%", "0.48", "too low"}, {"{load}", "half", "not a number"},
		{"{load} within a factor of 2", "0.26", "right"}, {"{load} within a factor of 2", "1.1", "too high"},
		{"{load} within a factor of 2", "0", "far too low"}, {"{p:replay}", "0.1", "no value"},
	} {
		q, err := parseQuestion(c[0])
		if err != nil {
			t.Fatal(err)
		}
		q.hint = "Think."
		if right, reply := q.Check(c[1], r); right != (c[2] == "right") || !strings.Contains(reply, c[2]) {
			t.Errorf("%s for %s: %v, %q; want %q", c[1], c[0], right, reply, c[2])
		}
	}
}

const drawing = "mfq lesson 2\ntitle: Mine\nstep\ndraw: $load from 0.5, 0.6 0.7\nset: --model fgn --load $load\nask: At $load?\ntry: →\nanswer: {delay} within 5%\nexplain: So.\n"

func TestSeedsGiveOtherNumbers(t *testing.T) {
	l, err := parse("x.lesson", drawing)
	if err != nil || l.Steps[0].Ask != "At 0.5?" {
		t.Fatalf("%+v, %v", l, err)
	}
	counts := map[float64]int{}
	for seed := range uint64(300) {
		one, _ := l.Seeded(seed)
		again, _ := l.Seeded(seed)
		step := one.Steps[0]
		counts[step.After.Load]++
		if step.Ask != again.Steps[0].Ask || step.After.RandomSeed() != seed || step.Scenario.RandomSeed() != seed {
			t.Fatalf("seed %d gives %+v", seed, step)
		}
	}
	if min(counts[0.5], counts[0.6], counts[0.7]) < 70 {
		t.Errorf("the loads are drawn unevenly: %v", counts)
	}
}

func TestMistakesInFormat2(t *testing.T) {
	for _, c := range [][3]string{
		{"0.7", "high", "line 5: --load"},
		{"$load from", "load =", "line 4: write a draw"},
		{"At $load", "At $lode", "line 6: $lode has no value"},
		{"{delay}", "{cause}", "line 8: {cause} is shown as words"},
		{"5%", "0%", "line 8: a tolerance"},
		{"5%", "5", "line 8: write the answer"},
		{"try: →", "hint: no\ntry: →", "line 7: a hint comes after"},
	} {
		if _, err := parse("x.lesson", strings.Replace(drawing, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q for %q gives %v, want %q", c[1], c[0], err, c[2])
		}
	}
}

func TestFormat1HasNoDraws(t *testing.T) {
	l, err := parse("x.lesson", strings.Replace(valid, "Why", "For $US 5, why", 1))
	if err != nil || l.Steps[0].Ask != "For $US 5, why {load}?" || l.Steps[0].Question != nil || l.Varies() {
		t.Errorf("%+v, %v", l, err)
	}
}

func TestHurstStaysInItsRange(t *testing.T) {
	for h, want := range map[float64]string{0.8: "0.80", 1.3: "out of range", -0.2: "out of range"} {
		r := &analysis.Result{Trace: &analysis.Source{}}
		r.Trace.Hurst.Value = &scaling.Hurst{H: h}
		if got := Fill("{hurst}", r); got != want {
			t.Errorf("H = %g reads %q", h, got)
		}
	}
}
