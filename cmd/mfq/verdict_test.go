package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"mfq/internal/notation"
)

type verdict struct {
	Goal, Solved, Unit, Method, Direction string
	Value, Low, High                      float64
	AtLeast                               bool `json:"at_least"`
	Enough                                *bool
	Doubts                                []struct{ Kind, Text string }
}

func verdictOf(t *testing.T, line string) verdict {
	t.Helper()
	return decoded[struct{ Verdict verdict }](t, strings.Fields(line)...).Verdict
}

func (v verdict) doubt(kind string) string {
	for _, d := range v.Doubts {
		if d.Kind == kind {
			return d.Text
		}
	}
	return ""
}

// written is the figure as the text rounds it.
func (v verdict) written() string {
	switch v.Unit {
	case "servers":
		return fmt.Sprint(v.Value, " servers")
	case "bit/s":
		return notation.SI(notation.Up(v.Value), v.Unit)
	}
	return notation.SI(notation.Up(v.Value), "") + " " + v.Unit
}

func tableOf(t *testing.T, header string, rows int, row func(i int) string) string {
	t.Helper()
	lines := []string{header}
	for i := range rows {
		lines = append(lines, row(i))
	}
	path := filepath.Join(t.TempDir(), "table.csv")
	if err := os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// tensOfRequests come ten at once, each second, and are 1,000 bytes each. One client sends nine of the ten.
func tensOfRequests(t *testing.T) string {
	return tableOf(t, "time_s,bytes,client", 3000, func(i int) string {
		return fmt.Sprintf("%d.%03d,1000,%s", i/10, i/10%2, map[bool]string{false: "busy", true: "calm"}[i%10 == 0])
	})
}

func TestTheSameFlagsGiveTheSameVerdict(t *testing.T) {
	capture, requests := downloads(t), tensOfRequests(t)
	totals := tableOf(t, "time_s,bytes", 600, func(i int) string { return fmt.Sprintf("%d,%d", 60*i, 1000+i*7919%1000) })
	for _, c := range []struct{ flags, goal, solved, unit, direction string }{
		{capture, "slowdown", "rate", "bit/s", "rx"},
		{capture + " --delay 20ms", "delay", "rate", "bit/s", "rx"},
		{capture + " --delay 20ms --rate 10M", "delay", "rate", "bit/s", "rx"},
		{capture + " --buffer 30kB --prob 1e-6", "backlog", "rate", "bit/s", "rx"},
		{capture + " --limit 30kB", "loss", "rate", "bit/s", "rx"},
		{capture + " --limit 30kB --delay 5ms --direction both", "delay", "rate", "bit/s", "both"},
		{capture + " --slowdown 2", "slowdown", "rate", "bit/s", "rx"},
		{requests + " --value-col none --delay 1s", "delay", "rate", "events/s", ""},
		{requests + " --value-col bytes --each 20kB/s", "delay", "servers", "servers", ""},
		{totals, "peak", "rate", "bit/s", ""},
		{"--model gg --slots 4096 --delay 10slots", "delay", "rate", "units/slot", ""},
	} {
		want := verdictOf(t, "size "+c.flags)
		if got := []string{want.Goal, want.Solved, want.Unit, want.Direction}; !slices.Equal(got, []string{c.goal, c.solved, c.unit, c.direction}) || want.Value <= 0 {
			t.Errorf("%s: the verdict is %+v", c.flags, want)
		}
		for _, command := range []string{"report", "size", "bursts"} {
			line := command + " " + c.flags
			if got := verdictOf(t, line); !reflect.DeepEqual(got, want) {
				t.Errorf("%s: the verdict is %+v, but size has %+v", line, got, want)
			}
			needs := regexp.MustCompile(`(?m)^It needs .*`).Find(output(t, strings.Fields(line)...))
			if !bytes.Contains(needs, []byte(" "+want.written())) {
				t.Errorf("%s: the text has %q, and JSON %s", line, needs, want.written())
			}
		}
		for _, command := range []string{"report", "size"} {
			family := decoded[struct{ Runs []struct{ Verdict verdict } }](t, strings.Fields(command+" "+c.flags+" --vary grow=1,2")...)
			if got := family.Runs[0].Verdict; !reflect.DeepEqual(got, want) {
				t.Errorf("%s %s: a member has %+v, but size has %+v", command, c.flags, got, want)
			}
		}
	}
}

// The last of ten finds 9 kB ahead of it, which 720 kbit/s serve in 0.1 s.
func TestTheVerdictJudgesAGivenRate(t *testing.T) {
	flags := "report " + tensOfRequests(t) + " --value-col bytes --delay 100ms"
	if v := verdictOf(t, flags); math.Abs(v.Value/720e3-1) > 1e-6 || v.Enough != nil {
		t.Errorf("without a rate the verdict is %+v", v)
	}
	for rate, want := range map[string]bool{"719kbit/s": false, "721kbit/s": true} {
		if v := verdictOf(t, flags+" --rate "+rate); v.Enough == nil || *v.Enough != want {
			t.Errorf("at %s the verdict is %+v", rate, v)
		}
	}
}

// At 100 kB/s, a queue of 4.5 kB lets in four of each ten, which wait 0, 10, 20 and 30 ms.
func TestALimitMakesEveryFigureOfTheFiniteQueue(t *testing.T) {
	path, flags := tensOfRequests(t), "report --value-col bytes --rate 100kB/s --limit 4.5kB --delay 15ms"
	report := decoded[json.RawMessage](t, append(strings.Fields(flags), path)...)
	for key, want := range map[string]float64{"queue.limit": 4500, "trace.arrivals.count": 3000, "trace.arrivals.wait.mean": 0.015, "trace.arrivals.wait.max": 0.03,
		"trace.arrivals.late.0": 0.2, "trace.arrivals.dropped.0": 0.6, "trace.arrivals.dropped_work.0": 0.6, "trace.arrivals.waited": 0.3, "trace.tails.arrivals.0": 0.2} {
		if got := numberAt(report, key); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%s = %g, want %g", key, got, want)
		}
	}
	says(t, strings.Replace(flags, "4.5kB", "4.5kB --prob 0.65 --full", 1), path, "60% of", "1,800", "20% of", "600", "longest 30 ms", "4 kB queued")
	if wait := numberAt(decoded[json.RawMessage](t, append(strings.Fields(flags)[1:], "bursts", path)...), "bursts.0.wait_seconds"); !(wait <= 0.04+1e-9) {
		t.Errorf("the worst burst waits %g s", wait)
	}
}

