package views

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/views/canvas"
)

// A view arranges panels. Each layout is rows of panel names.
type view struct {
	headline func(Scene) []statement
	// panels are all that v steps through; the first is the view's main figure.
	panels                   []string
	small, wide, tall, large [][]string
	help                     string
}

var viewsByName = map[string]view{
	"overview": {headline: overviewHeadline, panels: []string{"tails", "trace", "moments", "scaling"},
		small: [][]string{{"tails"}}, wide: [][]string{{"scaling", "tails"}}, tall: [][]string{{"trace"}, {"tails"}},
		large: [][]string{{"trace", "moments"}, {"scaling", "tails"}},
		help: "The verdict says how fast and how bursty the traffic is, how long it waits at the current rate, and what rate would meet the target in the sidebar. " +
			"The tail plot shows how often the queue Q is longer than a buffer b: replay feeds the trace through the queue, multiscale predicts that from the trace, " +
			"and simulated feeds the model through it. Dotted parts rest on little evidence."},
	"trace": {panels: []string{"trace", "queue", "histogram", "busy"},
		small: [][]string{{"trace"}, {"queue"}}, wide: [][]string{{"trace"}, {"queue"}}, tall: [][]string{{"trace"}, {"queue"}, {"busy"}},
		large: [][]string{{"trace"}, {"queue"}, {"histogram", "busy"}},
		help: "The rate over time, and the queue that it builds. Work piles up whenever the rate is above the service line, and a busy period lasts until the queue is empty again. " +
			"Zoom in: bursty traffic stays bursty, while Poisson traffic is flat from afar. The histogram sets a slot's work beside the model's."},
	"moments": {panels: []string{"moments", "fits"},
		small: [][]string{{"moments"}}, wide: [][]string{{"moments", "fits"}}, tall: [][]string{{"moments"}, {"fits"}}, large: [][]string{{"moments"}, {"fits"}},
		help: "K is the work in a block of length t. Each set of points is a moment E|K|^q against t. " +
			"Points on straight lines mean that the traffic scales: the slope is τ₀(q) and the height gives c(q). A high q listens to the largest bursts. " +
			"Move the fit range, with [ ] and { }, to where the lines are straight."},
	"scaling": {headline: diagnosis, panels: []string{"scaling", "factor", "spectrum", "variance", "logscale"},
		small: [][]string{{"scaling"}}, wide: [][]string{{"scaling", "logscale"}}, tall: [][]string{{"scaling"}, {"logscale"}},
		large: [][]string{{"scaling", "factor", "spectrum"}, {"variance", "logscale"}},
		help: "τ₀(q) says how each moment grows with the time scale. A straight line is a monofractal, with one Hurst parameter H; a line that bends is a multifractal. " +
			"A finite trace always bends a little, so the verdict compares it with monofractal surrogates. ln c(q) is the moments' size, and the spectrum f(α) says how common " +
			"each strength of burst is. The variance-time plot and the wavelet diagram each give H from their slope: 0.5 means no memory."},
	"tails": {panels: []string{"tails", "formulas", "best-q"},
		small: [][]string{{"tails"}}, wide: [][]string{{"tails", "formulas"}}, tall: [][]string{{"tails"}, {"formulas"}},
		large: [][]string{{"tails"}, {"formulas", "best-q"}},
		help: "How often the queue is longer than b. A power law is straight on log-log axes, an exponential on semi-log ones, and fBm's tail on Weibull ones. " +
			"The cursor reads each curve at the target buffer. Whole curve is the typical factor between a formula and the replay or simulation, over all buffers, and the time scale is the length of " +
			"the burst most likely to fill that buffer. The scattered dots are a 95% band over the simulated runs. The multifractal formula is the lowest of one bound for each q."},
	"fit": {headline: fitHeadline, panels: []string{"fit", "knee", "ranking"},
		small: [][]string{{"fit"}}, wide: [][]string{{"fit", "ranking"}}, tall: [][]string{{"fit"}, {"ranking"}},
		large: [][]string{{"fit", "knee"}, {"ranking"}},
		help: "Each curve holds the (p, d) at which cascade-pd builds the same queue as the trace at one load; where they meet, one cascade serves for all loads. " +
			"The knee is the buffer at which the tail falls off a cliff. Models are ranked by the factor by which they miss the trace's buffer quantiles, " +
			"at loads 0.3, 0.5 and 0.7 and P from 0.1 to 0.001: ×1 is perfect."},
	"size": {headline: sizeHeadline, panels: []string{"size", "advice"},
		small: [][]string{{"size"}}, wide: [][]string{{"size", "advice"}}, tall: [][]string{{"size"}, {"advice"}}, large: [][]string{{"size"}, {"advice"}},
		help: "The least capacity that meets the target, and the least buffer that would at the current rate. Set the target in the sidebar. " +
			"The answer comes from replay where the trace overflows often enough to tell, and from the multiscale formula beyond. Each curve trades buffer against capacity at one P. " +
			"The range is for another stretch of such traffic. The advice table shows how far the other formulas are off."},
	"learn": {help: "Guided experiments. Each step sets the scene, asks a question and names a key to try; n then explains, and n again moves on. " +
		"Every other key works as usual, and r puts the step back as it was."},
}

