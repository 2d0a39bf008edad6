package station

import (
	"context"
	"sync"

	"mfq/internal/fifo"
	"mfq/internal/lindley"
)

// A packetQueue is one FIFO server that takes single arrivals.
type packetQueue struct{ arrivalTraffic }

func newPacketQueue(t Traffic, s Settings) Station {
	if !s.IsPlain() {
		return nil
	}
	return packetQueue{arrivalsOf(t)}
}

// counting is the same queue in the form that knows how many arrivals wait.
func (a arrivalTraffic) counting() scheduledQueue { return a.scheduled(Settings{}) }

func (q packetQueue) Parts(count int) []Station {
	return q.parts(count, func(part arrivalTraffic) Station { return packetQueue{part} })
}

func (q packetQueue) Depth(service float64) float64 {
	return fifo.Depth(q.trace.Log, q.perSecond(service))
}

func (q packetQueue) trial(t *Trials, service, buffer float64) float64 {
	if t.Counted {
		return q.counting().trial(t, service, buffer)
	}
	const nearArrivals = 128 // each span costs the unpacking of about so many
	mark := func(from, to int) { t.mark(from, to, nearArrivals) }
	reader, total := q.trace.Reader(), 0
	for _, s := range t.left {
		count, episodes := fifo.Trial(reader, s.from, s.to, q.perSecond(service), buffer, t.Loss, mark)
		total += count
		t.Episodes += episodes
	}
	return q.share(total)
}

func (q packetQueue) Serve(ctx context.Context, service float64) (Outcome, error) {
	replay, err := fifo.Run(ctx, q.trace.Log, q.perSecond(service))
	if err != nil {
		return nil, err
	}
	o := &packetOutcome{arrivalTraffic: q.arrivalTraffic, replay: replay, service: service}
	o.waits = sync.OnceValue(func() Waits {
		found := replay.Levels(0.5, 1e-2, 1e-3, 0)
		return Waits{replay.Mean, found[0], found[1], found[2], found[3]}
	})
	o.evidence = sync.OnceValue(func() float64 {
		if worst := replay.Worst(lindley.EvidenceEpisodes); len(worst) == lindley.EvidenceEpisodes {
			return worst[len(worst)-1].Backlog
		}
		return 0
	})
	return o, nil
}

type packetOutcome struct {
	arrivalTraffic
	replay   *fifo.Replay
	service  float64
	waits    func() Waits // as the work found
	evidence func() float64
}

func (o *packetOutcome) Waits(slot float64) Waits           { return o.waits().Per(o.service / slot) }
func (o *packetOutcome) Levels(shares ...float64) []float64 { return o.replay.Levels(shares...) }
func (o *packetOutcome) Count() int                         { return o.trace.Len() }
func (o *packetOutcome) Classes() []Waiting                 { return nil }
func (o *packetOutcome) Depth() float64                     { return o.replay.Depth }
func (o *packetOutcome) Evidence() float64                  { return o.evidence() }

func (o *packetOutcome) Above(buffer float64) float64 { return o.replay.Above(buffer) }

func (o *packetOutcome) meanResponse() float64 {
	return o.replay.Mean + o.trace.Work/float64(o.trace.Len())
}

func (o *packetOutcome) MeanResponse() float64 { return Delay(o.meanResponse(), o.service) }

func (o *packetOutcome) Responses(slot float64) Waits {
	levels := o.replay.ResponseLevels(0.5, 1e-2, 1e-3)
	return Waits{o.meanResponse(), levels[0], levels[1], levels[2], o.replay.Depth}.Per(o.service / slot)
}

func (o *packetOutcome) Late(buffer Buffer) float64 {
	if buffer.Counted {
		return o.share(o.Overflows(buffer)[0].Late)
	}
	return o.share(o.replay.Late(buffer.Size))
}

func (o *packetOutcome) Overflows(buffers ...Buffer) []Overflow {
	var amounts []float64
	for _, b := range buffers {
		if !b.Counted {
			amounts = append(amounts, b.Size)
		}
	}
	overflows, ofAmounts := make([]Overflow, len(buffers)), o.replay.Overflows(amounts...)
	for i, b := range buffers {
		f := &overflows[i]
		if b.Counted {
			*f = o.counting().overflowsByClass(o.service, b)[0]
		} else {
			f.Late, f.Dropped, f.DroppedWork = ofAmounts[0].Late, ofAmounts[0].Dropped, ofAmounts[0].DroppedWork
			ofAmounts = ofAmounts[1:]
		}
		f.Buffer, f.Lost, f.offered = b.Size, o.share(f.Dropped), o.Count()
	}
	return overflows
}

func (o *packetOutcome) Worst(count int) (worst []BusyPeriod) {
	reader := o.trace.Reader()
	for _, p := range o.replay.Worst(count) {
		start := o.inSlots(reader.At(p.First).At)
		work := o.trace.Slice(p.First, p.End).Work
		worst = append(worst, BusyPeriod{Start: start, Peak: o.inSlots(reader.At(p.Peak).At), End: start + work/o.service,
			Backlog: p.Backlog, Wait: Delay(p.Backlog, o.service), Work: work,
			First: p.First, Records: p.End - p.First, BuildUp: p.Peak + 1 - p.First})
	}
	return worst
}

func (o *packetOutcome) Profile(edges []float64) []float64 {
	return o.replay.Profile(o.inNanoseconds(edges))
}
