package plot

import (
	"math"
	"strings"
	"testing"
)

func TestValueUndoesPosition(t *testing.T) {
	for want, a := range map[float64]Axis{325: {Min: 100, Max: 1000}, 10: {Scale: Log, Min: 1, Max: 1e4}} {
		if v, at := a.Value(0.25), a.Position(want); math.Abs(v-want) > 1e-9 || math.Abs(at-0.25) > 1e-9 {
			t.Errorf("%+v: a quarter along is %g, and %g lies at %g", a, v, want, at)
		}
	}
}

func TestDataFilesHoldThePoints(t *testing.T) {
	f := Figure{Curves: []Curve{{Name: "a", X: []float64{1, 2}, Y: []float64{30, 40}, Low: []float64{29, 38}, High: []float64{31, 42}, Tentative: 1}}}
	for format, want := range map[string]string{
		"csv":  "a,1,30,29,31,false,\na,2,40,38,42,true,\n",
		"json": `"x":[1,2],"y":[30,40],"low":[29,38],"high":[31,42],"last_points_with_little_evidence":1`,
	} {
		if data, err := f.Encode(format, ""); err != nil || !strings.Contains(string(data), want) {
			t.Errorf("%s is %s (%v), want %s", format, data, err, want)
		}
	}
}
