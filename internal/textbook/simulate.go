package textbook

import (
	"context"
	"errors"
	"fmt"
	"math"

	"mfq/internal/station"
)

// A run is measured in so many stretches, after a warm-up of a tenth as many more.
const stretches = 40

// FewestArrivals is the least that Simulate measures, whatever it is asked for.
const FewestArrivals = 2000

// fewestGone is how many must pass through the queue, where nearly all are turned away.
const fewestGone = 10 * stretches

// ErrUnsettled is why a run gives no figures for a queue that has a steady state.
var ErrUnsettled = errors.New("the simulation is too short for this queue to settle")

// Simulate measures a queue's steady state over about so many arrivals, after a warm-up.
func Simulate(ctx context.Context, q Queue, seed uint64, arrivals int) (Simulation, error) {
	if err := q.Check(); err != nil {
		return Simulation{}, err
	}
	if err := Solve(q).Unstable; err != nil {
		return Simulation{}, err
	}
	r := NewRun(q, seed)
	length := max(arrivals, FewestArrivals) / stretches
	if _, err := r.stretch(ctx, length*stretches/10); err != nil {
		return Simulation{}, err
	}
	parts := make([]counts, stretches)
	for i := range parts {
		var err error
		if parts[i], err = r.stretch(ctx, length); err != nil {
			return Simulation{}, err
		}
	}
	if r.Now()*q.pace(1) > 0x1p40 {
		return Simulation{}, errors.New("service is too brief beside the gaps between arrivals to simulate")
	}
	return summarise(&q, parts)
}

// stretch runs until so many more have tried, and takes the counts.
func (r *Run) stretch(ctx context.Context, arrivals int) (counts, error) {
	for i := 0; r.counts.tried < arrivals; i++ {
		if i%4096 == 0 && ctx.Err() != nil {
			return counts{}, ctx.Err()
		}
		if !r.reach(math.MaxFloat64) {
			return counts{}, errors.New("nobody more arrives")
		}
		r.arrive()
	}
	if r.Overwhelmed() {
		return counts{}, fmt.Errorf("over %d are present at once, too many to simulate", station.MostPresent)
	}
	r.counts.reach(r.Now())
	c := r.counts
	r.counts = counts{servers: c.servers, n: c.n, start: c.last, last: c.last}
	return c, nil
}

func summarise(q *Queue, parts []counts) (Simulation, error) {
	s := Simulation{Figures: map[Key]Estimate{}}
	byKey := map[Key][]fraction{}
	states := 0
	for i := range parts {
		s.Arrivals += parts[i].tried
		states = max(states, len(parts[i].timeAt))
		for key, f := range parts[i].fractions(q) {
			byKey[key] = append(byKey[key], f)
		}
	}
	batches := batchesFor(byKey[L])
	if batches == 0 || sumOf(byKey[W]).of < fewestGone {
		return Simulation{}, ErrUnsettled
	}
	times := make([]fraction, len(parts))
	for n := range min(states, q.top()) + 1 {
		for i := range parts {
			times[i] = parts[i].timeShare(n)
		}
		s.P = append(s.P, batchMeans(times, batches, true))
	}
	variance := varianceOf(s.P)
	if !q.wandersEnough(variance, s.Arrivals) {
		return Simulation{}, ErrUnsettled
	}
	unseen := unseenShare(variance, s.Arrivals/q.batch())
	for n := range s.P {
		s.P[n] = s.P[n].allowing(unseen, true)
	}
	for key, fractions := range byKey {
		if sumOf(fractions).of == 0 {
			continue
		}
		isShare := key == Busy || key == P0 || key == Waits || key == Blocked || key == Balked || key == Abandoned
		e := batchMeans(fractions, batches, isShare)
		switch {
		case q.rulesOut(key):
			e = Estimate{}
		case isShare || key == Lq:
			e = e.allowing(unseen, isShare)
		case key == Wq || key == Wq1 || key == Wq2:
			e = e.allowing(unseen/q.pace(1), false)
		}
		s.Figures[key] = e
	}
	return s, nil
}

// rulesOut says that a figure is 0 for certain.
func (q *Queue) rulesOut(key Key) bool {
	switch key {
	case Lq, Wq, Wq1, Wq2, Waits, Abandoned:
		return q.top() <= q.Servers
	case Blocked:
		return q.top() < q.Room || q.Offered(q.Room) == 0
	case Balked:
		return q.Servers == Infinite || q.isFull(q.Servers) || q.Offered(q.Servers) == 0
	}
	return false
}
