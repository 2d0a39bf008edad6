package views

import (
	"cmp"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/internal/station"
	"mfq/model"
	"mfq/views/canvas"
	"mfq/views/plot"
)

const tailSamples = 161

const waitAxisName = "wait t"

func isWaitAxis(x plot.Axis) bool { return strings.HasPrefix(x.Name, waitAxisName) }

// bufferAxis also returns the factor from a buffer to its unit. Where the queue has been chosen, a buffer only stands for a wait.
func (s Scene) bufferAxis(scale plot.Scale) (plot.Axis, float64) {
	ofWaits := s.Station.Chosen
	if s.imposed != nil {
		ofWaits = isWaitAxis(s.imposed[0])
	}
	if !ofWaits || s.Service == 0 {
		return s.workAxis("buffer b", scale), 1
	}
	axis, factor := s.timeAxis(waitAxisName, scale)
	return axis, station.Delay(factor, s.Service)
}

func (s Scene) tailAxes() (x, y plot.Axis) {
	subject := s.Subject()
	longest := subject.Queue.Value.Longest
	if s.Pinned != nil && s.Pinned.Units.Work == s.Units.Work && s.Pinned.Subject().Queue.OK() {
		longest = max(longest, s.Pinned.Subject().Queue.Value.Longest)
	}
	if subject.Arrivals.OK() {
		a := subject.Arrivals.Value
		longest = max(longest, a.Wait.Longest*a.Rate)
	}
	axes := cmp.Or(s.Scenario.Axes, analysis.TailAxes[0])
	mean, far := s.Load*s.Service, 0.0
	// The plot reaches a decade below the target and below the evidence, but no further than a queue can be measured.
	least, deepest := min(s.Target.Prob/10, 1e-3), s.Target.Prob
	for _, c := range s.shownCurves() {
		switch {
		case c.Err != nil:
		case c.Steady != nil:
			// The other axes are there to show the far tail's shape.
			floor, reach := c.Steady.FarProb, c.Steady.FarBuffer
			if axes == analysis.TailAxes[0] {
				floor = max(floor, s.Target.Prob/1e3)
				for reach > mean && c.At(reach/2) < floor {
					reach /= 2
				}
			}
			far, least = min(reach, 1e30*mean), min(least, floor)
			deepest = min(deepest, 10*least)
		case c.Measured() && c.OfModel == subject.IsModel:
			least = min(least, max(1e-7, 1/float64(subject.Queue.Value.Samples), c.At(min(c.EvidenceBuffer, longest))/10))
		}
	}
	reach := max(longest, far, 2*mean, min(s.Target.Work, 1e4*mean))
	if longest == 0 {
		longest = mean
	}
	// Extra room on the right lets the load rise a good way before the axis must move.
	x, factor := s.bufferAxis(plot.Log)
	x = x.Spanning(times([]float64{max(mean/1e3, min(max(3*mean, longest/3000), longest/30, s.Target.Work)), 4 * reach}, factor))
	highest := 10 * s.Target.Prob
	for _, c := range s.shownCurves() {
		if c.Err == nil && (c.Measured() || c.Steady != nil) {
			highest = max(highest, c.At(0))
		}
	}
	highest = min(highest, 1)
	y = plot.Axis{Name: "P[Q > b]", Scale: plot.Log, Notation: plot.Power}.Spanning([]float64{least, min(1, 2*highest)})
	switch axes {
	case "semi-log":
		x, _ = s.bufferAxis(plot.Linear)
		x = x.Spanning([]float64{0, 1.5 * reach * factor})
	case "weibull":
		y.Name, y.Scale, y.Min, y.Max = "P[Q > b], Weibull scale", plot.Weibull, min(y.Min, 1e-8), 0.9
	}
	// A queue that shrinks out of view on the left is left to; one that grows is followed.
	name := "tails " + axes
	if isWaitAxis(x) {
		name += " of waits"
	}
	return s.frame(name, x, y, []float64{max(longest*factor, far*factor, s.Frames[name][0].Min)}, []float64{min(deepest, y.Max), min(highest, y.Max)})
}

func (s Scene) shownCurves() (curves []*analysis.Curve) {
	for _, key := range s.ShownCurves() {
		if c := s.Curve(key); c != nil {
			curves = append(curves, c)
		}
	}
	return curves
}

