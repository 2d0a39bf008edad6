package station

import (
	"math"
	"time"

	"mfq/internal/arrivals"
)

// arrivalTraffic is what the forms that serve single arrivals have in common.
type arrivalTraffic struct {
	trace   *arrivals.Trace
	slot    time.Duration
	mean    float64 // a slot, of the whole trace even in a part
	skipped int     // arrivals before a part
}

func arrivalsOf(t Traffic) arrivalTraffic {
	return arrivalTraffic{t.Arrivals, t.Slot, Total(t.Slots).Mean, 0}
}

func (a arrivalTraffic) perSecond(service float64) float64 { return service / a.slot.Seconds() }

func (a arrivalTraffic) inSlots(at int64) float64 {
	return float64(at-a.trace.Origin) / float64(a.slot)
}

func (a arrivalTraffic) inNanoseconds(slots []float64) []int64 {
	times := make([]int64, len(slots))
	for i, s := range slots {
		times[i] = a.trace.Origin + int64(math.Round(s*float64(a.slot)))
	}
	return times
}

func (a arrivalTraffic) share(count int) float64 { return float64(count) / float64(a.trace.Len()) }

// Extent has a rate that serves all of the work in a nanosecond, and a buffer that holds all of it.
func (a arrivalTraffic) Extent() Extent {
	all := 2 * a.trace.Work
	return Extent{Count: a.trace.Len(), Targeted: a.trace.Len(), Noun: a.trace.Noun, Largest: a.trace.Largest, Mean: a.mean, Err: a.trace.Err(),
		Start: a.inSlots(a.trace.First), End: a.inSlots(a.trace.Last),
		AmpleService: func(delay float64) float64 {
			if delay > 0 {
				return max(all*float64(a.slot), all/delay)
			}
			return all * float64(a.slot)
		},
		AmpleBuffer: func(_ float64, q Question) float64 {
			if q.Counted {
				return float64(a.trace.Len())
			}
			return all
		}}
}

// parts makes a station of each of so many equal numbers of arrivals.
func (a arrivalTraffic) parts(count int, open func(arrivalTraffic) Station) []Station {
	n := a.trace.Len()
	parts := make([]Station, min(count, n))
	for i := range parts {
		parts[i] = open(a.slice(i*n/len(parts), (i+1)*n/len(parts)))
	}
	return parts
}

func (a arrivalTraffic) slice(from, to int) arrivalTraffic {
	part := *a.trace
	part.Log = a.trace.Slice(from, to)
	return arrivalTraffic{&part, a.slot, a.mean, a.skipped + from}
}
