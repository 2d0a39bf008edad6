package plot

import (
	"math"
	"strconv"
)

// onRows widens an axis a little, so that its ticks fall on whole rows, evenly spaced.
// Of the tick steps that can be read, it takes the one that wastes least.
func (a Axis) onRows(rows int) (Axis, []tick) {
	most := max(3, min(rows/2, 10))
	best, bestTicks, bestScore := a, a.ticks(min(most, 8)), 0.0
	for ; most >= 2 && a.Scale != Weibull; most-- {
		ticks := a.ticks(most)
		if len(ticks) < 2 || !evenlySpaced(ticks) {
			continue
		}
		first, step := ticks[0].at, ticks[1].at-ticks[0].at
		for apart := math.Floor(step*float64(rows-1) + 1e-6); apart >= 2 || apart == 1 && rows < 5; apart-- {
			span := apart / step // the rows that the axis would take
			below, above := math.Ceil(first*span-1e-6), math.Ceil((1-first)*span-1e-6)
			spare := float64(rows-1) - below - above
			if spare < 0 {
				continue
			}
			if a.Scale == Log && a.Max <= 1 || a.Max <= 0 { // nothing lies above a probability of 1
				below += spare
			}
			// A few more ticks are worth a little room.
			if score := span/float64(rows-1) + 0.09*float64(min(len(ticks), 5)); score > bestScore {
				bottom := first - below/span
				best.Min, best.Max = a.Value(bottom), a.Value(bottom+float64(rows-1)/span)
				bestTicks, bestScore = best.ticksEvery(a.Value(first), a.Value(first+step)), score
			}
			break
		}
	}
	return best, bestTicks
}

func evenlySpaced(ticks []tick) bool {
	for i := 2; i < len(ticks); i++ {
		if math.Abs(ticks[i].at-2*ticks[i-1].at+ticks[i-2].at) > 1e-6 {
			return false
		}
	}
	return true
}

// ticksEvery carries two neighbouring ticks on to both ends of the axis.
func (a Axis) ticksEvery(first, second float64) (ticks []tick) {
	from, step := a.Position(first), a.Position(second)-a.Position(first)
	for k := math.Ceil(-from/step - 1e-6); step > 1e-3 && from+k*step < 1+1e-6; k++ {
		v := math.Round(first/(second-first)+k) * (second - first)
		if a.Scale == Log {
			v, _ = strconv.ParseFloat(strconv.FormatFloat(a.Value(from+k*step), 'g', 6, 64), 64) // undoes rounding errors
		}
		ticks = append(ticks, tick{from + k*step, a.label(v, second-first)})
	}
	return ticks
}
