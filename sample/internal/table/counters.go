package table

import (
	"math"
	"slices"
	"strings"
)

// readings returns the column without the odd zero that a failed poll leaves, or a
// spreadsheet's total.
func (c *Column) readings() *Column {
	numbers := slices.DeleteFunc(slices.Clone(c.Numbers), func(x float64) bool { return x == 0 })
	if len(numbers)*4 < len(c.Numbers)*3 || len(numbers) < 4 {
		return c
	}
	last, sum := len(numbers)-1, 0.0
	for _, number := range numbers[:last] {
		sum += number
	}
	if math.Abs(numbers[last]-sum) <= 1e-6*sum {
		numbers = numbers[:last]
	}
	return &Column{Numbers: numbers}
}

// wrapsAround reports whether the numbers come near 2^32, and their falls, taken as
// wraps, are rises like the others.
func (c *Column) wrapsAround(near float64) bool {
	const modulus, likeOthers = 1 << 32, 2.5
	rises, falls := c.Moves(1)
	if rises < 2 || falls == 0 || !c.IsWhole() || slices.Max(c.Numbers) >= modulus || slices.Max(c.Numbers) < near*modulus {
		return false
	}
	var risen, wrapped float64
	for _, change := range Steps(c.Numbers).Numbers {
		if change < 0 {
			wrapped += change + modulus
		} else {
			risen += change
		}
	}
	return wrapped/float64(falls) <= likeOthers*risen/float64(rises)
}

// RunsAsCounter reports whether the numbers bear out a name like a counter's.
func (c *Column) RunsAsCounter() bool {
	mostlyRises := func(c *Column) bool {
		rises, falls := c.Moves(1)
		return rises >= 2 && falls*4 <= rises
	}
	readings := c.readings()
	return mostlyRises(c) || mostlyRises(readings) || readings.wrapsAround(0.7) || readings.risesFromHigh()
}

// MayBeCounter reports whether numbers of any name move as a counter's do, failed
// polls, wraps and restarts included.
func (c *Column) MayBeCounter() bool {
	readings := c.readings()
	rises, falls := readings.Moves(1)
	if len(readings.Numbers) < RowsToJudge || readings.IsRamp() {
		return falls == 0 && rises >= 4 && readings.risesFromHigh() || len(readings.Numbers) >= RowsToJudge && readings.wrapsAround(0.9)
	}
	for i, number := range readings.Numbers[1:] {
		if before := readings.Numbers[i]; number < before && number > before/2 {
			return readings.wrapsAround(0.9)
		}
	}
	return rises*20 >= len(readings.Numbers) && falls*10 <= rises || readings.wrapsAround(0.9)
}

// risesFromHigh reports whether the numbers rise, but for one restart, by steps that
// are tiny beside the first of them.
func (c *Column) risesFromHigh() bool {
	const tiny = 200
	var steps Column
	for i := 1; i < len(c.Numbers); i++ {
		if step := c.Numbers[i] - c.Numbers[i-1]; step > 0 {
			steps.Numbers = append(steps.Numbers, step)
		} else if step < 0 && c.Numbers[i] > c.Numbers[i-1]/2 {
			return false
		}
	}
	_, falls := c.Moves(1)
	return len(steps.Numbers) >= 2 && falls <= 1 && math.Abs(c.Numbers[0]) > tiny*steps.Median()
}

// namesWideCounter reports whether a counter's name says that it has 64 bits.
func namesWideCounter(name string) bool {
	name = strings.ToLower(name)
	return strings.Contains(name, "hcin") || strings.Contains(name, "hcout") || strings.Contains(name, "counter64") || strings.HasSuffix(name, "_bytes_total")
}

func MayBeCounterQuestion(what string) *Choice {
	return &Choice{Question: "the values " + what + " keep rising: are they a running counter, totals (series) or rates?",
		Flag: "--kind", Choices: []string{"counter", "series", "rate"}}
}
