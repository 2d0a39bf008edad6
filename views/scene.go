// Package views turns a Result into what people see: figures, tables, whole screens
// and reports.
package views

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/internal/notation"
	"mfq/internal/playback"
	"mfq/sample"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

// A Scene is a result, with what is needed to draw it in step with earlier ones.
type Scene struct {
	*analysis.Result
	Pinned *analysis.Result // drawn faintly behind; may be nil
	Frames Frames           // nil to fit the axes afresh
	Hold   []analysis.Hold  // ends of axes, which overrule Frames
	Focus  string           // the curve to bring forward, from NextFocus; empty for none

	// Player is the queue in motion, for the Watch view.
	Player *playback.Player

	// Family, if set, is drawn in place of Result in each figure that its members have.
	Family []Member

	inFamily bool // the figure is a member's, and will be drawn on wider axes
	inLesson bool
	small    bool           // the screen has room for one plot only
	imposed  *[2]plot.Axis  // the axes of the figure that a pinned result is drawn into
	ends     *analysis.Hold // the one of Hold for the figure being built
}

// Figure builds one of Figures.
func (s Scene) Figure(name string) plot.Figure {
	p, _ := findPanel(name)
	p.name = name // a sweep is no panel
	if s.Family == nil && !s.HasTraffic() && !p.ofCourse {
		return plot.Figure{Title: name, Empty: "a textbook queue has no traffic to plot; its plots are states and waits"}
	}
	f := s.held(p)
	bringForward(f.Curves, s.Focus)
	omit(&f, s.Scenario.Omit, name == "tails", s.hasTrace())
	f.Caption = s.caption(p, f)
	s.pinOverlay(p, &f).drawOn(&f)
	return f
}

// titled is a figure that stands alone, and so takes the user's title.
func (s Scene) titled(name string) plot.Figure {
	f := s.Figure(name)
	if s.Scenario.Title != "" {
		f.Title = sample.Printable(s.Scenario.Title)
	}
	return f
}

func (s Scene) hasTrace() bool { return s.Trace != nil || len(s.Scenario.Traces) > 0 }

// caption says what a figure is of. Beside a trace, it names the model only if that is drawn, and the link only if it bears on the figure.
func (s Scene) caption(p panel, f plot.Figure) string {
	if s.Course != nil && (p.ofCourse || !s.HasTraffic()) {
		if s.Family != nil {
			return "varying " + s.Family[0].Name
		}
		return s.Course.Queue.Name() + " · " + wording.CourseInputs(s.Course.Queue)
	}
	withModel := !s.hasTrace() || drawsModel(f)
	parts := s.settings()
	if s.Family != nil {
		parts = s.sharedSettings(withModel)
	} else if withModel && s.Model != nil {
		parts = append(parts, "model "+briefSpec(s.Spec), s.seed())
	}
	if len(p.places) > 0 && slices.Contains([]string{"moments", "scaling", "fit"}, p.places[0].view) {
		parts = slices.DeleteFunc(parts, func(part string) bool { return part == wording.Link(s.Result) })
	}
	return strings.Join(parts, " · ")
}

func (s Scene) seed() string { return fmt.Sprintf("seed %d", s.Scenario.RandomSeed()) }

// settings are the parts of a caption, but for the model.
func (s Scene) settings() (parts []string) {
	if s.Trace != nil {
		parts = append(parts, s.Trace.Series.Name)
	}
	if start := wording.Start(s.Result); !start.IsZero() {
		parts = append(parts, "from "+notation.Moment(start, 60))
	}
	if s.Units.Slot > 0 {
		parts = append(parts, "slot "+s.Units.Time(1))
	}
	parts = append(parts, wording.Link(s.Result))
	if sc := s.Scenario; sc.Servers > 0 && s.Station.Each == 0 || sc.Discipline != "" {
		parts = append(parts, analysis.Scenario{Servers: sc.Servers, Discipline: sc.Discipline}.Command())
	}
	if patience := s.Scenario.Patience; patience > 0 {
		parts = append(parts, "patience "+analysis.Seconds(patience.Seconds()))
	}
	if limit := s.Scenario.Limit; limit.String() != "" {
		parts = append(parts, "limit "+limit.Describe(s.Units))
	}
	for _, pattern := range s.Scenario.Input.Without {
		parts = append(parts, "without "+sample.Printable(pattern))
	}
	for _, pace := range s.Scenario.Input.Pace {
		parts = append(parts, "paced "+sample.Printable(pace))
	}
	if sc := s.Scenario; sc.Grow > 0 || sc.Copies > 1 || sc.Shuffle > 0 {
		parts = append(parts, analysis.Scenario{Grow: sc.Grow, Copies: sc.Copies, Shuffle: sc.Shuffle}.Command())
	}
	return parts
}

// Export writes a figure in one of plot.Formats.
func (s Scene) Export(w io.Writer, figure, format string) error {
	data, err := s.titled(figure).Encode(format, s.origin(figure))
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

// origin is the command that makes a figure again, with the model and seed spelt out.
func (s Scene) origin(figure string) string {
	sc := s.Scenario
	sc.View, sc.Plot, sc.Style = "", "", ""
	if s.Family != nil {
		return s.restoring(sc, figure).Command("mfq", "plot", figure)
	}
	sc.Seed, sc.SeedSet = sc.RandomSeed(), true
	if sc.IsKendall() {
		return s.restoring(sc, figure).Command("mfq", "plot", figure)
	}
	sc.Model = analysis.Tuned(s.Spec, sc.Spec())
	if !sc.FixesRate() && !sc.Model.Takes("lambda") {
		sc.Load = s.Load
	}
	return s.restoring(sc, figure).Command("mfq", "plot", figure)
}

func style(sc analysis.Scenario) plot.Style { return plot.Style(cmp.Or(sc.Style, analysis.Styles[0])) }

func (s Scene) workAxis(name string, scale plot.Scale) plot.Axis {
	if s.Units.WorkSymbol() == "" {
		name += ", " + s.Units.Word()
	}
	return plot.Axis{Name: name, Unit: s.Units.WorkSymbol(), Scale: scale, Notation: plot.Prefixed}
}

// rateAxis also returns the factor from work per slot to its unit.
func (s Scene) rateAxis(scale plot.Scale) (plot.Axis, float64) {
	factor, unit := s.Units.RateScale()
	if s.Units.WorkSymbol() == "" {
		unit = s.Units.Word() + unit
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
		xs, ys = append(xs, c.X...), append(ys, c.Y...)
		if c.Measured {
			measured = append(measured, c.Y...)
		}
	}
	f.X, f.Y = s.frame(name, f.X.Spanning(xs), f.Y.Spanning(ys), nil, measured)
	return f
}

// empty is f with a reason in place of its plot.
func empty(f plot.Figure, reason string) plot.Figure {
	f.Empty = reason
	return f
}
