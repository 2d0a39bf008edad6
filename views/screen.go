package views

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"charm.land/lipgloss/v2"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/memo"
	"mfq/views/internal/wording"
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
	Unfolded bool   // the sidebar also shows the knobs that do not bear on the view
	Scroll   int    // lines by which the tables are scrolled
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
	// LeastScroll and MostScroll bound the Scroll that still moves a table.
	LeastScroll, MostScroll int
	// Cut has the whole of each line that ends in "?: more".
	Cut []string
	// SpareCurve is the key of the usual tail curve that there was no room for, if any.
	SpareCurve string

	cells         canvas.Canvas
	style         plot.Style
	scroll        int
	mainHeight    int      // the least rows of the view's main plot
	panels, shown []string // the view's panels, and those in sight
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
	FoldSpot
	TableSpot
)

// A Spot is a place on the screen that can be clicked. Index counts tabs, knobs or bursts.
type Spot struct {
	Area    canvas.Canvas
	Kind    SpotKind
	Index   int
	axis    plot.Axis
	perWork float64 // units of the axis in one of work
}

// Along is how far across the spot a column lies, from 0 to 1.
func (s Spot) Along(x int) float64 {
	return max(0, min(1, float64(x-s.Area.X)/float64(max(1, s.Area.W-1))))
}

// Buffer is the buffer under a column of a CursorSpot.
func (s Spot) Buffer(x int) float64 { return s.axis.Value(s.Along(x)) / cmp.Or(s.perWork, 1) }

// Draw lays the screen out.
func (s Screen) Draw() Frame {
	f := Frame{style: style(s.Scenario), scroll: s.Scroll, mainHeight: mainHeight(s.Height)}
	s.Theme.ASCII = s.Theme.ASCII || f.style == plot.ASCII
	whole := canvas.New(s.Width, s.Height, s.Theme)
	if s.Width < MinWidth || s.Height < MinHeight {
		whole.Paragraph(0, fmt.Sprintf("mfq needs a terminal of at least %d×%d; this one is %d×%d. Enlarge it, or press q and use mfq report.",
			MinWidth, MinHeight, s.Width, s.Height), canvas.Plain)
		f.Text = whole.String()
		return f
	}
	f.cells = whole
	header, rest := whole.CutTop(2)
	body, footer := rest.CutTop(rest.H - 2)
	f.drawHeader(header, s)
	f.drawFooter(footer, s)

	main := body
	if s.Scene.Result != nil {
		var sidebar canvas.Canvas
		sidebar, main = body.CutLeft(sidebarWidth(s.Width))
		switch view := s.Scenario.ViewName(); {
		case view != "learn":
			f.drawView(main, s.Scene, view, s.Scenario.Plot, true)
		case s.Lesson != nil:
			f.drawLesson(main, s)
		}
		f.drawSidebar(sidebar, s)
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

type tabKey struct {
	theme          canvas.Theme
	index, padding int
	active         bool
}

var tabs memo.Cache[tabKey, string]

func (k tabKey) render() string {
	name := analysis.Views[k.index]
	number, title := strconv.Itoa(k.index+1), " "+strings.ToUpper(name[:1])+name[1:]
	if k.active {
		return k.theme.Style(canvas.Selected).Padding(0, 1).Render(number + title)
	}
	return lipgloss.NewStyle().Padding(0, k.padding).Render(document.Inked(k.theme, canvas.Muted, number) + title)
}

func (f *Frame) drawHeader(c canvas.Canvas, s Screen) {
	margin := min(1, (s.Width-MinWidth)/2) // nine tabs leave none at the least width
	x, padding := c.Text(margin, 0, "mfq", canvas.Accent)+1+margin, min(1, (s.Width-MinWidth)/11)
	for i, name := range analysis.Views {
		tab := tabKey{c.Theme, i, padding, name == s.Scenario.ViewName()}
		if !tab.active && !s.Scene.hasView(name) {
			continue
		}
		if tab.active {
			x -= 1 - padding // its margins take the gaps, so that the other tabs stay put
		}
		end := c.Paste(x, 0, tabs.Get(tab, tab.render))
		if tab.active && !c.Colour {
			c.Set(x, 0, '▸', canvas.Plain)
		}
		f.Spots = append(f.Spots, Spot{Area: c.Sub(x, 0, end-x, 1), Kind: TabSpot, Index: i})
		x = end
		if !tab.active {
			x += 1 - padding
		}
	}
	if s.Scene.Result == nil {
		return
	}
	line := c.Sub(1, 1, c.Right(c.W-1, 1, s.Badge, canvas.Warning)-2, 1)
	name, text := s.Scene.Subject().Series.Name, wording.AfterName(s.Scene.Result, true)
	if c.Width(name+text) > line.W { // the date goes first
		text = strings.Replace(text, wording.Since(s.Scene.Result, true), wording.Since(s.Scene.Result, false), 1)
	}
	if c.Width(name+text) > line.W {
		line = line.Sub(0, 0, line.Right(line.W, 0, "i: more", canvas.Accent)-1, 1)
		text = wording.AfterName(s.Scene.Result, false)
	}
	line.Text(line.Text(0, 0, c.Shorten(name, max(24, line.W-c.Width(text))), canvas.Strong), 0, text, canvas.Muted)
}
