package views

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"mfq/analysis"
	"mfq/internal/textbook"
	"mfq/views/canvas"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

// Sweep is the figure of one result against the varied value. It exists only for a family.
const Sweep = "sweep"

// NewSweepMember reads one of analysis.Measures from a member's result. The measure
// "buffer" needs a result of analysis.Size, and the others one with Wants.Table.
func NewSweepMember(of analysis.Member, r *analysis.Result, measure string) Member {
	m, s := AwaitedMember(of), Scene{Result: asAsked(of, r)}
	if !r.HasTraffic() {
		m.figures = map[string]plot.Figure{Sweep: courseSweep(of, r.Course, cmp.Or(measure, analysis.Measures[0]))}
		return m
	}
	f := s.measured(cmp.Or(measure, analysis.Measures[0]))
	axis, x := s.variedAxis(of)
	for i := range f.Curves {
		f.Curves[i].X = []float64{x}
	}
	f.X = axis
	m.settings, m.ofModel = s.memberSettings()
	m.figures = map[string]plot.Figure{Sweep: f}
	switch measure {
	case "late":
		m.settings = append(m.settings, "b = "+r.Target.Buffer.Describe(r.Units))
	case "capacity":
		_, target, _ := wording.Goal(r, r.Verdict.Lead.Goal)
		m.settings = append(m.settings, target)
	case "buffer":
		m.settings = append(m.settings, "the buffer "+wording.BufferEvent(r.Verdict.Lead.Goal))
	}
	return m
}

// courseSweep is a textbook queue's mean wait, or its share that is late, at the member's value.
func courseSweep(m analysis.Member, c *analysis.Course, measure string) plot.Figure {
	f := plot.Figure{Title: "Mean wait", X: plot.Axis{Name: m.Name}, Y: plot.Axis{Name: strings.TrimSuffix("Wq, "+c.Queue.Unit, ", ")}}
	point := predictedLook
	point.X = []float64{math.NaN()}
	if v, err := strconv.ParseFloat(strings.TrimSuffix(m.Value, "/"+c.Queue.Unit), 64); err == nil {
		point.X[0] = v
	}
	wait, _ := c.Solution.Figure(textbook.Wq)
	switch {
	case measure == "delay" && wait.Err == nil:
		point.Y = []float64{wait.Value}
	case measure == "delay":
		point.Absent = wait.Err.Error()
	case measure == "late" && c.Late != nil && c.Late.OK():
		f.Title, f.Y, point.Y = "Share that waits too long", plot.Axis{Name: "share"}, []float64{c.Late.Value}
	default:
		point.Absent = "a textbook queue has the measures delay and, with --delay, late"
	}
	f.Curves = []plot.Curve{point}
	return f
}

// variedAxis also returns the member's place on it, which is NaN if its value is no quantity.
func (s Scene) variedAxis(m analysis.Member) (plot.Axis, float64) {
	switch {
	case m.Name == "rate":
		axis, factor := s.rateAxis(plot.Linear)
		return axis, s.Service * factor
	case m.Name == "load":
		return plot.Axis{Name: m.Name}, cmp.Or(m.Scenario.Load, s.Load)
	case m.Name == "delay" || m.Name == "buffer" && s.Target.IsDelay:
		axis, factor := s.timeAxis(m.Name, plot.Linear)
		return axis, s.Target.Delay * factor
	case m.Name == "buffer":
		return s.workAxis("buffer", plot.Linear), s.Target.Work
	case m.Name == "limit" && s.Station.Finite:
		return s.workAxis("limit", plot.Linear), s.Target.Limit
	case m.Name == "slot":
		return s.timeAxis("slot", plot.Linear)
	case m.Name == "prob" || m.Name == "loss":
		return plot.Axis{Name: m.Name, Notation: plot.Power}, s.Target.Prob
	}
	axis := plot.Axis{Name: m.Name}
	if v, err := strconv.ParseFloat(m.Value, 64); err == nil && m.Name != "trace" {
		return axis, v
	}
	if p, ok := m.Scenario.Spec().Model.Param(strings.TrimPrefix(m.Name, "model.")); ok && m.Scenario.Model.Has(p.Name) {
		return axis, m.Scenario.Model.Get(p.Name)
	}
	return axis, math.NaN()
}

