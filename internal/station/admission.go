package station

import (
	"context"

	"mfq/internal/arrivals"
	"mfq/internal/discipline"
)

// An admission is the arrivals that a queue let in and served. If its discipline only reorders, the
// finite queue is the unlimited one fed with them.
type admission struct {
	scheduledQueue // unlimited, and without senders that react
	// fifo is set if the work queued is that of one FIFO server, as it is in any order while one server never idles.
	fifo Outcome
	// renumbered says that some were dropped, and that the Number of each of the rest is its index in the whole trace.
	renumbered bool
}

// admit is nil where the queue must be audited instead. Senders that react are replayed, without the limit.
func (o *scheduledOutcome) admit() *admission {
	// One who abandons leaves no trace either, unless they have had a turn in a round or some service.
	d := o.queue.discipline()
	if !d.Promises(discipline.OnlyReorders) || o.queue.Patience > 0 && (d.BySender || d.Preempts) {
		return nil
	}
	a := &admission{scheduledQueue: o.queue, renumbered: o.dropped != nil}
	a.Reacting, a.Limit = nil, nil
	a.Patience = 0
	if a.renumbered {
		trace, err := without(a.trace, o.dropped)
		if err != nil || trace.Len() == 0 {
			return nil
		}
		a.trace = trace
	}
	if a.ServersAt(o.service) == 1 && !a.discipline().Separate {
		a.fifo, _ = packetQueue{a.arrivalTraffic}.Serve(context.Background(), o.service) // a failure to read shows in the Extent
	}
	return a
}

// without leaves out some arrivals, and numbers the rest by their indices.
func without(trace *arrivals.Trace, dropped indexSet) (*arrivals.Trace, error) {
	index := 0
	return trace.Edit(context.Background(), func(some []arrivals.Arrival) []arrivals.Arrival {
		kept := some[:0]
		for _, a := range some {
			if !dropped.has(index) {
				a.Number = int64(index)
				kept = append(kept, a)
			}
			index++
		}
		return kept
	})
}

// inTrace makes a busy period of the admitted arrivals index the whole trace.
func (a *admission) inTrace(p BusyPeriod) BusyPeriod {
	if !a.renumbered {
		return p
	}
	reader := a.trace.Reader()
	first := int(reader.At(p.First).Number)
	upTo := func(count int) int { return int(reader.At(p.First+count-1).Number) + 1 - first }
	p.Records, p.BuildUp = upTo(p.Records), upTo(p.BuildUp)
	p.First = first
	return p
}

// An indexSet has a bit for each arrival. It is nil while it is empty.
type indexSet []uint64

func (s *indexSet) add(index int) {
	for len(*s) <= index/64 {
		*s = append(*s, 0)
	}
	(*s)[index/64] |= 1 << (index % 64)
}

func (s indexSet) has(index int) bool { return index/64 < len(s) && s[index/64]>>(index%64)&1 == 1 }
