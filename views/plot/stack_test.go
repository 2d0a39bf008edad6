package plot

import (
	"strings"
	"testing"

	"mfq/views/canvas"
)

func TestAStackIsToldApartWithoutColour(t *testing.T) {
	layer := func(name string, fill rune, y ...float64) Curve {
		return Curve{Name: name, Marker: fill, Shape: Stacked, X: []float64{0, 1, 2}, Y: y}
	}
	f := Figure{X: Axis{Max: 2}, Y: Axis{Max: 8}, Curves: []Curve{layer("a", Solid, 2.5, 0), layer("b", Hatched, 2, 0), layer("c", Pale, 3, 1.5)}}
	for _, c := range []struct {
		theme       canvas.Theme
		left, right string // from the top down
	}{{canvas.Theme{}, " ░░░▚▚███", "       ░░"}, {canvas.Theme{ASCII: true}, " :::%%###", "       ::"}} {
		inside := f.Draw(canvas.New(40, 14, c.theme), Braille)
		for x, want := range map[int]string{2: c.left, inside.W - 2: c.right} {
			var column strings.Builder
			for y := range inside.H {
				r, _ := inside.Get(x, y)
				column.WriteRune(r)
			}
			if column.String() != want {
				t.Errorf("column %d is %q, want %q", x, column.String(), want)
			}
		}
	}
}

func TestANarrowLateWindowCountsFromARoundTime(t *testing.T) {
	a := Axis{Name: "time", Notation: Time, Min: 200.0112, Max: 200.0132}
	got := a.title() + ":"
	for _, tick := range a.ticks(4) {
		got += " " + tick.label
	}
	if want := "time after 200.01 s: 1.5 ms 2 ms 2.5 ms 3 ms"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
