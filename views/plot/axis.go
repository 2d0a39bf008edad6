package plot

import (
	"math"
	"strings"
	"time"

	"mfq/internal/notation"
)

// A Scale spaces an axis.
type Scale int

// On a Weibull scale, −ln(−ln P), a tail exp(−b^k) against log b is straight.
const (
	Linear Scale = iota
	Log
	Weibull
)

// A Notation is how an axis writes its numbers.
type Notation int

// The notations.
const (
	Plain    Notation = iota
	Prefixed          // 10 kB, with Axis.Unit
	Time              // values are seconds: 20 ms, 5 min
	Power             // 1e-3, 0.1, 10, 1e5
	factor            // ×3, ÷10, on a log axis with 1 in its middle
)

// An Axis maps values from Min to Max.
type Axis struct {
	Name     string
	Unit     string
	Scale    Scale
	Notation Notation
	Min, Max float64
	// Names, one a line, label the values 1, 2, 3 and so on, in place of numbers.
	Names string
	// Zero, if set, is the date of 0 on a linear axis of Time. The ticks are then dates and times of day in its zone.
	Zero   time.Time
	Counts bool // keeps the ticks at whole numbers
}

func (a Axis) stretch(v float64) float64 {
	switch a.Scale {
	case Log:
		return math.Log(v)
	case Weibull:
		return -math.Log(-math.Log(min(v, 1)))
	}
	return v
}

// farOutside stands for any value that lies off the axis without limit.
const farOutside = 1000

// Position is 0 at Min and 1 at Max. It is always finite.
func (a Axis) Position(v float64) float64 {
	lo := a.stretch(a.Min)
	at := (a.stretch(v) - lo) / (a.stretch(a.Max) - lo)
	if math.IsNaN(at) {
		return -farOutside
	}
	return max(-farOutside, min(farOutside, at))
}

// Value is the inverse of Position on a linear or a log axis.
func (a Axis) Value(position float64) float64 {
	if a.Scale == Log {
		return a.Min * math.Pow(a.Max/a.Min, position)
	}
	return a.Min + position*(a.Max-a.Min)
}

// Samples is n values evenly spaced along the axis.
func (a Axis) Samples(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = a.Value(float64(i) / float64(n-1))
	}
	return values
}

// Spanning returns the axis with round ends that take in every value it can show.
func (a Axis) Spanning(lists ...[]float64) Axis {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, list := range lists {
		for _, v := range list {
			if s := a.stretch(v); !math.IsNaN(s) && !math.IsInf(s, 0) {
				lo, hi = min(lo, v), max(hi, v)
			}
		}
	}
	if lo > hi {
		lo, hi = 1, 1
	}
	if a.Scale == Log {
		a.Min = math.Pow(10, math.Floor(math.Log10(lo)+1e-9))
		a.Max = max(10*a.Min, math.Pow(10, math.Ceil(math.Log10(hi)-1e-9)))
		return a
	}
	if hi-lo <= 1e-9*math.Abs(hi) {
		hi = lo + max(1, math.Abs(lo))
	}
	step := roundStep((hi - lo) / 10)
	a.Min, a.Max = math.Floor(lo/step+1e-9)*step, math.Ceil(hi/step-1e-9)*step
	return a
}

// Holding keeps the ends of an earlier axis, so that the eye sees the curves move
// and not the frame. It lets go when the data has gone far from it, or when one of
// the values that must stay in view would not.
func (a Axis) Holding(earlier Axis, must ...float64) Axis {
	if a.Name != earlier.Name || a.Unit != earlier.Unit || a.Scale != earlier.Scale || a.Notation != earlier.Notation {
		return a
	}
	lo, hi := earlier.Position(a.Min), earlier.Position(a.Max)
	if lo < -0.8 || hi > 1.8 || min(hi, 1)-max(lo, 0) < 0.1 {
		return a
	}
	for _, v := range must {
		if at := earlier.Position(v); at > 1+1e-9 || at < -1e-9 && at > -farOutside {
			return a
		}
	}
	return earlier
}

// roundStep is the least of 1, 2, 5, 10, … that is at least step.
func roundStep(step float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(step)))
	for _, m := range []float64{1, 2, 5} {
		if m*decade >= step*(1-1e-9) {
			return m * decade
		}
	}
	return 10 * decade
}

