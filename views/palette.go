package views

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"mfq/analysis"
	"mfq/model"
	"mfq/views/canvas"
	"mfq/views/plot"
)

// The trace and the model look the same in every figure.
var (
	traceLook = plot.Curve{Name: "trace", Ink: canvas.Strong, Marker: '●', Measured: true, About: "measured on the trace itself."}
	modelLook = plot.Curve{Name: "model", Role: plot.Model, Ink: canvas.Orange, Marker: '■', About: "the model in the sidebar. It speaks for a trace only as far as the two agree."}
)

func sourceLook(s *analysis.Source) plot.Curve {
	if s.IsModel {
		return modelLook
	}
	return traceLook
}

func through(look plot.Curve, x, y []float64) plot.Curve {
	look.X, look.Y = x, y
	return look
}

const arrivalsCurve, theoryCurve = "arrivals", "theory"

var methodLooks = map[string]plot.Curve{
	analysis.Replay: traceLook, analysis.Simulated: modelLook, arrivalsCurve: {Ink: canvas.Sky, Marker: '×', Measured: true},
	analysis.Steady: {Ink: canvas.Strong, Marker: 's', Measured: true},
	"multiscale":    {Ink: canvas.Blue, Marker: '▲'}, "multifractal": {Ink: canvas.Green, Marker: '◆'},
	"norros": {Ink: canvas.Pink, Marker: 'n'}, "fbm": {Ink: canvas.Gold, Marker: 'f'},
	"msq-mwm": {Ink: canvas.Violet, Marker: 'm'}, "cdtsq-mwm": {Ink: canvas.Red, Marker: 'c'},
	"msq-wig": {Ink: canvas.Green, Marker: 'w'}, "cdtsq-wig": {Ink: canvas.Gold, Marker: 'd'},
	"ctsq": {Ink: canvas.Sky, Marker: 't'}, "hoo": {Ink: canvas.Pink, Marker: 'h'},
	"power-law": {Ink: canvas.Gold, Marker: 'l'}, "poisson": {Ink: canvas.Sky, Marker: 'p'},
	"mono-0.8": {Ink: canvas.Blue, Marker: '8'}, "mono-0.9": {Ink: canvas.Pink, Marker: '9'},
	"up-mod": {Ink: canvas.Red, Marker: 'u'}, "down-mod": {Ink: canvas.Blue, Marker: 'v'},
	theoryCurve: {Ink: canvas.Green, Marker: '▲'}, "beta-fit": {Ink: canvas.Violet, Marker: 'b'},
}

// curveLook gives a formula one colour; applied to the model beside a trace, it has
// a hollow or capital marker.
func curveLook(c *analysis.Curve) plot.Curve {
	look, ok := methodLooks[c.Method]
	if !ok {
		look = plot.Curve{Ink: canvas.Violet, Marker: rune(c.Method[0])}
	}
	look.Name = c.Method
	if c.OfModel {
		look.Role = plot.Model
	}
	if c.Key != c.Method {
		look.Name = "model " + c.Method
		look.Marker = secondMarker(look.Marker)
	}
	if c.Err != nil {
		look.Absent = c.Err.Error()
	}
	return look
}

// tailLook is curveLook, with names that tell a share of arrivals from one of time where a trace has both.
func tailLook(r *analysis.Result, c *analysis.Curve) plot.Curve {
	look := curveLook(c)
	noun := r.Subject().Noun
	if class := slices.Index(r.Station.Classes, c.Class); class >= 0 {
		look.Ink, look.Marker = classInks[class%len(classInks)], rune('1'+class)
		look.Name, look.ShortName = c.Class, "class "+string(look.Marker)
	} else if c.Method != arrivalsCurve && r.Station.NoWait != nil {
		look.Name += ", total backlog"
	} else if c.Method == arrivalsCurve {
		look.Name, look.ShortName = "share of "+noun, noun
	} else if c.Method == analysis.Replay && noun != "" {
		look.Name, look.ShortName = "replay, of time", "replay"
	} else if c.Method == theoryCurve {
		look.Name = r.Model.Textbook.Name
	}
	return look
}

var classInks = []canvas.Ink{canvas.Green, canvas.Pink, canvas.Gold, canvas.Violet, canvas.Red, canvas.Blue, canvas.Orange}

// seriesLooks tell apart the members of a family, such as several q or several loads.
var seriesLooks = []plot.Curve{
	{Ink: canvas.Blue, Marker: '●'}, {Ink: canvas.Green, Marker: '▲'}, {Ink: canvas.Pink, Marker: '■'},
	{Ink: canvas.Gold, Marker: '◆'}, {Ink: canvas.Violet, Marker: '×'},
}

// briefSpec names a model and the parameters that shape it.
func briefSpec(spec model.Spec) string {
	return strings.TrimSpace(spec.Model.Name + " " + shapeParams(spec))
}

func shapeParams(spec model.Spec) string {
	var words []string
	for _, p := range spec.Model.Params {
		if p.Name != "mean" && p.Name != "levels" && (!p.Detail || spec.Has(p.Name)) {
			words = append(words, p.Symbol+"="+analysis.SI(spec.Get(p.Name), ""))
		}
	}
	return strings.Join(words, " ")
}

// secondMarker is the hollow or capital counterpart of a marker.
func secondMarker(r rune) rune {
	return cmp.Or(map[rune]rune{'●': '○', '▲': '△', '■': '□', '◆': '◇', '×': '+', '8': 'E', '9': 'G'}[r], unicode.ToUpper(r))
}
