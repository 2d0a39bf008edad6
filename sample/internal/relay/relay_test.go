package relay

import (
	"slices"
	"testing"
	"time"
)

func TestPartsAreMergedInOrderUntilAStepSaysStop(t *testing.T) {
	var begun, lastBegun, lastMerged, made int
	var merged []int
	r := Relay[*int]{
		New:   func() *int { made++; return new(int) },
		Begin: func(part *int) bool { begun++; *part = begun; return begun < lastBegun },
		Scan: func(part *int) {
			if *part%50 == 7 {
				time.Sleep(time.Millisecond) // so that the others run out of parts
			}
		},
		Merge: func(part *int) bool { merged = append(merged, *part); return *part < lastMerged },
	}
	for _, last := range [][2]int{{300, 999}, {999, 207}, {1, 999}, {999, 1}} {
		begun, merged, lastBegun, lastMerged = 0, nil, last[0], last[1]
		r.Run(4)
		if len(merged) != min(lastBegun, lastMerged) || !slices.IsSorted(merged) || made > 12 {
			t.Errorf("stopping at %v, %d parts were made and these merged: %v", last, made, merged)
		}
	}
}