type tick struct {
	at    float64 // position
	label string
}

// origin is what ticks count from: 0, or a round time just before a window that is so
// narrow and so late that its own times would take many digits.
func (a Axis) origin() float64 {
	width := a.Max - a.Min
	if a.Notation != Time || a.Scale != Linear || width <= 0 || width > minute || a.Min < 5000*width {
		return 0
	}
	round := math.Pow(10, math.Ceil(math.Log10(width)-1e-3))
	return math.Floor(a.Min/round+1e-6) * round
}

// title is the name, with the origin if there is one.
func (a Axis) title() string {
	if !a.Zero.IsZero() {
		return a.datedTitle()
	}
	if origin := a.origin(); origin > 0 {
		return a.Name + " after " + notation.Instant(origin, a.Max-a.Min)
	}
	return a.Name
}

const minute, hour, day = 60, 3600, 86400

// ticks returns about the given number of round values, or fewer.
func (a Axis) ticks(most int) []tick {
	if a.Notation == factor {
		return a.factorTicks(most)
	}
	most = max(2, most)
	if a.Names != "" {
		return a.namedTicks(most)
	}
	if !a.Zero.IsZero() {
		return a.dateTicks(most)
	}
	var values []float64
	step, origin := 0.0, a.origin()
	a.Min, a.Max = a.Min-origin, a.Max-origin
	switch {
	case a.Scale == Weibull:
		values = []float64{0.99, 0.9, 0.5, 0.1, 1e-2, 1e-4, 1e-8, 1e-16}
	case a.Scale == Log:
		values = a.logTicks(most)
	default:
		step = a.linearStep((a.Max - a.Min) / float64(most))
		if a.Counts {
			step = math.Ceil(step)
		}
		for k, n := math.Ceil(a.Min/step-1e-9), 0; n <= most+1; k, n = k+1, n+1 {
			values = append(values, k*step+0)
		}
	}
	var ticks []tick
	for _, v := range values {
		if at := a.Position(v); at > -1e-6 && at < 1+1e-6 {
			ticks = append(ticks, tick{at, a.label(v, step)})
		}
	}
	return ticks
}

func (a Axis) namedTicks(most int) (ticks []tick) {
	names := strings.Split(a.Names, "\n")
	for i := 0; i < len(names); i += (len(names)-1)/most + 1 {
		ticks = append(ticks, tick{a.Position(float64(i + 1)), names[i]})
	}
	return ticks
}

func (a Axis) linearStep(least float64) float64 {
	if a.Notation != Time || least <= 20 {
		return roundStep(least)
	}
	for _, step := range []float64{30, minute, 2 * minute, 5 * minute, 10 * minute, 30 * minute, hour, 2 * hour, 6 * hour, 12 * hour} {
		if step >= least {
			return step
		}
	}
	return day * max(1, roundStep(least/day))
}

func (a Axis) logTicks(most int) (values []float64) {
	first, last := int(math.Floor(math.Log10(a.Min)+1e-9)), int(math.Ceil(math.Log10(a.Max)-1e-9))
	decades := math.Log10(a.Max / a.Min)
	every, multiples := max(1, int(math.Ceil(decades/float64(most)-1e-9))), []float64{1}
	if decades <= 2.01 && float64(most) >= 3*decades || decades < 1.5 {
		multiples = []float64{1, 2, 5}
	}
	for power := first; power <= last; power++ {
		for _, m := range multiples {
			v := m * math.Pow(10, float64(power))
			if a.Notation == Time && power >= 2 && power <= 6 {
				v = m * []float64{minute, 10 * minute, 2 * hour, day, 10 * day}[power-2]
			}
			if power%every == 0 {
				values = append(values, v)
			}
		}
	}
	return values
}

// label writes v. On a linear axis, step is the gap between ticks.
func (a Axis) label(v, step float64) string {
	switch {
	case v == 0:
		return "0"
	case a.Notation == Power && (v <= 1e-3 || v >= 1e3):
		return notation.TickPower(v)
	case a.Notation == Time:
		return notation.TickSeconds(v, step)
	case a.Notation == Prefixed:
		return notation.TickSI(v, a.Unit)
	}
	return notation.Tick(v)
}