// measured is a figure with one point on each curve, as yet without its x.
func (s Scene) measured(measure string) (f plot.Figure) {
	add := func(look plot.Curve, err error, factor float64, values ...float64) {
		values = times(values, factor)
		switch {
		case err != nil:
			look.Absent = err.Error()
		case len(values) == 3:
			look.Y, look.Low, look.High = values[:1], values[1:2], values[2:]
		default:
			look.Y = values
		}
		f.Curves = append(f.Curves, look)
	}
	factor, lead := 1.0, s.Lead()
	needed := plot.Curve{Name: "needed, with its 90% range", ShortName: "needed", Ink: canvas.Strong, Marker: '●', Measured: true}
	switch measure {
	case "capacity":
		f.Title, needed.Band = "Capacity needed", rangeBand
		f.Y, factor = s.rateAxis(plot.Linear)
		if each := s.Station.Each; each > 0 {
			f.Y, factor = plot.Axis{Name: "servers"}, 1/each
		}
		values := []float64{lead.Value.Service, lead.Value.Low, lead.Value.High}
		if s.Verdict.Lead.Goal.Kind == analysis.PeakGoal {
			needed.Name, values = "at least: the peak of the totals", values[:1]
		}
		add(needed, lead.Err, factor, values...)
		return f
	case "buffer":
		f.Title, f.Y, needed.Band = "Buffer needed", s.workAxis("buffer", plot.Linear), rangeBand
		add(needed, lead.Err, 1, lead.Value.Buffer, lead.Value.Low, lead.Value.High)
		return f
	case "hurst":
		f.Title, f.Y = "Hurst parameter", plot.Axis{Name: "H by wavelets"}
	case "late":
		f.Title, f.Y = "Share late", plot.Axis{Name: "P[Q > b]", Notation: plot.Power}
	default:
		f.Title = "Delay"
		f.Y, factor = s.timeAxis(map[string]string{"delay": "mean", "delay99": "99th percentile"}[measure], plot.Linear)
	}
	for _, src := range s.Sources() {
		look := sourceLook(src)
		switch q := src.Queue.Value; {
		case src.IsModel && !showsModel(s.Result):
		case measure == "hurst" && !src.Hurst.OK():
			add(look, src.Hurst.Err, 1)
		case measure == "hurst":
			add(look, nil, 1, src.Hurst.Value.H, src.Hurst.Value.Low, src.Hurst.Value.High)
		case !src.Queue.OK():
			add(look, src.Queue.Err, 1)
		case s.Trace == nil && s.Target.PerArrival && src.Arrivals.OK():
		case s.Station.NoWait != nil || s.Target.Counted && measure == "late":
		case measure == "late":
			add(look, nil, 1, q.Curves[0].AtTarget)
		case measure == "delay":
			add(look, nil, factor, q.Wait.Mean)
		default:
			add(look, nil, factor, q.Wait.P99)
		}
		if src.Arrivals.OK() && measure != "hurst" && (!showsModel(s.Result) || s.Station.ByArrival || s.Trace == nil && s.Target.PerArrival) {
			a := src.Arrivals.Value.Targeted()
			if len(f.Curves) > 0 {
				f.Curves[len(f.Curves)-1].Name = "of time, from slots"
			}
			look = methodLooks[arrivalsCurve]
			look.Name = "of " + src.Noun
			if s.Station.Classes != nil {
				look.Name += " of class 1"
			}
			add(look, nil, 1, map[string]float64{"late": a.Share(a.AtTarget.Late), "delay": a.Wait.Mean, "delay99": a.Wait.P99}[measure])
		}
		if src.Textbook != nil && (measure == "delay" || measure == "late") && (s.Trace != nil || s.Target.PerArrival) {
			look, value := methodLooks[theoryCurve], src.Textbook.AtTarget.Late
			look.Name = "theory"
			if measure == "delay" {
				value = src.Textbook.Wait
				if waits := src.Textbook.ClassWaits; waits != nil {
					value.Value = waits[0]
				} else if s.Station.Classes != nil && s.Station.Discipline.ByClass() {
					continue
				}
				if value.OK() && !src.Textbook.Exact {
					look.Name, look.Ink, look.Marker = "approximation", canvas.Gold, '▲'
				}
			}
			add(look, value.Err, factor, value.Value)
		}
	}
	return f
}

// sweep joins the members' points. Values that are no quantities stand side by side, by name.
func (s Scene) sweep() plot.Figure {
	var figures []plot.Figure
	var names []string
	for _, m := range s.Family {
		figures, names = append(figures, m.figures[Sweep]), append(names, strings.TrimPrefix(m.label, m.Name+" "))
	}
	x := func(f plot.Figure) float64 { return f.Curves[0].X[0] }
	named := slices.ContainsFunc(figures, func(f plot.Figure) bool { return math.IsNaN(x(f)) || f.X != figures[0].X })
	if named {
		for i := range figures {
			figures[i].X = plot.Axis{Name: s.Family[0].Name}
		}
	} else {
		slices.SortStableFunc(figures, func(a, b plot.Figure) int { return cmp.Compare(x(a), x(b)) })
	}
	f := Scene{}.commonFrame(Sweep, figures)
	var xs, ys []float64
	for i, one := range figures {
		place := x(one)
		if named {
			place = float64(i + 1)
		}
		xs = append(xs, place)
		for _, c := range one.Curves {
			at := slices.IndexFunc(f.Curves, func(d plot.Curve) bool { return d.Name == c.Name })
			if at < 0 {
				at, f.Curves = len(f.Curves), append(f.Curves, c)
				f.Curves[at].X, f.Curves[at].Y, f.Curves[at].Low, f.Curves[at].High = nil, nil, nil, nil
			}
			if c.Absent == "" {
				line := &f.Curves[at]
				line.X, line.Y, line.Low, line.High, line.Absent = append(line.X, place), append(line.Y, c.Y...), append(line.Low, c.Low...), append(line.High, c.High...), ""
				ys = slices.Concat(ys, c.Y, c.Low, c.High)
				if named || len(figures) == 1 {
					line.Shape = plot.Points
				}
			}
		}
	}
	f.X, f.Y = sweepAxis(f.X, xs), sweepAxis(f.Y, ys)
	if named {
		f.X.Scale, f.X.Min, f.X.Max, f.X.Names = plot.Linear, 0.5, float64(len(names))+0.5, strings.Join(names, "\n")
	}
	if ys == nil {
		f.Empty = f.Curves[0].Absent
	}
	if s.ends != nil {
		f.X, f.Y = between(f.X, s.ends.X), between(f.Y, s.ends.Y)
	}
	return f
}

// sweepAxis is logarithmic for values that span more than a factor of 50, and for probabilities.
func sweepAxis(a plot.Axis, values []float64) plot.Axis {
	positive := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v <= 0 })
	if len(positive) > 0 && (a.Notation == plot.Power || len(positive) == len(values) && slices.Max(positive) > 50*slices.Min(positive)) {
		a.Scale = plot.Log
	}
	return a.Spanning(values)
}

const rangeBand = "90% range on another stretch"
