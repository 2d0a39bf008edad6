package views

import (
	"cmp"
	"math"

	"mfq/internal/playback"
	"mfq/views/canvas"
)

const watchHelp = "The queue, played in time. Turn a setting and it changes as it runs, and the measuring starts again. " +
	"Single arrivals come from the left, wait, are served and leave; a dot is an empty place, and a server's bar is the part of its job that is done. " +
	"N(t) is the number in the system. The bars beside it are the share of the time with each number so far, next to the formula's. " +
	"In the row of states, the upper rates lead to one more in the system and the lower to one fewer. Little's law says that L = λ × W, where λ counts those let in. " +
	"A model or a series scrolls into a buffer, which fills while the traffic is above the service line; unless there is a limit, its scale grows to hold the backlog. A higher speed puts more slots in a column: " +
	"Poisson traffic then flattens, and bursty traffic does not. On a capture, one burst is played in slow motion, with a letter for each sender."

// BytesSince is about what a terminal is sent to go from an earlier frame to this one.
func (f Frame) BytesSince(old Frame) int { return f.cells.BytesSince(old.cells) }

func (f *Frame) drawWatch(c canvas.Canvas, s Scene) {
	switch p := cmp.Or(s.Player, new(playback.Player)); {
	case p.Course != nil:
		drawCourse(c, p.Course, p.Paused)
	case p.Burst != nil:
		drawBurst(c, s, p.Burst, p.Paused)
	case p.Fluid != nil:
		f.drawFluid(c, s, p.Fluid, p.Paused)
	case playback.HasPackets(s.Result):
		c.Box("Watch").Sub(1, 1, c.W-4, c.H).Paragraph(0, "There is no burst to play: "+cmp.Or(NoBursts(s.Result), "it has no arrivals"), canvas.Muted)
	}
}

// drawPace takes the first row of c to say how fast time passes and how far it has come, and returns the rest.
func drawPace(c canvas.Canvas, paused bool, inASecond, reached string) canvas.Canvas {
	line, rest := c.CutTop(1)
	state, ink := "Playing", canvas.Green
	if paused {
		state, ink = "Paused", canvas.Warning
	}
	x := line.Text(1, 0, state, ink)
	x = line.Text(x, 0, " at "+inASecond+" a second.", canvas.Plain)
	if x+2+c.Width(reached) <= c.W {
		line.Right(c.W-1, 0, reached, canvas.Muted)
	}
	return rest
}

// firstThatFits is the last text if none does.
func firstThatFits(c canvas.Canvas, width int, texts ...string) string {
	for _, text := range texts {
		if c.Width(text) <= width {
			return text
		}
	}
	return texts[len(texts)-1]
}

// eighthsOf is the height of a bar in c. Anything above 0 shows.
func eighthsOf(c canvas.Canvas, share float64) int {
	if !(share > 0) {
		return 0
	}
	return max(1, int(math.Round(8*min(1, share)*float64(c.H))))
}

// drawBar fills a share of one column from the foot of c.
func drawBar(c canvas.Canvas, x int, share float64, ink canvas.Ink) {
	for y, left := c.H-1, eighthsOf(c, share); left > 0; y, left = y-1, left-8 {
		c.Set(x, y, '▁'+rune(min(8, left)-1), ink)
	}
}

// drawScale labels the top and the foot of c, and returns what is to the right of the axis.
func drawScale(c canvas.Canvas, gutter int, top string) canvas.Canvas {
	for y := range c.H {
		c.Set(gutter, y, '│', canvas.Frame)
	}
	c.Right(gutter, c.H-1, "0", canvas.Muted)
	c.Right(gutter, 0, top, canvas.Muted)
	c.Set(gutter, 0, '┤', canvas.Frame)
	return c.Sub(gutter+1, 0, c.W, c.H)
}

// roundTop is the least of 1, 1.5, 2, 3, 4, 6, 8, 10, … that is at least v.
func roundTop(v float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(v)))
	for _, m := range []float64{1, 1.5, 2, 3, 4, 6, 8} {
		if m*decade >= v {
			return m * decade
		}
	}
	return 10 * decade
}

// footnote writes in the lower border of a box.
func footnote(box canvas.Canvas, text string, ink canvas.Ink) {
	if text != "" {
		box.Sub(0, 0, box.W-1, box.H).Text(1, box.H-1, " "+text+" ", ink)
	}
}
