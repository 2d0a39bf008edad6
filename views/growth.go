package views

import (
	"fmt"
	"math"
	"time"

	"mfq/analysis"
	"mfq/internal/calendar"
	"mfq/views/canvas"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

var _ = declare(panel{name: "growth", summary: "each week's 95th percentile, its trend, and when the link runs out", figure: growthFigure, bears: hasGrowth,
	places: []place{{view: "trace", rank: 3, row: 3, column: 3}, {view: "overview", rank: 5, row: 3, column: 1}}})

// leadsWithGrowth says whether growth is the overview's main plot. Long totals with no target show no queue.
func (s Scene) leadsWithGrowth(view string) bool {
	return view == "overview" && s.Family == nil && s.Verdict.Lead.Goal.Kind == analysis.PeakGoal && hasGrowth(s)
}

// hasGrowth says whether the traffic grows by more than long memory could explain.
func hasGrowth(s Scene) bool { return s.Outlook.Grows() }

func growthFigure(s Scene) plot.Figure {
	f, o := plot.Figure{Title: "Growth"}, s.Outlook
	if o == nil || o.Trend == nil {
		return empty(f, fmt.Sprintf("growth takes a trace of %d weeks or more to judge", calendar.MinWeeks))
	}
	week := calendar.Week.Seconds()
	f.X = plot.Axis{Name: "time", Notation: plot.Time, Max: weeksShown(s) * week, Zero: s.axisZero()}
	y, factor := s.rateAxis(plot.Linear)
	levels := plot.Curve{Name: "each week's 95th percentile", ShortName: "95th percentile", Ink: canvas.Blue, Marker: 'o', Shape: plot.Points, Measured: true}
	for _, w := range o.Weeks {
		levels.X = append(levels.X, w.Middle*week)
		levels.Y = append(levels.Y, w.Rate95*factor)
	}
	f.X.Min = max(0, levels.X[0]-week)
	trend := plot.Curve{Name: "trend", Ink: canvas.Violet, Role: plot.Aid, Band: "90% band", X: f.X.Samples(60)}
	if !o.Grows() {
		trend.Name, trend.ShortName, trend.Shape = "trend (no sure growth)", "trend", plot.Dotted
	}
	for _, x := range trend.X {
		rate, low, high := o.Trend.At(x / week)
		trend.Y = append(trend.Y, rate*factor)
		trend.Low = append(trend.Low, low*factor)
		trend.High = append(trend.High, high*factor)
	}
	f.Curves = []plot.Curve{trend, levels}
	ends := []float64{0}
	if s.Scenario.FixesRate() {
		f.Guides = []plot.Guide{{Horizontal: true, At: s.Service * factor, Name: "service rate", Ink: canvas.Orange}}
		ends = append(ends, 1.1*s.Service*factor)
	}
	if out := wording.RunsOut(s.Result); out != nil && !math.IsInf(out.Week, 0) {
		f.Guides = append(f.Guides, plot.Guide{At: out.Week * week, Name: "runs out", Label: calendar.Date(f.X.Zero, out.Week), Ink: canvas.Red})
	}
	_, f.Y = s.frame("growth", f.X, y.Spanning(levels.Y, trend.Y, ends), nil, levels.Y)
	return f
}

// weeksShown takes in the date when the link runs out or, failing that, half as long again as a trace that grows.
func weeksShown(s Scene) float64 {
	end := s.Outlook.End()
	if out := wording.RunsOut(s.Result); out != nil && out.Week > end && !math.IsInf(out.Week, 0) {
		return min(out.Late, 1.25*out.Week) + 1
	}
	if s.Outlook.Grows() {
		return 1.5 * end
	}
	return end
}

// axisZero is the date at which an axis of time starts; zero to keep offsets. A family's members may differ in it.
func (s Scene) axisZero() time.Time {
	if s.inFamily || !wording.ByDate(s.Result) {
		return time.Time{}
	}
	return wording.Start(s.Result)
}
