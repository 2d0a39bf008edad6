package tui

import (
	"context"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"mfq/analysis"
	"mfq/views"
)

// packetList is a trickle with a train of packets now and then. A share of it goes from 10.0.0.1, and the rest to it.
func packetList(seed uint64, count int, sent float64) string {
	r := rand.New(rand.NewPCG(seed, 1))
	text, at := []byte("time,src,dst,length\n"), 0.0
	for i := range count {
		gap := 0.01
		if i%150 < 30 {
			gap = 2e-4
		}
		at += gap * r.ExpFloat64()
		src, dst := fmt.Sprint("192.0.2.", 1+r.IntN(50)), "10.0.0.1"
		if r.Float64() < sent {
			src, dst = dst, src
		}
		text = fmt.Appendf(text, "%.6f,%s,%s,%d\n", at, src, dst, 60+r.IntN(1441))
	}
	return string(text)
}

func totals(seed uint64, count int, step float64) string {
	r := rand.New(rand.NewPCG(seed, 2))
	text := []byte("time,bytes\n")
	for i := range count {
		text = fmt.Appendf(text, "%.2f,%.0f\n", 1.7e9+float64(i)*step, 1+1e6*step*r.ExpFloat64())
	}
	return string(text)
}

// aNeed matches the sentences of a verdict that give a need: the answer, and those that stand beside it.
var aNeed = regexp.MustCompile(`^(It needs|By extrapolation|This trace itself|No |Nothing |The other direction|Alone, |95% of its means)|what the long run needs`)

func TestTheExplorerGivesTheReportsNeeds(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ content, flags string }{
		"short":              {packetList(1, 400, 0), ""},
		"short, rare target": {packetList(2, 400, 0.3), "--prob 1e-6 --buffer 30kB"},
		"two-way":            {packetList(3, 2000, 0.7), "--grow 2 --sizes mean"},
		"loss":               {packetList(4, 1500, 0), "--loss 1e-2 --buffer 10ms"},
		"series":             {totals(5, 1200, 0.01), ""},
		"five-minute totals": {totals(6, 600, 300), ""},
	} {
		t.Run(name, func(t *testing.T) {
			words := append(strings.Fields(c.flags), writeFile(t, "trace.csv", c.content))
			var needs []string
			verdict, _, _ := strings.Cut(report(t, scenario(t, words...)), "\n\n")
			for line := range strings.SplitSeq(verdict, "\n") {
				if aNeed.MatchString(line) {
					needs = append(needs, line)
				}
			}
			if needs == nil {
				t.Fatalf("no need in:\n%s", verdict)
			}
			s := start(t, 200, 60, words...)
			s.see(needs...)
			s.press("7")
			s.see(append(needs, "token bucket")...)
		})
	}
}

// report is the text of the command.
func report(t *testing.T, sc analysis.Scenario) string {
	trace, err := sc.Read(context.Background(), nil)
	if err != nil {
		t.Fatal(err)
	}
	wants := views.ReportWants
	wants.Verdict = true
	r, err := new(analysis.Engine).Analyse(context.Background(), analysis.Request{Scenario: sc, Trace: trace, Wants: wants, Effort: analysis.Final})
	if err != nil {
		t.Fatal(err)
	}
	return views.Page{Width: 200}.Report(r)
}
