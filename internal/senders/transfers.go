package senders

import (
	"cmp"
	"math"
	"slices"

	"mfq/internal/arrivals"
	"mfq/internal/flows"
)

const (
	defaultRTT = 20e6
	// idleGap is TCP's least timeout. A longer silence ends a transfer, or longIdleGap where requests show.
	idleGap     = 200e6
	longIdleGap = 1e9
	// A packet over longFrame bytes is a jumbo frame, or several that were merged.
	longFrame = 2000
	// bulkSegments are about 4 MB.
	bulkSegments = 2800
)

// findTransfers goes through the connections twice, since those that show no round trip borrow one.
func (f *finder) findTransfers() {
	least := map[[2]flows.Value]float64{}
	var shown []float64
	for s := range f.sessions() {
		if s.rtt > 0 {
			least[s.hosts] = min(s.rtt, cmp.Or(least[s.hosts], s.rtt))
			shown = append(shown, s.rtt)
		}
	}
	f.usualRTT = cmp.Or(f.givenRTT, median(shown), defaultRTT)
	f.segments = make([]segment, 0, len(f.packets))
	for s := range f.sessions() {
		for side := range uint8(2) {
			if !s.sends(side) {
				continue
			}
			between := least[s.hosts]
			c := connection{rtt: cmp.Or(s.rtt, f.givenRTT, between, f.usualRTT), from: int32(len(f.transfers))}
			c.leastRTT = min(c.rtt, cmp.Or(between, c.rtt))
			f.split(s, side, &c)
			f.finish(s, &c)
		}
	}
	f.holdBack()
	slices.SortStableFunc(f.connections, func(a, b connection) int {
		return cmp.Compare(f.opensAt(&a), f.opensAt(&b))
	})
	work := 0.0
	for i := range f.packets {
		work += f.packets[i].size
	}
	f.Bulk = f.Count > 1 && f.bulkWork > work/4
}

// sends says whether a side's data are transfers. Where both sides use the queue, mere requests are replayed.
func (s *session) sends(side uint8) bool {
	var served [2]bool
	for i := range s.events {
		e := &s.events[i]
		served[e.side] = served[e.side] || e.packet >= 0 && e.data
	}
	own, other := s.data[side], s.data[1-side]
	return served[side] && (!served[1-side] || own > other || own == other && side != s.client || own > 20*fullPacket && s.largest[side] > 1000)
}

// split turns one side's packets into transfers.
func (f *finder) split(s *session, side uint8, c *connection) {
	// A request left the other side this long before the capture saw it, counting the answer's way there.
	far := 0.0
	if s.rtt > 0 && !math.IsInf(s.echo[1-side], 1) {
		far = s.echo[1-side]
	}
	rule := boundaryRule{rtt: c.leastRTT, assumed: s.rtt == 0, requests: s.largest[1-side] > 0}
	var previous *event
	request, heard := math.NaN(), 0.0 // when the other side's latest run of payloads began, and ended
	for i := range s.events {
		switch e := &s.events[i]; {
		case e.side != side:
			if !e.data || !rule.requests {
				continue
			}
			if math.IsNaN(request) || e.at-heard > 2*c.rtt {
				request = e.at
			}
			heard = e.at
		case e.packet < 0:
		case e.repeat:
			f.packets[e.packet].modelled = true
			f.repeats++
		case e.Flags&arrivals.SYN != 0 && s.opened && len(f.transfers) == int(c.from):
			f.begin(transfer{start: e.at - c.rtt, handshake: true})
			f.add(s, e)
		case e.data:
			asked := !math.IsNaN(request)
			if previous == nil || rule.ends(previous, e, asked) {
				t := transfer{start: e.at - c.rtt, scheduled: rule.requests && !asked && previous != nil}
				if asked && side != s.client {
					t.start = min(request-far, e.at-1)
				}
				if previous == nil && len(f.transfers) > int(c.from) && t.start-f.transfers[c.from].end < c.rtt+idleGap {
					t.start = min(t.start, f.transfers[c.from].start)
				} else if !asked && (previous != nil || !rule.requests) {
					f.fromGaps++
				}
				f.begin(t)
				f.Count++
			}
			f.add(s, e)
			previous, request = e, math.NaN()
		}
	}
	c.to = int32(len(f.transfers))
}

// A boundaryRule says where one transfer ends and the next begins. It is shown each two data packets in turn.
type boundaryRule struct {
	rtt      float64
	assumed  bool // the round trip is
	requests bool // the other side's payloads show

	before  float32 // the bytes of the packet before the two
	lastGap float64
	regular int // gaps in a row that were like the one before
}

