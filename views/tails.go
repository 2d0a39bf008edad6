package views

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/internal/station"
	"mfq/model"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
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

// cursor gives the target buffer both as work and as a delay.
func (s Scene) cursor() string {
	switch {
	case s.Service == 0:
		return s.Units.Amount(s.Target.Work)
	case s.Station.Servers > 1:
		return s.Units.Time(s.Target.Delay)
	}
	return s.Units.Amount(s.Target.Work) + " = " + s.Units.Time(s.Target.Delay)
}

// againstText heads a column of missText.
func againstText(baseline *analysis.Curve) string {
	if baseline == nil {
		return ""
	}
	return "against " + strings.Replace(baseline.Method, analysis.Replay, "trace", 1)
}

// missText is the typical factor between two curves. One that crosses the other is neither high nor low.
func missText(miss float64, crosses bool) string {
	size, side := miss, "high"
	if miss < 1 {
		size, side = 1/miss, "low"
	}
	if crosses {
		side = "off"
	}
	switch {
	case miss == 0:
		return ""
	case size >= 1000:
		return "far " + side
	case size >= 10:
		return fmt.Sprintf("×%.0f %s", size, side)
	}
	return fmt.Sprintf("×%.1f %s", size, side)
}

// tailText writes a curve's value at a buffer, marked where it is only a lower bound.
func tailText(c *analysis.Curve, buffer, p float64) string {
	return wording.LowerBound(c.Steady != nil && buffer > c.EvidenceBuffer) + analysis.Probability(p)
}

func (s Scene) reading(c *analysis.Curve) document.Row {
	look := tailLook(s.Result, c)
	r := document.Row{Key: look.Key(), Ink: look.Ink, Cells: []string{look.Name}, Reason: look.Absent}
	if c.Err != nil {
		return r
	}
	scale, note := "", c.Note
	if c.Scale > 0 {
		scale = s.Units.Time(c.Scale)
	}
	if subject := s.Subject(); c == subject.Queue.Value.Curves[0] {
		note = wording.LostWork(subject) + map[bool]string{false: " lost if finite", true: " of work lost"}[s.Station.Finite]
	} else if c.Method == arrivalsCurve {
		a := subject.Arrivals.Value
		if class := slices.Index(s.Station.Classes, c.Class); class >= 0 {
			a = a.Classes[class]
		}
		note = analysis.Percent(a.AtTarget.Lost) + " of " + subject.Noun + map[bool]string{false: " dropped if finite", true: " dropped"}[s.Station.Finite]
	} else if c.Measured() {
		note = fmt.Sprintf("mean of %d runs", s.Model.Runs)
	}
	if c.Steady != nil && s.Target.Work > c.EvidenceBuffer {
		note = "at least: " + c.Steady.Limit
	} else if c.Method == analysis.Simulated && s.Target.Work > c.EvidenceBuffer {
		note = "runs too short; " + note
	} else if s.Target.Work > c.EvidenceBuffer || c.AtTarget < c.EvidenceProb {
		if note != "" {
			note = "; " + note
		}
		note = "little evidence" + note
	}
	r.Cells = append(r.Cells, tailText(c, s.Target.Work, c.AtTarget), missText(c.MissAgainst(s.Subject().Queue.Value.Baseline())), scale, note)
	return r
}

func (s Scene) readings(keep func(*analysis.Curve) bool) document.Table {
	t := document.Table{Title: "At b = " + s.cursor(), Remarks: true, Header: []string{"", "P[Q>b]", againstText(s.Subject().Queue.Value.Baseline()), "scale", ""}}
	if q := s.Subject().Queue; !q.OK() {
		return document.Table{Title: t.Title, Note: q.Err.Error()}
	}
	shown := s.ShownCurves()
	for _, c := range s.Curves() {
		if keep(c) {
			r := s.reading(c)
			r.Mark = slices.Contains(shown, c.Key)
			if !r.Mark {
				r.Key, r.Minor = "  ", true
			}
			if s.Family != nil { // its markers are the members'
				r.Key = ""
			}
			t.Rows = append(t.Rows, r)
		}
	}
	return t
}

var _ = declare(panel{name: "formulas", table: formulasTable, wants: analysis.Wants{Cursor: true}, leastWidth: 58,
	places: []place{{view: "tails", rank: 2, row: 2, column: 1}}})

// formulasTable reads every method for the subject, and the model's that are drawn.
func formulasTable(s Scene) document.Table {
	if t := partsTable(s); t.Header != nil {
		return t
	}
	shown := s.ShownCurves()
	t := s.readings(func(c *analysis.Curve) bool {
		return c.OfModel == s.Subject().IsModel && s.discusses(c.Key) && s.Station.NoWait == nil || slices.Contains(shown, c.Key)
	})
	if reason := s.Station.NoBacklog; reason != nil {
		t.Note = "no formula applies: each " + reason.Error()
	} else if s.Station.NoWait != nil {
		t.Note = "the formulas give the total backlog, which in this order of service is no wait"
	} else if t.Header != nil {
		t.Note = "mean queue and delay: " + wording.MeanQueues(s.Result, s.Sources()...)
	}
	return t
}

