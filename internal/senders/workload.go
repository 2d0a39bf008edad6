// Package senders answers for traffic that slows down when it meets a queue. It finds the transfers in a trace,
// and gives their times at another rate by a quick estimate or by a model of TCP's sender. docs/senders.md has the method.
//
// Times are in nanoseconds since the first packet of the trace.
package senders

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"mfq/internal/arrivals"
)

// A Workload is a trace as transfers, and the packets that belong to none. Nothing changes it, so goroutines may share it.
type Workload struct {
	Reacting float64 // the share of the covered work in flows that react: TCP, and QUIC
	Count    int     // of transfers
	// CapturedRate is the work a second of the captured link, as stated or as its packet trains show; 0 if unknown.
	CapturedRate float64
	// Bulk says that a bulk download runs beside the rest, so that a rate for a slowdown is rough.
	Bulk bool
	// MostlyACKs says that the work is mainly bare ACKs, for transfers that go the other way.
	MostlyACKs bool
	// Assumed says in short notes what the trace did not show.
	Assumed []string
	// From and To are the indexes in the trace of the packets that are covered: all, or the busiest stretch.
	From, To int

	packets     []packet
	connections []connection // by the time of their first packet
	transfers   []transfer
	segments    []segment
}

// A packet is one of the trace's that use the queue.
type packet struct {
	at, size float64
	tag      uint32
	modelled bool // a sender stands for it, so it is not replayed
}

// A connection is one sender's side of a TCP or QUIC connection.
type connection struct {
	rtt, leastRTT float64 // its own round trip, and the least between its hosts
	from, to      int32   // its transfers
}

// A transfer is the answer to one request or else, and then it is not counted, a handshake.
type transfer struct {
	start, end float64 // the end is after any shaper
	captured   float64 // the time that it took before any
	from, to   int32   // its segments
	last       int32   // its last packet
	handshake  bool
	// scheduled says that it starts by the clock, and not a pause after the one before.
	scheduled bool
}

// A segment is what a sender puts in one packet.
type segment struct {
	at, size float64
	// lead is how much earlier it may have reached the captured link, and gain how much earlier a faster link might have had it.
	lead, gain float32
	tag        uint32
	packet     int32
}

// Transfers has the time of each transfer, and its slowdown against its time in the capture. Each list is sorted.
type Transfers struct{ Seconds, Slowdowns []float64 }

const (
	// mostEstimated packets take under 100 ms to find and estimate, and mostModelled about 150 MB.
	mostEstimated = 1 << 18
	mostModelled  = 1 << 20
	fullPacket    = 1514 // bytes
)

// ErrRearranged says that the trace has no whole connections.
var ErrRearranged = errors.New("--copies and --shuffle cut connections apart, so there are no transfers to follow; leave them out, or use --grow")

// Find splits the packets that use the queue into transfers. The round trip is for flows that do not show theirs;
// if it is 0, they get that of other flows, or else 20 ms. A trace in which nothing reacts has no transfers.
func Find(ctx context.Context, served *arrivals.Trace, rtt time.Duration) (*Workload, error) {
	if served.Rearranged {
		return nil, ErrRearranged
	}
	f := &finder{Workload: new(Workload), served: served, givenRTT: float64(rtt)}
	f.source = cmp.Or(served.Source, &arrivals.Source{Log: served.Log, Flows: served.Flows, PerByte: 1, WorkPerByte: 1, ForModel: true})
	most := float64(mostEstimated)
	if f.source.ForModel {
		most = mostModelled
	}
	if f.source.PerByte > 0 && f.source.Work > 0 { // merged packets will be split
		most *= min(1, fullPacket*f.source.PerByte*float64(f.source.Len())/f.source.Work)
	}
	f.From, f.To = busiest(served.Log, max(1, int(most)))
	if err := f.gather(ctx); err != nil {
		return nil, err
	}
	f.findLink()
	f.findTransfers()
	f.MostlyACKs = f.mostlyACKs()
	f.Assumed = f.assumptions()
	return f.Workload, ctx.Err()
}

// busiest finds about so many consecutive packets that take the least time.
func busiest(log *arrivals.Log, most int) (from, to int) {
	if log.Len() <= most {
		return 0, log.Len()
	}
	shortest := int64(math.MaxInt64)
	for start := range log.Stretches() {
		start = min(start, log.Len()-most)
		first, _ := log.Span(start)
		_, last := log.Span(start + most - 1)
		if last-first < shortest {
			shortest, from = last-first, start
		}
	}
	return from, from + most
}

// Estimate adds to each transfer's time, with any shaper's delay, the wait of its last packet in a replay that drops nothing, at a rate in work a second.
func (w *Workload) Estimate(rate float64) Transfers { return w.timed(w.estimated(rate)) }

// Within counts the transfers whose slowdown in the Estimate is at most so much. It sorts nothing.
func (w *Workload) Within(rate, slowdown float64) (count int) {
	took := w.estimated(rate)
	for i := range w.transfers {
		if t := &w.transfers[i]; !t.handshake && took(i)/t.captured <= slowdown {
			count++
		}
	}
	return count
}

func (w *Workload) estimated(rate float64) (took func(i int) float64) {
	waits := make([]float32, len(w.packets))
	free, perWork := 0.0, 1e9/rate
	for i := range w.packets {
		p := &w.packets[i]
		if free < p.at {
			free = p.at
		}
		waits[i] = float32(free - p.at)
		free += p.size * perWork
	}
	return func(i int) float64 {
		t := &w.transfers[i]
		return t.end - t.start + float64(waits[t.last])
	}
}

// timed lists the transfers, given the time that each takes.
func (w *Workload) timed(took func(i int) float64) Transfers {
	all := Transfers{make([]float64, 0, w.Count), make([]float64, 0, w.Count)}
	for i := range w.transfers {
		if t := &w.transfers[i]; !t.handshake {
			all.Seconds = append(all.Seconds, took(i)/1e9)
			all.Slowdowns = append(all.Slowdowns, took(i)/t.captured)
		}
	}
	slices.Sort(all.Seconds)
	slices.Sort(all.Slowdowns)
	return all
}
