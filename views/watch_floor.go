package views

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/internal/playback"
	"mfq/internal/station"
	"mfq/views/canvas"
)

// A token is how one arrival is drawn.
type token struct {
	letter rune
	ink    canvas.Ink
}

// A floorPlan draws who is in a station: the line on the left, the servers on the right, and the way out beyond them.
type floorPlan struct {
	*playback.Floor
	servers int
	// places is how many can wait; −1 if they are not counted.
	places int
	token  func(id int, class uint8, sender uint32) token
	// people are drawn as figures where there is room, and the others as boxes.
	people bool
	// lost is what those who find no room are called.
	lost string
}

const (
	// A tall token is three cells each way.
	tallSize = 3
	// leavingTime is the seconds for which one who has gone stays in sight.
	leavingTime = 1.5
	// mostDesks is more servers than any screen shows.
	mostDesks = 1000
)

func (p floorPlan) draw(c canvas.Canvas) {
	floor, below := c.CutTop(c.H - 1)
	tall := c.W >= 80 && floor.H >= 2*tallSize
	exit := min(14, c.W/8)
	p.drawTurnedAway(below)
	inside, way := floor.CutLeft(floor.W - exit)
	left, desks := p.drawServers(inside, tall)
	p.drawLine(floor.Sub(0, 0, left, floor.H), tall)
	if p.Slow {
		p.drawLeavers(way, desks)
	}
}

// drawLeavers has each walk off from its server's row, ahead of those who left later.
func (p floorPlan) drawLeavers(c canvas.Canvas, desks []desk) {
	free := map[int]int{}
	for _, h := range slices.Backward(p.Recent) {
		if h.Kind != station.Leaves || h.Seat >= len(desks) {
			continue
		}
		d, size := desks[h.Seat], 1
		if d.tall {
			size = tallSize
		}
		x := max(free[d.y], 1+int((p.Clock-h.Clock)*float64(c.W)/leavingTime))
		free[d.y] = x + size + 1
		if x+size <= c.W {
			p.drawToken(c, x, d.y, p.token(h.ID, h.Class, h.Sender), d.tall)
		}
	}
}

