package views

import (
	"strings"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/plot"
)

var _ = declare(panel{name: "windows", table: peaksTable, wants: analysis.Wants{Peaks: true},
	places: []place{{view: "trace", rank: 5, row: 3, column: 3}}})

// peakRates are the windows that are long enough to have a rate, and those rates in work per slot.
func (s Scene) peakRates() (windows, rates []float64) {
	src := s.Subject()
	for i, window := range src.Peaks.Value.Windows {
		if work := src.Peaks.Value.Work[i]; src.Resolution.Resolves(window, work) {
			windows = append(windows, window)
			rates = append(rates, work/window*s.Units.Slot.Seconds())
		}
	}
	return windows, rates
}

func peaksTable(s Scene) document.Table {
	src := s.Subject()
	t := document.Table{Title: "Peak rate in a sliding window"}
	if !src.Peaks.OK() {
		return document.Table{Title: t.Title, Note: src.Peaks.Err.Error()}
	}
	p := src.Peaks.Value
	t.Header = []string{"window", "peak rate", "× mean", "holds"}
	_, rates := s.peakRates()
	first := len(p.Windows) - len(rates)
	for i, rate := range rates {
		ratio := ""
		if src.Mean > 0 {
			ratio = analysis.SI(rate/src.Mean, "")
		}
		t.Add(analysis.Seconds(p.Windows[first+i]), s.Units.Rate(rate), ratio, s.Units.Amount(p.Work[first+i]))
	}
	var notes []string
	if first > 0 {
		window, reason := p.Windows[first-1], "one packet may take longer"
		if window < src.Resolution.Clock {
			reason = "timestamps are " + analysis.Seconds(src.Resolution.Clock) + " or more apart"
		}
		notes = append(notes, "No rate for "+analysis.Seconds(window)+" or less: "+reason)
	}
	if p.Rate95.OK() {
		notes = append(notes, "95th percentile of five-minute means: "+s.Units.Rate(p.Rate95.Value*s.Units.Slot.Seconds()))
	}
	t.Note = strings.Join(notes, ". ")
	return t
}

var _ = declare(panel{name: "peaks", summary: "the peak rate against the length of a sliding window", figure: peaksFigure, wants: analysis.Wants{Peaks: true},
	places: []place{{view: "trace", rank: 6, row: 3, column: 4}}})

func peaksFigure(s Scene) plot.Figure {
	src := s.Subject()
	f := plot.Figure{Title: "Peak rate"}
	if !src.Peaks.OK() {
		return empty(f, src.Peaks.Err.Error())
	}
	if src.Mean <= 0 {
		return empty(f, "there is no traffic")
	}
	windows, rates := s.peakRates()
	if windows == nil {
		return empty(f, "the trace is too short for a peak rate")
	}
	var factor float64
	f.X, _ = s.timeAxis("window", plot.Log)
	f.Y, factor = s.rateAxis(plot.Log)
	peaks := through(sourceLook(src), windows, times(rates, factor))
	peaks.Name = "busiest window"
	f.Curves = []plot.Curve{peaks}
	f.Guides = []plot.Guide{{Horizontal: true, At: src.Mean * factor, Name: "mean", Ink: canvas.Blue},
		{Horizontal: true, At: s.Service * factor, Name: "service rate", Ink: canvas.Orange}}
	f.X, f.Y = s.frame("peaks", f.X.Spanning(peaks.X), f.Y.Spanning(peaks.Y, []float64{0.8 * src.Mean * factor}), peaks.X, peaks.Y)
	return f
}
