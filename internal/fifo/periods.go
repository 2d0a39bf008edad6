package fifo

import (
	"cmp"
	"slices"
)

// A Period is a busy period: the arrivals from First up to End. The backlog is highest,
// at Backlog, just after the arrival Peak.
type Period struct {
	First, Peak, End int
	Backlog          float64
}

// Worst returns the busy periods with the highest backlog, at most count, the worst first.
func (r *Replay) Worst(count int) (worst []Period) {
	floor, reader := 0.0, r.log.Reader()
	var open Period // has a Backlog if it belongs among the worst
	keep := func(end int) {
		open.End = end
		at, _ := slices.BinarySearchFunc(worst, open, func(a, b Period) int { return cmp.Or(cmp.Compare(b.Backlog, a.Backlog), a.First-b.First) })
		if worst = slices.Insert(worst, at, open); len(worst) >= count {
			worst = worst[:count]
			floor = worst[count-1].Backlog
		}
	}
	for _, s := range r.stretches {
		if open.Backlog == 0 && s.highest <= floor {
			continue
		}
		found, sizes := r.rerun(reader, s)
		for k, v := range found {
			if open.Backlog > 0 && v == 0 {
				keep(s.from + k)
				open.Backlog = 0
			}
			if backlog := v + sizes[k]; backlog > floor && backlog > open.Backlog {
				if open.Backlog == 0 {
					open.First = periodStart(found[:k+1], s.from, s.began)
				}
				open.Peak, open.Backlog = s.from+k, backlog
			}
		}
	}
	if open.Backlog > 0 {
		keep(r.log.Len())
	}
	return worst
}
