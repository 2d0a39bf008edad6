// Package calendar finds the daily and weekly cycles in traffic, and takes them out.
// A series is the work in each slot, and a period is in slots and need not be whole.
package calendar

import (
	"fmt"
	"strconv"
	"time"

	"mfq/internal/notation"
)

// The periods that are looked for.
const (
	Day  = 24 * time.Hour
	Week = 7 * Day
)

const (
	// minRepeats is the fewest whole periods in which a cycle can be told from the traffic around it.
	minRepeats = 3
	// minPeriod is the fewest slots in a period.
	minPeriod = 2
)

// A Choice says which cycle to take out. The zero value is "auto": those that are found.
type Choice struct {
	None   bool
	Period time.Duration
	Slots  float64 // the period, where it is not given as a time
}

// IsPeriod says whether the choice names a period.
func (c Choice) IsPeriod() bool { return c.Period > 0 || c.Slots > 0 }

// String writes the choice as --cycle takes it.
func (c Choice) String() string {
	switch {
	case c.None:
		return "none"
	case c.Period > 0:
		return notation.Flag(c.Period)
	case c.Slots > 0:
		return strconv.FormatFloat(c.Slots, 'f', -1, 64) + "slots"
	}
	return "auto"
}

// Candidates are those of a day and a week that so many slots could show. A slot of 0 means no clock.
func Candidates(slots int, slot time.Duration) (periods []time.Duration) {
	for _, period := range []time.Duration{Day, Week} {
		// At minPeriod slots a cycle has no phase, and the test for one needs it.
		if slot > 0 && inSlots(period, slot) > minPeriod && float64(slots) >= minRepeats*inSlots(period, slot) {
			periods = append(periods, period)
		}
	}
	return periods
}

func inSlots(period, slot time.Duration) float64 { return float64(period) / float64(slot) }

// Periods are the cycles to take out of x, the shortest first. It fails if x cannot show a period that was named.
func (c Choice) Periods(x []float64, slot time.Duration) (periods []float64, err error) {
	switch {
	case c.None:
		return nil, nil
	case c.IsPeriod():
		return c.named(len(x), slot)
	}
	for _, candidate := range Candidates(len(x), slot) {
		if period := inSlots(candidate, slot); repeats(x, period) {
			periods = append(periods, period)
		}
	}
	return periods, nil
}

func (c Choice) named(slots int, slot time.Duration) ([]float64, error) {
	period := c.Slots
	if c.Period > 0 && slot == 0 {
		return nil, fmt.Errorf("--cycle %s is a time, but the traffic has no clock: give --slot, or a period such as 288slots", c)
	}
	if c.Period > 0 {
		period = inSlots(c.Period, slot)
	}
	if period < minPeriod {
		return nil, fmt.Errorf("--cycle %s is shorter than %d slots: give a longer period or a shorter slot", c, minPeriod)
	}
	if float64(slots) < minRepeats*period {
		return nil, fmt.Errorf("--cycle %s must repeat %d times to be taken out, and the traffic is too short for that: give a shorter period, or --cycle none", c, minRepeats)
	}
	return []float64{period}, nil
}
