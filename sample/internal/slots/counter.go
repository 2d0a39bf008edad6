package slots

import (
	"fmt"
	"math"
	"slices"
	"time"

	"mfq/internal/notation"
)

const (
	likeOthers   = 4   // a rise up to this many times the largest plain one is plausible
	unlikeOthers = 100 // and one over this many times is not traffic
	fewestRises  = 8   // to know what the others are like
)

// A counter is the readings of a running total.
type counter struct {
	readings   []float64
	at         func(reading int) int64 // nil if they are one step apart
	step       time.Duration           // 0 if unknown
	neverWraps bool

	modulus, largest float64
	plainRises       int
}

// rises returns how much the counter grew between readings.
func (c *counter) rises(result *Result) ([]float64, error) {
	if len(c.readings) < 2 {
		return nil, fmt.Errorf("%w: a counter needs at least two readings", ErrEmpty)
	}
	c.measure()
	work := make([]float64, len(c.readings)-1)
	var wraps, resets, slips, failed int64
	for from := 0; from < len(work); {
		to := c.nextGood(from)
		failed += int64(to - from - 1)
		before, after := c.readings[from], c.readings[to]
		rise := after - before
		switch {
		case from == 0 && before == 0 && c.isNoRise(after):
			rise = 0
			failed++
		case rise >= 0:
		case c.wraps(before, after, to-from):
			rise += c.modulus
			wraps++
		case c.isNoRise(after):
			rise = 0
			slips++
		default:
			rise = after
			resets++
		}
		c.share(work, from, to, rise)
		from = to
	}
	for _, note := range []struct {
		count        int64
		noun, format string
	}{
		{failed, "polls", "%s gave 0 and the counter then carried on, which was taken as a gap in the readings and not a reset"},
		{wraps, "times", fmt.Sprintf("the counter wrapped at 2^%.0f, %%s; the rise was carried over", math.Log2(c.modulus))},
		{resets, "times", "the counter fell %s, which was taken as a reset to zero"},
		{slips, "times", "the counter fell %s without going back to zero; those steps count as no traffic"},
	} {
		if note.count > 0 {
			result.warn(fmt.Sprintf(note.format, notation.Counted(note.count, note.noun)))
		}
	}
	if highest := slices.Max(c.readings); highest > math.Exp2(53) {
		result.warn(fmt.Sprintf("the counter is above 2^53, so each rise is rounded by up to %s", notation.Number(highest/math.Exp2(52))))
	}
	c.evenOutRefreshes(work, result)
	return work, nil
}

// measure finds the modulus, and the largest rise that involves no reading of zero.
func (c *counter) measure() {
	if c.modulus = math.Exp2(32); slices.Max(c.readings) >= c.modulus {
		c.modulus = math.Exp2(64)
	}
	for i, reading := range c.readings[1:] {
		if before := c.readings[i]; before != 0 && reading > before {
			c.largest = max(c.largest, reading-before)
			c.plainRises++
		}
	}
}

// isNoRise reports whether a reading is far too high to have grown from zero in a step.
func (c *counter) isNoRise(reading float64) bool {
	return c.plainRises >= fewestRises && reading > unlikeOthers*c.largest
}

// wraps reports whether a fall, taken as a wrap, implies a rise like the others.
func (c *counter) wraps(before, after float64, steps int) bool {
	rise := after - before + c.modulus
	return !c.neverWraps && rise >= 0 && rise <= max(likeOthers*c.largest*float64(steps), math.Exp2(32)/256)
}

// nextGood returns the next reading, passing over zeros from which the counter carries on.
func (c *counter) nextGood(from int) int {
	before, to := c.readings[from], from+1
	if before == 0 {
		return to
	}
	for to < len(c.readings)-1 && c.readings[to] == 0 {
		to++
	}
	after := c.readings[to]
	if after >= before && after > c.largest || after > 0 && after < before && (c.wraps(before, after, to-from) || c.isNoRise(after)) {
		return to
	}
	return from + 1
}

// share spreads a rise evenly over the time between two readings.
func (c *counter) share(work []float64, from, to int, rise float64) {
	for i := from; i < to; i++ {
		work[i] = rise / float64(to-from)
		if c.at != nil && to-from > 1 && c.at(to) > c.at(from) {
			work[i] = rise * float64(c.at(i+1)-c.at(i)) / float64(c.at(to)-c.at(from))
		}
	}
}

// evenOutRefreshes gives each jump to the period before it, if the counter is
// refreshed more slowly than it is read.
func (c *counter) evenOutRefreshes(work []float64, result *Result) {
	period := refreshPeriod(work)
	if period == 0 {
		return
	}
	longest, from := int(math.Ceil(period)), 0
	for i, rise := range work {
		if rise != 0 {
			if i+1-from > longest+max(1, longest/10) {
				from = i + 1 - longest // it was idle before that
			}
			c.share(work, from, i+1, rise)
			from = i + 1
		}
	}
	every := notation.Number(period) + " rows"
	if c.step > 0 {
		every = notation.Duration(time.Duration(period * float64(c.step)))
	}
	result.warn("the counter moves only every " + every + ", so each jump was spread over the time before it; finer bursts are unseen")
}

// refreshPeriod returns the steady number of steps from one jump to the next, or 0.
func refreshPeriod(work []float64) float64 {
	const sampled, run = 1 << 14, 8
	var jumps []int
	for i := 0; i < len(work) && len(jumps) < sampled; i++ {
		if work[i] != 0 {
			jumps = append(jumps, i)
		}
	}
	// usual returns the median distance between jumps lag apart, and the largest share
	// of distances in a band around it.
	usual := func(lag int, band func(median int) int) (median int, share float64) {
		distances := make([]int, len(jumps)-lag)
		for i := range distances {
			distances[i] = jumps[i+lag] - jumps[i]
		}
		slices.Sort(distances)
		median = distances[len(distances)/2]
		for low, width := median-band(median), band(median); low <= median; low += max(1, width/2) {
			first, _ := slices.BinarySearch(distances, low)
			end, _ := slices.BinarySearch(distances, low+width+1)
			share = max(share, float64(end-first)/float64(len(distances)))
		}
		return median, share
	}
	if len(jumps) < 4 {
		return 0
	}
	if steps, share := usual(1, func(median int) int { return median / 5 }); steps > 1 && (share == 1 || share >= 0.75 && len(jumps) > 2*run) {
		return float64(steps)
	}
	// A period that is no whole number of steps is steady only over several jumps.
	if len(jumps) > 4*run {
		if steps, share := usual(run, func(median int) int { return 1 + median/50 }); steps >= run*5/4 && share >= 0.9 {
			return float64(steps) / run
		}
	}
	return 0
}
