package views

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"mfq/analysis"
	"mfq/internal/notation"
	"mfq/internal/playback"
	"mfq/internal/textbook"
	"mfq/model"
	"mfq/views/canvas"
	"mfq/views/internal/wording"
)

// chainHeight is the rows of the states and their rates.
const chainHeight = 3

// drawCourse gives up the states first where rows are short, and then the plots.
func drawCourse(c canvas.Canvas, p *playback.Course, paused bool) {
	c = drawPace(c, paused, wording.CourseSpan(p.Queue, p.Speed()), "t = "+wording.CourseTime(p.Queue, p.Now))
	roomy := c.H >= 30
	c, law := c.CutTop(c.H - 1)
	drawLittlesLaw(law.Sub(1, 0, law.W-1, 1), p)

	height := max(5, min(c.H*2/5, 15))
	if c.H < 10 {
		height = c.H
	}
	box, c := c.CutTop(height)
	drawCourseFloor(box, p, paused)
	if p.Queue.IsBirthDeath() && roomy {
		box, c = c.CutTop(chainHeight + 2)
		drawChain(box.Box("States, and the rates between them"), p)
	} else if p.Queue.IsBirthDeath() && c.H >= chainHeight+7 {
		box, c = c.CutTop(chainHeight)
		drawChain(box, p)
	}
	if c.H >= 5 {
		left, right := c.CutLeft(c.W / 2)
		drawSweep(left, p)
		drawDistribution(right, p)
	}
}

var customerInks = []canvas.Ink{canvas.Blue, canvas.Green, canvas.Pink, canvas.Gold, canvas.Violet}

func drawCourseFloor(box canvas.Canvas, p *playback.Course, paused bool) {
	q := p.Queue
	plan := floorPlan{Floor: &p.Floor, servers: q.Servers, places: -1, people: true, lost: "blocked"}
	if q.Room > 0 {
		plan.places = q.Room - q.Servers
	}
	plan.token = func(id int, class uint8, _ uint32) token {
		letter := rune(id % 26)
		switch {
		case q.Urgent == 0 && (!p.Slow || len(p.Waiting) > 26):
			return token{'A' + letter, canvas.Blue} // nobody can be followed, and colours are dear to send
		case q.Urgent == 0:
			return token{'A' + letter, customerInks[id%len(customerInks)]}
		case class == 0:
			return token{'A' + letter, canvas.Orange}
		}
		return token{'a' + letter, canvas.Blue}
	}
	title := fmt.Sprintf("%s has %s in the system", q.Name(), analysis.Count(int64(p.Present())))
	if q.Population > 0 {
		title += fmt.Sprintf(" and %s outside", analysis.Count(int64(max(0, q.Population-p.Present()))))
	}
	inner := box.Box(title)
	if key := " CAPITALS are urgent "; q.Urgent > 0 && box.Width(title+key)+5 <= box.W {
		box.Right(box.W-1, 0, key, canvas.Orange)
	}
	plan.draw(inner.Sub(1, 0, inner.W-2, inner.H))
	footnote(box, plan.narrate(paused, func(t float64) string { return wording.CourseSpan(q, model.Round(t, 2)) }), canvas.Plain)
}

