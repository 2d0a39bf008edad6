package calendar

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// MinWeeks is the fewest weeks that a trend is fitted to.
	MinWeeks = 4
	// mostWeeks keeps the trend that of the last year.
	mostWeeks = 52
	// trendHurst is the memory that the weeks are assumed to have. They are too few to estimate it.
	trendHurst = 0.9
	// falseGrowth is the level of the one-sided test.
	falseGrowth = 0.025
	// leastSlope, a week, is 0.5% a year. It also keeps roundoff from passing for growth.
	leastSlope = 1e-4
)

// A Trend is a line through the logarithms of the weeks' levels. Its times are in weeks from the traffic's start.
type Trend struct {
	centre       float64 // where the errors of level and slope are independent
	level, slope float64
	// The margins are half the widths of 90% intervals.
	levelMargin, slopeMargin float64
	significant              bool
}

// fitTrend is generalised least squares, with the covariance of fractional Gaussian noise.
func fitTrend(weeks []WeekLevel) *Trend {
	n := len(weeks)
	if n < MinWeeks {
		return nil
	}
	covariance := mat.NewSymDense(n, nil)
	ones, times, logs := mat.NewVecDense(n, nil), mat.NewVecDense(n, nil), mat.NewVecDense(n, nil)
	for i, week := range weeks {
		ones.SetVec(i, 1)
		times.SetVec(i, week.Middle)
		logs.SetVec(i, math.Log(week.Rate95))
		for k, earlier := range weeks[:i+1] {
			covariance.SetSym(k, i, fgnCorrelation(math.Round(week.Middle-earlier.Middle)))
		}
	}
	var factors mat.Cholesky
	var precision mat.SymDense
	if !factors.Factorize(covariance) || factors.InverseTo(&precision) != nil {
		return nil
	}
	dot := func(a, b *mat.VecDense) float64 { return mat.Inner(a, &precision, b) }

	t := &Trend{centre: dot(ones, times) / dot(ones, ones), level: dot(ones, logs) / dot(ones, ones)}
	times.AddScaledVec(times, -t.centre, ones)
	logs.AddScaledVec(logs, -t.level, ones)
	t.slope = dot(times, logs) / dot(times, times)
	logs.AddScaledVec(logs, -t.slope, times)

	student := distuv.StudentsT{Sigma: 1, Nu: float64(n - 2)}
	variance := max(0, dot(logs, logs)) / student.Nu
	slopeError := math.Sqrt(variance / dot(times, times))
	t.levelMargin = student.Quantile(0.95) * math.Sqrt(variance/dot(ones, ones))
	t.slopeMargin = student.Quantile(0.95) * slopeError
	t.significant = t.slope > max(leastSlope, student.Quantile(1-falseGrowth)*slopeError)
	return t
}

func fgnCorrelation(lag float64) float64 {
	power := func(k float64) float64 { return math.Pow(math.Abs(k), 2*trendHurst) }
	return (power(lag+1) - 2*power(lag) + power(lag-1)) / 2
}

// Growth is the share by which the traffic grows in a week, with its 90% interval.
func (t *Trend) Growth() (growth, low, high float64) {
	return math.Expm1(t.slope), math.Expm1(t.slope - t.slopeMargin), math.Expm1(t.slope + t.slopeMargin)
}

// At is the line at some time, with its 90% band.
func (t *Trend) At(week float64) (rate, low, high float64) {
	line := t.level + t.slope*(week-t.centre)
	margin := math.Hypot(t.levelMargin, t.slopeMargin*(week-t.centre))
	return math.Exp(line), math.Exp(line - margin), math.Exp(line + margin)
}

// Reaches is when a significant trend comes to a rate, and when the edges of its band do (Fieller's interval).
func (t *Trend) Reaches(rate float64) (week, early, late float64) {
	rise := math.Log(rate) - t.level
	leading := t.slope*t.slope - t.slopeMargin*t.slopeMargin
	middle := t.centre + t.slope*rise/leading
	spread := math.Hypot(t.slopeMargin*rise, t.levelMargin*math.Sqrt(leading)) / leading
	return t.centre + rise/t.slope, middle - spread, middle + spread
}

// Horizon is how many weeks past the traffic's end a date is still given.
const Horizon = 5 * 52

// A RunOut is when the trend reaches a link's rate, with a 90% range, in weeks from the traffic's start.
// A time before that start is −Inf, and one beyond the Horizon is +Inf.
type RunOut struct{ Week, Early, Late float64 }

// RunsOut returns nil unless the traffic grows.
func (o *Outlook) RunsOut(rate float64) *RunOut {
	if !o.Grows() || rate <= 0 {
		return nil
	}
	bounded := func(week float64) float64 {
		switch {
		case week < 0:
			return math.Inf(-1)
		case week > o.End()+Horizon:
			return math.Inf(1)
		}
		return week
	}
	week, early, late := o.Trend.Reaches(rate)
	return &RunOut{bounded(week), bounded(early), bounded(late)}
}

// End is the traffic's length in weeks.
func (o *Outlook) End() float64 { return inSlots(o.Length, Week) }