// Wants is what the analysis must supply for a view.
func Wants(name string) (all analysis.Wants) {
	for _, panelName := range viewsByName[name].panels {
		p, _ := findPanel(panelName)
		all = all.And(p.wants)
	}
	return all
}

// CheckPlot says whether a view has a panel of this name.
func CheckPlot(viewName, plot string) error {
	if names := viewsByName[viewName].panels; plot != "" && !slices.Contains(names, plot) {
		return fmt.Errorf("the %s view has no plot %q; it has %s", viewName, plot, cmp.Or(strings.Join(names, ", "), "none"))
	}
	return nil
}

// MainFigure is the figure that an export of this view writes.
func MainFigure(viewName, plot string) string {
	names := viewsByName[viewName].panels
	if p, ok := findPanel(plot); ok && p.figure != nil && slices.Contains(names, plot) {
		return plot
	}
	if names == nil {
		return "tails"
	}
	return names[0]
}

// formulasWidth is what the table of formulas needs for its numbers.
const formulasWidth = 58

// A plot needs about this many cells to be read.
const readableWidth, readableHeight = 44, 13

func (v view) layout(c canvas.Canvas) [][]string {
	wide, tall := c.W >= 2*readableWidth, c.H >= 2*readableHeight
	switch {
	case wide && tall:
		rows := slices.Clone(v.large)
		for i, names := range rows {
			rows[i] = names[:min(len(names), c.W/(readableWidth-2))]
		}
		return rows
	case wide:
		return v.wide
	case tall:
		return v.tall
	}
	return v.small
}

// drawView draws a view, or the one panel of it that is enlarged.
func (f *Frame) drawView(c canvas.Canvas, s Scene, name, enlarged string, headline bool) {
	v := viewsByName[name]
	if v.headline != nil && headline {
		room := c.Sub(1, 0, c.W-1, c.H/3)
		_, c = c.CutTop(min(room.H, drawStatements(room, v.headline(s), c.H >= 30)))
	}
	rows := v.layout(c.Sub(0, 1, c.W, c.H))
	order := append([]string{""}, v.panels...)
	if len(rows) == 1 && len(rows[0]) == 1 {
		order = order[1:] // the usual layout is the first panel enlarged
	}
	if slices.Contains(v.panels, enlarged) {
		rows = [][]string{{enlarged}}
	}
	f.NextPlot = analysis.Cycle(order, enlarged, 1)
	if shown := slices.Concat(rows...); len(shown) < len(v.panels) && headline {
		var strip canvas.Canvas
		c, strip = c.CutTop(c.H - 1)
		f.drawStrip(strip, v.panels, shown)
	}

	// A row that holds a table takes the table's height, and the figures share the rest.
	heights, free, shared := make([]int, len(rows)), c.H, 0
	for i, names := range rows {
		for _, panelName := range names {
			if p, _ := findPanel(panelName); p.table != nil && len(rows) > 1 {
				heights[i] = min(c.H/2, p.table(s).height(c.Theme, c.W/len(names)-4)+2)
			}
		}
		if heights[i] > 0 && len(names) > 1 {
			heights[i] = max(heights[i], min(readableHeight, c.H/len(rows)))
		}
		if free -= heights[i]; heights[i] == 0 {
			shared++
		}
	}
	for i, names := range rows {
		if heights[i] == 0 {
			heights[i] = (free + shared - 1) / shared
			free, shared = free-heights[i], shared-1
		}
		var line canvas.Canvas
		line, c = c.CutTop(heights[i])
		for k, panelName := range names {
			width := line.W / (len(names) - k)
			if panelName == "formulas" && k == 0 && len(names) > 1 {
				width = max(formulasWidth, line.W-readableWidth-line.W/16)
			} else if len(names)-k == 2 && names[k+1] == "formulas" {
				width = max(readableWidth, line.W-formulasWidth-line.W/16)
			}
			var cell canvas.Canvas
			cell, line = line.CutLeft(width)
			f.drawPanel(cell, s, panelName, name == "tails" && len(rows) == 1 && len(names) == 1 && (headline || cell.H > 2*readableHeight))
		}
	}
}

// drawStrip names the view's panels, so that those out of sight can be found.
func (f *Frame) drawStrip(c canvas.Canvas, names, shown []string) {
	x := c.Text(1, 0, "v", canvas.Accent) + 1
	for _, name := range names {
		ink := canvas.Muted
		if slices.Contains(shown, name) {
			ink = canvas.Strong
			if len(shown) == 1 {
				name = "‹" + name + "›"
			}
		}
		x = c.Text(x, 0, name, ink) + 2
	}
}

func (f *Frame) drawPanel(c canvas.Canvas, s Scene, name string, withReadings bool) {
	p, _ := findPanel(name)
	if p.table != nil {
		p.table(s).drawBoxed(c)
		return
	}
	figure := s.Figure(name)
	if name == "tails" && withReadings {
		if rows := s.drawCursorReadings(c.Sub(1, 0, c.W-1, 0)); c.H-rows >= readableHeight-1 {
			var readings canvas.Canvas
			c, readings = c.CutTop(c.H - rows)
			s.drawCursorReadings(readings.Sub(1, 0, c.W-1, rows))
			figure.NoLegend = true
		}
	}
	area := figure.Draw(c, f.style)
	if name == "tails" {
		f.Spots = append(f.Spots, Spot{Area: area, Kind: CursorSpot, axis: figure.X})
	}
}
