package textbook

import "mfq/internal/station"

// A Tally is what a Run has measured since it began, or was last changed.
type Tally struct {
	Time float64
	// Tried counts all arrivals and LetIn those who joined. Gone have been served or have abandoned.
	Tried, LetIn, Gone int
	// P is the share of the time with each number in the system, up to the most so far.
	P []float64
	// W and Wq are means over those who are Gone, so that Little's law is not true by construction.
	L, Lq, W, Wq float64
	// Figures has each that bears on the queue, once there is anything to measure it by.
	Figures map[Key]float64
}

// Tally takes time in proportion to the length of P.
func (r *Run) Tally() Tally {
	c := &r.counts
	c.reach(r.Now())
	t := Tally{Time: c.last - c.start, Tried: c.tried, LetIn: c.letIn, Gone: c.gone[0] + c.gone[1], Figures: map[Key]float64{}}
	for key, f := range c.fractions(&r.queue) {
		if f.of > 0 {
			t.Figures[key] = f.sum / f.of
		}
	}
	t.L = t.Figures[L]
	t.Lq = t.Figures[Lq]
	t.W = t.Figures[W]
	t.Wq = t.Figures[Wq]
	if t.Time > 0 {
		t.P = make([]float64, len(c.timeAt))
		for n, time := range c.timeAt {
			t.P[n] = time / t.Time
		}
	}
	return t
}

// counts are sums over a stretch of a run.
type counts struct {
	servers, n  int
	start, last float64
	timeAt      []float64 // each number in the system
	// area and waitingArea are the integrals of the numbers present and waiting.
	area, waitingArea float64

	tried, letIn, waits, blocked, balked, abandoned int
	work                                            float64 // of those who try
	gone                                            [2]int  // by class
	waited                                          [2]float64
	stayed                                          float64
	overwhelmed                                     bool
}

func (c *counts) reach(now float64) {
	for len(c.timeAt) <= c.n {
		c.timeAt = append(c.timeAt, 0)
	}
	time := now - c.last
	c.last = now
	c.timeAt[c.n] += time
	c.area += time * float64(c.n)
	c.waitingArea += time * float64(max(0, c.n-c.servers))
}

func (c *counts) add(e *station.Event) {
	switch e.Kind {
	case station.Joins:
		c.reach(e.At)
		c.try(e)
		c.letIn++
		if c.n >= c.servers {
			c.waits++
		}
		c.n++
	case station.Blocked:
		c.try(e)
		c.blocked++
	case station.Balks:
		c.try(e)
		c.balked++
	case station.Abandons:
		c.abandoned++
		c.depart(e)
	case station.Leaves:
		c.depart(e)
	}
}

func (c *counts) try(e *station.Event) {
	c.tried++
	c.work += e.Size
}

func (c *counts) depart(e *station.Event) {
	c.reach(e.At)
	c.n--
	c.gone[e.Class]++
	c.waited[e.Class] += e.Waited
	c.stayed += e.At - e.Arrived
}

// A fraction is a figure as one sum over another.
type fraction struct{ sum, of float64 }

func (c *counts) timeShare(n int) fraction {
	if n >= len(c.timeAt) {
		return fraction{0, c.last - c.start}
	}
	return fraction{c.timeAt[n], c.last - c.start}
}

// fractions are the figures that bear on a queue.
func (c *counts) fractions(q *Queue) map[Key]fraction {
	time := c.last - c.start
	tried := float64(c.tried)
	gone := float64(c.gone[0] + c.gone[1])
	all := map[Key]fraction{
		Rho:        {c.work, time * q.Mu},
		P0:         c.timeShare(0),
		L:          {c.area, time},
		Lq:         {c.waitingArea, time},
		W:          {c.stayed, gone},
		Wq:         {c.waited[0] + c.waited[1], gone},
		Throughput: {gone - float64(c.abandoned), time},
		Waits:      {float64(c.waits), tried},
	}
	if q.Servers != Infinite {
		all[Rho] = fraction{c.work, time * q.Mu * float64(q.Servers)}
		all[Busy] = fraction{c.area - c.waitingArea, time * float64(q.Servers)}
	}
	if q.Population > 0 || q.isOutright() { // ρ is then a ratio of settings, which no run shows
		all[Rho] = fraction{q.Load(), 1}
	}
	if q.Room > 0 || c.blocked > 0 {
		all[Blocked] = fraction{float64(c.blocked), tried}
	}
	if q.Balk > 0 {
		all[Balked] = fraction{float64(c.balked), tried}
	}
	if q.Patience > 0 {
		all[Abandoned] = fraction{float64(c.abandoned), tried}
	}
	if q.Urgent > 0 {
		all[Wq1] = fraction{c.waited[0], float64(c.gone[0])}
		all[Wq2] = fraction{c.waited[1], float64(c.gone[1])}
	}
	return all
}
