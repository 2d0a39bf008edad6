package main

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"
)

func TestWeeksOfTotalsAreAnsweredInDates(t *testing.T) {
	start := time.Date(2026, 9, 1, 0, 0, 0, 0, time.FixedZone("", -5*3600))
	path := tableOf(t, "timestamp,in_Mbit/s", 8*168, func(hour int) string {
		rate := 300 * math.Pow(1.03, float64(hour)/168) * (1 + 0.5*math.Cos(2*math.Pi*float64(hour-14)/24))
		return fmt.Sprintf("%s,%.1f", start.Add(time.Duration(hour)*time.Hour).Format(time.RFC3339), rate)
	})
	for line, wants := range map[string][]string{
		"size --rate 1G":                     {"1 Gbit/s runs out about 2027-03-", "grows 3% a week", "14:00 to 15:00 UTC-05:00", "depends on shorter bursts"},
		"size --rate 500M":                   {"already outgrown 500 Mbit/s"},
		"size --delay 20ms --prob 0.01":      {"totals over 60 min reached"},
		"size --rate 1G --format json":       {`"2027-03-`, `"2026-09-01T00:00:00-05:00"`},
		"plot growth --rate 1G":              {"runs out", "time, UTC-05:00"},
		"plot trace --from -2d":              {"2026-10-26", "12:00"},
		"bursts --rate 500M --to 2026-10-20": {"at 2026-10-19 1"},
	} {
		got := strings.Join(strings.Fields(string(output(t, append(strings.Fields(line), path)...))), " ")
		for _, want := range wants {
			if !strings.Contains(got, want) || strings.Contains(got, " 0 bit") {
				t.Errorf("%s: want %q and no 0 bit in %s", line, want, got)
			}
		}
	}
}
