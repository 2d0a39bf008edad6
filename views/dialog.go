package views

import (
	"fmt"

	"mfq/analysis"
	"mfq/views/canvas"
)

// A Menu is text and a list to choose from. Without items it is a page that scrolls.
type Menu struct {
	Title    string
	Intro    []string // paragraphs
	Preview  []string // lines shown as they are
	Items    []MenuItem
	Selected int // the item, or the first line of a page
	// Page makes the items a reference list, with none selected.
	Page bool
	// Stacked gives the selected item's detail lines of its own where it would be cut.
	Stacked bool
	// Dialog floats the menu over the whole screen.
	Dialog bool
}

// A MenuItem is one choice.
type MenuItem struct {
	Label, Detail string
	Value         string // what choosing it means to the caller
	Ink           canvas.Ink
}

type menuLine struct {
	item int // −1 for text
	MenuItem
}

func (m *Menu) lines(theme canvas.Theme, width int) (lines []menuLine, detailAt int) {
	text := func(line string, ink canvas.Ink) {
		lines = append(lines, menuLine{-1, MenuItem{Label: line, Ink: ink}})
	}
	for _, paragraph := range m.Intro {
		for _, line := range theme.Wrap(paragraph, width) {
			text(line, canvas.Plain)
		}
		text("", canvas.Plain)
	}
	for _, line := range m.Preview {
		text("│ "+line, canvas.Muted)
	}
	if m.Preview != nil {
		text("", canvas.Plain)
	}
	for _, item := range m.Items {
		if item.Detail != "" {
			detailAt = max(detailAt, min(width*2/3, theme.Width(item.Label)+4))
		}
	}
	for i, item := range m.Items {
		if m.Stacked && width-detailAt < 50 {
			item.Detail = ""
		}
		if !m.Page {
			lines = append(lines, menuLine{i, item})
			continue
		}
		for _, item.Detail = range theme.Wrap(item.Detail, width-detailAt) {
			lines = append(lines, menuLine{i, item})
			item.Label = ""
		}
	}
	if m.Stacked && width-detailAt < 50 {
		for _, line := range theme.Wrap("\n"+m.Items[m.Selected].Detail, width) {
			text(line, canvas.Muted)
		}
	}
	if m.Items == nil && len(lines) > 0 {
		lines = lines[:len(lines)-1]
	}
	return lines, detailAt
}

// draw also brings a page's scroll position back into range.
func (m *Menu) draw(c canvas.Canvas) {
	if m.Dialog {
		width := min(c.W, 104)
		c = c.Sub((c.W-width)/2, 0, width, c.H)
	}
	lines, detailAt := m.lines(c.Theme, c.W-4)
	if m.Dialog && len(lines)+2 < c.H-2 {
		c = c.Sub(0, min(3, (c.H-len(lines)-2)/2), c.W, len(lines)+2)
	}
	c.Clear()
	inner := c.Box(m.Title)
	inner = inner.Sub(1, 0, inner.W-2, inner.H)
	first := len(lines) - len(m.Items) + m.Selected - inner.H + 2
	if m.Page {
		m.Selected = max(0, min(m.Selected, len(lines)-inner.H))
		first = m.Selected
	}
	first = max(0, min(first, len(lines)-inner.H))
	if first+inner.H < len(lines) {
		c.Text(2, c.H-1, " ↓ more ", canvas.Muted)
	}
	for y, line := range lines[first:min(len(lines), first+inner.H)] {
		if line.item < 0 {
			inner.Text(0, y, line.Label, line.Ink)
			continue
		}
		detailInk := canvas.Muted
		if m.Page {
			detailInk = canvas.Plain
		} else if line.item == m.Selected {
			line.Ink, detailInk = canvas.Selected, canvas.Plain
			inner.Set(0, y, '▸', canvas.Accent)
		}
		label := inner.Sub(0, y, inner.W, 1)
		if line.Detail != "" {
			label = label.Sub(0, 0, detailAt-1, 1)
		}
		label.Text(2, 0, line.Label, line.Ink)
		inner.Text(detailAt, y, line.Detail, detailInk)
	}
}

// A Prompt is a line being typed.
type Prompt struct {
	Label, Text string
	Cursor      int // in runes
}

func (p *Prompt) draw(c canvas.Canvas) {
	x := c.Text(0, 0, p.Label+" ", canvas.Accent)
	runes := append([]rune(p.Text), ' ')
	before := runes[:p.Cursor]
	for len(before) > 0 && x+c.Width(string(before)) >= c.W-2 {
		before = before[1:]
	}
	x = c.Text(x, 0, string(before), canvas.Plain)
	x = c.Text(x, 0, string(runes[p.Cursor]), canvas.Selected)
	c.Text(x, 0, string(runes[p.Cursor+1:]), canvas.Plain)
}

// A Task is work that takes long enough to show.
type Task struct {
	Label string
	Done  float64 // from 0 to 1, or negative if the end is unknown
}

func (t *Task) draw(c canvas.Canvas) {
	const barWidth = 20
	x := c.Sub(0, 0, c.W-barWidth-22, 1).Text(0, 0, t.Label, canvas.Strong) + 1
	if t.Done >= 0 {
		c.Fill(x, 0, barWidth, '─', canvas.Frame)
		c.Fill(x, 0, int(min(1, t.Done)*barWidth), '━', canvas.Accent)
		x = c.Text(x+barWidth+1, 0, fmt.Sprintf("%3.0f%%", 100*min(1, t.Done)), canvas.Plain) + 1
	}
	c.Text(x+1, 0, "Esc cancels", canvas.Muted)
}

// Help explains a view and lists the keys.
func Help(viewName string, keys [][2]string) *Menu {
	m := &Menu{Title: "Help: " + viewName, Intro: []string{viewsByName[viewName].help}, Page: true, Dialog: true}
	for _, key := range keys {
		m.Items = append(m.Items, MenuItem{Label: key[0], Detail: key[1], Ink: canvas.Accent})
	}
	return m
}

// Details says how the traffic was read, and gives the verdict and every warning in full.
func Details(r *analysis.Result) *Menu {
	m := &Menu{Title: "Details", Intro: []string{summary(r)}, Page: true, Dialog: true}
	m.Items = []MenuItem{{Label: "Read as", Detail: HowRead(r.Subject().Series), Ink: canvas.Accent}}
	for _, s := range verdict(r) {
		m.Items = append(m.Items, MenuItem{Label: s.label, Detail: s.long, Ink: canvas.Accent})
	}
	if d := r.Subject().Diagnosis; d.OK() {
		m.Items = append(m.Items, MenuItem{Label: "Kind", Detail: d.Value.Summary, Ink: canvas.Accent})
	}
	for _, warning := range doubts(r) {
		m.Items = append(m.Items, MenuItem{Label: "Doubt", Detail: warning, Ink: canvas.Warning})
	}
	return m
}
