package views

import (
	"fmt"
	"math"

	"mfq/analysis"
	"mfq/internal/notation"
	"mfq/internal/playback"
	"mfq/views/canvas"
)

var senderInks = []canvas.Ink{canvas.Orange, canvas.Blue, canvas.Green, canvas.Pink, canvas.Gold, canvas.Violet}

// senderToken has a letter for each of the named senders.
func senderToken(mark int) token {
	if mark < 0 {
		return token{'●', canvas.Sky}
	}
	return token{'A' + rune(mark), senderInks[min(mark, len(senderInks)-1)]}
}

func drawBurst(c canvas.Canvas, s Scene, b *playback.Burst, paused bool) {
	noun := s.Subject().Noun
	c = drawPace(c, paused, notation.Seconds(b.Speed()), fmt.Sprintf("%s of %s", notation.Seconds(b.Now), notation.Seconds(b.Length)))
	c, last := c.CutTop(c.H - 1)
	summary := fmt.Sprintf("%s of %s have come, and %s is queued.", analysis.Count(int64(b.Arrived())), analysis.Counted(int64(b.Of.Records), noun), s.Units.Amount(b.Queued()))
	if s.Station.Reacts {
		summary = "These play as captured: no sender slows down here."
	}
	last.Text(1, 0, summary, canvas.Strong)

	box, c := c.CutTop(max(5, min(c.H*2/5, 15)))
	plan := floorPlan{Floor: &b.Floor, servers: b.Settings.Servers, places: -1, lost: "dropped"}
	if buffer := b.Settings.Buffer; buffer != nil && buffer.Counted {
		plan.places = int(buffer.Size)
	}
	plan.token = func(_ int, class uint8, sender uint32) token { return senderToken(b.Mark(class, sender)) }
	title := fmt.Sprintf("Burst %d, at %s", b.Rank, placeInTrace(s.Result, b.Of, 1))
	inner := box.Box(firstThatFits(box, box.W-4, title+", peaks at a wait of "+s.Units.Time(b.Of.Wait), title))
	plan.draw(inner.Sub(1, 0, inner.W-2, inner.H))
	footnote(box, plan.narrate(paused, notation.Seconds), canvas.Plain)

	key, c := c.CutTop(min(len(b.Senders), c.H/4))
	for i := range key.H {
		t := senderToken(i)
		key.Set(2, i, t.letter, t.ink)
		key.Text(4, i, b.Senders[i], canvas.Plain)
	}
	if c.H >= 4 {
		drawBurstStairs(c, b, noun)
	}
}

// drawBurstStairs has the whole burst across its width.
func drawBurstStairs(box canvas.Canvas, b *playback.Burst, noun string) {
	inner := box.Box("N(t), the " + noun + " in the system")
	expected := b.Of.Backlog / max(b.Of.Work, math.SmallestNonzeroFloat64) * float64(b.Of.Records)
	top := math.Ceil(roundTop(max(4, float64(b.Most), min(expected, float64(b.Of.Records)))))
	area := drawScale(inner, max(2, len(notation.Tick(top))), notation.Tick(top))
	levels, reached := make([]int, area.W), 0
	for i, level := range b.Stairs.Levels {
		from := min(area.W-1, (b.Stairs.First+i)*area.W/playback.BurstStairs)
		levels[from] = max(levels[from], level)
		reached = from + 1
	}
	for x, level := range levels {
		drawBar(area, x, float64(level)/top, canvas.Sky)
	}
	for y := range area.H {
		area.Set(reached, y, '┊', canvas.Muted)
	}
	footnote(box, "The whole burst lasts "+notation.Seconds(b.Length)+".", canvas.Muted)
}
