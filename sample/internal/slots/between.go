package slots

import (
	"fmt"
	"slices"
	"time"

	"mfq/internal/doubt"
	"mfq/internal/notation"
)

// warnBetween says how much time lies between inputs, which are in order of their starts. A gap
// counts if it could hold half a usual input, and is far longer than those between records.
func (b *Binner) warnBetween(inputs []extent, result *Result) {
	const usualGaps, leastShare = 30, 0.01
	inputs = slices.DeleteFunc(inputs, func(e extent) bool { return e == noExtent })
	if len(inputs) < 2 || !result.Events {
		return
	}
	var lengths []int64
	covered := 0.0
	for _, e := range inputs {
		lengths, covered = append(lengths, e.last-e.first), covered+float64(e.last-e.first)
	}
	slices.Sort(lengths)
	least := max(float64(lengths[(len(lengths)-1)/2])/2, usualGaps*covered/float64(b.records))
	between, end := int64(0), inputs[0].last
	for _, e := range inputs[1:] {
		if gap := e.first - end; float64(gap) > least {
			between += gap
		}
		end = max(end, e.last)
	}
	if share := float64(between) / float64(end-inputs[0].first); share >= leastShare && covered > 0 {
		text := fmt.Sprintf("%s lies between the files (%s of the time) and counts as idle, which lowers the mean; add any that are missing, or read each alone",
			notation.Duration(time.Duration(between)), notation.Percent(share))
		result.Faults = append(result.Faults, doubt.New(doubt.Uncaptured, text))
	}
}
