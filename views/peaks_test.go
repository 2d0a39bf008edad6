package views

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

// evenGroups is a report on 2,000 groups of packets that share a timestamp, about 40 ms apart and in slots of 1 ms.
// After each comes a packet of 60 bytes, a lag later.
func evenGroups(t *testing.T, packets, size int, lag float64) (text, json string) {
	t.Helper()
	var table, written strings.Builder
	table.WriteString("time,bytes\n")
	for i := range 2000 {
		at := 0.040003 * float64(i)
		table.WriteString(strings.Repeat(fmt.Sprintf("%.6f,%d\n", at, size), packets))
		fmt.Fprintf(&table, "%.6f,60\n", at+lag)
	}
	sc := twoBurstsScenario(t, "slot 1ms", "kind events")
	if err := os.WriteFile(sc.Traces[0], []byte(table.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	r := analyse(t, sc, ReportWants)
	if err := ReportJSON(&written, r); err != nil {
		t.Fatal(err)
	}
	text = Page{Width: 120}.Report(r)
	if table := printed(peaksTable(Scene{Result: r})); strings.Contains(table, "Gbit/s") {
		t.Errorf("traffic of 9 Mbit/s has these peaks:\n%s", table)
	}
	return text, written.String()
}

// One packet of 45 kB in 10 µs would be 36 Gbit/s. A second holds 25 of them, and 512 ms holds 13.
func TestOnePacketIsNoRate(t *testing.T) {
	text, json := evenGroups(t, 1, 45000, 2e-6)
	says(t, text, "holds 1 s 9.01 Mbit/s", "No rate for 100 ms or less: one packet may take longer", "peaks at 9.15 Mbit/s in the busiest 512 ms")
	says(t, json, `{"window_seconds":0.00001,"work":45060,"resolved":false}`, `{"window_seconds":1,"work":1126500,"resolved":true}`)
}

// The timestamps have microseconds, but move only in steps of 20 ms. The busiest 32 ms hold 45,060 bytes.
func TestAClockMayBeCoarserThanItsDigits(t *testing.T) {
	text, _ := evenGroups(t, 30, 1500, 0.02)
	says(t, text, "holds 100 ms 10.8 Mbit/s", "No rate for 10 ms or less: timestamps are 20 ms or more apart", "peaks at 11.3 Mbit/s in the busiest 32 ms")
}
