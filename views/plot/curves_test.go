package plot

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"mfq/views/canvas"
)

// powerLaws is a reference, a copy of it, and a curve three times as high.
func powerLaws() Figure {
	f := Figure{X: Axis{Scale: Log, Min: 1, Max: 1000}, Y: Axis{Scale: Log, Notation: Power, Min: 1e-4, Max: 1}, Curves: []Curve{
		{Name: "truth", Ink: canvas.Blue, Marker: 'T', Reference: true, Measured: true},
		{Name: "copy", Ink: canvas.Red, Marker: 'C', About: "the same again."}, {Name: "triple", Ink: canvas.Green, Marker: 'H'}}}
	for i, height := range []float64{0.1, 0.1, 0.3} {
		f.Curves[i].X = f.X.Samples(40)
		for _, x := range f.Curves[i].X {
			f.Curves[i].Y = append(f.Curves[i].Y, height/x)
		}
	}
	return f
}

func cellsByInk(c canvas.Canvas) map[canvas.Ink]int {
	cells := map[canvas.Ink]int{}
	for i := range c.W * c.H {
		if r, ink := c.Get(i%c.W, i/c.W); r != ' ' {
			cells[ink]++
		}
	}
	return cells
}

// The measured line keeps its colour, and the one beneath shows by its markers.
func TestLinesThatCoincideAreBothSeen(t *testing.T) {
	for _, style := range []Style{Braille, Lines, ASCII} {
		inside := powerLaws().Draw(canvas.New(80, 30, canvas.Theme{Colour: true, ASCII: style == ASCII}), style)
		if cells := cellsByInk(inside); cells[canvas.Blue] < inside.W*3/4 || strings.Count(inside.String(), "C") < 3 || cells[canvas.Red] > inside.W/4 {
			t.Errorf("%s: cells by ink are %v:\n%s", style, cells, inside)
		}
		_, inside = drawn(powerLaws(), style, 80, 30)
		if text := inside.String(); min(strings.Count(text, "T"), strings.Count(text, "C")) < 3 || !strings.Contains(text, "H triple") {
			t.Errorf("%s: markers or labels are missing without colour:\n%s", style, text)
		}
	}
}

func TestTheStripPutsEachCurveAtItsRatio(t *testing.T) {
	whole, _ := drawn(powerLaws(), Braille, 80, 30)
	_, strip, _ := strings.Cut(whole.String(), "ratio to truth")
	for label, marker := range map[string]string{"×3┤": "H", "×1┤": "C"} {
		_, row, _ := strings.Cut(strip, label)
		row, _, _ = strings.Cut(row, "\n")
		if !strings.Contains(row, marker) {
			t.Errorf("no %s at %s:\n%s", marker, label, whole)
		}
	}
}

func TestTheFocusDimsTheOthersAndExplains(t *testing.T) {
	f, whole := powerLaws(), canvas.New(80, 30, canvas.Theme{Colour: true})
	f.Curves[1].Focused = true
	inside := f.Draw(whole, Braille)
	if cells := cellsByInk(inside); cells[canvas.Red] < inside.W || cells[canvas.Blue]+cells[canvas.Green] > 0 || !strings.Contains(whole.String(), "the same again.") {
		t.Errorf("cells by ink are %v:\n%s", cells, whole)
	}
}

func TestTicksFallOnWholeRows(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		a := Axis{Min: -rapid.Float64Range(0, 50).Draw(r, "min"), Max: rapid.Float64Range(1, 500).Draw(r, "max")}
		if rapid.Bool().Draw(r, "log") {
			a = Axis{Scale: Log, Min: math.Pow10(-rapid.IntRange(3, 12).Draw(r, "decades")), Max: 1}
		}
		rows := rapid.IntRange(10, 50).Draw(r, "rows")
		wider, ticks := a.onRows(rows)
		if wider.Position(a.Min) < -1e-5 || wider.Position(a.Max) > 1+1e-5 || len(ticks) < 2 || !evenlySpaced(ticks) {
			r.Fatalf("%v became %v with ticks %v", a, wider, ticks)
		}
		for _, tick := range ticks {
			value, err := strconv.ParseFloat(tick.label, 64)
			if row := wider.Position(value) * float64(rows-1); err != nil || math.Abs(row-math.Round(row)) > 1e-4 {
				r.Fatalf("%s is at row %g", tick.label, row)
			}
		}
	})
}

func TestTheStripPointsToCurvesOffItsScale(t *testing.T) {
	for times, want := range map[float64][2]bool{1: {}, 1e3: {true, false}, 1e-3: {false, true}} {
		f := powerLaws()
		floats.Scale(times, f.Curves[1].Y)
		whole, _ := drawn(f, Braille, 80, 30)
		_, strip, _ := strings.Cut(whole.String(), "ratio to truth")
		if got := [2]bool{strings.Contains(strip, "^"), strings.Contains(strip, "v")}; got != want {
			t.Errorf("at %g times the reference, above and below are %v:\n%s", times, got, whole)
		}
	}
}

func TestLonePointsInOneCellAreBothSeen(t *testing.T) {
	for _, x := range []float64{0, 0.5, 1} {
		f := Figure{X: Axis{Max: 1}, Y: Axis{Max: 1}}
		for _, marker := range "N@" {
			f.Curves = append(f.Curves, Curve{Shape: Points, Marker: marker, X: []float64{x}, Y: []float64{0.5}})
		}
		if _, inside := drawn(f, Braille, 60, 20); !strings.Contains(inside.String(), "N@") && !strings.Contains(inside.String(), "@N") {
			t.Errorf("at %g:\n%s", x, inside)
		}
	}
}
