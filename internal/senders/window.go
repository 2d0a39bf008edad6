package senders

import "math"

const (
	initialWindow = 10
	cubicC        = 0.4
	cubicBeta     = 0.7
	// renoGain makes CUBIC's average window that of Reno (RFC 9438, section 4.3).
	renoGain = 3 * (1 - cubicBeta) / (1 + cubicBeta)
)

// A window is the congestion window of Linux's CUBIC with HyStart, in packets.
type window struct {
	size, threshold float64
	lost            bool // ever

	// How much of it was used holds until the packets sent by then are heard of.
	filled           bool
	mostInFlight     float64
	heard, usedUntil int64

	// CUBIC's curve is at plateau, k seconds after the epoch.
	inEpoch                        bool
	epoch, k, plateau, reno, atCut float64

	// HyStart's round ends with the ACK of the first packet sent in it. It acts only once.
	found                         bool
	roundEnd                      int64
	roundStart, trainEnd, inRound float64
	acks                          int
	base                          float64
}

func newWindow() window {
	return window{size: initialWindow, threshold: math.Inf(1), base: math.Inf(1)}
}

// acked takes the ACK of the packet with a serial number, when so many have been sent. As in Linux,
// a window does not grow in recovery, nor if it is not filled or, in slow start, half filled.
func (w *window) acked(now, rtt float64, serial, sent int64, recovering bool) {
	w.base, w.heard = min(w.base, rtt), serial+1
	if w.size < w.threshold && !w.found {
		w.hyStart(now, rtt, serial, sent)
	}
	switch {
	case recovering:
	case w.size < w.threshold && w.size < 2*w.mostInFlight:
		w.size++
	case w.size >= w.threshold && w.filled:
		w.size += w.cubicStep(now)
	}
}

// used notes the packets in flight after one is sent.
func (w *window) used(inFlight float64, sent int64) {
	if filled := inFlight+1 > w.size; filled || w.heard >= w.usedUntil || !w.filled && inFlight > w.mostInFlight {
		w.filled, w.mostInFlight, w.usedUntil = filled, inFlight, sent
	}
}

// hyStart ends slow start when the round trip rises, or when a train of ACKs spans half of one.
func (w *window) hyStart(now, rtt float64, serial, sent int64) {
	const leastWindow, samples, trainGap, ackDelay = 16, 8, 2e6, 1e6
	if serial >= w.roundEnd {
		w.roundEnd, w.roundStart, w.trainEnd, w.inRound, w.acks = sent, now, now, rtt, 0
	}
	if w.size < leastWindow {
		return
	}
	if now-w.trainEnd <= trainGap {
		w.trainEnd = now
	}
	w.inRound = min(w.inRound, rtt)
	w.acks++
	if w.trainEnd-w.roundStart > (w.base+ackDelay)/2 || w.acks > samples && w.inRound > w.base+min(max(w.base/8, 4e6), 16e6) {
		w.threshold, w.found = w.size, true
	}
}

// cubicStep is the growth for one ACK (RFC 9438, section 4).
func (w *window) cubicStep(now float64) float64 {
	if !w.inEpoch {
		w.inEpoch, w.epoch, w.reno = true, now, w.size
		w.plateau = max(w.atCut, w.size)
		w.k = math.Cbrt((w.plateau - w.size) / cubicC)
	}
	t := (now-w.epoch+w.base)/1e9 - w.k
	w.reno += renoGain / w.size
	step := (max(w.plateau+cubicC*t*t*t, w.reno) - w.size) / w.size
	if !w.lost {
		step = max(step, 0.05)
	}
	return min(max(step, 0), 0.5)
}

// cut answers a loss, with fast convergence.
func (w *window) cut() {
	if w.size < w.atCut {
		w.atCut = w.size * (1 + cubicBeta) / 2
	} else {
		w.atCut = w.size
	}
	w.size = max(2, w.size*cubicBeta)
	w.threshold, w.lost, w.inEpoch = w.size, true, false
}

// rested halves the window for each timeout of a silence (RFC 2861), which CUBIC's curve skips.
func (w *window) rested(now, silence, timeout float64) {
	w.epoch = min(now, w.epoch+silence)
	if silence > timeout {
		w.threshold = max(w.threshold, 0.75*w.size)
		w.size = max(min(w.size, initialWindow), w.size*math.Exp2(-math.Floor(silence/timeout)))
		w.inEpoch = false
	}
}
