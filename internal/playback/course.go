package playback

import (
	"math"
	"reflect"

	"mfq/analysis"
	"mfq/internal/station"
	"mfq/internal/textbook"
)

const (
	// The arrivals in a second: at the first speed, at the lowest and at the highest.
	usualPace, leastPace, mostPace = 1.3, 0.1, 50_000
	stairsPerSecond                = 6
)

// A Course plays a textbook queue.
type Course struct {
	Floor
	gearbox
	Stairs   Stairs
	Queue    textbook.Queue
	Solution textbook.Solution
	Tally    textbook.Tally

	run  *textbook.Run
	seed uint64
	rate float64 // of those who try
}

// followCourse keeps the customers and the speed while a knob turns, so that a higher rate looks like one.
func followCourse(c *Course, r *analysis.Result) *Course {
	q, seed := r.Course.Queue, r.Scenario.RandomSeed()
	rate := meanOffered(q, r.Course.Solution.P)
	switch {
	case c == nil || c.seed != seed || c.Queue.Unit != q.Unit || math.Abs(math.Log10(rate/c.rate)) > 1.5:
		c = &Course{run: textbook.NewRun(q, seed), seed: seed}
		c.gear = gearFor(usualPace / rate)
		c.restartStairs()
	case !reflect.DeepEqual(c.Queue, q):
		c.run.Change(q)
		clear(c.Counts[:])
	}
	c.Queue = q
	c.Solution = r.Course.Solution
	c.rate = rate
	c.lowest = gearFor(leastPace / rate)
	c.highest = gearFor(mostPace / rate)
	c.shift(0)
	c.look()
	return c
}

// meanOffered is the rate of arrivals in the steady state p, or else at an empty queue.
func meanOffered(q textbook.Queue, p []float64) (rate float64) {
	for n, share := range p {
		rate += share * q.Offered(n)
	}
	if !(rate > 0) {
		rate = q.Offered(0)
	}
	return max(1e-100, rate*float64(max(1, q.Batch)))
}

// Overwhelmed says that arrivals are turned away only because the line is too long to keep.
func (c *Course) Overwhelmed() bool { return c.run.Overwhelmed() }

func (c *Course) shift(gears int) bool {
	moved := c.move(gears)
	if moved {
		c.restartStairs()
	}
	c.Slow = c.rate*c.Speed() <= followable
	return moved
}

func (c *Course) restartStairs() {
	c.Stairs = Stairs{Width: c.Speed() / stairsPerSecond, start: c.Now}
}

func (c *Course) see(e station.Event) {
	old := c.present
	c.note(e)
	c.Stairs.record(e.At, old, c.present)
}

func (c *Course) advance(seconds float64) {
	c.Clock += seconds
	until := c.Now + seconds*c.Speed()
	see := c.see
	for c.events = 0; c.events < mostEvents; c.events++ {
		if c.run.Next() > until {
			c.run.Advance(until, see)
			break
		}
		c.run.Step(see)
	}
	c.look()
}

func (c *Course) step() {
	c.Clock += WalkTime
	c.events = 0
	for tries := 0; c.events == 0 && tries < mostEvents; tries++ {
		c.run.Step(c.see)
	}
	c.Clock += WalkTime // so that the newcomer stands in its place
	c.look()
}

func (c *Course) look() {
	c.Now = c.run.Now()
	serving, waiting := c.run.Present()
	c.seat(serving, waiting, c.Queue.Servers)
	c.Stairs.record(c.Now, c.present, c.present)
	c.Tally = c.run.Tally()
}

// Throughput is the λ of Little's law: the measured rate of those let in.
func (c *Course) Throughput() float64 { return float64(c.Tally.LetIn) / c.Tally.Time }