// drawToken centres a tall token on row y.
func (p floorPlan) drawToken(c canvas.Canvas, x, y int, t token, tall bool) {
	if !tall {
		c.Set(x, y, t.letter, t.ink)
		return
	}
	rows := []string{"╭─╮", "│ │", "╰─╯"}
	if p.people {
		rows = []string{" ○ ", `/ \`, "╯ ╰"}
	}
	for i, row := range rows {
		for j, r := range []rune(row) {
			c.Set(x+j, y-1+i, r, t.ink)
		}
	}
	c.Set(x+1, y, t.letter, t.ink)
}

// A desk is the row of a server.
type desk struct {
	y    int
	tall bool
}

// drawServers sets them against the right of c, in as many columns as half of it holds, and returns where they start.
func (p floorPlan) drawServers(c canvas.Canvas, tall bool) (left int, desks []desk) {
	count := min(mostDesks, max(p.servers, len(p.Seats)))
	height, size, bar := 1, 1, min(12, c.W/7)
	if tall && count*tallSize <= c.H {
		height, size = tallSize, tallSize
	} else {
		tall = false
	}
	rows := min(count, c.H/height)
	if rows < 1 {
		return c.W, nil
	}
	columns := (count + rows - 1) / rows
	for bar > 0 && columns*(size+bar+3) > c.W/2 {
		bar--
	}
	width := size + bar + 3
	if bar == 0 {
		width = 2
	}
	columns = min(columns, c.W/2/width)
	left = c.W - columns*width
	top := (c.H - rows*height + 1) / 2
	for i := range min(count, rows*columns) {
		x, y := left+i/rows*width, top+i%rows*height+height/2
		desks = append(desks, desk{y, tall})
		var seat playback.Seat
		if i < len(p.Seats) {
			seat = p.Seats[i]
		}
		p.drawServer(c, x, y, seat, size, bar)
	}
	if len(desks) < count {
		last := c.Sub(left, top+rows-1, c.W, 1)
		last.Clear()
		last.Text(0, 0, analysis.Count(int64(p.Serving))+" in service", canvas.Strong)
	}
	return left, desks
}

func (p floorPlan) drawServer(c canvas.Canvas, x, y int, seat playback.Seat, size, bar int) {
	t := p.token(seat.ID, seat.Class, seat.Sender)
	if bar == 0 {
		if !seat.Busy {
			t = token{'_', canvas.Muted}
		}
		c.Set(x, y, t.letter, t.ink)
		return
	}
	c.Set(x, y, '[', canvas.Muted)
	c.Set(x+size+bar+2, y, ']', canvas.Muted)
	if !seat.Busy {
		if size+bar > len("idle") {
			c.Text(x+(size+bar)/2, y, "idle", canvas.Muted)
		}
		return
	}
	p.drawToken(c, x+1, y, t, size > 1)
	done := int((1 - seat.Left/cmp.Or(seat.Size, 1)) * float64(bar+1))
	c.Fill(x+size+2, y, bar, '·', canvas.Muted)
	c.Fill(x+size+2, y, min(bar, done), '█', t.ink)
}

// drawLine has the head of the line at the right of the middle row. A long line is packed closer, and then folded into more rows.
func (p floorPlan) drawLine(c canvas.Canvas, tall bool) {
	const margin = 2
	length, middle := c.W-2*margin-1, c.H/2
	if length < 1 || c.H < 1 {
		return
	}
	wanted, pitch := max(len(p.Waiting), p.places), 2
	if len(p.Waiting) > length*(c.H-middle) {
		middle = min(1, middle)
	}
	c.Set(0, middle, '▸', canvas.Muted)
	c.Set(c.W-2, middle, '▸', canvas.Muted)
	if tall = tall && wanted*(tallSize+1) <= length; tall {
		pitch = tallSize + 1
	} else if wanted*pitch > length*(c.H-middle) {
		pitch = 1
	}
	perRow := max(1, length/pitch)
	shown := min(wanted, perRow*(c.H-middle))
	place := func(i int) (x, y int) { return c.W - margin - (i%perRow+1)*pitch, middle + i/perRow }
	for i := len(p.Waiting); i < shown; i++ {
		x, y := place(i)
		c.Set(x+pitch/4, y, '·', canvas.Muted)
	}
	if p.places >= 0 && p.places <= perRow {
		x, _ := place(p.places - 1)
		if p.places == 0 {
			x = c.W - margin
		}
		c.Set(x-2, middle, '│', canvas.Muted)
	}
	for i, who := range p.Waiting[:min(shown, len(p.Waiting))] {
		x, y := place(i)
		p.drawToken(c, 1+int(p.walked(who.ID)*float64(x-1)), y, p.token(who.ID, who.Class, who.Sender), tall)
	}
	label := analysis.Count(int64(len(p.Waiting))) + " waiting"
	switch hidden := len(p.Waiting) - shown; {
	case hidden > 0:
		label = firstThatFits(c, length, label+", "+analysis.Count(int64(hidden))+" out of sight", label)
	case p.places == 0:
		label = "no room to wait"
	case p.places > 0:
		label += ", room for " + analysis.Count(int64(p.places))
	}
	if above := middle - 1 - pitch/4; above >= 0 {
		c.Right(c.W-margin-1, above, label, canvas.Muted)
	}
}

// walked is the part of its way in that a customer has come.
func (p floorPlan) walked(id int) float64 {
	for i := len(p.Recent) - 1; i >= 0 && p.Slow && p.Clock-p.Recent[i].Clock < playback.WalkTime; i-- {
		if h := p.Recent[i]; h.ID == id && h.Kind == station.Joins {
			return (p.Clock - h.Clock) / playback.WalkTime
		}
	}
	return 1
}

// drawTurnedAway counts each way out in one row, and shows the latest to go unserved.
func (p floorPlan) drawTurnedAway(c canvas.Canvas) {
	end := c.Right(c.W, 0, analysis.Count(int64(p.Counts[station.Leaves]))+" served", canvas.Muted)
	c = c.Sub(0, 0, end-1, 1)
	x := 0
	for _, way := range []struct {
		kind station.EventKind
		word string
	}{{station.Blocked, p.lost}, {station.Balks, "balked"}, {station.Abandons, "abandoned"}} {
		if count := p.Counts[way.kind]; count > 0 {
			x = c.Text(x, 0, fmt.Sprintf("✕ %s %s", analysis.Count(int64(count)), way.word), canvas.Red) + 1
		}
		for _, h := range p.Recent {
			if t := p.token(h.ID, h.Class, h.Sender); h.Kind == way.kind && p.Slow && p.Clock-h.Clock < leavingTime {
				c.Set(x, 0, t.letter, t.ink)
				x += 2
			}
		}
	}
}

// narrate says what happened last, if it is slow enough to read.
func (p floorPlan) narrate(paused bool, inTime func(float64) string) string {
	latest := p.Latest()
	if len(latest) == 0 || !p.Slow && !paused {
		return ""
	}
	var clauses []string
	for i, h := range latest {
		next := latest[min(i+1, len(latest)-1)]
		var what string
		switch h.Kind {
		case station.Joins:
			what = "arrives and waits"
			if next.Kind == station.Starts && next.ID == h.ID || next.Kind == station.Preempted {
				continue
			}
		case station.Starts:
			what = "starts"
			if h.Arrived == h.At {
				what = "arrives and starts at once"
			}
		case station.Preempted:
			what = "is pre-empted"
		case station.Leaves:
			what = "leaves after " + inTime(h.At-h.Arrived)
		case station.Blocked:
			what = "finds no room and is " + p.lost
		case station.Balks:
			what = "sees the line and balks"
		case station.Abandons:
			what = "abandons after waiting " + inTime(h.Waited)
		}
		clauses = append(clauses, string(p.token(h.ID, h.Class, h.Sender).letter)+" "+what)
	}
	return strings.Join(clauses[:min(3, len(clauses))], ", and ") + "."
}