// referenceCurve is what the others are compared with: the first on show of these, or nil.
func (s Scene) referenceCurve() *analysis.Curve {
	shown := s.shownCurves()
	for _, method := range []string{analysis.Replay, arrivalsCurve, analysis.Steady, analysis.Simulated} {
		if at := slices.IndexFunc(shown, func(c *analysis.Curve) bool { return c.Method == method && c.Err == nil }); at >= 0 {
			return shown[at]
		}
	}
	return nil
}

var _ = declare(panel{name: "tails", summary: "P[Q > b]: replayed, simulated and predicted", figure: tailsFigure, readings: cursorReadings, movesCursor: true,
	places: []place{{view: "tails", rank: 1, row: 1, column: 1}, {view: "overview", rank: 1, row: 2, column: 2}}})

func tailsFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Queue tail"}
	if q := s.Subject().Queue; !q.OK() {
		return empty(f, q.Err.Error())
	}
	f.X, f.Y = s.tailAxes()
	_, factor := s.bufferAxis(plot.Log)
	if isWaitAxis(f.X) {
		f.Y.Name = strings.Replace(f.Y.Name, "Q > b", "wait > t", 1)
	}
	buffers, floor := f.X.Samples(tailSamples), f.Y.Min/1e3
	if s.inFamily {
		buffers, floor = familySamples(f.X, s.Subject().Mean*factor), 1e-20
	}
	reference := s.referenceCurve()
	for _, c := range s.shownCurves() {
		curve := tailLook(s.Result, c)
		curve.Reference, curve.About = c == reference, aboutTail(c)
		if c.Steady != nil && c.EvidenceBuffer < c.Steady.Percentiles[1] {
			curve.Name, curve.ShortName, curve.Series = curve.Name+" (dashed: at least)", "steady ≥", "steady (dashed: at least)"
		}
		if c.Err == nil && (c.Measured() || c.Steady != nil) && c.At(0) == 0 {
			curve.Absent = "no queue at this load"
		}
		for _, x := range buffers {
			if curve.Absent != "" {
				break
			}
			b := x / factor
			p := c.At(b)
			curve.X, curve.Y = append(curve.X, x), append(curve.Y, p)
			if b > c.EvidenceBuffer || p < c.EvidenceProb {
				curve.Tentative++
			}
			if c.Band != nil {
				low, high := c.Band(b)
				curve.Low, curve.High = append(curve.Low, low), append(curve.High, high)
			}
			if p < floor {
				break
			}
		}
		f.Curves = append(f.Curves, curve)
	}
	f.Note = s.tailNearness()
	f.Guides = []plot.Guide{{At: s.Target.Work * factor, Label: s.Target.Buffer.Describe(s.Units), Ink: canvas.Muted}}
	if kind := s.Verdict.Lead.Goal.Kind; kind == analysis.DelayGoal || kind == analysis.BacklogGoal {
		f.Guides = append(f.Guides, plot.Guide{Horizontal: true, At: s.Target.Prob, Label: "target", Ink: canvas.Muted})
	}
	return f
}

// tailNearness compares the model's buffers with the trace's or, for a model alone, the prediction with the simulation.
func (s Scene) tailNearness() string {
	if miss := s.ModelMiss(); miss > 0 && slices.Contains(s.ShownCurves(), analysis.Simulated) {
		if miss == 1 && s.Curve(analysis.Simulated).At(0) <= 1e-3 { // both queues are empty at every P that is compared
			return ""
		}
		return nearness("simulated queue", miss, "trace")
	}
	predicted, baseline := s.Curve("predicted"), s.Subject().Queue.Value.Baseline()
	if s.Trace != nil || predicted == nil || predicted.Miss == 0 || !slices.Contains(s.ShownCurves(), predicted.Key) {
		return ""
	}
	return nearness("predicted", max(predicted.Miss, 1/predicted.Miss), baseline.Method)
}

// ShownCurves lists the keys of the curves to draw. A small plot keeps three of the usual four.
func (s Scene) ShownCurves() []string {
	spare := s.spareCurve()
	return slices.DeleteFunc(s.Result.ShownCurves(), func(key string) bool { return key == spare })
}

// spareCurve is the key of the usual curve that a small plot leaves out, if any.
func (s Scene) spareCurve() string {
	switch {
	case !s.small || s.inLesson || s.Scenario.Curves != nil || len(s.Result.ShownCurves()) != 4 || s.Station.Classes != nil:
		return ""
	case s.Trace == nil:
		return "poisson"
	case s.Trace.Noun != "" && s.Spec.Model != model.Measured: // a model that was chosen is compared by time
		return arrivalsCurve
	}
	return "multiscale"
}
