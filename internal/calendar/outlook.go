package calendar

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"
)

// billingPeriod is what a 95th percentile is usually taken of: means over five minutes.
const billingPeriod = 5 * time.Minute

// An Outlook is what days or weeks of traffic say of the day's shape and the weeks ahead. Rates are work per slot.
type Outlook struct {
	Length   time.Duration
	BusyHour *BusyHour // nil without dates or a daily cycle
	Weeks    []WeekLevel
	Trend    *Trend // nil with fewer than MinWeeks
}

// A BusyHour is the hour of the day with the highest mean over all days.
type BusyHour struct {
	Hour int // in the zone of the traffic's start
	Mean float64
}

// A WeekLevel is one week's 95th percentile.
type WeekLevel struct {
	Middle float64 // in weeks from the traffic's start
	Rate95 float64
}

// Survey returns nil for traffic of under three days. A zero start means no dates.
func Survey(x []float64, slot time.Duration, start time.Time) *Outlook {
	seconds := float64(len(x)) * slot.Seconds()
	if slot > Day || seconds < minRepeats*Day.Seconds() || seconds > time.Duration(math.MaxInt64).Seconds() {
		return nil
	}
	o := &Outlook{Length: time.Duration(len(x)) * slot}
	size := max(1, int(billingPeriod/slot))
	means := make([]float64, len(x)/size)
	for i := range means {
		means[i] = stat.Mean(x[i*size:(i+1)*size], nil)
	}
	step := time.Duration(size) * slot
	if !start.IsZero() && step <= time.Hour && repeats(means, inSlots(Day, step)) {
		o.BusyHour = busyHour(means, step, start)
	}
	o.Weeks = weekLevels(means, inSlots(Week, step))
	o.Trend = fitTrend(o.Weeks)
	return o
}

// Grows says whether the trend is more than long memory could explain.
func (o *Outlook) Grows() bool { return o != nil && o.Trend != nil && o.Trend.significant }

func busyHour(means []float64, step time.Duration, start time.Time) *BusyHour {
	var sums, counts [24]float64
	for i, mean := range means {
		hour := start.Add(time.Duration(i)*step + step/2).Hour()
		sums[hour] += mean
		counts[hour]++
	}
	busiest := &BusyHour{}
	for hour, sum := range sums {
		if mean := sum / max(1, counts[hour]); mean > busiest.Mean {
			busiest = &BusyHour{hour, mean}
		}
	}
	return busiest
}

// weekLevels counts whole weeks back from the end. It leaves out those with no traffic, as when a monitor was down.
func weekLevels(means []float64, week float64) (levels []WeekLevel) {
	for back := min(mostWeeks, int(float64(len(means))/week)); back > 0; back-- {
		from := len(means) - int(float64(back)*week)
		to := len(means) - int(float64(back-1)*week)
		rate := stat.Quantile(0.95, stat.Empirical, slices.Sorted(slices.Values(means[from:to])), nil)
		if rate > 0 {
			levels = append(levels, WeekLevel{float64(from+to) / 2 / week, rate})
		}
	}
	return levels
}

// Date is the day that is so many weeks after start. It is empty if start is zero or the weeks are infinite.
func Date(start time.Time, weeks float64) string {
	if start.IsZero() || math.IsInf(weeks, 0) {
		return ""
	}
	return time.Unix(start.Unix()+int64(weeks*Week.Seconds()), 0).In(start.Location()).Format(time.DateOnly)
}
