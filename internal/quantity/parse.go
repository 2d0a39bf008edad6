// Package quantity reads amounts of work and rates, for the readers and the analysis alike.
package quantity

import (
	"math"
	"regexp"
	"strconv"
)

var numberAndRest = regexp.MustCompile(`^\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*?)\s*$`)

// SplitNumber reads the number at the front of text, which must not be negative.
func SplitNumber(text string) (v float64, rest string, ok bool) {
	parts := numberAndRest.FindStringSubmatch(text)
	if parts == nil {
		return 0, "", false
	}
	v, err := strconv.ParseFloat(parts[1], 64)
	return math.Abs(v), parts[2], err == nil && v >= 0 && v < 1e30
}
