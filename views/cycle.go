package views

import (
	"slices"

	"mfq/internal/calendar"
	"mfq/views/canvas"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

var _ = declare(panel{name: "cycle", summary: "the daily or weekly profile that is taken out before H is estimated", figure: cycleFigure,
	places: []place{{view: "scaling", rank: 9, row: 9, column: 3, extra: true}}})

func cycleFigure(s Scene) plot.Figure {
	f, src := plot.Figure{Title: "Cycle"}, s.Subject()
	if !src.Cycles.OK() {
		return empty(f, src.Cycles.Err.Error())
	}
	cycles := src.Cycles.Value
	if cycles == nil {
		return empty(f, s.whyNoCycle())
	}
	var perSlot, toRate float64
	f.X, perSlot = s.timeAxis("time into the cycle, from the trace's start", plot.Linear)
	f.Y, toRate = s.rateAxis(plot.Linear)
	period := slices.Max(cycles.Periods) * perSlot
	c := sourceLook(src)
	c.Name, c.ShortName = "mean profile", "profile"
	c.About = "the mean rate at each point of " + wording.Cycles(src) + ". H is estimated from what is left without it."
	c.Shape, c.Y = plot.Steps, times(cycles.Profile, toRate)
	c.X = plot.Axis{Max: period}.Samples(len(c.Y) + 1)
	f.Curves = []plot.Curve{c}
	f.Guides = []plot.Guide{{Horizontal: true, At: src.Mean * toRate, Name: "mean", Ink: canvas.Sky}}
	f = s.fitted("cycle", f)
	f.X.Min, f.X.Max = 0, period
	return f
}

func (s Scene) whyNoCycle() string {
	series := s.Subject().Series
	switch {
	case s.Scenario.Cycle.None:
		return "no cycle is taken out, as --cycle is none"
	case s.Trace == nil:
		return "a model has no daily cycle; --cycle takes any other period"
	case series.Slot == 0:
		return "the trace has no clock to find a day by; give --slot, or a period such as --cycle 288slots"
	case calendar.Candidates(len(series.Values), series.Slot) == nil:
		return "a daily cycle takes three days of traffic to find; --cycle takes a shorter period"
	}
	return "the trace shows no daily or weekly cycle beyond chance; --cycle takes any period"
}