// drawLittlesLaw sets the measured L beside the measured λ × W, and the formula's.
func drawLittlesLaw(c canvas.Canvas, p *playback.Course) {
	q, t := p.Queue, p.Tally
	switch {
	case p.Overwhelmed() && p.Solution.Unstable != nil:
		c.Text(0, 0, "There is no steady state, and mfq keeps no more.", canvas.Warning)
		return
	case p.Overwhelmed():
		c.Text(0, 0, "The line is too long to keep, so arrivals are blocked.", canvas.Warning)
		return
	case p.Solution.Unstable != nil:
		c.Text(0, 0, firstThatFits(c, c.W, "There is no steady state: arrivals come at least as fast as they can be served, so the line grows without end.",
			"There is no steady state: arrivals outrun service."), canvas.Warning)
		return
	case t.Gone == 0 || t.Time == 0:
		c.Text(0, 0, "Little's law, L = λ × W, waits for a departure.", canvas.Muted)
		return
	}
	lambda, w, product := wording.CourseRate(q, p.Throughput()), wording.CourseTime(q, t.W), wording.CourseNumber(p.Throughput()*t.W)
	l, formula, brief := wording.CourseNumber(t.L), "", ""
	if f, ok := p.Solution.Figure(textbook.L); ok && f.Err == nil {
		formula = " The formula gives " + wording.CourseNumber(f.Value) + "."
		brief = "; in theory " + wording.CourseNumber(f.Value)
		if f.Approximation != "" {
			formula = " The formula gives about " + wording.CourseNumber(f.Value) + "."
			brief = "; in theory ≈" + wording.CourseNumber(f.Value)
		}
	}
	c.Text(0, 0, firstThatFits(c, c.W,
		fmt.Sprintf("Little's law: the measured L is %s, and λ × W is %s × %s = %s; they meet in the long run.%s", l, lambda, w, product, formula),
		fmt.Sprintf("Little's law: the measured L is %s, and λ × W is %s × %s = %s.%s", l, lambda, w, product, formula),
		fmt.Sprintf("So far L = %s and λW = %s × %s = %s%s", l, lambda, w, product, brief),
		fmt.Sprintf("So far L = %s and λW = %s%s", l, product, brief),
		fmt.Sprintf("So far L = %s, λW = %s%s", notation.Number(t.L), notation.Number(p.Throughput()*t.W), brief)), canvas.Strong)
}

// drawChain turns its page only when the present state leaves it.
func drawChain(c canvas.Canvas, p *playback.Course) {
	q, n := p.Queue, p.Present()
	last := math.MaxInt
	for _, limit := range []int{q.Room, q.Population} {
		if limit > 0 {
			last = min(last, max(limit, n))
		}
	}
	pitch := max(8, len(strconv.Itoa(n))+6)
	if c.W >= 100 {
		pitch += 2
	}
	count := max(2, (c.W-pitch+2)/pitch+1)
	first := max(0, min(n/(count-1)*(count-1), last-count+1))
	count = min(count-1, last-first) + 1
	left := (c.W - (count-1)*pitch) / 2
	for i := range count {
		state, x := first+i, left+i*pitch
		if i < count-1 {
			up, _ := q.Rates(state)
			_, down := q.Rates(state + 1)
			c.Fill(x, 1, pitch, '─', canvas.Frame)
			drawCentred(c, x+pitch/2, 0, notation.Number(up)+"▸", litIf(state == n))
			drawCentred(c, x+pitch/2, 2, "◂"+notation.Number(down), litIf(state+1 == n))
		}
		if state == n {
			drawCentred(c, x, 1, fmt.Sprintf("[ %d ]", state), canvas.Selected)
		} else {
			drawCentred(c, x, 1, fmt.Sprintf("(%d)", state), canvas.Plain)
		}
	}
	if c.Width("λ") < left {
		c.Text(1, 0, "λ", canvas.Muted)
		c.Text(1, 2, "μ", canvas.Muted)
	}
}

func litIf(lit bool) canvas.Ink {
	if lit {
		return canvas.Strong
	}
	return canvas.Muted
}

func drawCentred(c canvas.Canvas, x, y int, text string, ink canvas.Ink) {
	c.Text(x-c.Width(text)/2, y, text, ink)
}

// reachOf is the least n that has nearly all of a distribution at or below it.
func reachOf(p []float64, share float64) int {
	sum := 0.0
	for n, pn := range p {
		sum += pn
		if sum >= share {
			return n
		}
	}
	return max(0, len(p)-1)
}

