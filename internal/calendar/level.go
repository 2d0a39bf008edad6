package calendar

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// A level is the slow part of a series: straight lines through the means of its whole periods.
// Left in, a trend would put a sawtooth in the profile, and so steps in what remains.
type level struct {
	period float64
	means  []float64
}

func newLevel(x []float64, period float64) level {
	l := level{period, make([]float64, int(float64(len(x))/period))}
	for k := range l.means {
		from, to := l.bounds(k)
		l.means[k] = stat.Mean(x[from:min(to, len(x))], nil)
	}
	return l
}

// bounds are the slots that begin in period k.
func (l level) bounds(k int) (from, to int) {
	return int(math.Ceil(float64(k) * l.period)), int(math.Ceil(float64(k+1) * l.period))
}

func (l level) at(slot int) float64 {
	position := (float64(slot)+0.5)/l.period - 0.5
	k := min(max(int(position), 0), len(l.means)-2)
	return l.means[k] + (position-float64(k))*(l.means[k+1]-l.means[k])
}

// part says in which of so many equal parts of its period a slot begins.
func part(slot int, period float64, parts int) int {
	return int(float64(slot)*float64(parts)/period) % parts
}
