package ceiling

import "math"

var ofTotals = plateau{tolerance: 0.02, intervals: 5}

// mostTotals bounds the search. A longer series is added up in longer intervals.
const mostTotals = 1 << 17

// InTotals finds the ceiling of a series in which each measurement fills so many slots; nil if there is none.
// Its times are in slots.
func InTotals(values []float64, slotsEach int) *Ceiling {
	const leastShare, leastCount, leastIntervals = 0.02, 50, 10
	width := max(1, slotsEach) * (1 + len(values)/max(1, slotsEach)/mostTotals)
	all := make([]interval, len(values)/width)
	for i := range all {
		all[i] = interval{from: i * width, to: (i + 1) * width, time: float64(width)}
		for _, v := range values[i*width : (i+1)*width] {
			all[i].work += v
		}
	}
	c, _ := ofTotals.find(all)
	if c == nil || c.Share < leastShare || c.Time < float64(leastIntervals*width) {
		return nil
	}
	if top := values[c.First]; top < leastCount && top == math.Round(top) { // small counts tie by chance
		return nil
	}
	c.Imposed = isClipped(all, c.Rate)
	if !c.Imposed && c.Share < 0.9 {
		return nil
	}
	return c
}

// isClipped says whether totals pile up at a rate, and move freely below it. The round top of a daily cycle
// has no pile, and a source that is only on or off does not move.
func isClipped(all []interval, rate float64) bool {
	const leastMoves = 10
	var at, justBelow, farBelow int
	var movesAt, movesBelow []float64
	for i := 1; i < len(all); i++ {
		now, before := all[i].rate()/rate, all[i-1].rate()/rate
		isAt := ofTotals.holds(all[i], rate)
		switch {
		case isAt:
			at++
		case now > 0.85 && now < 1:
			justBelow++
		case now < 1:
			farBelow++
		}
		switch {
		case isAt && ofTotals.holds(all[i-1], rate):
			movesAt = append(movesAt, math.Abs(now-before))
		case !isAt && max(now, before) < 1-ofTotals.tolerance && min(now, before) > 0.05:
			movesBelow = append(movesBelow, math.Abs(now-before))
		}
	}
	// The band below is over three times as wide, so this is a density at least three times as high.
	return at >= justBelow && min(farBelow, len(movesBelow)) >= leastMoves && median(movesBelow) > max(0.005, 4*median(movesAt))
}
