package slots

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"mfq/internal/notation"
)

// A stray is further from all other records than strayGap, and than straySpans times their span.
const (
	strayGap   = int64(24 * time.Hour)
	straySpans = 20
)

func extentOf(records []Record) extent {
	e := noExtent
	for _, r := range records {
		e = extent{min(e.first, r.At), max(e.last, r.At)}
	}
	return e
}

func (e extent) distance(at int64) int64 { return max(e.first-at, at-e.last) }

func (e extent) isFar(at int64) bool {
	d := e.distance(at)
	return d > strayGap && d/straySpans > e.last-e.first
}

func sortedByTime(records []Record) []Record {
	byTime := func(a, b Record) int { return cmp.Compare(a.At, b.At) }
	if slices.IsSortedFunc(records, byTime) {
		return records
	}
	sorted := slices.Clone(records)
	slices.SortFunc(sorted, byTime)
	return sorted
}

// withoutStrays splits off the few records, up to 1% at each end, that lie far
// from the rest.
func withoutStrays(records []Record) (core, strays []Record) {
	const fewestToJudge = 4
	if e := extentOf(records); len(records) < fewestToJudge || e.last-e.first <= int64(24*time.Hour) {
		return records, nil
	}
	sorted := sortedByTime(records)
	low := min(1+len(sorted)/100, mostOutliers/4)
	high := len(sorted) - 1 - low
	for {
		inner := extent{sorted[low].At, sorted[high].At}
		switch {
		case low > 0 && !inner.isFar(sorted[low-1].At):
			low--
		case high < len(sorted)-1 && !inner.isFar(sorted[high+1].At):
			high++
		default:
			return sorted[low : high+1], slices.Concat(sorted[:low], sorted[high+1:])
		}
	}
}

func warnStrays(result *Result, strays []Record, rest extent) {
	if len(strays) > 0 {
		result.fault(fmt.Sprintf("left out %s with a stray timestamp, %s from the rest of the trace",
			notation.Counted(int64(len(strays)), result.Noun), notation.Duration(time.Duration(rest.distance(strays[0].At)))))
	}
}

// warnSilence points out one empty stretch that takes most of the series.
func warnSilence(result *Result) {
	const fewestSlots = 64
	longest, end, run := 0, 0, 0
	for i, value := range result.Values {
		run++
		if value != 0 {
			run = 0
		}
		if run > longest {
			longest, end = run, i+1
		}
	}
	if n := len(result.Values); n >= fewestSlots && longest > n*2/3 && longest < n {
		slot := int64(result.Slot)
		result.warn(fmt.Sprintf("nothing arrives from %s to %s, which is %d%% of the trace; pick a part with --from and --to",
			notation.Duration(time.Duration(int64(end-longest)*slot)), notation.Duration(time.Duration(int64(end)*slot)), 100*longest/n))
	}
}

// tickOf estimates the resolution of the clock that stamped the records.
func tickOf(records []Record) int64 {
	const sampled, fewestShort, shortTicks = 1 << 14, 50, 8
	gaps := make([]int64, 0, min(len(records), sampled))
	var common int64
	for i := 1; i < len(records) && len(gaps) < sampled; i++ {
		if gap := abs(records[i].At - records[i-1].At); gap > 0 {
			gaps = append(gaps, gap)
			common = gcd(common, gap)
		}
	}
	if len(gaps) < fewestShort {
		// So few gaps may share a factor by chance: trust only its decimal zeros.
		tick := int64(1)
		for common > 0 && common%(tick*10) == 0 && tick < int64(time.Second) {
			tick *= 10
		}
		return tick
	}
	// A tick such as 1/1024 s is rounded when written, and shows only as short gaps
	// that gather at multiples of the shortest.
	shortest := slices.Min(gaps)
	short, whole, single := 0, 0, 0
	for _, gap := range gaps {
		if ticks := float64(gap) / float64(shortest); ticks < shortTicks {
			short++
			if math.Abs(ticks-math.Round(ticks)) < 0.05 {
				whole++
			}
			if ticks < 1.5 {
				single++
			}
		}
	}
	if short >= fewestShort && whole >= short*98/100 && single < short {
		return shortest
	}
	return common
}

// Even reports whether the records look like the rows of a regular series.
func Even(records []Record) bool {
	core, _ := withoutStrays(records)
	_, even := stepOf(sortedByTime(core))
	return even
}

// mayBeEven spares most events the sorting of all their records.
func mayBeEven(records []Record) bool {
	const sampled = 4096
	return len(records) <= sampled || Even(records[:sampled]) || Even(records[len(records)-sampled:])
}

// stepOf returns the usual spacing of sorted records, 0 if they share one
// timestamp, and whether nearly all lie a whole number of such steps apart.
func stepOf(sorted []Record) (step int64, even bool) {
	const jitter, sampled = 0.05, 1 << 14
	var gaps []int64
	for i := 1; i < len(sorted); i += 1 + len(sorted)/sampled {
		if gap := sorted[i].At - sorted[i-1].At; gap > 0 {
			gaps = append(gaps, gap)
		}
	}
	if len(gaps) == 0 {
		return 0, false
	}
	slices.Sort(gaps)
	usual := gaps[(len(gaps)-1)/2]
	var single, whole int
	var spanned, steps int64
	for i := 1; i < len(sorted); i++ {
		gap := sorted[i].At - sorted[i-1].At
		ratio := float64(gap) / float64(usual)
		if nearest := math.Round(ratio); nearest >= 1 && math.Abs(ratio-nearest) <= jitter {
			whole++
			if nearest == 1 {
				single++
				spanned, steps = spanned+gap, steps+1
			}
		}
	}
	n := len(sorted) - 1
	even = n >= 2 && single*10 >= n*6 && whole*100 >= n*95
	if !even {
		return roundWithin(usual, usual/50), false
	}
	// The mean is known to about the spread of the gaps over the root of their number.
	spread := min(gaps[len(gaps)*55/100], usual+usual/20) - gaps[len(gaps)/20]
	tolerance := 2 * float64(min(spread, usual/20)) / math.Sqrt(float64(steps))
	return roundWithin((spanned+steps/2)/steps, max(int64(tolerance), usual/20000)), true
}

// roundWithin returns a time of at most three figures within tolerance of ns, or else ns.
func roundWithin(ns, tolerance int64) int64 {
	for power := int64(1e18); power >= 1 && ns/power < 1000; power /= 10 {
		if round := (ns/power + ns%power*2/power) * power; round > 0 && abs(round-ns) <= tolerance {
			return round
		}
	}
	return ns
}

func abs(n int64) int64 { return max(n, -n) }

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