// Each burst of 10 meets a rate of 2 and room for 3, so 5 are lost. The queue then ends its four slots at 3, 1, 0 and 0.
func TestALimitOnSlots(t *testing.T) {
	path := tableOf(t, "work", 400, func(i int) string { return strconv.Itoa(10 * max(0, 1-i%4)) })
	report := decoded[json.RawMessage](t, "report", path, "--rate", "2/slot", "--limit", "3", "--buffer", "2")
	for key, want := range map[string]float64{"trace.loss.0": 0.5, "trace.longest_queue": 3, "trace.queue_mean": 1, "trace.tails.replay.0": 0.25} {
		if got := numberAt(report, key); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%s = %g, want %g", key, got, want)
		}
	}
	if !math.IsNaN(numberAt(report, "trace.tails.norros.0")) {
		t.Error("a formula for a queue with no limit is given")
	}
	if v := verdictOf(t, "size "+path+" --limit 3 --loss 0.1 --method replay"); math.Abs(v.Value-6) > 1e-6 {
		t.Errorf("the rate that loses 1 of each 10 is %g, want 6", v.Value)
	}
}

func TestBellcoreInAFiniteQueue(t *testing.T) {
	report := decoded[json.RawMessage](t, "report", sharedFile(t, "traces/BC-pAug89-first100k.TL"), "--rate", "3M", "--limit", "30000", "--delay", "20ms")
	count := numberAt(report, "trace.arrivals.count")
	dropped, late := count*numberAt(report, "trace.arrivals.dropped.0"), count*numberAt(report, "trace.arrivals.late.0")
	if wait := numberAt(report, "trace.arrivals.wait.mean"); math.Round(dropped) != 1217 || math.Round(late) != 21225 || math.Abs(wait-12.9719e-3) > 1e-7 {
		t.Errorf("%g are dropped and %g late, with a mean wait of %g", dropped, late, wait)
	}
}

func TestAFlagThatLosesIsNamed(t *testing.T) {
	capture := downloads(t)
	for flags, want := range map[string][2]string{
		"--slowdown 1.5 --loss 0.01":  {"loss", "--slowdown is not used"},
		"--loss 0.01 --slowdown 1.5":  {"slowdown", "--loss is not used"},
		"--slowdown 1.5 --delay 20ms": {"slowdown", "--delay only says"},
	} {
		if v := verdictOf(t, "size "+capture+" "+flags); v.Goal != want[0] || !strings.Contains(v.doubt("overruled"), want[1]) {
			t.Errorf("%s: the verdict is %+v", flags, v)
		}
	}
}

