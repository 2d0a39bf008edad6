package views

import (
	"fmt"
	"strconv"
	"strings"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/plot"
)

// The least terminal that the explorer fits.
const MinWidth, MinHeight = 80, 24

// A Screen is everything that the explorer shows at one moment.
type Screen struct {
	Width, Height int
	Theme         canvas.Theme
	Scene         Scene // its Result is nil until the first one arrives
	// Scenario is the latest, which the Scene's may lag behind.
	Scenario analysis.Scenario
	Knobs    []analysis.Knob
	Selected int
	Badge    string // such as LIVE or provisional

	Lesson *LessonPage
	Menu   *Menu // the list of lessons in the Learn view, or a dialog over any
	Prompt *Prompt
	Task   *Task

	Notice   string
	IsError  bool
	KeyHints [][2]string
}

// A Frame is a drawn screen, with the places that answer the mouse.
type Frame struct {
	Text     string
	Spots    []Spot
	NextPlot string // the panel that v would enlarge

	style plot.Style
}

// A SpotKind is what a click on a Spot does.
type SpotKind int

// The kinds of spot.
const (
	TabSpot SpotKind = iota
	KnobSpot
	SliderSpot
	CursorSpot
	BurstSpot
)

// A Spot is a place on the screen that can be clicked. Index counts tabs, knobs or bursts.
type Spot struct {
	Area  canvas.Canvas
	Kind  SpotKind
	Index int
	axis  plot.Axis
}

// Along is how far across the spot a column lies, from 0 to 1.
func (s Spot) Along(x int) float64 {
	return max(0, min(1, float64(x-s.Area.X)/float64(max(1, s.Area.W-1))))
}

// Buffer is the buffer under a column of a CursorSpot.
func (s Spot) Buffer(x int) float64 { return s.axis.Value(s.Along(x)) }

// Draw lays the screen out.
func (s Screen) Draw() Frame {
	f := Frame{style: style(s.Scenario)}
	s.Theme.ASCII = s.Theme.ASCII || f.style == plot.ASCII
	whole := canvas.New(s.Width, s.Height, s.Theme)
	if s.Width < MinWidth || s.Height < MinHeight {
		whole.Paragraph(0, fmt.Sprintf("mfq needs a terminal of at least %d×%d; this one is %d×%d. Enlarge it, or press q and use mfq report.",
			MinWidth, MinHeight, s.Width, s.Height), canvas.Plain)
		f.Text = whole.String()
		return f
	}
	header, rest := whole.CutTop(2)
	body, footer := rest.CutTop(rest.H - 2)
	f.drawHeader(header, s)
	s.drawFooter(footer)

	main := body
	if s.Scene.Result != nil {
		var sidebar canvas.Canvas
		sidebar, main = body.CutLeft(max(24, min(28, s.Width/5)))
		f.drawSidebar(sidebar, s)
		switch view := s.Scenario.ViewName(); {
		case view != "learn":
			f.drawView(main, s.Scene, view, s.Scenario.Plot, true)
		case s.Lesson != nil:
			f.drawLesson(main, s)
		}
	}
	if s.Menu != nil {
		if s.Menu.Dialog {
			main, f.Spots = body, nil
		}
		s.Menu.draw(main)
	}
	f.Text = whole.String()
	return f
}

func (f *Frame) drawHeader(c canvas.Canvas, s Screen) {
	x := c.Text(1, 0, "mfq", canvas.Accent) + 1
	padding := strings.Repeat(" ", min(1, (s.Width-MinWidth)/8))
	for i, name := range analysis.Views {
		label := padding + strconv.Itoa(i+1) + " " + strings.ToUpper(name[:1]) + name[1:] + padding
		ink := canvas.Plain
		if name == s.Scenario.ViewName() {
			ink = canvas.Selected
		}
		end := c.Text(x+1, 0, label, ink)
		if ink == canvas.Plain {
			c.Text(x+1+len(padding), 0, strconv.Itoa(i+1), canvas.Muted)
		} else if !c.Colour {
			c.Set(x, 0, '▸', canvas.Plain)
		}
		f.Spots = append(f.Spots, Spot{Area: c.Sub(x+1, 0, end-x-1, 1), Kind: TabSpot, Index: i})
		x = end + 1 - len(padding)
	}
	if s.Scene.Result == nil {
		return
	}
	line := c.Sub(1, 1, c.Right(c.W-1, 1, s.Badge, canvas.Warning)-2, 1)
	series := s.Scene.Subject().Series
	text := afterName(s.Scene.Result)
	name := c.Shorten(series.Name, max(16, line.W-c.Width(text)))
	line.Text(line.Text(0, 0, name, canvas.Strong), 0, text, canvas.Plain)
}

func (s Screen) drawFooter(c canvas.Canvas) {
	status := c.Sub(1, 0, c.W-1, 1)
	switch {
	case s.Prompt != nil:
		s.Prompt.draw(status)
	case s.Task != nil:
		s.Task.draw(status)
	case s.Notice != "" && s.IsError:
		if c.Sub(1, 0, c.W-1, 2).Paragraph(0, s.Notice, canvas.Warning) > 1 {
			return
		}
	case s.Notice != "":
		status.Text(0, 0, s.Notice, canvas.Green)
	case s.Selected < len(s.Knobs):
		k := s.Knobs[s.Selected]
		status.Text(status.Text(0, 0, k.Label+": ", canvas.Strong), 0, k.Meaning+s.consequence(k), canvas.Plain)
	}

	// The last two hints, help and quit, always show; the others as far as they fit.
	width := func(hint [2]string) int { return c.Width(hint[0]) + c.Width(hint[1]) + 3 }
	last, room := max(0, len(s.KeyHints)-2), c.W+1
	for _, hint := range s.KeyHints[last:] {
		room -= width(hint)
	}
	x := 1
	for i, hint := range s.KeyHints {
		if i >= last || x-1+width(hint) <= room {
			x = c.Text(c.Text(x, 1, hint[0], canvas.Accent)+1, 1, hint[1], canvas.Muted) + 2
		}
	}
}

// consequence says what the load or the rate does, after its meaning.
func (s Screen) consequence(k analysis.Knob) string {
	r := s.Scene.Result
	q := r.Subject().Queue
	switch {
	case k.Section != "Queue" || !q.OK():
		return ""
	case r.Load >= 1:
		return ". At a load of 1 or more the queue only grows."
	case leadsWithArrivals(r) && !r.Subject().Arrivals.OK():
		return ""
	case leadsWithArrivals(r):
		return fmt.Sprintf(". At %s, 1%% of %s wait over %s.", analysis.Number(r.Load), r.Subject().Noun, analysis.Seconds(r.Subject().Arrivals.Value.Wait.P99))
	}
	longest := q.Value.Percentiles[0]
	if c := steadyOf(r, r.Subject()); c != nil {
		longest = c.Steady.Percentiles[0]
	}
	if longest == 0 {
		return fmt.Sprintf(". At %.2f, under 1%% of slots end with a queue.", r.Load)
	}
	return fmt.Sprintf(". At %.2f, 1%% of slots wait over %s.", r.Load, r.Units.Time(longest/r.Service))
}
