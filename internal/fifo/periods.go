package fifo

import "mfq/internal/ranking"

// A Period is a busy period: the arrivals from First up to End. The backlog is highest,
// at Backlog, just after the arrival Peak.
type Period struct {
	First, Peak, End int
	Backlog          float64
}

// Worst returns the busy periods with the highest backlog, at most count, the worst first.
func (r *Replay) Worst(count int) []Period {
	worst := ranking.New[Period](count)
	reader := r.log.Reader()
	var open Period // has a Backlog if it belongs among the worst
	keep := func(end int) {
		open.End = end
		worst.Add(open, open.Backlog)
	}
	for _, s := range r.stretches {
		if open.Backlog == 0 && s.highest <= worst.Floor {
			continue
		}
		found, sizes := r.rerun(reader, s)
		for k, v := range found {
			if open.Backlog > 0 && v == 0 {
				keep(s.from + k)
				open.Backlog = 0
			}
			if backlog := v + sizes[k]; backlog > worst.Floor && backlog > open.Backlog {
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
	return worst.Items
}
