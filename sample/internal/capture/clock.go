package capture

import (
	"fmt"
	"time"

	"mfq/internal/notation"
	"mfq/sample/internal/slots"
)

const (
	// leastStep is more than the disorder that a card's queues or a host's cores cause.
	leastStep = 50e6 // nanoseconds
	// More falls than mostSteps are sources that take turns in the file.
	mostSteps = 3
	// Up to mostStrays packets that lie ahead of those around them are misplaced, and what follows them is no step.
	mostStrays = 16
	groupSize  = 64
)

// A clock follows the timestamps of a capture in the order of the file, to find where they step back.
type clock struct {
	pending         []slots.Record // less than a group
	packets         int64
	first, previous int64
	falls           int // by more than leastStep, whether steps or not
	steps           int
	lost            int64 // by all the steps
	earliest        leap  // of the steps
	step, jump      leap  // the latest back, and the latest forward
	inSecond        leap  // the least and greatest part of a second, for as long as all are under a millisecond
}

// A leap is a change of time from one packet to the next.
type leap struct{ from, to, packet int64 }

func (l leap) size() int64 { return max(l.from-l.to, l.to-l.from) }

// follow takes the records in groups, which are the same however they were batched.
func (c *clock) follow(records []slots.Record) {
	for len(records) > 0 {
		n := min(len(records), groupSize-len(c.pending))
		if n == groupSize {
			c.followGroup(records[:n])
		} else if c.pending = append(c.pending, records[:n]...); len(c.pending) == groupSize {
			c.followGroup(c.pending)
			c.pending = c.pending[:0]
		}
		records = records[n:]
	}
}

// followGroup looks inside a group only if it ends far from where it should, which spares a pass over most packets.
func (c *clock) followGroup(group []slots.Record) {
	if last := group[len(group)-1].At; c.inSecond.to >= 1e6 && last >= c.previous && last-c.previous <= leastStep {
		c.previous, c.packets = last, c.packets+groupSize
		return
	}
	for _, r := range group {
		c.note(r.At)
	}
}

func (c *clock) note(at int64) {
	if c.packets == 0 {
		c.first, c.previous, c.inSecond.from = at, at, 1e9
	}
	if c.inSecond.to < 1e6 {
		c.inSecond.from, c.inSecond.to = min(c.inSecond.from, at%1e9), max(c.inSecond.to, at%1e9)
	}
	if l := (leap{c.previous, at, c.packets}); l.size() > leastStep {
		c.noteLeap(l)
	}
	c.previous, c.packets = at, c.packets+1
}

func (c *clock) noteLeap(l leap) {
	if l.to > l.from {
		if l.from < c.step.from && l.to >= c.step.from && 4*(l.size()/3) > c.step.size() { // back on the old clock: the packets between were misplaced
			c.steps, c.lost, c.step = c.steps-1, c.lost-c.step.size(), leap{}
		} else {
			c.jump = l
		}
		return
	}
	c.falls++
	if c.jump.size() > 0 && l.packet-c.jump.packet <= mostStrays && l.to >= c.jump.from {
		return
	}
	if c.steps == 0 {
		c.earliest = l
	}
	c.steps, c.lost, c.step = c.steps+1, min(c.lost+l.size(), slots.MostTime), l
}

// warning names a fault of the clock, once all is read. In a file of several parts or interfaces, a fall is no step.
func (c *clock) warning(oneSource bool) string {
	const fewest, fewestEachSecond = 50, 5
	for _, r := range c.pending {
		c.note(r.At)
	}
	span, step := c.previous-c.first, c.earliest
	// Captures of the same period, joined end to end, start again at about the same time.
	startsAgain := leap{from: c.first, to: step.to}.size() < step.size()/20
	switch {
	case c.packets >= fewest && span == 0 && c.falls == 0:
		return "the clock is frozen: the " + notation.Counted(c.packets, "packets") + " have the same time, so no rate or need here is real; capture again"
	case c.packets >= max(fewest, span/1e9*fewestEachSecond) && span >= 2e9 && c.inSecond.to < 1e6 && c.inSecond.size() > 8e5:
		return "the times seem to have milliseconds in the field for microseconds: every packet is in the first millisecond of its second, " +
			"so only totals over whole seconds are real"
	case c.steps == 0 || c.falls > mostSteps || !oneSource || startsAgain:
		return ""
	}
	text := fmt.Sprintf("the clock stepped back by %s after %s", notation.Duration(time.Duration(step.size())), notation.Duration(time.Duration(step.from-c.first)))
	if c.steps > 1 {
		text += fmt.Sprintf(", and %d times in all", c.steps)
	}
	return text + ", which misplaces the packets that follow; --order file lays them after the rest"
}

// A FileOrder takes the steps back out of the clock of each interface. It lasts from one file to the next.
type FileOrder map[uint16]*clock

func (o FileOrder) place(at int64, iface uint16) int64 {
	c := o[iface]
	if c == nil {
		c = new(clock)
		o[iface] = c
	}
	c.note(at)
	return min(at+c.lost, slots.MostTime)
}

// lost is the most time that was put back on an interface.
func (o FileOrder) lost() (most time.Duration) {
	for _, c := range o {
		most = max(most, time.Duration(c.lost))
	}
	return most
}
