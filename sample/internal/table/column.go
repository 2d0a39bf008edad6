package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// A shape is what a cell, or most of a column, looks like.
type shape int

const (
	blankShape shape = iota
	textShape
	numberShape
	dateShape  // with no time
	clockShape // a time of day
	stampShape // both
	shapes
)

func shapeOf(cell string) shape {
	if isMissing(cell) {
		return blankShape
	}
	if isNumber(cell) {
		return numberShape
	}
	return stampShapeOf(cell)
}

func stampShapeOf(cell string) shape {
	switch s, ok := parseStamp(cell); {
	case !ok:
		return textShape
	case !s.hasDate:
		return clockShape
	case !s.hasClock:
		return dateShape
	}
	return stampShape
}

// fits reports whether a cell of this shape belongs in a column of the other.
// Spreadsheets leave the time off at midnight.
func (s shape) fits(column shape) bool {
	return s == column || min(s, column) == dateShape && max(s, column) == stampShape
}

// A column is what the first rows show of one column.
type column struct {
	index int
	name  string
	role  role
	shape shape
	cells []string // those that fit the shape

	decimalComma bool
	guessedMark  bool      // nothing showed whether 1,514 has a decimal mark
	numbers      []float64 // the finite ones, or a time of day's seconds
	suffix       string    // the first unit written in a cell
}

// label is how a flag would name the column.
func (c *column) label() string {
	if c.name == "" {
		return strconv.Itoa(c.index + 1)
	}
	return c.name
}

// title is how a sentence would.
func (c *column) title() string {
	if c.name == "" {
		return "column " + c.label()
	}
	return `"` + excerpt(c.name, 24) + `"`
}

func (c *column) vote() markVote {
	var vote markVote
	if c.shape == numberShape {
		for _, cell := range c.cells {
			vote.add(cell)
		}
	}
	return vote
}

// chooseMark takes the decimal mark from the column's own cells, else the table's,
// else from the separator and from whether other cells are whole numbers.
func (c *column) chooseMark(own, table markVote, separator byte) {
	switch {
	case own.comma != own.point:
		c.decimalComma = own.comma > own.point
	case table.comma != table.point:
		c.decimalComma = table.comma > table.point
		// Whole sizes beside 1,514 cast doubt on it.
		c.guessedMark = c.decimalComma && c.role == sizeRole && own.eitherComma > 0 && own.bare > 0
	case own.eitherComma > 0 && separator != ',':
		c.decimalComma, c.guessedMark = own.bare == 0, true
	case separator == ';':
		c.guessedMark = own.eitherPoint > 0
		c.decimalComma = own.eitherPoint == 0 || own.bare > 0
	}
}

// measure fills in the column's numbers from its cells.
func (c *column) measure() {
	c.numbers = c.numbers[:0]
	for _, cell := range c.cells {
		if c.shape == clockShape {
			s, _ := parseStamp(cell)
			c.numbers = append(c.numbers, s.sinceMidnight.Seconds())
		} else if number, suffix, ok := splitNumber(cell, c.decimalComma); ok && isFinite(toFloat(number)) {
			if c.numbers = append(c.numbers, toFloat(number)); c.suffix == "" {
				c.suffix = suffix
			}
		}
	}
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// holdsCompactDates reports whether the numbers are the likes of 20260101115955.
func (c *column) holdsCompactDates() bool {
	return len(c.cells) > 0 && !slices.ContainsFunc(c.cells, func(cell string) bool {
		found := stampShapeOf(cell)
		return found != stampShape && (found != dateShape || c.role != timeRole)
	})
}

func (c *column) isWhole() bool {
	return !slices.ContainsFunc(c.numbers, func(x float64) bool { return x != math.Trunc(x) })
}

// moves counts the rises and falls between numbers lag rows apart.
func (c *column) moves(lag int) (rises, falls int) {
	for i := lag; i < len(c.numbers); i++ {
		if c.numbers[i] > c.numbers[i-lag] {
			rises++
		} else if c.numbers[i] < c.numbers[i-lag] {
			falls++
		}
	}
	return rises, falls
}

// climbs reports whether the numbers hardly ever fall, and often rise.
func (c *column) climbs() bool {
	rises, falls := c.moves(1)
	return rises > 0 && falls*20 <= rises && rises*20 >= len(c.numbers)
}

// trends reports whether the numbers go one way in the long run, as times do even
// when they are a little out of order or listed newest first.
func (c *column) trends() bool {
	lag := max(1, len(c.numbers)/8)
	rises, falls := c.moves(lag)
	return min(rises, falls)*9 < max(rises, falls) && max(rises, falls)*2 >= len(c.numbers)-lag
}

// isRamp reports whether the numbers, where they do not fall, rise by one same step.
func (c *column) isRamp() bool {
	step := -1.0
	for i := 1; i < len(c.numbers); i++ {
		if rise := c.numbers[i] - c.numbers[i-1]; step < 0 {
			step = rise
		} else if rise >= 0 && rise != step {
			return false
		}
	}
	return true
}

// numbersRows reports whether the column counts the rows from 0 or 1, in any order.
func (c *column) numbersRows() bool {
	const slack = 16 // frames that are coded later than the first rows go
	sorted := slices.Sorted(slices.Values(c.numbers))
	n := len(sorted)
	return n > 0 && c.isWhole() && sorted[0] >= 0 && sorted[0] <= 1 &&
		sorted[n-1] <= float64(n+min(slack, n/2)) && len(slices.Compact(sorted)) == n
}

// volume adds up the cells, whatever their sign.
func (c *column) volume() (sum float64) {
	for _, cell := range c.cells {
		sum += c.amountOf(cell)
	}
	return sum
}

// amountIn is the size of a row's value, to compare rows by. With no column it is 1.
func (c *column) amountIn(r row) float64 {
	if c == nil {
		return 1
	}
	return c.amountOf(r.cell(c.index))
}

func (c *column) amountOf(cell string) float64 {
	number, suffix, ok := splitNumber(cell, c.decimalComma)
	amount := math.Abs(toFloat(number))
	if !ok || !isFinite(amount) {
		return 0
	}
	if suffix != "" {
		u, _ := parseUnit(suffix)
		amount *= u.scale
	}
	return amount
}

// variety counts the different cells.
func (c *column) variety() int { return len(slices.Compact(slices.Sorted(slices.Values(c.cells)))) }

// isMirrored reports whether the numbers are traffic drawn below the axis.
func (c *column) isMirrored() bool {
	return len(c.numbers) > 1 && slices.Max(c.numbers) <= 0 && slices.Min(c.numbers) < 0
}

func (c *column) median() float64 {
	if len(c.numbers) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(c.numbers))[len(c.numbers)/2]
}

// holdsFrameTypes reports whether the cells are a video's I, P and B.
func (c *column) holdsFrameTypes() bool {
	return c.shape == textShape && !slices.ContainsFunc(c.cells, func(cell string) bool {
		return !slices.Contains([]string{"I", "P", "B", "IDR", "PB"}, strings.ToUpper(cell))
	})
}

func (c *column) holdsOften(cell string) bool {
	first := slices.Index(c.cells, cell)
	return first >= 0 && slices.Contains(c.cells[first+1:], cell)
}

// examples lists a few of the column's different cells.
func (c *column) examples() string {
	const most = 5
	var found []string
	for _, cell := range c.cells {
		if cell = quote(cell); len(found) < most && !slices.Contains(found, cell) {
			found = append(found, cell)
		}
	}
	return strings.Join(found, ", ")
}
