package senders

import (
	"context"
	"errors"
	"math"

	"mfq/internal/discipline"
)

// The reasons that a run may not end.
var (
	ErrNoRoom      = errors.New("the buffer is smaller than a packet, so no transfer could end; give a larger --limit")
	ErrOverwhelmed = errors.New("at this rate nearly every packet is dropped and sent again, too often to follow; raise the rate")
)

// A sender is the state of a connection in a run.
type sender struct {
	window
	*connection
	rtt      float64
	transfer int32   // the current one
	next     int32   // the first segment never sent
	ahead    int32   // the first that the capture shows over a round trip after the latest ACK's
	unserved int32   // the current transfer's segments that have not left the queue
	again    []int32 // the segments to send again
	// The current transfer is shift later than in the capture, and began and has so far ended at these times.
	shift, began, ended float64

	late             bool // the latest packet to be acknowledged was
	inFlight         int32
	sent             int64 // packets, which gives each its serial number
	cutAt            int64 // what sent was at the last cut
	lastSent, wakeAt float64
	// timeouts counts the cuts since the last ACK, and nothing is sent before resume.
	timeouts int
	resume   float64
}

// A flight is a packet of which its sender has not yet heard.
type flight struct {
	sentAt          float64
	serial          int64
	sender, segment int32
	late, lost      bool // late is an eighth of a round trip behind the capture
}

type run struct {
	*Workload
	queue   discipline.Queue
	label   func(j *discipline.Job, tag uint32)
	dropped func(j *discipline.Job)
	perWork float64
	faster  bool // than the captured link

	now     float64
	agenda  agenda
	senders []sender
	flights []flight
	spare   []int32 // places in flights
	took    []float64
	job     discipline.Job
	free    float64 // when a FIFO queue would have drained
	left    float64 // the latest time that a job is known to leave
	drops   int     // of the senders' own packets
	refused bool    // the job on offer, or another in its place
	err     error
}

// Run sends the transfers through a queue as CUBIC would, at a rate in work a second, and replays the other packets.
// Open makes the queue, given the function to tell of each job that is served. Label sets a job's class and sender from
// its tag, and dropped is told of each job that is dropped. A job's ID is the model's own. Every transfer ends, or it is an error.
func (w *Workload) Run(ctx context.Context, rate float64, open func(done func(j *discipline.Job, wait, response float64)) discipline.Queue,
	label func(j *discipline.Job, tag uint32), dropped func(j *discipline.Job)) (Transfers, error) {
	if !(rate > 1e-100) {
		return Transfers{}, ErrOverwhelmed
	}
	r := &run{Workload: w, label: label, dropped: dropped, perWork: 1e9 / rate, faster: w.CapturedRate > 0 && rate > 1.05*w.CapturedRate,
		senders: make([]sender, len(w.connections)), took: make([]float64, len(w.transfers))}
	r.queue = open(r.served)
	r.queue.OnDrop(r.lose)
	opened, replayed := 0, 0
	for step := 0; r.err == nil; step++ {
		for replayed < len(w.packets) && w.packets[replayed].modelled {
			replayed++
		}
		signalAt, openAt, replayAt := math.Inf(1), math.Inf(1), math.Inf(1)
		if len(r.agenda) > 0 {
			signalAt = r.agenda[0].at
		}
		if opened < len(w.connections) {
			openAt = w.opensAt(&w.connections[opened])
		}
		if replayed < len(w.packets) {
			replayAt = w.packets[replayed].at
		}
		switch queueAt := r.queue.Next(); {
		case queueAt <= signalAt && queueAt <= openAt && queueAt <= replayAt:
			if math.IsInf(queueAt, 1) {
				return w.timed(func(i int) float64 { return r.took[i] }), ctx.Err()
			}
			r.now = max(r.now, queueAt)
			r.queue.Advance(queueAt)
		case signalAt <= openAt && signalAt <= replayAt:
			r.now = max(r.now, signalAt)
			r.hear(r.agenda.pop())
		case openAt <= replayAt:
			r.now = max(r.now, openAt)
			r.open(int32(opened))
			opened++
		default:
			r.now = max(r.now, replayAt)
			r.offer(w.packets[replayed].size, w.packets[replayed].tag, -1)
			replayed++
		}
		if step%4096 == 0 && r.err == nil {
			r.err = ctx.Err()
		}
	}
	return Transfers{}, r.err
}

// opensAt is the earliest that a connection may send.
func (w *Workload) opensAt(c *connection) float64 {
	first := &w.segments[w.transfers[c.from].from]
	return first.at - float64(first.lead)
}

func (r *run) open(id int32) {
	s, c := &r.senders[id], &r.connections[id]
	*s = sender{window: newWindow(), connection: c, rtt: c.rtt, transfer: c.from, lastSent: r.now, wakeAt: -1}
	if r.faster {
		s.rtt = c.leastRTT
	}
	r.begin(s)
	r.send(id)
}

// begin starts the sender's current transfer.
func (r *run) begin(s *sender) {
	t := &r.transfers[s.transfer]
	s.next, s.unserved = t.from, t.to-t.from
	if s.transfer == s.from {
		s.began = t.start
		return
	}
	before := &r.transfers[s.transfer-1]
	s.shift = s.ended - before.end
	if t.scheduled {
		s.shift = max(0, s.ended-max(t.start, before.end))
	}
	if !before.handshake || t.start > before.start {
		s.began = t.start + s.shift
	}
}

