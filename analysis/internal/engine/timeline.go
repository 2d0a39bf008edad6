package engine

import (
	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/study"
	"mfq/analysis/queue"
)

type timelineKey struct {
	subjectKey
	from, to int
	service  float64
}

const (
	timelineColumns = 1024
	busyPeriods     = 9
)

// addTimeline leaves the queue out unless it is wanted, since only it moves with the load.
func (e *Engine) addTimeline(j *job, r *study.Result, all sources) {
	if !j.Wants.Timeline {
		return
	}
	x, service := all.subject.series.Values, r.Service
	key := timelineKey{subjectKey: e.subjectKey(j)}
	key.from, key.to = j.Scenario.Window(len(x))
	if j.Wants.Backlog {
		key.service = service
	}
	r.Timeline = e.timeline.get(j, study.Glance, key, func() (*study.Timeline, error) {
		line := &study.Timeline{From: key.from, To: key.to, Edges: []float64{float64(key.from)}}
		var q float64
		if key.service > 0 {
			line.Busy = queue.LongestBusyPeriods(x, service, busyPeriods)
			q, _ = queue.Advance(x[:key.from], service, 0)
		}
		columns := min(timelineColumns, key.to-key.from)
		for i, lo := 1, key.from; i <= columns; i++ {
			hi := key.from + (key.to-key.from)*i/columns
			line.Edges = append(line.Edges, float64(hi))
			line.Mean, line.Peak = append(line.Mean, floats.Sum(x[lo:hi])/float64(hi-lo)), append(line.Peak, floats.Max(x[lo:hi]))
			if key.service > 0 {
				var longest float64
				q, longest = queue.Advance(x[lo:hi], service, q)
				line.Queue = append(line.Queue, longest)
			}
			lo = hi
		}
		return line, nil
	}).Value
}