func TestARefusalBlamesOnlyTheFlagsThatWereGiven(t *testing.T) {
	for _, line := range []string{
		"size sample:call --slowdown 1.5 --per slot", "size sample:call --senders tcp --per slot", "size sample:lan --slowdown 1.5",
		"size sample:office --copies 1000 --discipline fair", "size sample:lan --servers 2", "size sample:lan --limit 10packets",
		"size sample:office --limit 10kB --method norros", "size sample:office --class protocol=udp --per slot", "size sample:call --slowdown 1.5 --method replay",
		"size sample:office --discipline separate --servers 2", "size sample:office --servers 2 --each 1M --load 0.5",
	} {
		var out, problems bytes.Buffer
		if run(t.Context(), strings.Fields(line), &out, &problems) == 0 {
			t.Errorf("%s is not refused", line)
		}
		lines := strings.Split(strings.TrimSpace(problems.String()), "\n")
		refusal, _, _ := strings.Cut(lines[slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, "mfq: --") })], "; read a capture")
		for _, flag := range regexp.MustCompile(`--[a-z-]+`).FindAllString(refusal, -1) {
			if !strings.Contains(line, flag+" ") {
				t.Errorf("%s: the refusal blames %s: %s", line, flag, refusal)
			}
		}
	}
}

func TestAnEmptyClassHasNoAnswer(t *testing.T) {
	var out, problems bytes.Buffer
	if run(t.Context(), strings.Fields("size sample:office --delay 20ms --class protocol=icmp"), &out, &problems) != exitBadInput || !strings.Contains(problems.String(), "no packets are in class 1") {
		t.Errorf("size says %q and %q", &out, &problems)
	}
	if v := verdictOf(t, "report sample:office --to 5s --delay 20ms --class protocol=icmp"); v.Value != 0 || v.doubt("no-match") == "" {
		t.Errorf("the verdict is %+v", v)
	}
}

// The busy client sends nine at once, so its allowance must hold nine.
func TestALimitersAllowanceRefusesNobody(t *testing.T) {
	args := "size " + tensOfRequests(t) + " --value-col none --by client --discipline separate --rate 100r/s"
	size := decoded[json.RawMessage](t, strings.Fields(args)...)
	if v := verdictOf(t, args); math.Abs(v.Value-9) > 0.01 || v.Goal != "loss" || numberAt(size, "senders.refused") != 0 {
		t.Errorf("the verdict is %+v, and %g senders are refused", v, numberAt(size, "senders.refused"))
	}
	if v := verdictOf(t, args+" --loss 0.25"); math.Abs(v.Value-7) > 0.01 {
		t.Errorf("the allowance that refuses two of each ten is %g, want 7", v.Value)
	}
}

// A minute of downloads meets a large slowdown below its own mean rate.
func TestASlowdownBelowTheMeanIsDoubted(t *testing.T) {
	path := downloads(t)
	report := decoded[json.RawMessage](t, "report", path, "--direction", "rx")
	mean := 8 * numberAt(report, "trace.mean") / numberAt(report, "trace.slot_seconds")
	if v := verdictOf(t, "size "+path+" --senders replay --slowdown 200"); v.Value >= mean || v.doubt("at-mean") == "" {
		t.Errorf("beside a mean of %g, the verdict is %+v", mean, v)
	}
	if v := verdictOf(t, "size "+path+" --senders replay --slowdown 16"); v.Value <= mean || v.Low < mean*(1-1e-9) {
		t.Errorf("beside a mean of %g, the verdict is %+v", mean, v)
	}
}

func TestTheTraceIsNotOfferedForReplacing(t *testing.T) {
	path := tensOfRequests(t)
	var out, problems bytes.Buffer
	code := run(t.Context(), []string{"bin", path, "-o", path}, &out, &problems)
	if text := problems.String(); code != exitBadInput || !strings.Contains(text, "would destroy") || strings.Contains(text, "--force") {
		t.Errorf("exit status %d: %s", code, text)
	}
}

func TestHelpShowsADozenFlags(t *testing.T) {
	for command := range mainFlags {
		help := output(t, append(strings.Fields(strings.TrimPrefix(command, "mfq")), "--help")...)
		flags := regexp.MustCompile(`(?m)^  (-\w,|   ) --\w`).FindAll(help, -1)
		if len(flags) < 8 || len(flags) > 12 || !bytes.Contains(help, []byte("'mfq manual' has the other")) || !bytes.Contains(help, []byte("Examples:")) {
			t.Errorf("%s shows %d flags:\n%s", command, len(flags), help)
		}
	}
}
