package engine

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/bursts"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/queue"
	"mfq/internal/arrivals"
	"mfq/internal/station"
)

type timelineKey struct {
	subject    traffic.InQueue
	start, end float64
	service    float64
	trace      *arrivals.Trace // nil, like outcome, while it is awaited
	outcome    station.Outcome // of the arrivals
	burst      *study.Burst
}

const (
	timelineColumns = 1024
	busyPeriods     = 9
)

// addTimeline leaves the queue out unless it is wanted, since only it moves with the load.
func (e *Engine) addTimeline(j *stage.Job, r *study.Result, all traffic.Sources) {
	if !j.Wants.Timeline {
		return
	}
	x, p := all.Subject.Series.Values, all.Subject.Packets
	if p != nil && len(p.Slots) < len(x) { // a model's arrivals may stop short
		p = nil
	}
	key := timelineKey{subject: all.Subject.KeyIn(j)}
	key.start, key.end = j.Scenario.InView(r)
	rank := j.Scenario.SelectedBurst(r)
	if rank > 0 {
		key.burst = &r.Bursts.Value.List[rank-1]
	}
	if j.Wants.Backlog {
		key.service = r.Service
	}
	if p != nil {
		key.trace = p.Trace(j).Value
	}
	if p != nil && key.service > 0 {
		key.outcome = p.Outcome(j, r.Service).Value.Outcome
	}
	isClose := key.end-key.start < float64(len(x)) && (key.end-key.start < study.CloseupBins || key.burst != nil)
	needs, view := study.Glance, bursts.View{Trace: key.trace, Start: key.start, End: key.end, Burst: key.burst}
	if key.trace != nil {
		view.Slot = p.Slot
		if isClose && view.Count() > traffic.GlanceArrivals/4 {
			needs = study.Full
		}
	}
	r.Timeline = e.timeline.Get(j, needs, key, func() (*study.Timeline, error) {
		line := slotTimeline(x, int(key.start), int(math.Ceil(key.end)))
		line.Start, line.End, line.Burst = key.start, key.end, rank
		if key.service > 0 {
			line.Busy = queue.LongestBusyPeriods(station.Admitted(x, key.service, j.Queue.Holds()), key.service, busyPeriods)
			line.Queue = cmp.Or(key.outcome, all.Subject.SlotOutcome(j, key.service).Outcome).Profile(line.Edges)
			line.OfArrivals = key.outcome != nil
		}
		if isClose && key.trace != nil && r.Units.Slot > 0 {
			line.Closeup = bursts.Closeup(view)
		}
		if c := line.Closeup; c != nil && key.outcome != nil {
			c.QueueEdges = floats.Span(make([]float64, timelineColumns+1), key.start, key.end)
			c.Queue = key.outcome.Profile(c.QueueEdges)
		}
		return line, nil
	}).Value
}

func slotTimeline(x []float64, from, to int) *study.Timeline {
	line := &study.Timeline{From: from, To: to, Edges: []float64{float64(from)}}
	columns := min(timelineColumns, to-from)
	for i, lo := 1, from; i <= columns; i++ {
		hi := from + (to-from)*i/columns
		line.Edges = append(line.Edges, float64(hi))
		line.Mean = append(line.Mean, floats.Sum(x[lo:hi])/float64(hi-lo))
		line.Peak = append(line.Peak, floats.Max(x[lo:hi]))
		lo = hi
	}
	return line
}
