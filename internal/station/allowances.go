package station

import (
	"context"
	"math"
	"slices"

	"mfq/internal/discipline"
)

// An Allowance is a burst that a rate limiter might give each sender, and what it would refuse.
type Allowance struct {
	Burst float64
	// Refused senders lose Dropped arrivals in all. They are those with the deepest buckets.
	Refused, Dropped int
	// Parts says that it refuses only a few senders, who are far beyond the rest. Asked says that it is the buffer asked about.
	Parts, Asked bool
}

// wholeBurst is the least whole burst that passes a depth.
func wholeBurst(depth float64) float64 { return max(1, math.Ceil(depth*(1-1e-14))) }

// partingBurst passes all but a few outliers among some rising depths. It is 0 if none stand out.
func partingBurst(depths []float64) (burst float64) {
	const leastGap, mostOutliers = 4.0, 0.25
	widest := leastGap
	for few := 1; few < len(depths) && few <= max(1, int(mostOutliers*float64(len(depths)))); few++ {
		rest := wholeBurst(depths[len(depths)-few-1])
		if gap := depths[len(depths)-few] / rest; gap >= widest {
			widest, burst = gap, rest
		}
	}
	return burst
}

// allowances tries the burst asked about, one arrival, and the bursts that pass a quarter of the senders,
// nine in ten, all but the outliers, and all.
func (q scheduledQueue) allowances(ctx context.Context, service float64, senders []Sender, asked Buffer) ([]Allowance, error) {
	var depths []float64
	for _, sender := range senders {
		if sender.Arrivals > 0 {
			depths = append(depths, sender.Depth)
		}
	}
	if len(depths) == 0 || q.ServersAt(service) > 1 || q.Patience > 0 || q.Reacting != nil { // then it is no token bucket
		return nil, nil
	}
	slices.Sort(depths)
	parting, last := partingBurst(depths), len(depths)-1
	given, ample := q.burstOf(asked), wholeBurst(depths[last])
	bursts := []float64{wholeBurst(q.largest), given, wholeBurst(depths[last/4]), wholeBurst(depths[last*9/10]), parting, ample}
	bursts = slices.DeleteFunc(bursts, func(burst float64) bool { return burst < 1 || math.IsInf(burst, 1) })
	slices.Sort(bursts)
	var all []Allowance
	for _, burst := range slices.Compact(bursts) {
		a := Allowance{Burst: burst, Parts: burst == parting, Asked: burst == given}
		if burst < ample {
			refused := make([]bool, len(senders))
			err := q.run(ctx, service, Buffer{Size: burst}, ignoreDone, func(j *discipline.Job) {
				a.Dropped++
				if !refused[j.Sender] {
					refused[j.Sender] = true
					a.Refused++
				}
			})
			if err != nil {
				return nil, err
			}
		}
		all = append(all, a)
	}
	return all, nil
}

// burstOf is the token bucket that acts as a buffer does, or 0 if there is none.
func (q scheduledQueue) burstOf(b Buffer) float64 {
	switch {
	case !b.Counted:
		return b.Size
	case q.counted():
		return b.Size + 1 // the one in service has no place
	}
	return 0
}

// counted says whether each arrival is one unit of work.
func (q scheduledQueue) counted() bool {
	return q.largest == 1 && q.trace.Work == float64(q.trace.Len())
}
