package causes

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"
)

const (
	// falseAlarms bounds how often random times are given a period.
	falseAlarms = 1e-3
	// mostBeats is the most periods that the gap behind a trial period may span.
	mostBeats = 6
	// loosest is the part of a period by which a gap may miss a whole number of them.
	loosest = 0.1
)

// Period is the steady period at which some times recur, or 0. Beats may be missed, and some
// times may be strays. The times are known to within a resolution.
//
// It tries whole fractions of each gap between neighbours. A random gap lies within e periods
// of a whole number of them with probability 2e, which gives the chance that so many fit so well.
func Period(times []float64, resolution float64) (period float64) {
	times = slices.Sorted(slices.Values(times))
	var gaps []float64
	for i := 1; i < len(times); i++ {
		gaps = append(gaps, times[i]-times[i-1])
	}
	if len(gaps) < 3 {
		return 0
	}
	// One gap fits by construction, so the evidence is in the n others.
	n, median := len(gaps)-1, slices.Sorted(slices.Values(gaps))[len(gaps)/2]
	best := math.Log(falseAlarms / float64(len(gaps)*mostBeats))
	misses := make([]float64, len(gaps))
	for _, gap := range gaps {
		for beats := 1.0; beats <= mostBeats; beats++ {
			trial := gap / beats
			if trial <= 0 || median > mostBeats*trial {
				break
			}
			for i, g := range gaps {
				misses[i] = max(miss(g, trial), resolution/trial, 1e-9)
			}
			slices.Sort(misses)
			for k := max(2, (n+1)/2); k <= n && misses[k] <= loosest; k++ {
				if chance := combin.LogGeneralizedBinomial(float64(n), float64(k)) + float64(k)*math.Log(2*misses[k]); chance < best {
					best, period = chance, refine(gaps, trial, misses[k])
				}
			}
		}
	}
	if period == 0 {
		return 0
	}
	return cmp.Or(longerCycle(times, period), period)
}

// longerCycle is the least lag at which the times recur clearly more often than at a period, or 0. Senders
// that share a cycle at different phases can seem to have a shorter one.
func longerCycle(times []float64, period float64) float64 {
	const neighbours, standardErrors = 16, 3
	var lags []float64
	for i, t := range times {
		for _, later := range times[i+1 : min(len(times), i+1+neighbours)] {
			if lag := later - t; lag > 1.5*period && lag < (times[len(times)-1]-times[0])/4 {
				lags = append(lags, lag)
			}
		}
	}
	slices.Sort(lags)
	usual, _ := recurrence(times, period, loosest*period)
	for _, lag := range lags {
		share, mean := recurrence(times, lag, loosest*period)
		both := (share + usual) / 2
		if share > 0.5 && share-usual > standardErrors*math.Sqrt(2*both*(1-both)/float64(len(times))) {
			_, mean = recurrence(times, mean, 2*loosest*period) // the first lag to pass lies at the edge of those that do
			return mean
		}
	}
	return 0
}

// recurrence is the share of some sorted times that have another about a lag later, and the mean lag to those.
func recurrence(times []float64, lag, tolerance float64) (share, mean float64) {
	var tried, found float64
	for _, t := range times {
		at, _ := slices.BinarySearch(times, t+lag)
		if at == len(times) {
			break
		}
		tried++
		nearest := times[at]
		if t+lag-times[at-1] < nearest-t-lag {
			nearest = times[at-1]
		}
		if math.Abs(nearest-t-lag) <= tolerance {
			found++
			mean += (nearest - t - mean) / found
		}
	}
	return found / max(1, tried), mean
}

// miss is how far a gap is from a whole number of periods, at least one, in periods.
func miss(gap, period float64) float64 { return math.Abs(gap/period - max(1, math.Round(gap/period))) }

// refine is the mean period over the gaps that fit. A stray can happen to fit a fraction of the
// true period, so it takes the largest multiple of the trial that suits most of those gaps.
func refine(gaps []float64, trial, tolerance float64) float64 {
	fitting := slices.DeleteFunc(slices.Clone(gaps), func(gap float64) bool { return miss(gap, trial) > tolerance })
	for multiple := mostBeats; ; multiple-- {
		time, beats, count := 0.0, 0, 0
		for _, gap := range fitting {
			if n := int(math.Round(gap / trial)); n%multiple == 0 {
				time, beats, count = time+gap, beats+n/multiple, count+1
			}
		}
		if 4*count >= 3*len(fitting) {
			return time / float64(beats)
		}
	}
}

// PeriodOfWorst is the Period of the first few of some bursts' times, the worst first. It
// tries longer lists first, since they miss fewer beats.
func PeriodOfWorst(times []float64, resolution float64) float64 {
	for count := len(times); count >= 4; count /= 2 {
		if period := Period(times[:count], resolution); period > 0 {
			return period
		}
	}
	return 0
}

// A Burst is when a queue began to build, when it peaked, and how high.
type Burst struct{ Start, Peak, Backlog float64 }

// ThatMatter cuts a list of bursts, the worst first, where they become too small to say when trouble recurs:
// at a tenth of the worst or, once there are enough for a period, at a sharp fall.
func ThatMatter(bursts []Burst) []Burst {
	const least, sharpFall, enough = 0.1, 3, 4
	for i, b := range bursts {
		if b.Backlog < least*bursts[0].Backlog || i >= enough && sharpFall*b.Backlog < bursts[i-1].Backlog {
			return bursts[:i]
		}
	}
	return bursts
}

// PeriodOfBursts applies Period or PeriodOfWorst to the starts of some bursts or, failing that, to
// their peaks. A small burst just before a large one moves its start.
func PeriodOfBursts(bursts []Burst, resolution float64, find func(times []float64, resolution float64) float64) float64 {
	var starts, peaks []float64
	for _, b := range bursts {
		starts = append(starts, b.Start)
		peaks = append(peaks, b.Peak)
	}
	if period := find(starts, resolution); period > 0 {
		return period
	}
	return find(peaks, resolution)
}