// matchCapture widens the window to what the capture shows in the round trip from a segment on. A sender that has met
// no queue is then no slower than it was, even if it began mid-connection, is not CUBIC, or has a shorter round trip than assumed.
func (r *run) matchCapture(s *sender, from int32) {
	if s.lost || s.late {
		return
	}
	end, until := r.transfers[s.to-1].to, r.segments[from].at+0.9*s.rtt
	s.ahead = max(s.ahead, from)
	for s.ahead < end && r.segments[s.ahead].at < until {
		s.ahead++
	}
	s.size = max(s.size, float64(s.ahead-from))
}

func (r *run) offer(size float64, tag uint32, flight int32) {
	r.job = discipline.Job{At: r.now, Size: size, ID: int(flight)}
	r.label(&r.job, tag)
	r.refused = false
	r.queue.Offer(&r.job)
	if !r.refused {
		r.free = max(r.free, r.now) + size*r.perWork
	}
}

// send sends what the window allows, lost segments first, and none before its time in the capture.
func (r *run) send(id int32) {
	s := &r.senders[id]
	for s.transfer < s.to && r.err == nil {
		if float64(s.inFlight+1) > s.size {
			return
		}
		segment, ready := s.next, s.resume
		switch {
		case len(s.again) > 0:
			segment = s.again[0]
		case s.next == r.transfers[s.transfer].to:
			return
		case r.faster:
			ready = max(ready, r.segments[segment].at-float64(r.segments[segment].gain)+s.shift)
		default:
			ready = max(ready, r.segments[segment].at-float64(r.segments[segment].lead)+s.shift)
		}
		if ready > r.now {
			if s.wakeAt != ready {
				s.wakeAt = ready
				r.agenda.push(signal{ready, id, wake})
			}
			return
		}
		if len(s.again) > 0 {
			s.again = s.again[1:]
		} else {
			s.next++
			if s.inFlight == 0 {
				s.rested(r.now, r.now-s.lastSent, idleGap+s.rtt)
				r.matchCapture(s, segment)
			}
		}
		r.transmit(id, segment)
	}
}

func (r *run) transmit(id, segment int32) {
	s := &r.senders[id]
	if len(r.spare) == 0 {
		r.spare = append(r.spare, int32(len(r.flights)))
		r.flights = append(r.flights, flight{})
	}
	place := r.spare[len(r.spare)-1]
	r.spare = r.spare[:len(r.spare)-1]
	r.flights[place] = flight{sentAt: r.now, serial: s.sent, sender: id, segment: segment}
	s.sent++
	s.inFlight++
	s.used(float64(s.inFlight), s.sent)
	s.lastSent = r.now
	r.offer(r.segments[segment].size, r.segments[segment].tag, place)
}

// lose is told of a packet that the queue drops, as it arrives or later.
func (r *run) lose(j *discipline.Job, why discipline.Cause) {
	r.dropped(j)
	hasWaited := j.At < r.now
	if hasWaited {
		r.free -= j.Size * r.perWork
	} else {
		r.refused = true
	}
	if j.ID < 0 {
		return
	}
	f := &r.flights[j.ID]
	s := &r.senders[f.sender]
	f.lost = true
	// A drop is noticed a round trip after the backlog ahead of it has drained.
	noticed := max(r.now, r.free) + s.rtt
	switch {
	case r.transfers[s.transfer].handshake:
		noticed = r.now + 1e9
	case hasWaited || r.queue.Held() == 0: // and so all of that backlog is known, even where it is served side by side
		noticed = max(r.now, r.left) + s.rtt
	}
	r.agenda.push(signal{noticed, f.sender, int32(j.ID)})
	r.drops++
	if why == discipline.NoRoom && r.left < r.now && r.queue.Held() == 0 {
		r.err = ErrNoRoom
	} else if r.drops > 10*len(r.segments)+1e6 {
		r.err = ErrOverwhelmed
	}
}

// served is told when a packet will leave the queue. Its ACK comes a round trip later.
func (r *run) served(j *discipline.Job, _, response float64) {
	left := j.At + response
	r.left = max(r.left, left)
	if j.ID < 0 {
		return
	}
	f := &r.flights[j.ID]
	s := &r.senders[f.sender]
	f.late = left > r.segments[f.segment].at+s.shift+s.rtt/8
	r.agenda.push(signal{left + s.rtt, f.sender, int32(j.ID)})
	s.ended = max(s.ended, left)
	s.unserved--
	if s.unserved > 0 {
		return
	}
	r.took[s.transfer] = s.ended - s.began
	s.transfer++
	if s.transfer < s.to {
		r.begin(s)
		r.agenda.push(signal{left, f.sender, wake})
	}
}

// hear acts on a signal.
func (r *run) hear(heard signal) {
	const mostTimeout = 120e9
	s := &r.senders[heard.sender]
	if heard.flight != wake {
		f := r.flights[heard.flight]
		r.spare = append(r.spare, heard.flight)
		s.inFlight--
		isHandshake := r.transfers[s.from].handshake && f.segment == r.transfers[s.from].from
		if f.lost {
			s.again = append(s.again, f.segment)
		}
		switch {
		case !f.lost:
			s.timeouts, s.resume = 0, 0
			if !isHandshake {
				s.acked(r.now, r.now-f.sentAt, f.serial, s.sent, f.serial < s.cutAt)
				s.late = f.late
				r.matchCapture(s, f.segment)
			}
		case f.serial >= s.cutAt:
			if !isHandshake {
				s.cut()
			}
			s.cutAt = s.sent
			s.timeouts++
			if s.timeouts > 2 && s.inFlight < 2 {
				s.resume = r.now + min(mostTimeout, math.Ldexp(idleGap, s.timeouts-3))
			}
		}
	}
	r.send(heard.sender)
}