// drawSweep draws N(t) as an oscilloscope does, so that a frame changes one column and not all.
func drawSweep(box canvas.Canvas, p *playback.Course) {
	inner, stairs := box.Box(firstThatFits(box, box.W-4, "N(t), the number in the system", "N(t)")), p.Stairs
	gutter := max(2, len(strconv.Itoa(2*p.Present())))
	columns, each := inner.W-gutter-1, 1
	if columns < 48 {
		each = 2
	}
	latest := (stairs.First + len(stairs.Levels) - 1) / each
	levels := make([]int, columns)
	for column := max(0, latest-columns+3); column <= latest; column++ {
		if at := min((column+1)*each-1-stairs.First, len(stairs.Levels)-1); at >= 0 {
			levels[column%columns] = stairs.Levels[at]
		}
	}
	top := math.Ceil(roundTop(float64(max(4, reachOf(p.Solution.P, 0.95), slices.Max(levels)))))
	area := drawScale(inner, gutter, notation.Tick(top))
	for x, level := range levels {
		drawBar(area, x, float64(level)/top, canvas.Sky)
	}
	for y := range area.H {
		area.Set((latest+1)%columns, y, '┊', canvas.Muted)
	}
	span := wording.CourseSpan(p.Queue, model.Round(stairs.Width*float64(each*columns), 2))
	footnote(box, firstThatFits(box, box.W-4, "One sweep is "+span+".", span), canvas.Muted)
}

// drawDistribution pairs a solid bar of the measured pₙ with a dotted one of the formula's.
func drawDistribution(box canvas.Canvas, p *playback.Course) {
	measured, predicted := p.Tally.P, p.Solution.P
	inner := box.Box(firstThatFits(box, box.W-4, "pₙ, the share of the time with n in the system", "pₙ, share of the time"))
	const gutter = 3
	columns := inner.W - gutter - 1
	states := 1 + max(2, reachOf(predicted, 0.98))
	if predicted == nil {
		states = int(roundTop(float64(max(8, len(measured)))))
	} else if len(predicted) <= columns/2 {
		states = len(predicted)
	}
	group := 1
	if states > columns/2 && reachOf(predicted, 0.85) < columns/2 && predicted != nil {
		states = columns / 2
	} else {
		group = (states + columns/2 - 1) / (columns / 2)
	}
	pairs := (states + group - 1) / group
	solid, dotted := grouped(measured, group, pairs), grouped(predicted, group, pairs)
	top := slices.Max(dotted) * 1.1
	if top == 0 {
		top = slices.Max(solid)
	}
	top = min(1, roundTop(max(0.02, top)))
	plot, axis := inner.CutTop(inner.H - 1)
	label := notation.Tick(top)
	area := drawScale(plot, gutter, label[max(0, len(label)-gutter):])
	pitch := min(9, columns/pairs)
	width, free := max(1, (pitch-1)/2), 0
	for i := range pairs {
		for x := range width {
			drawBar(area, i*pitch+x, solid[i]/top, canvas.Blue)
			drawDottedBar(area, i*pitch+width+x, dotted[i]/top)
		}
		if solid[i] > top {
			area.Fill(i*pitch, 0, width, '▲', canvas.Blue)
		}
		if x, label := gutter+i*pitch+width, strconv.Itoa(i*group); x >= free && x+len(label) <= axis.W {
			free = axis.Text(x, 0, label, canvas.Muted) + 1 + (len(label) - 1)
		}
	}
	if group > 1 {
		inner.Right(inner.W, 0, fmt.Sprintf("%d to a bar", group), canvas.Muted)
	}
	x := box.Text(1, box.H-1, " █ measured ", canvas.Blue)
	if predicted != nil {
		box.Text(x, box.H-1, string(dottedBlock(box, 4))+" formula ", canvas.Orange)
	}
}

// grouped adds up p in so many groups of a size.
func grouped(p []float64, size, count int) []float64 {
	sums := make([]float64, count)
	for n, pn := range p[:min(len(p), size*count)] {
		sums[n/size] += pn
	}
	return sums
}

func drawDottedBar(c canvas.Canvas, x int, share float64) {
	for y, left := c.H-1, (eighthsOf(c, share)+1)/2; left > 0; y, left = y-1, left-4 {
		c.Set(x, y, dottedBlock(c, min(4, left)), canvas.Orange)
	}
}

func dottedBlock(c canvas.Canvas, quarters int) rune {
	if c.ASCII {
		return rune("..::"[quarters-1])
	}
	return []rune("⣀⣤⣶⣿")[quarters-1]
}
