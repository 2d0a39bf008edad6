// Package views turns a Result into what people see: figures, tables, whole screens,
// and reports as text, JSON or CSV.
package views

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views/canvas"
	"mfq/views/plot"
)

// A Scene is a result, with what is needed to draw it in step with earlier ones.
type Scene struct {
	*analysis.Result
	Pinned *analysis.Result // drawn faintly behind; may be nil
	Frames Frames           // nil to fit the axes afresh

	imposed *[2]plot.Axis // the axes of the figure that a pinned result is drawn into
}

// Frames remembers each figure's axes, so that they hold still.
type Frames map[string][2]plot.Axis

// frame holds a figure's axes, unless that would cut off the measured values given.
func (s Scene) frame(name string, x, y plot.Axis, measuredX, measuredY []float64) (plot.Axis, plot.Axis) {
	if s.imposed != nil {
		return s.imposed[0], s.imposed[1]
	}
	if held, ok := s.Frames[name]; ok {
		x, y = x.Holding(held[0], measuredX...), y.Holding(held[1], measuredY...)
	}
	if s.Frames != nil {
		s.Frames[name] = [2]plot.Axis{x, y}
	}
	return x, y
}

// Figure builds one of Figures.
func (s Scene) Figure(name string) plot.Figure {
	p, _ := findPanel(name)
	f := p.figure(s)
	f.Caption = strings.Join(s.settings(), " · ")
	if s.Pinned == nil || p.unpinned || f.Empty != "" || s.Pinned.Units.Work != s.Units.Work {
		return f
	}
	var faint []plot.Curve
	old := p.figure(Scene{Result: s.Pinned, imposed: &[2]plot.Axis{f.X, f.Y}})
	if p.pinned != nil {
		old.Curves = p.pinned(s, &f, old)
	}
	for _, c := range old.Curves {
		if len(c.Y) > 0 && c.Shape != plot.Dotted && c.Shape != plot.Points {
			faint = append(faint, plot.Curve{X: c.X, Y: c.Y, Ink: canvas.Muted, Shape: c.Shape, Tentative: c.Tentative, Faint: true})
		}
	}
	if faint != nil {
		faint[0].Name, faint[0].ShortName = "pinned: "+s.pinnedAs(), "pinned"
		if s.curedSincePinned() != nil {
			faint[0].ShortName = "before the cure"
		}
	}
	f.Curves = append(f.Curves, faint...)
	return f
}

// pinnedAs is what was different about the pinned result.
func (s Scene) pinnedAs() string {
	now := s.settings()
	changed := slices.DeleteFunc(Scene{Result: s.Pinned}.settings(), func(part string) bool { return slices.Contains(now, part) })
	if cured := s.curedSincePinned(); cured != nil {
		// The load and the fitted model move with a cure, so they count only if the user has moved them too.
		old := Scene{Result: s.Pinned}
		sameLink, sameModel := s.Units.Rate(s.Service) == old.Units.Rate(old.Service), s.Scenario.Spec().String() == old.Scenario.Spec().String()
		changed = append(cured, slices.DeleteFunc(changed, func(part string) bool {
			return sameLink && part == old.link() || sameModel && old.Model != nil && part == old.modelName()
		})...)
	}
	return cmp.Or(strings.Join(changed, ", "), "the same settings")
}

// curedSincePinned names the traffic that the pinned result still has, or has unpaced.
func (s Scene) curedSincePinned() (parts []string) {
	now, then := s.Scenario.Input, s.Pinned.Scenario.Input
	for _, pattern := range now.Without {
		if !slices.Contains(then.Without, pattern) {
			parts = append(parts, "with "+sample.Printable(pattern))
		}
	}
	for _, pace := range now.Pace {
		pattern := pace[:max(0, strings.LastIndexByte(pace, '@'))]
		if !slices.ContainsFunc(then.Pace, func(old string) bool { return strings.HasPrefix(old, pattern+"@") }) {
			parts = append(parts, sample.Printable(pattern)+" unpaced")
		}
	}
	return parts
}

