package plot

import (
	"strings"
	"testing"
)

func TestAPictureNamesEachCurveAndBandOnce(t *testing.T) {
	x := []float64{0, 0.3, 0.6}
	line := func(name, band string, y float64) Curve {
		return Curve{Name: name, Band: band, X: x, Y: []float64{y, y, y}, Low: []float64{0, 0, 0}, High: []float64{1, 1, 1}}
	}
	f := Figure{X: Axis{Max: 1}, Y: Axis{Max: 1},
		Curves: []Curve{line("trace, measured", "", 0.2), line("model, simulated", "", 0.5), line("needed", "90% range", 0.8)}}
	svg, err := f.Encode("svg", "")
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{"trace, measured", "model, simulated", "needed", "shaded: 95% interval", "shaded: 90% range"} {
		if n := strings.Count(string(svg), text); n != 1 {
			t.Errorf("%q is written %d times", text, n)
		}
	}
	for i := range f.Curves {
		f.Curves[i].Low, f.Curves[i].High = nil, nil
	}
	if svg, _ = f.Encode("svg", ""); strings.Contains(string(svg), "shaded") {
		t.Error("a band is named, and there is none")
	}
}
