package plot

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"mfq/views/canvas"
)

func TestTicksAreRoundAndCarryUnits(t *testing.T) {
	for want, a := range map[string]Axis{
		"1 kB,10 kB,100 kB,1 MB":   {Scale: Log, Notation: Prefixed, Unit: "B", Min: 1e3, Max: 1e6},
		"1e-8,1e-6,1e-4,0.01,1":    {Scale: Log, Notation: Power, Min: 1e-8, Max: 1},
		"0,1 min,2 min,3 min":      {Notation: Time, Max: 220},
		"100 ms,1 s,10 s,1 min":    {Scale: Log, Notation: Time, Min: 0.04, Max: 90},
		"0,0.2,0.4,0.6":            {Max: 0.7},
		"0.9,0.5,0.1,0.01,1e-4":    {Scale: Weibull, Notation: Power, Min: 1e-5, Max: 0.9},
		"100.1 s,100.2 s,100.3 s,": {Notation: Time, Min: 100.05, Max: 100.39},
	} {
		var labels []string
		for _, tick := range a.ticks(5) {
			labels = append(labels, tick.label)
		}
		if got := strings.Join(labels, ","); got != strings.TrimSuffix(want, ",") {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAnAxisHoldsUntilTheDataIsFarAway(t *testing.T) {
	held := Axis{Scale: Log, Min: 1e3, Max: 1e6}
	if got := (Axis{Scale: Log, Min: 1e3, Max: 1e7}).Holding(held); got != held {
		t.Errorf("moved to %v", got)
	}
	if got := (Axis{Scale: Log, Min: 1e6, Max: 1e9}).Holding(held); got == held {
		t.Error("held an axis that shows none of the data")
	}
}

func drawn(f Figure, style Style, w, h int) (whole, area canvas.Canvas) {
	whole = canvas.New(w, h, canvas.Theme{ASCII: style == ASCII})
	return whole, f.Draw(whole, style)
}

func TestEveryStylePutsACurveWhereTheAxesSay(t *testing.T) {
	f := Figure{X: Axis{Scale: Log, Min: 1, Max: 100}, Y: Axis{Scale: Log, Min: 0.01, Max: 1}, Curves: []Curve{
		{X: []float64{1, 100}, Y: []float64{1, 0.01}, Measured: true, Ink: canvas.Blue},
	}}
	for _, style := range []Style{Braille, Lines, ASCII} {
		whole, area := drawn(f, style, 50, 17)
		for _, at := range [][2]int{{0, 0}, {area.W / 2, area.H / 2}, {area.W - 1, area.H - 1}} {
			if r, ink := area.Get(at[0], at[1]); r == ' ' || ink != canvas.Blue {
				t.Errorf("%s: the curve is not at %v:\n%s", style, at, whole)
			}
		}
		if r, _ := area.Get(area.W-1, 0); r != ' ' {
			t.Errorf("%s: a stray mark:\n%s", style, whole)
		}
	}
}

func TestAnyNumbersAtAnySizeStayInTheBox(t *testing.T) {
	numbers := rapid.OneOf(rapid.Float64(), rapid.Float64Range(-1, 2), rapid.SampledFrom([]float64{0, math.Inf(1), math.Inf(-1), math.NaN()}))
	rapid.Check(t, func(r *rapid.T) {
		n := rapid.IntRange(0, 6).Draw(r, "points")
		c := Curve{Name: "c", Marker: '●', Shape: Shape(rapid.IntRange(0, int(Envelope)).Draw(r, "shape")),
			X: rapid.SliceOfN(numbers, n+1, n+1).Draw(r, "x"), Y: rapid.SliceOfN(numbers, n, n).Draw(r, "y")}
		scale := Scale(rapid.IntRange(0, 1).Draw(r, "scale"))
		f := Figure{X: Axis{Min: 0.1, Max: 1, Scale: scale}, Y: Axis{Min: 0.1, Max: 0.9, Scale: scale}, Curves: []Curve{c}}
		w, h := rapid.IntRange(2, 60).Draw(r, "width"), rapid.IntRange(2, 20).Draw(r, "height")
		whole, _ := drawn(f, rapid.SampledFrom([]Style{Braille, Lines}).Draw(r, "style"), w, h)
		for y := 1; y < h-1; y++ {
			if edge, _ := whole.Get(w-1, y); edge != '│' {
				r.Fatalf("the border is broken:\n%s", whole)
			}
		}
	})
}

func TestFilesKeepTextAsTextAndRecordTheirOrigin(t *testing.T) {
	const name, origin = `=cmd|"<script>&τ₀`, "mfq plot tails '<a & b>' --seed 1"
	f := Figure{Title: name, Caption: name, X: Axis{Name: name, Max: 2}, Y: Axis{Max: 2},
		Curves: []Curve{{Name: name, Marker: 'n', X: []float64{0, 1}, Y: []float64{1.5, math.Inf(1)}}}}
	encode := func(format string) []byte {
		data, err := f.Encode(format, origin)
		if err != nil {
			t.Fatal(err)
		}
		return data
	}

	var texts string
	for decoder := xml.NewDecoder(bytes.NewReader(encode("svg"))); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts += string(text)
		}
	}
	if !strings.Contains(texts, name) || !strings.Contains(texts, origin) {
		t.Errorf("the SVG's text is %q", texts)
	}

	rows, err := csv.NewReader(bytes.NewReader(encode("csv"))).ReadAll()
	if err != nil || rows[1][0] != "'"+name || rows[1][2] != "1.5" || rows[1][6] != origin || rows[2][2] != "" {
		t.Errorf("CSV %q, %v", rows, err)
	}
	var document struct {
		Command string
		Curves  []struct{ Y []*float64 }
	}
	if err := json.Unmarshal(encode("json"), &document); err != nil || document.Command != origin || document.Curves[0].Y[1] != nil {
		t.Errorf("JSON %+v, %v", document, err)
	}
	picture := encode("png")
	if _, err := png.Decode(bytes.NewReader(picture)); err != nil || !bytes.Contains(picture, []byte(origin)) {
		t.Errorf("PNG: %v", err)
	}
	if pdf := encode("pdf"); !bytes.HasPrefix(pdf, []byte("%PDF")) || !bytes.Contains(pdf, []byte("/Subject ("+origin+")")) {
		t.Error("the PDF lacks its origin")
	}
}
