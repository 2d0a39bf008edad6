package views

import (
	"cmp"
	"fmt"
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
	"multiscale":    {Ink: canvas.Blue, Marker: '▲'}, "multifractal": {Ink: canvas.Violet, Marker: 'q'},
	"cascade": {Ink: canvas.Green, Marker: '◆'}, "norros": {Ink: canvas.Pink, Marker: 'n'}, "fbm": {Ink: canvas.Gold, Marker: 'f'},
	"msq-mwm": {Ink: canvas.Green, Marker: 'm'}, "cdtsq-mwm": {Ink: canvas.Red, Marker: 'c'},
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

// tailLook names a tail for what it is, and then by its method. Data files keep the method's name.
func tailLook(r *analysis.Result, c *analysis.Curve) plot.Curve {
	look := curveLook(c)
	noun, whose := r.Subject().Noun, "trace"
	if c.OfModel {
		whose = "model"
	}
	measured := whose + ", " + howKnown(&analysis.Source{IsModel: c.OfModel})
	beside := ""
	if r.Trace != nil {
		beside = "model "
	}
	look.Series = look.Name
	switch class := slices.Index(r.Station.Classes, c.Class); {
	case class >= 0:
		look.Ink, look.Marker = classInks[class%len(classInks)], rune('1'+class)
		look.Name, look.ShortName, look.Series = c.Class, "class "+string(look.Marker), c.Class
	case c.Method == arrivalsCurve:
		look.Name, look.ShortName, look.Series = measured+" ("+noun+")", noun, "share of "+noun
	case r.Station.NoWait != nil:
		look.Name += ", total backlog"
		look.Series = look.Name
	case c.Method == analysis.Replay && noun != "":
		look.Name, look.ShortName, look.Series = measured+" (time)", "trace", "replay, of time"
	case c.Method == analysis.Replay:
		look.Name, look.ShortName = measured, "trace"
	case c.Method == analysis.Simulated:
		look.Name, look.ShortName = measured, beside+"simulated"
	case c.Method == analysis.Steady:
		look.Name, look.ShortName = "model, steady state", "steady"
	default:
		method := c.Method
		if c.Method == theoryCurve {
			method, look.Series = r.Model.Textbook.Name, r.Model.Textbook.Name
		}
		verb := "predicted"
		if c.Eq4 != nil && c.Variant == nil {
			verb = "bounded"
		}
		look.Name, look.ShortName = whose+", "+verb+" ("+method+")", strings.Replace(look.Name, c.Method, method, 1)
		if c == r.Curve("predicted") && !slices.Contains(r.Scenario.Curves, c.Key) { // one asked for by name keeps it
			look.ShortName = "predicted"
			if c.OfModel {
				look.ShortName = beside + look.ShortName
			}
			if c.OfModel && r.Trace != nil && c.Eq4 == nil { // it looks the same for every model
				look.Ink, look.Marker = canvas.Green, '◇'
			}
		}
	}
	return look
}

func howKnown(src *analysis.Source) string {
	if src.IsModel {
		return "simulated"
	}
	return "measured"
}

// nearness says how far one curve typically lies from another, given the factor between them.
func nearness(what string, factor float64, from string) string {
	if factor < 10 {
		return fmt.Sprintf("%s is %.0f%% from %s", what, 100*(factor-1), from)
	}
	return fmt.Sprintf("%s is ×%s from %s", what, analysis.Number(model.Round(factor, 2)), from)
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