func (s Scene) modelName() string { return "model " + briefSpec(s.Spec) }

func (s Scene) link() string {
	return fmt.Sprintf("load %s at %s", analysis.Number(s.Load), s.Units.Rate(s.Service))
}

// settings are the parts of a caption.
func (s Scene) settings() (parts []string) {
	if s.Trace != nil {
		parts = append(parts, s.Trace.Series.Name)
	}
	if s.Units.Slot > 0 {
		parts = append(parts, "slot "+s.Units.Time(1))
	}
	parts = append(parts, s.link())
	for _, pattern := range s.Scenario.Input.Without {
		parts = append(parts, "without "+sample.Printable(pattern))
	}
	for _, pace := range s.Scenario.Input.Pace {
		parts = append(parts, "paced "+sample.Printable(pace))
	}
	if sc := s.Scenario; sc.Grow > 0 || sc.Copies > 1 || sc.Shuffle > 0 {
		parts = append(parts, analysis.Scenario{Grow: sc.Grow, Copies: sc.Copies, Shuffle: sc.Shuffle}.Command())
	}
	if s.Model != nil {
		parts = append(parts, s.modelName(), fmt.Sprintf("seed %d", s.Scenario.RandomSeed()))
	}
	return parts
}

// Export writes a figure in one of plot.Formats.
func (s Scene) Export(w io.Writer, figure, format string) error {
	data, err := s.Figure(figure).Encode(format, s.origin(figure))
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

// origin is the command that makes a figure again, with the model and seed spelt out.
func (s Scene) origin(figure string) string {
	sc := s.Scenario
	sc.View, sc.Plot, sc.Style = "", "", ""
	sc.Seed, sc.SeedSet = sc.RandomSeed(), true
	if sc.Model = analysis.Tuned(s.Spec, sc.Spec()); !sc.Rate.IsSet() && !sc.Model.Takes("lambda") {
		sc.Load = s.Load
	}
	return sc.Command("mfq", "plot", figure)
}

func style(sc analysis.Scenario) plot.Style { return plot.Style(cmp.Or(sc.Style, analysis.Styles[0])) }

func (s Scene) workAxis(name string, scale plot.Scale) plot.Axis {
	if s.Units.WorkSymbol() == "" {
		name += ", " + s.Units.Work
	}
	return plot.Axis{Name: name, Unit: s.Units.WorkSymbol(), Scale: scale, Notation: plot.Prefixed}
}

// rateAxis also returns the factor from work per slot to its unit.
func (s Scene) rateAxis(scale plot.Scale) (plot.Axis, float64) {
	factor, unit := s.Units.RateScale()
	if s.Units.WorkSymbol() == "" {
		unit = s.Units.Work + unit
	}
	return plot.Axis{Name: "rate, " + unit, Scale: scale, Notation: plot.Prefixed}, factor
}

// timeAxis also returns the factor from slots to its unit.
func (s Scene) timeAxis(name string, scale plot.Scale) (plot.Axis, float64) {
	if s.Units.Slot == 0 {
		return plot.Axis{Name: name + ", slots", Scale: scale, Notation: plot.Prefixed}, 1
	}
	return plot.Axis{Name: name, Scale: scale, Notation: plot.Time}, s.Units.Slot.Seconds()
}

// mapped applies a change of unit.
func mapped[T int | ~float64](values []T, convert func(float64) float64) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = convert(float64(v))
	}
	return out
}

func times[T int | ~float64](values []T, factor float64) []float64 {
	return mapped(values, func(v float64) float64 { return v * factor })
}

// fitted gives a figure axes that take in all of its curves, and holds them.
func (s Scene) fitted(name string, f plot.Figure) plot.Figure {
	var xs, ys, measured []float64
	for _, c := range f.Curves {
		if xs, ys = append(xs, c.X...), append(ys, c.Y...); c.Measured {
			measured = append(measured, c.Y...)
		}
	}
	f.X, f.Y = s.frame(name, f.X.Spanning(xs), f.Y.Spanning(ys), nil, measured)
	return f
}
