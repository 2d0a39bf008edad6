// Package ceiling finds a rate at which traffic stays and which it does not pass, as behind a full link or a shaper.
// Such a trace shows what got through, and not what was offered. docs/sizing.md has the method.
package ceiling

import (
	"cmp"
	"math"
	"slices"
)

// A Ceiling is the highest rate that the traffic keeps up. Times are in seconds for packets, and in steps for totals.
type Ceiling struct {
	Rate float64 // work in a unit of time
	// Time is spent at it in so many Spells, and Share is that over the whole trace.
	Time, Share, Longest float64
	Spells               int
	// First and Last are the indexes of the ends of the longest spell.
	First, Last int
	// Imposed says that the traffic shows a limit from outside. Otherwise it may be one sender's own pace.
	Imposed bool
	// Spaced says that most packets in the spells come one by one at the rate, and not in clumps.
	Spaced bool
}

// An interval is the arrivals, or the totals, from index from up to to.
type interval struct {
	from, to   int
	work, time float64
}

func (v interval) rate() float64 { return v.work / v.time }

func (v interval) join(next interval) interval {
	return interval{v.from, next.to, v.work + next.work, v.time + next.time}
}

// A plateau is what counts as staying at a rate.
type plateau struct {
	tolerance float64 // of an interval's rate, as a share
	stall     float64 // the share that one interval may lose, as a busy host does
	intervals int     // the fewest in a spell
	time      float64 // the shortest spell
}

func (p plateau) holds(v interval, rate float64) bool {
	return math.Abs(v.rate()-rate) <= p.tolerance*rate
}

// step is how many of the next intervals carry on a spell at a rate: one, two if a stall lies in the first, or none.
func (p plateau) step(next []interval, rate float64) int {
	switch {
	case len(next) > 0 && p.holds(next[0], rate):
		return 1
	case len(next) < 2 || p.stall == 0:
		return 0
	case p.holds(next[0].join(next[1]), rate): // it was made up for
		return 2
	case next[0].rate() < rate && next[0].rate() >= (1-p.stall)*rate && p.holds(next[1], rate):
		return 2
	}
	return 0
}

// run follows a rate from the first interval, to its end or only until it is a spell.
func (p plateau) run(all []interval, rate float64, toEnd bool) (run interval, count int, isSpell bool) {
	run, count = all[0], 1
	for toEnd || !isSpell {
		step := p.step(all[count:], rate)
		if step == 0 {
			break
		}
		for _, v := range all[count : count+step] {
			run = run.join(v)
		}
		count += step
		isSpell = count >= p.intervals && run.time >= p.time
	}
	return run, count, isSpell
}

// spells are the long runs of intervals at a rate.
func (p plateau) spells(all []interval, rate float64) (spells []interval) {
	for len(all) > 0 {
		if !p.holds(all[0], rate) {
			all = all[1:]
			continue
		}
		run, count, isSpell := p.run(all, rate, true)
		if isSpell {
			spells = append(spells, run)
		}
		all = all[count:]
	}
	return spells
}

// top is the usual rate of the highest spells; 0 if there is none.
func (p plateau) top(all []interval) float64 {
	var levels []float64
	for i, v := range all {
		if _, _, isSpell := p.run(all[i:], v.rate(), false); isSpell && v.work > 0 {
			levels = append(levels, v.rate())
		}
	}
	if levels == nil {
		return 0
	}
	least := slices.Max(levels) * (1 - 2*p.tolerance)
	return median(slices.DeleteFunc(levels, func(level float64) bool { return level < least }))
}

// surges counts the spells that end in a higher rate. A full link cannot do that, and a shaper has no tokens left to.
func (p plateau) surges(all, spells []interval, rate float64) (count int) {
	limit := rate * (1 + p.tolerance)
	for _, spell := range spells {
		next, _ := slices.BinarySearchFunc(all, spell.to, func(v interval, from int) int { return cmp.Compare(v.from, from) })
		if next+1 < len(all) && all[next].rate() > limit && all[next].join(all[next+1]).rate() > limit {
			count++
		}
	}
	return count
}

// find returns nil unless the traffic stays at its top rate for some time, and seldom passes it.
func (p plateau) find(all []interval) (*Ceiling, []interval) {
	const mostAbove = 0.15 // of the time at the ceiling, since a shaper lets its bucket through first
	rate := p.top(all)
	if rate == 0 {
		return nil, nil
	}
	spells := p.spells(all, rate)
	if spells == nil || 4*p.surges(all, spells, rate) >= len(spells) {
		return nil, nil
	}
	var at interval
	for _, spell := range spells {
		at = at.join(spell)
	}
	var whole, above float64
	for i, v := range all {
		whole += v.time
		limit := rate * (1 + 2*p.tolerance)
		if v.rate() > limit && !(i > 0 && p.holds(all[i-1].join(v), rate)) {
			above += v.time
		}
	}
	if above > mostAbove*at.time {
		return nil, nil
	}
	longest := slices.MaxFunc(spells, func(a, b interval) int { return cmp.Compare(a.time, b.time) })
	return &Ceiling{Rate: rate, Time: at.time, Share: at.time / whole, Longest: longest.time, Spells: len(spells), First: longest.from, Last: longest.to - 1}, spells
}

// median sorts x, and is 0 if that is empty.
func median(x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	slices.Sort(x)
	return x[len(x)/2]
}
