package model

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// Flows is traffic made of Poisson connections of Pareto length. Time is in slots.
type Flows struct {
	Lambda   float64 // connections per slot
	Alpha    float64 // Pareto index of their length
	Shortest float64
	Rate     float64 // mean rate of one connection, r = r_on·γ₁γ₂

	peak            float64
	bursts, packets periods
	omitted         float64 // the share of λ whose connections are left out
}

const (
	// Connections are drawn stretch by stretch in order of a random mark, so that a
	// larger λ adds connections and moves none.
	stretch = 1024
	// In nanoseconds: a run that would take longer than maxCost is refused.
	connectionCost, maxCost = 60, 5e9
)

func newFlows(s Spec, peak float64, bursts, packets periods) *Flows {
	return &Flows{Lambda: s.Get("lambda"), Alpha: s.Get("alpha"), Shortest: s.Get("b"),
		Rate: peak * bursts.share * packets.share, peak: peak, bursts: bursts, packets: packets}
}

// Active is λμ, the mean number of open connections.
func (f *Flows) Active() float64 { return f.Lambda * f.Alpha * f.Shortest / (f.Alpha - 1) }

// cost is roughly the nanoseconds that one slot takes.
func (f *Flows) cost() float64 {
	perSlot := treeCost + connectionCost*f.Lambda
	if f.bursts.share < 1 || f.packets.share < 1 {
		perSlot += 15 * f.Active() * f.bursts.share * max(1, f.bursts.cost()/15)
	}
	if f.packets.share < 1 && !f.packets.even() {
		perSlot += f.Active() * f.bursts.share * f.packets.share * f.packets.cost()
	}
	return perSlot
}

func (f *Flows) process(facts ...Fact) *Process {
	facts = append(facts,
		Fact{"open at once", fmt.Sprintf("%.3g", f.Active())},
		Fact{"H (large t)", fmt.Sprintf("%.2f", max(0.5, (3-f.Alpha)/2))})
	return &Process{Mean: f.Active() * f.Rate, Facts: facts, Flows: f, Cost: f.cost(), generate: f.generate}
}

// FillBeyond is Process.Fill with only the connections that a lower λ lacks. Added to
// the run at that λ and the same Rate, they give the run at f's.
func (f *Flows) FillBeyond(ctx context.Context, out []float64, seed uint64, lambda float64) error {
	rest := *f
	rest.omitted = lambda / f.Lambda
	return rest.process().Fill(ctx, out, seed)
}

// connections visits each connection, clipped to the run, with a stream of its own.
// Those already open at time 0 come first, which makes the run stationary.
func (f *Flows) connections(ctx context.Context, slots int, random stream, visit func(start, end float64, own stream)) error {
	if connectionCost*f.Active()+f.cost()*float64(max(slots, stretch)) > maxCost {
		return fmt.Errorf("%.3g connections open at once are too many to simulate for %d slots; "+
			"raise their rate, or lower lambda or the slots", f.Active(), slots)
	}
	const batch = 256
	horizon, room := float64(slots), make([]connection, batch)
	for s := -1; s*stretch < slots; s++ {
		marks, expected := random.fork(s+1), f.Lambda*stretch
		if s < 0 {
			expected = f.Active()
		}
		gaps := newGapCounter(marks)
		first := gaps.advance(f.omitted * expected)
		for count := gaps.advance((1 - f.omitted) * expected); first < count; first += batch {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			drawn := room[:min(batch, count-first)]
			f.draw(drawn, s, marks, first)
			for _, c := range drawn {
				if c.start < horizon {
					visit(c.start, min(horizon, c.start+c.length), c.own)
				}
			}
		}
	}
	return nil
}

type connection struct {
	start, length float64
	own           stream
}

// draw gives the connections of stretch s from number first on. Each step has a loop of its
// own, in which the processor can overlap the slow logarithms and powers.
func (f *Flows) draw(drawn []connection, s int, marks stream, first int) {
	if s < 0 {
		for i := range drawn {
			own := marks.fork(first + i)
			length := residualLife(f.Shortest, f.Alpha, own.next())
			drawn[i] = connection{0, length, own}
		}
		return
	}
	for i := range drawn {
		own := marks.fork(first + i)
		start, u := (float64(s)+own.next())*stretch, own.next()
		drawn[i] = connection{start, u, own}
	}
	for i, c := range drawn {
		drawn[i].length = -math.Log(c.length) / f.Alpha
	}
	for i, c := range drawn {
		drawn[i].length = f.Shortest * math.Exp(c.length)
	}
}

// generate integrates the sending time exactly over each slot.
func (f *Flows) generate(ctx context.Context, out []float64, seed uint64) error {
	clear(out)
	opened := make([]int32, len(out)+1) // changes in the count of senders that fill a slot
	addSolid := func(from, to float64) {
		first, last := int(from), min(int(to), len(out)-1)
		if first == last {
			out[first] += to - from
			return
		}
		out[first] += float64(first+1) - from
		out[last] += to - float64(last)
		opened[first+1]++
		opened[last]--
	}
	packetLength := f.packets.shortest
	period := packetLength / f.packets.share
	var phase float64
	sentBy := func(t float64) float64 {
		cycles := t/period + phase
		whole := math.Floor(cycles)
		return whole*packetLength + min(packetLength, (cycles-whole)*period)
	}
	addPackets := func(from, to float64) {
		sent := sentBy(from)
		for k := int(from); float64(k) < to; k++ {
			next := sentBy(min(to, float64(k+1)))
			out[k] += max(0, next-sent)
			sent = next
		}
	}
	add := addPackets
	var connection stream
	var burst int
	if f.packets.share == 1 {
		add = addSolid
	} else if !f.packets.even() {
		add = func(from, to float64) {
			burst++
			f.packets.each(from, to, connection.fork(burst), addSolid)
		}
	}
	err := f.connections(ctx, len(out), stream(seed), func(start, end float64, own stream) {
		connection, burst = own, 0
		phase = own.next()
		f.bursts.each(start, end, own, add)
	})
	senders := int32(0)
	for k := range out {
		senders += opened[k]
		out[k] = f.peak * (out[k] + float64(senders))
	}
	return err
}

// ActivityStarts lists the slots of a run in which a connection opens while no
// other is open: the points at which Liu and Baras sample the queue.
func (f *Flows) ActivityStarts(ctx context.Context, slots int, seed uint64) ([]int, error) {
	if f.Active() > 20 {
		return nil, nil // the link is idle a share exp(−λμ) of the time: never
	}
	type span struct{ start, end float64 }
	var pending []span
	var starts []int
	busyUntil, current := 0.0, 0
	flush := func() {
		slices.SortFunc(pending, func(a, b span) int { return cmp.Compare(a.start, b.start) })
		for _, c := range pending {
			if c.start > busyUntil {
				starts = append(starts, int(c.start))
			}
			busyUntil = max(busyUntil, c.end)
		}
		pending = pending[:0]
	}
	err := f.connections(ctx, slots, stream(mix(seed)), func(start, end float64, _ stream) {
		if s := int(start) / stretch; s != current {
			flush()
			current = s
		}
		pending = append(pending, span{start, end})
	})
	flush()
	return starts, err
}
