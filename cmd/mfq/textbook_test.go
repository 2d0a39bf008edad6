package main

import (
	"bytes"
	"math"
	"strings"
	"testing"
)

func reportOf(t *testing.T, line string) string {
	t.Helper()
	return strings.Join(strings.Fields(string(output(t, strings.Fields(line)...))), " ")
}

// The values are from the closed forms in Gross and Harris, "Fundamentals of Queueing Theory", worked apart from mfq.
func TestHomeworkIsAnsweredInItsOwnTerms(t *testing.T) {
	for line, wants := range map[string][]string{
		"report --model M/M/3/10:lambda=30/h,mu=12/h":                             {"The mean wait is 0.05755 h (3.45 min)", "4.061 are in the system", "3.9% are blocked", "p₀ 0.05372", "28.83/h"},
		"report --model gg:mean=4 --rate 3/slot --buffer 3arrivals":               {"M/M/1/4", "2.556 are in the system, 1.659 of them waiting", "32.8% are blocked"},
		"report --model M/M/2/5/5:lambda=0.2,mu=1":                                {"The mean wait is 0.08372,", "0.8907 are in the system"},
		"report --model M/M/4:lambda=5,mu=1,patience=2":                           {"6.295 are in the system", "25.9% give up"},
		"report --model gg:mean=5 --slot 1s --servers 4 --each 1/s --patience 2s": {"6.295 are in the system", "25.9% give up"},
		"report --model M/G/1:lambda=0.8,mu=1,cs=2":                               {"The mean wait is 10,"},
		"report --model M/M/1:lambda=2/min,mu=3/min --delay 1min":                 {"24.5% of those let in wait over 60 s"},
		"report --model M/M/1:lambda=2,mu=3 --full":                               {"ρ = λ/μ", "= 2/3"},
		"report --model M/M/1:lambda=2":                                           {"There is no steady state"},
		"report --model M/M/1/1000000:lambda=1":                                   {"L 500000", "the simulation is too short"},
		"size --model M/M/3:lambda=100/h,service=3min --delay 20s --prob 0.2":     {"It needs 8 servers"},
		"size --model M/M/10/10:lambda=20,mu=1 --loss 0.01":                       {"It needs 30 servers", "Nobody waits", "53.8% are blocked"},
		"report --model M/M/1:lambda=0.5 --vary k=1,2":                            {"1 0.5 0.5 1 0.5 2 1", "2 0.25 0.6 0.5333 0.03333"},
		"report --model M/M/1:lambda=0.8,urgent=0.5 --discipline preempt --full":  {"0.6667", "7.333"},
	} {
		text := reportOf(t, line)
		for _, want := range wants {
			if !strings.Contains(text, want) {
				t.Errorf("%s: %q is missing from:\n%s", line, want, text)
			}
		}
		for _, unasked := range []string{"Hurst", "τ₀", "burst", "NaN"} {
			if strings.Contains(text, unasked) {
				t.Errorf("%s speaks of %s:\n%s", line, unasked, text)
			}
		}
	}
}

func TestATextbookQueueInJSON(t *testing.T) {
	for _, line := range []string{"--model M/M/1/4:lambda=4,mu=3", "--model M/M/1/4:lambda=240/min,mu=180/min", "--model gg:mean=4 --rate 3/slot --buffer 3arrivals --slots 4096",
		"--model gg:mean=4 --rate 3/slot --limit 3arrivals --slots 4096"} {
		report := output(t, strings.Fields("report --format json "+line)...)
		for path, want := range map[string]float64{"in_system": 2.5557, "in_queue": 1.65941, "wait_mean": 0.617143, "blocked": 0.327785, "states.0": 0.103713,
			"throughput": 2.68886, "utilisation": 0.896287} {
			formula, simulated := numberAt(report, "model.theory."+path), numberAt(report, "model.simulation."+path)
			if !(math.Abs(formula/want-1) < 1e-4 && math.Abs(simulated/want-1) < 0.03) {
				t.Errorf("%s: %s is %g by formula and %g simulated, want %g", line, path, formula, simulated, want)
			}
		}
	}
}

func TestWhatDoesNotSuitATextbookQueueIsRefused(t *testing.T) {
	for line, want := range map[string]string{
		"report --model M/X":                         "M/M/3/10:lambda=30/h,mu=12/h",
		"report --model M/M/1 --servers 2":           "give the servers third",
		"report --model M/M/1 --slot 1s":             "has no trace and no slots",
		"report --model M/M/1 --prob 0.1":            "give that too",
		"report --model M/M/1 --discipline priority": "add urgent=0.25",
		"report sample:lan --model M/M/1":            "leave out the trace",
		"fit sample:lan --model M/M/1":               "cannot be fitted",
		"bursts --model M/M/1":                       "no traffic",
		"synth --model M/M/1":                        "no traffic",
	} {
		var stdout, stderr bytes.Buffer
		if status := run(t.Context(), strings.Fields(line), &stdout, &stderr); status == 0 || !strings.Contains(stderr.String(), want) {
			t.Errorf("%s: status %d, and %q is missing from %q", line, status, want, stderr.String())
		}
	}
}