// cursorReadings reads the drawn curves at the cursor.
func cursorReadings(s Scene) document.Table {
	shown := s.ShownCurves()
	t := s.readings(func(c *analysis.Curve) bool { return slices.Contains(shown, c.Key) })
	if t.Header == nil {
		return document.Table{}
	}
	if s.Station.NoWait != nil {
		t.Header[1] = "late"
	}
	t.Header[0] = s.cursor()
	var foot []string
	for i := range t.Rows {
		t.Rows[i].Mark = false
	}
	if s.Pinned != nil {
		pinned := document.Row{Key: "──", Ink: canvas.Muted, Cells: []string{"pinned"}}
		if c := s.Pinned.Curve(s.Pinned.ShownCurves()[0]); c != nil && c.Err == nil {
			pinned.Cells = []string{"pinned " + kindOf(tailLook(s.Pinned, c)), analysis.Probability(c.At(s.Target.Work))}
		}
		t.Rows = append(t.Rows, pinned)
	}
	if curve := s.eq4Curve(); curve != nil && s.Station.NoWait == nil {
		foot = append(foot, curve.Note)
	}
	lost := "work lost with this buffer: "
	if s.Station.Finite {
		lost = "work lost at the limit of " + s.Station.Limit.Describe(s.Units) + ": "
	}
	t.Note = strings.Join(append(foot, lost+wording.LostWork(s.Subject())), " · ")
	return t
}

// eq4Curve is the multifractal curve on show, or else a trace's; nil if there is none.
func (s Scene) eq4Curve() *analysis.Curve {
	for _, key := range append(s.ShownCurves(), "multifractal") {
		if c := s.Curve(key); c != nil && c.Eq4 != nil && (!c.OfModel || slices.Contains(s.ShownCurves(), key)) {
			return c
		}
	}
	return nil
}

var _ = declare(panel{name: "best-q", summary: "the curve over q that the multifractal formula minimises", figure: bestQFigure, bears: showsEq4,
	places: []place{{view: "tails", rank: 3, row: 2, column: 2}}})

func showsEq4(s Scene) bool {
	return s.discusses("multifractal") && slices.ContainsFunc(s.shownCurves(), func(c *analysis.Curve) bool { return c.Eq4 != nil })
}

func bestQFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Best q", X: plot.Axis{Name: "order q, at b = " + s.Target.Buffer.Describe(s.Units), Scale: plot.Log, Min: 0.5, Max: 20},
		Y: plot.Axis{Name: "bound on P", Scale: plot.Log, Notation: plot.Power}}
	least := 0.1
	for _, c := range s.Curves() {
		if c.Method != "multifractal" || c.Eq4 == nil || c.Eq4.Q == nil {
			continue
		}
		look := curveLook(c)
		if c.Key != c.Method {
			look.Name, look.Role, look.Ink = modelLook.Name, plot.Model, modelLook.Ink
		} else if !c.OfModel {
			look.Name = traceLook.Name
		}
		look.Name += ": q = " + analysis.Number(c.Eq4.Best.Q)
		if c.Eq4.Best.AtEdge {
			look.Name += " (edge)"
		}
		f.Curves = append(f.Curves, through(look, c.Eq4.Q, mapped(c.Eq4.LogP, math.Exp)))
		f.Guides = append(f.Guides, plot.Guide{At: c.Eq4.Best.Q, Ink: look.Ink})
		least = min(least, max(1e-30, c.AtTarget/2))
		if c.Eq4.Best.Q > 15 && !c.Eq4.Best.AtEdge {
			f.X.Max = 500
		}
	}
	if f.Curves == nil {
		f.Empty = "the multifractal formula does not apply here"
		if c := s.Curve("multifractal"); c != nil && c.Err != nil {
			f.Empty = "multifractal: " + c.Err.Error()
		}
	}
	_, f.Y = s.frame("best-q", f.X, f.Y.Spanning([]float64{least, 10}), nil, nil)
	return f
}

// CurveMenu lists every curve with a tick beside those that sc shows.
func CurveMenu(r *analysis.Result, sc analysis.Scenario) (items []MenuItem) {
	shown := r.CurveKeys(sc.Curves)
	for _, c := range r.Curves() {
		look := tailLook(r, c)
		item := MenuItem{Label: "[ ] " + look.Name, Detail: look.Absent, Ink: look.Ink, Value: c.Key}
		if slices.Contains(shown, c.Key) {
			item.Label = "[x] " + look.Name
		}
		if c.Err == nil {
			item.Detail = fmt.Sprintf("%-8s %-10s", analysis.Probability(c.AtTarget), missText(c.MissAgainst(r.Subject().Queue.Value.Baseline())))
			if at := slices.IndexFunc(analysis.Methods, func(m *analysis.Method) bool { return m.Name == c.Method }); at >= 0 {
				item.Detail += analysis.Methods[at].Summary
			}
		}
		items = append(items, item)
	}
	return items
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
