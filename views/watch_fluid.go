package views

import (
	"fmt"
	"math"

	"mfq/analysis"
	"mfq/internal/notation"
	"mfq/internal/playback"
	"mfq/views/canvas"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

var laneInks = []canvas.Ink{canvas.Blue, canvas.Green}

// leastTailHeight is the rows that the tail needs to be worth drawing.
const leastTailHeight = 8

func (f *Frame) drawFluid(c canvas.Canvas, s Scene, p *playback.Fluid, paused bool) {
	main := p.Lanes[0]
	c = drawPace(c, paused, s.Units.Time(p.Speed()), "A column is "+s.Units.Time(float64(p.Span))+".")
	height := c.H
	if c.H >= leastTailHeight+5*len(p.Lanes) {
		height = min(c.H-leastTailHeight, c.H*(9+2*len(p.Lanes))/20)
	}
	rate := 0.0 // at the top of every lane
	for _, l := range p.Lanes {
		rate = max(rate, 3*l.Mean, 1.5*l.Service)
	}
	for i, l := range p.Lanes {
		var box canvas.Canvas
		box, c = c.CutTop(height / len(p.Lanes))
		lane{Lane: l, units: s.Units, ink: laneInks[i], topRate: rate, topBacklog: p.Top(2 * c.W)}.draw(box, laneName(s, l, i), main.Service)
	}
	if c.H >= leastTailHeight {
		fluidTail(s, p, c.H).Draw(c, f.style)
	}
}

func laneName(s Scene, l *playback.Lane, index int) string {
	switch {
	case playback.IsPoisson(l.Result, l.Source):
		return "Poisson"
	case index > 0:
		return "Pinned: " + wording.Differences(s.Result, l.Result)
	case l.Source.IsModel:
		return l.Result.Spec.Model.Name
	}
	return l.Source.Series.Name
}

// A lane is drawn on scales that it shares with the other.
type lane struct {
	*playback.Lane
	units               analysis.Units
	ink                 canvas.Ink
	topRate, topBacklog float64
}

// draw has the traffic flow from the left into a tank, and the backlog's past below it if there is room.
func (l lane) draw(box canvas.Canvas, name string, service float64) {
	inner := box.Box(fmt.Sprintf("%s at load %s", box.Shorten(name, box.W/2), notation.Number(l.Mean/max(l.Service, math.SmallestNonzeroFloat64))))
	if inner.H < 1 {
		return
	}
	flow, tank := inner.CutLeft(inner.W - max(8, inner.W/8))
	l.drawTank(tank)
	if flow.H >= 9 {
		var past canvas.Canvas
		flow, past = flow.CutTop(flow.H * 3 / 5)
		past.Text(0, 0, "The backlog, on the scale of the buffer:", canvas.Muted)
		l.drawColumns(past.Sub(0, 1, past.W, past.H), func(c playback.Column) float64 { return l.fill(c.Backlog) }, canvas.Sky)
	}
	l.drawTraffic(flow, service)

	queued := " " + l.units.Amount(l.Backlog) + " of " + l.units.Amount(l.topBacklog) + " "
	end := box.Right(box.W-1, box.H-1, queued, canvas.Strong)
	note, ink := firstThatFits(box, end-4, "Traffic above the line, "+l.units.Rate(l.Service)+", fills the buffer.", "The line is "+l.units.Rate(l.Service)+"."), canvas.Muted
	if l.Lost > 0 {
		note, ink = "✕ "+l.units.Amount(l.Lost)+" lost", canvas.Red
	}
	footnote(box.Sub(0, 0, end, box.H), note, ink)
}

// fill is the share of the tank that a backlog takes. A trace of one is none, since the thinnest bar would overstate it.
func (l lane) fill(backlog float64) float64 {
	if backlog < l.topBacklog/200 {
		return 0
	}
	return backlog / l.topBacklog
}

// drawColumns has the latest on the right, and marks what is off the scale.
func (l lane) drawColumns(c canvas.Canvas, share func(playback.Column) float64, ink canvas.Ink) {
	columns := l.Columns[max(0, len(l.Columns)-c.W):]
	for i, column := range columns {
		x := c.W - len(columns) + i
		drawBar(c, x, share(column), ink)
		if share(column) > 1.001 {
			c.Set(x, 0, '▲', ink)
		}
	}
}

// drawTraffic stretches the scale so that the first lane's service rate falls between two rows.
func (l lane) drawTraffic(c canvas.Canvas, service float64) {
	if !(service > 0) {
		return
	}
	below := max(1, min(c.H-1, int(math.Round(float64(c.H)*service/l.topRate))))
	top := service * float64(c.H) / float64(below)
	l.drawColumns(c, func(column playback.Column) float64 { return column.Rate / top }, l.ink)
	line := c.H - 1 - int(math.Round(l.Service/top*float64(c.H)))
	mark := '_'
	if c.ASCII {
		mark = '.'
	}
	for y := range line + 1 {
		for x := range c.W {
			if r, _ := c.Get(x, y); r != ' ' {
				c.Set(x, y, r, canvas.Orange)
			} else if y == line {
				c.Set(x, y, mark, canvas.Orange)
			}
		}
	}
}

func (l lane) drawTank(c canvas.Canvas) {
	c.Set(1, c.H/2, '▸', canvas.Muted)
	for y := range c.H {
		c.Set(2, y, '│', canvas.Plain)
		c.Set(c.W-1, y, '│', canvas.Plain)
	}
	water := c.Sub(3, 0, c.W-4, c.H)
	for x := range water.W {
		drawBar(water, x, l.fill(l.Backlog), canvas.Sky)
	}
	if l.Backlog > 1.001*l.topBacklog || l.Backlog >= 0.999*l.Limit && l.Backlog > 0 {
		water.Fill(0, 0, water.W, '▲', canvas.Red)
	}
}

// fluidTail has each lane's tail so far, over that of its whole run.
func fluidTail(s Scene, p *playback.Fluid, rows int) plot.Figure {
	main := p.Lanes[0]
	f := plot.Figure{Title: "P[Q > b] so far", X: s.workAxis("buffer b", plot.Log), Y: plot.Axis{Scale: plot.Log, Notation: plot.Power, Max: 1},
		NoLegend: rows < 12, Note: fmt.Sprintf("Dots are the whole run; %d%% is seen.", 100*main.Seen/main.Length())}
	var ends []float64
	for _, l := range p.Lanes {
		if l.Whole.Longest > 0 {
			ends = append(ends, l.Whole.Longest, l.Whole.Longest/30)
		}
	}
	if ends == nil {
		return empty(f, "No queue builds at this rate.")
	}
	f.X = f.X.Spanning(ends)
	f.Y.Min = math.Pow(10, -max(1, min(4, math.Floor(math.Log10(float64(main.Length()))))))
	for i, l := range p.Lanes {
		name := laneName(s, l, i)
		whole := plot.Curve{Name: name + ", whole run", Ink: canvas.Muted, Shape: plot.Dotted, Unlabelled: true, X: f.X.Samples(80)}
		whole.Y = mapped(whole.X, l.Whole.Above)
		seen := plot.Curve{Name: name, Ink: laneInks[i], Measured: true, Marker: []rune("●▲")[i]}
		seen.X, seen.Y = l.Tail(f.X.Min, f.X.Max)
		if l.Whole.Longest == 0 {
			f.Note = name + " builds no queue."
			continue
		}
		f.Curves = append(f.Curves, seen, whole)
	}
	return f
}