func (r *boundaryRule) ends(previous, next *event, asked bool) bool {
	// A packet that is not full ends what was written.
	gap, full := next.at-previous.at, max(1200, min(fullPacket, max(r.before, next.bytes))-8)
	short := previous.bytes > 0 && previous.bytes < full
	r.before = previous.bytes
	if r.requests {
		// What the other side sends while data flow, such as HTTP/2's window updates, is no request.
		mayEnd := short || previous.bytes > longFrame
		return asked && (mayEnd && gap > r.rtt/2 || short && r.assumed || gap > 1.5*r.rtt) || gap > longIdleGap+r.rtt
	}
	if gap > idleGap+r.rtt {
		return true
	}
	if !short || gap < 0.9*r.rtt {
		return false
	}
	// A paced stream writes by the clock.
	r.regular++
	if math.Abs(gap-r.lastGap) > 0.1*gap {
		r.regular = 0
	}
	r.lastGap = gap
	return r.regular < 2
}

func (f *finder) begin(t transfer) {
	t.from = int32(len(f.segments))
	f.transfers = append(f.transfers, t)
}

// add puts a packet in the latest transfer, as several segments if it was merged.
func (f *finder) add(s *session, e *event) {
	const headers, mostParts = 66, 400
	p, t := &f.packets[e.packet], &f.transfers[len(f.transfers)-1]
	at, parts := f.capturedAt(e.packet), 1.0
	if largest := s.largest[e.side]; e.bytes > longFrame && (s.mss > 0 || largest < 8900 || largest > 9300) { // or it is a jumbo frame
		mss := float64(max(536, cmp.Or(s.mss, 1460)))
		parts = max(1, min(mostParts, math.Ceil(float64(e.bytes-headers)/mss)))
	}
	if parts > 1 {
		f.merged++
	}
	for range int(parts) {
		f.segments = append(f.segments, segment{at: at, size: p.size / parts, tag: p.tag, packet: e.packet, lead: f.busy[e.packet]})
	}
	p.modelled = true
	t.end, t.last, t.to = at, e.packet, int32(len(f.segments))
}

// finish works out what needs all of a connection's transfers.
func (f *finder) finish(s *session, c *connection) {
	transfers := f.transfers[c.from:c.to]
	periodic := isPeriodic(transfers)
	for i := range transfers {
		t := &transfers[i]
		t.scheduled = t.scheduled || periodic && i > 0 && !transfers[i-1].handshake
		segments := f.segments[t.from:t.to]
		ready := t.start + c.leastRTT
		if i > 0 {
			ready = max(ready, transfers[i-1].end+c.leastRTT)
		}
		filled := unqueue(segments, ready, c.rtt)
		if len(segments) >= bulkSegments {
			work := 0.0
			for _, one := range segments {
				work += one.size
			}
			if filled || work/(t.end-t.start)*1e9 > 2*f.meanRate() {
				f.bulkWork += work
			}
		}
	}
	f.connections = append(f.connections, *c)
	if s.rtt == 0 {
		f.withoutRTT++
	}
	if s.transport == quic {
		f.overQUIC++
	} else if !s.headers {
		f.withoutHeaders++
	}
}

// unqueue takes the captured link's own queue out of a transfer's times. A segment may have been sent as soon as that
// link became busy, unless its sender had paused. It reports whether the transfer mostly filled the link; a faster
// link then gains all of its time but the pauses.
func unqueue(segments []segment, ready, rtt float64) (filled bool) {
	queued, full := 0, 0.0
	for _, s := range segments {
		if s.lead > 0 {
			queued++
		}
		full = max(full, s.size)
	}
	filled = 2*queued > len(segments)
	first := &segments[0]
	first.lead = min(first.lead, float32(max(0, first.at-ready)))
	first.gain = first.lead
	for i := 1; i < len(segments); i++ {
		s, before := &segments[i], &segments[i-1]
		gap := s.at - before.at
		if paused := gap > 2*rtt || before.size < 0.9*full && gap > rtt/8; paused {
			gap = 0
		}
		s.lead = min(s.lead, before.lead+float32(gap))
		s.gain = s.lead
		if filled {
			s.gain = before.gain + float32(gap)
		}
	}
	return filled
}

// isPeriodic asks for three or more intervals between requests, with a median deviation under 5%.
func isPeriodic(transfers []transfer) bool {
	if len(transfers) < 4 {
		return false
	}
	var intervals []float64
	for i := 1; i < len(transfers); i++ {
		if !transfers[i-1].handshake {
			intervals = append(intervals, transfers[i].start-transfers[i-1].start)
		}
	}
	usual := median(intervals)
	for i := range intervals {
		intervals[i] = math.Abs(intervals[i] - usual)
	}
	return len(intervals) >= 3 && median(intervals) < 0.05*usual
}

// median sorts its values. It is 0 if there are none.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[len(values)/2]
}
