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
		worst, floor = rank(worst, open, count)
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

// rank adds a period to the worst, and returns the backlog that another must pass to join them.
func rank(worst []Period, p Period, count int) (_ []Period, floor float64) {
	at, _ := slices.BinarySearchFunc(worst, p, func(a, b Period) int { return cmp.Or(cmp.Compare(b.Backlog, a.Backlog), a.First-b.First) })
	if worst = slices.Insert(worst, at, p); len(worst) < count {
		return worst, 0
	}
	return worst[:count], worst[count-1].Backlog
}

// WorstSlots is Worst for work in slots. A period is the slots that end with work queued.
func WorstSlots(x []float64, service float64, count int) (worst []Period) {
	var floor float64
	for k := 0; k < len(x); k++ {
		p := Period{First: k}
		for q := 0.0; k < len(x); k++ {
			if q += x[k] - service; q <= 0 {
				break
			}
			if q > p.Backlog {
				p.Peak, p.Backlog = k, q
			}
		}
		if p.End = k; p.Backlog > floor {
			worst, floor = rank(worst, p, count)
		}
	}
	return worst
}
