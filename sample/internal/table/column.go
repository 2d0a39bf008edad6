package table

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"mfq/sample/internal/cell"
)

// A Column is what the first rows show of one column.
type Column struct {
	Index int
	Name  string
	role  cell.Role
	Shape cell.Shape
	Cells []string // those that fit the shape

	decimalComma bool
	guessedMark  bool      // nothing showed whether 1,514 has a decimal mark
	Numbers      []float64 // the finite ones, or a time of day's seconds
	Suffix       string    // the first unit written in a cell
}

// label is how a flag would name the column.
func (c *Column) label() string {
	if c.Name == "" {
		return strconv.Itoa(c.Index + 1)
	}
	return c.Name
}

// title is how a sentence would.
func (c *Column) title() string {
	if c.Name == "" {
		return "column " + c.label()
	}
	return `"` + cell.Excerpt(c.Name, 24) + `"`
}

func (c *Column) vote() cell.MarkVote {
	var vote cell.MarkVote
	if c.Shape == cell.NumberShape {
		for _, cell := range c.Cells {
			vote.Add(cell)
		}
	}
	return vote
}

// chooseMark takes the decimal mark from the column's own cells, else the table's,
// else from the separator and from whether other cells are whole numbers.
func (c *Column) chooseMark(own, table cell.MarkVote, separator byte) {
	switch {
	case own.Comma != own.Point:
		c.decimalComma = own.Comma > own.Point
	case table.Comma != table.Point:
		c.decimalComma = table.Comma > table.Point
		// Whole sizes beside 1,514 cast doubt on it.
		c.guessedMark = c.decimalComma && c.role == cell.SizeRole && own.EitherComma > 0 && own.Bare > 0
	case own.EitherComma > 0 && separator != ',':
		c.decimalComma, c.guessedMark = own.Bare == 0, true
	case separator == ';':
		c.guessedMark = own.EitherPoint > 0
		c.decimalComma = own.EitherPoint == 0 || own.Bare > 0
	}
}

// measure fills in the column's numbers from its cells.
func (c *Column) measure() {
	c.Numbers = c.Numbers[:0]
	for _, text := range c.Cells {
		if c.Shape == cell.ClockShape {
			s, _ := cell.ParseStamp(text)
			c.Numbers = append(c.Numbers, s.SinceMidnight.Seconds())
		} else if number, suffix, ok := cell.SplitNumber(text, c.decimalComma); ok && cell.IsFinite(cell.ToFloat(number)) {
			c.Numbers = append(c.Numbers, cell.ToFloat(number))
			if c.Suffix == "" {
				c.Suffix = suffix
			}
		}
	}
}

// holdsCompactDates reports whether the numbers are the likes of 20260101115955.
func (c *Column) holdsCompactDates() bool {
	return len(c.Cells) > 0 && !slices.ContainsFunc(c.Cells, func(text string) bool {
		found := cell.StampShapeOf(text)
		return found != cell.StampShape && (found != cell.DateShape || c.role != cell.TimeRole)
	})
}

func (c *Column) IsWhole() bool {
	return !slices.ContainsFunc(c.Numbers, func(x float64) bool { return x != math.Trunc(x) })
}

// Moves counts the rises and falls between numbers lag rows apart.
func (c *Column) Moves(lag int) (rises, falls int) {
	for i := lag; i < len(c.Numbers); i++ {
		if c.Numbers[i] > c.Numbers[i-lag] {
			rises++
		} else if c.Numbers[i] < c.Numbers[i-lag] {
			falls++
		}
	}
	return rises, falls
}

// Steps returns a column of the changes from each number to the next.
func Steps[T int64 | float64](numbers []T) *Column {
	steps := new(Column)
	for i := 1; i < len(numbers); i++ {
		steps.Numbers = append(steps.Numbers, float64(numbers[i]-numbers[i-1]))
	}
	return steps
}

// Climbs reports whether the numbers hardly ever fall, and often rise.
func (c *Column) Climbs() bool {
	rises, falls := c.Moves(1)
	return rises > 0 && falls*20 <= rises && rises*20 >= len(c.Numbers)
}

// trends reports whether the numbers go one way in the long run, as times do even
// when they are a little out of order or listed newest first.
func (c *Column) trends() bool {
	lag := max(1, len(c.Numbers)/8)
	rises, falls := c.Moves(lag)
	return min(rises, falls)*9 < max(rises, falls) && max(rises, falls)*2 >= len(c.Numbers)-lag
}

// IsRamp reports whether the numbers, where they do not fall, rise by one same step.
func (c *Column) IsRamp() bool {
	step := -1.0
	for _, rise := range Steps(c.Numbers).Numbers {
		if step < 0 {
			step = rise
		} else if rise >= 0 && rise != step {
			return false
		}
	}
	return true
}

// numbersRows reports whether the column counts the rows from 0 or 1, in any order.
func (c *Column) numbersRows() bool {
	const slack = 16 // frames that are coded later than the first rows go
	sorted := slices.Sorted(slices.Values(c.Numbers))
	n := len(sorted)
	return n > 0 && c.IsWhole() && sorted[0] >= 0 && sorted[0] <= 1 &&
		sorted[n-1] <= float64(n+min(slack, n/2)) && len(slices.Compact(sorted)) == n
}

// Volume adds up the cells, whatever their sign.
func (c *Column) Volume() (sum float64) {
	for _, cell := range c.Cells {
		sum += c.amountOf(cell)
	}
	return sum
}

// AmountIn is the size of a row's value, to compare rows by. With no column it is 1.
func (c *Column) AmountIn(r Row) float64 {
	if c == nil {
		return 1
	}
	return c.amountOf(r.Cell(c.Index))
}

func (c *Column) amountOf(text string) float64 {
	number, suffix, ok := cell.SplitNumber(text, c.decimalComma)
	amount := math.Abs(cell.ToFloat(number))
	if !ok || !cell.IsFinite(amount) {
		return 0
	}
	if suffix != "" {
		u, _ := cell.ParseUnit(suffix)
		amount *= u.Scale
	}
	return amount
}

// Variety counts the different cells.
func (c *Column) Variety() int { return len(slices.Compact(slices.Sorted(slices.Values(c.Cells)))) }

// IsMirrored reports whether the numbers are traffic drawn below the axis.
func (c *Column) IsMirrored() bool {
	return len(c.Numbers) > 1 && slices.Max(c.Numbers) <= 0 && slices.Min(c.Numbers) < 0
}

func (c *Column) Median() float64 {
	if len(c.Numbers) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(c.Numbers))[len(c.Numbers)/2]
}

// holdsFrameTypes reports whether the cells are a video's I, P and B.
func (c *Column) holdsFrameTypes() bool {
	return c.Shape == cell.TextShape && !slices.ContainsFunc(c.Cells, func(cell string) bool {
		return !slices.Contains([]string{"I", "P", "B", "IDR", "PB"}, strings.ToUpper(cell))
	})
}

func (c *Column) holdsOften(cell string) bool {
	first := slices.Index(c.Cells, cell)
	return first >= 0 && slices.Contains(c.Cells[first+1:], cell)
}

// examples lists a few of the column's different cells.
func (c *Column) examples() string {
	const most = 5
	var found []string
	for _, text := range c.Cells {
		if text = cell.Quote(text); len(found) < most && !slices.Contains(found, text) {
			found = append(found, text)
		}
	}
	return strings.Join(found, ", ")
}
