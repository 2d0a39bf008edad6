package relay

import (
	"slices"
	"testing"
	"time"
)

func TestStepsRunInOrderAndNoneAfterAStop(t *testing.T) {
	var baton Baton
	var taken []int64
	Run(make([]struct{}, 4), func(_ struct{}, part int64) bool {
		if part%50 == 7 {
			time.Sleep(time.Millisecond) // so that the others go to sleep
		}
		return baton.Take(part, func() bool {
			taken = append(taken, part)
			return part < 300
		})
	})
	if len(taken) != 301 || !slices.IsSorted(taken) {
		t.Errorf("the steps were %v", taken)
	}
}
