package views

import (
	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/plot"
)

var _ = declare(panel{name: "windows", table: peaksTable, wants: analysis.Wants{Peaks: true},
	places: []place{{view: "trace", rank: 5, row: 3, column: 3}}})

// peakRates are in work per slot, one for each window.
func (s Scene) peakRates() (rates []float64) {
	p := s.Subject().Peaks.Value
	for i, window := range p.Windows {
		rates = append(rates, p.Work[i]/window*s.Units.Slot.Seconds())
	}
	return rates
}

func peaksTable(s Scene) document.Table {
	src := s.Subject()
	t := document.Table{Title: "Peak rate in a sliding window"}
	if !src.Peaks.OK() {
		return document.Table{Title: t.Title, Note: src.Peaks.Err.Error()}
	}
	p := src.Peaks.Value
	t.Header = []string{"window", "peak rate", "× mean", "holds"}
	for i, rate := range s.peakRates() {
		ratio := ""
		if src.Mean > 0 {
			ratio = analysis.SI(rate/src.Mean, "")
		}
		t.Add(analysis.Seconds(p.Windows[i]), s.Units.Rate(rate), ratio, s.Units.Amount(p.Work[i]))
	}
	if p.Rate95.OK() {
		t.Note = "95th percentile of five-minute means: " + s.Units.Rate(p.Rate95.Value*s.Units.Slot.Seconds())
	}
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
	var factor float64
	f.X, _ = s.timeAxis("window", plot.Log)
	f.Y, factor = s.rateAxis(plot.Log)
	p := src.Peaks.Value
	peaks := through(sourceLook(src), p.Windows, times(s.peakRates(), factor))
	peaks.Name = "busiest window"
	f.Curves = []plot.Curve{peaks}
	f.Guides = []plot.Guide{{Horizontal: true, At: src.Mean * factor, Name: "mean", Ink: canvas.Blue},
		{Horizontal: true, At: s.Service * factor, Name: "service rate", Ink: canvas.Orange}}
	f.X, f.Y = s.frame("peaks", f.X.Spanning(peaks.X), f.Y.Spanning(peaks.Y, []float64{0.8 * src.Mean * factor}), peaks.X, peaks.Y)
	return f
}
