package main

import (
	"bytes"
	"encoding/csv"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestABufferNeededWorksAsALimit(t *testing.T) {
	m := madeCapture(t, rand.New(rand.NewPCG(1, 1)), 5000, 0)
	p := m.run(t, "size", "--delay", "20ms", "--prob", "0.01")
	rows := tableRow.FindAllString(p.text, -1)
	if rows == nil {
		t.Fatalf("no table:%s", p)
	}
	for _, row := range rows {
		cells := regexp.MustCompile(`  +`).Split(row, -1)
		report := m.run(t, "report", "--rate", cells[0], "--limit", strings.TrimPrefix(cells[len(cells)-1], "≥"), "--format", "json")
		if dropped := numberAt([]byte(report.text), "trace.arrivals.dropped.0"); !(dropped <= 0.01) {
			t.Errorf("%q drops a share of %g", row, dropped)
		}
	}
}

func TestALimitThatLooksMistypedIsDoubted(t *testing.T) {
	const asBits, tooSmall = "--limit 30kb is read as bits", "cannot hold the largest packet"
	for limit, want := range map[string]string{"30kb": asBits, "30": tooSmall, "30kB": "", "30kbit": "", "30packets": ""} {
		doubts := verdictOf(t, "report sample:office --to 5s --rate 100M --limit "+limit).Doubts
		for _, text := range []string{asBits, tooSmall} {
			if got := slices.ContainsFunc(doubts, func(d struct{ Kind, Text string }) bool { return strings.Contains(d.Text, text) }); got != (text == want) {
				t.Errorf("--limit %s: %q is said: %t; the doubts are %q", limit, text, got, doubts)
			}
		}
	}
}

func TestAMistypedFlagGetsAdvice(t *testing.T) {
	for line, want := range map[string]string{
		"size sample:lan --latency 20ms":  "unknown flag: --latency; did you mean --delay?",
		"size sample:lan --rate 3 Mbit/s": "Mbit/s is a unit and no file",
		"size sample:lan --frobnicate":    "unknown flag: --frobnicate",
	} {
		var out, problems bytes.Buffer
		if run(t.Context(), strings.Fields(line), &out, &problems) == 0 || !strings.Contains(problems.String(), want) || strings.Count(problems.String(), "--help") != 1 {
			t.Errorf("%s says %q, want %q and one pointer to the help", line, &problems, want)
		}
	}
}

// Scripts depend on these names, whatever the legend says.
func TestTheTailsCSVNamesCurvesByMethod(t *testing.T) {
	rows, err := csv.NewReader(bytes.NewReader(output(t, strings.Fields("plot tails sample:lan --to 16s --format csv")...))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, row := range rows[1:] {
		names = append(names, row[0])
	}
	if got, want := slices.Compact(names), []string{"replay", "multiscale", "simulated", "model cascade"}; !slices.Equal(got, want) {
		t.Errorf("the curves are %q, want %q", got, want)
	}
}
