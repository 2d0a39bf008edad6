package table

import (
	"math"
	"slices"
	"strings"
)

// readings returns the column without the odd zero that a failed poll leaves, or a
// spreadsheet's total.
func (c *column) readings() *column {
	numbers := slices.DeleteFunc(slices.Clone(c.numbers), func(x float64) bool { return x == 0 })
	if len(numbers)*4 < len(c.numbers)*3 || len(numbers) < 4 {
		return c
	}
	last, sum := len(numbers)-1, 0.0
	for _, number := range numbers[:last] {
		sum += number
	}
	if math.Abs(numbers[last]-sum) <= 1e-6*sum {
		numbers = numbers[:last]
	}
	return &column{numbers: numbers}
}

// wrapsAround reports whether the numbers come near 2^32, and their falls, taken as
// wraps, are rises like the others.
func (c *column) wrapsAround(near float64) bool {
	const modulus, likeOthers = 1 << 32, 2.5
	rises, falls := c.moves(1)
	if rises < 2 || falls == 0 || !c.isWhole() || slices.Max(c.numbers) >= modulus || slices.Max(c.numbers) < near*modulus {
		return false
	}
	var risen, wrapped float64
	for i, number := range c.numbers[1:] {
		if change := number - c.numbers[i]; change < 0 {
			wrapped += change + modulus
		} else {
			risen += change
		}
	}
	return wrapped/float64(falls) <= likeOthers*risen/float64(rises)
}

// runsAsCounter reports whether the numbers bear out a name like a counter's.
func (c *column) runsAsCounter() bool {
	mostlyRises := func(c *column) bool {
		rises, falls := c.moves(1)
		return rises >= 2 && falls*4 <= rises
	}
	readings := c.readings()
	return mostlyRises(c) || mostlyRises(readings) || readings.wrapsAround(0.7) || readings.risesFromHigh()
}

// mayBeCounter reports whether numbers of any name move as a counter's do, failed
// polls, wraps and restarts included.
func (c *column) mayBeCounter() bool {
	readings := c.readings()
	rises, falls := readings.moves(1)
	if len(readings.numbers) < rowsToJudge || readings.isRamp() {
		return falls == 0 && rises >= 4 && readings.risesFromHigh() || len(readings.numbers) >= rowsToJudge && readings.wrapsAround(0.9)
	}
	for i, number := range readings.numbers[1:] {
		if before := readings.numbers[i]; number < before && number > before/2 {
			return readings.wrapsAround(0.9)
		}
	}
	return rises*20 >= len(readings.numbers) && falls*10 <= rises || readings.wrapsAround(0.9)
}

// risesFromHigh reports whether the numbers rise, but for one restart, by steps that
// are tiny beside the first of them.
func (c *column) risesFromHigh() bool {
	const tiny = 200
	var steps column
	for i := 1; i < len(c.numbers); i++ {
		if step := c.numbers[i] - c.numbers[i-1]; step > 0 {
			steps.numbers = append(steps.numbers, step)
		} else if step < 0 && c.numbers[i] > c.numbers[i-1]/2 {
			return false
		}
	}
	_, falls := c.moves(1)
	return len(steps.numbers) >= 2 && falls <= 1 && math.Abs(c.numbers[0]) > tiny*steps.median()
}

// namesWideCounter reports whether a counter's name says that it has 64 bits.
func namesWideCounter(name string) bool {
	name = strings.ToLower(name)
	return strings.Contains(name, "hcin") || strings.Contains(name, "hcout") || strings.Contains(name, "counter64") || strings.HasSuffix(name, "_bytes_total")
}

func mayBeCounterQuestion(what string) *Choice {
	return &Choice{Question: "the values " + what + " keep rising: are they a running counter, totals (series) or rates?",
		Flag: "--kind", Choices: []string{"counter", "series", "rate"}}
}
