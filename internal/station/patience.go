package station

import (
	"math"
	"time"

	"mfq/internal/discipline"
)

// patienceOf is in nanoseconds.
func (q scheduledQueue) patienceOf(j *discipline.Job) float64 {
	return float64(q.Patience) * unitPatience(0, q.skipped+j.ID)
}

// countAbandoned is the queue that adds those who abandon to the Overflow of their class, and shows them to see.
func (q scheduledQueue) countAbandoned(byClass []Overflow, see func(*discipline.Job)) scheduledQueue {
	q.abandoned = func(j *discipline.Job) {
		f := &byClass[j.Class]
		f.offered++
		f.Abandoned++
		f.WaitedInVain += q.patienceOf(j) / float64(time.Second)
		see(j)
	}
	return q
}

// unitPatience is an exponential time of mean 1. It is a hash (SplitMix64), so that an arrival has the same in every trial.
func unitPatience(seed uint64, index int) float64 {
	const golden = 0x9e3779b97f4a7c15
	x := mix(mix(seed) + uint64(index+1)*golden)
	return -math.Log((float64(x>>12) + 0.5) * 0x1p-52)
}

func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
