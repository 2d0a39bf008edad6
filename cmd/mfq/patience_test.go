package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// calls come at 5 a minute and last a minute each, all exponentially.
func calls(t *testing.T) string {
	random, at := rand.New(rand.NewPCG(1, 2)), 1.7e9
	return tableOf(t, "time,duration_s", 60_000, func(int) string {
		at += 12 * random.ExpFloat64()
		return fmt.Sprintf("%.3f,%.3f", at, 60*random.ExpFloat64())
	})
}

// By Erlang A, 25.9% abandon with 4 servers, 14.7% with 5, 7.5% with 6 and 3.5% with 7.
func TestAPoissonLogWithPatienceIsErlangA(t *testing.T) {
	path := calls(t)
	flags := func(line string) []string {
		return append(strings.Fields(line), path, "--service-col", "duration_s", "--patience", "2min")
	}
	report := output(t, flags("report --servers 4 --format json")...)
	expectNear(t, "the share that abandons", numberAt(report, "trace.arrivals.abandoned"), 0.259026, 0.03)
	expectNear(t, "the number in the system", numberAt(report, "trace.arrivals.in_system"), 6.29513, 0.03)
	if text := string(output(t, flags("report --servers 4")...)); !strings.Contains(text, "% of requests abandon") || strings.Contains(text, "without end") {
		t.Error(text)
	}
	// Those who abandon miss even a delay that nobody waits for.
	for target, want := range map[string]float64{"--loss 0.3": 4, "--loss 0.05": 7, "--delay 1h --prob 0.1": 6} {
		if got := numberAt(output(t, flags("size --format json "+target)...), "servers"); got != want {
			t.Errorf("%s: %g servers, want %g", target, got, want)
		}
	}
}
