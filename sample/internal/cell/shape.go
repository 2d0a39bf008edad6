package cell

// A Shape is what a cell, or most of a column, looks like.
type Shape int

const (
	BlankShape Shape = iota
	TextShape
	NumberShape
	DateShape  // with no time
	ClockShape // a time of day
	StampShape // both
	Shapes
)

func ShapeOf(cell string) Shape {
	if IsMissing(cell) {
		return BlankShape
	}
	if IsNumber(cell) {
		return NumberShape
	}
	return StampShapeOf(cell)
}

func StampShapeOf(cell string) Shape {
	switch s, ok := ParseStamp(cell); {
	case !ok:
		return TextShape
	case !s.HasDate:
		return ClockShape
	case !s.hasClock:
		return DateShape
	}
	return StampShape
}

// Fits reports whether a cell of this shape belongs in a column of the other.
// Spreadsheets leave the time off at midnight.
func (s Shape) Fits(column Shape) bool {
	return s == column || min(s, column) == DateShape && max(s, column) == StampShape
}

func IsDatum(cell string) bool { return ShapeOf(cell) > TextShape }
