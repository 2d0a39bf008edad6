package views

import (
	"slices"
	"strings"

	"charm.land/bubbles/v2/viewport"
	"charm.land/lipgloss/v2"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/memo"
	"mfq/views/internal/wording"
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
	Key           string // a short column before the detail
	Heading       string // starts a group of items
	More          string // lines under the detail: for every item if they fit, and otherwise for the selected one
}

// lines renders the menu, and says which of the lines are the selected item's.
func (m *Menu) lines(theme canvas.Theme, width int, expanded bool) (lines []string, from, to int) {
	text := func(text string, ink canvas.Ink) {
		for _, line := range theme.Wrap(text, width) {
			lines = append(lines, document.Inked(theme, ink, line))
		}
	}
	for _, paragraph := range m.Intro {
		text(paragraph+"\n", canvas.Plain)
	}
	for _, line := range m.Preview {
		lines = append(lines, document.Inked(theme, canvas.Muted, theme.Shorten("│ "+line, width)))
	}
	if m.Preview != nil {
		text("", canvas.Plain)
	}
	if m.Items == nil {
		return lines[:max(0, len(lines)-1)], 0, 0
	}
	labelWidth, keyWidth := 0, 0
	for _, item := range m.Items {
		if item.Key != "" {
			keyWidth = max(keyWidth, theme.Width(item.Key)+2)
		}
		if item.Detail != "" {
			labelWidth = max(labelWidth, min(width*2/3, theme.Width(item.Label)+4))
		}
	}
	stacked := m.Stacked && width-labelWidth < 50
	for i, item := range m.Items {
		if stacked {
			item.Detail = ""
		}
		selected, top := !m.Page && i == m.Selected, len(lines)
		if item.Heading != "" {
			text(item.Heading, canvas.Strong)
		}
		drawn := itemLayout{theme, item, labelWidth, keyWidth, width, selected, m.Page || selected || expanded}.lines()
		if selected {
			from, to = top, len(lines)+len(drawn)
		}
		lines = append(lines, drawn...)
		if selected && stacked {
			for _, line := range theme.Wrap(m.Items[i].Detail, width-4) {
				lines = append(lines, document.Inked(theme, canvas.Muted, "    "+line))
			}
			to = len(lines)
		}
	}
	return lines, from, to
}

type itemLayout struct {
	theme                       canvas.Theme
	item                        MenuItem
	labelWidth, keyWidth, width int
	selected, whole             bool
}

var menuItems memo.Cache[itemLayout, []string]

func (l itemLayout) lines() []string { return menuItems.Get(l, l.render) }

func (l itemLayout) render() []string {
	item := l.item
	pointer, detailInk := "  ", canvas.Muted
	if l.selected {
		pointer, item.Ink = document.Inked(l.theme, canvas.Accent, "▸ "), canvas.Selected
	}
	if l.whole {
		detailInk = canvas.Plain
	}
	if item.Detail == "" {
		l.labelWidth = min(l.width, max(l.labelWidth, l.theme.Width(item.Label)+4))
	}
	detailWidth := l.width - l.labelWidth - l.keyWidth
	detail := l.column(item.Detail, detailWidth, detailInk)
	if l.whole && item.More != "" {
		for paragraph := range strings.SplitSeq(item.More, "\n") {
			detail += "\n" + l.column(paragraph, detailWidth, canvas.Muted)
		}
	}
	label, key := l.column(item.Label, l.labelWidth-3, item.Ink), l.column(item.Key, l.keyWidth, canvas.Accent)
	return strings.Split(lipgloss.JoinHorizontal(lipgloss.Top, pointer, label, " ", key, detail), "\n")
}

// column wraps the text of an item that is to be shown whole, and cuts any other to one line.
func (l itemLayout) column(text string, width int, ink canvas.Ink) string {
	lines := []string{l.theme.Shorten(text, width)}
	if l.whole && l.theme.Width(text) > width {
		lines = l.theme.Wrap(text, width)
	}
	for i := range lines {
		lines[i] = l.theme.Printable(lines[i])
	}
	return l.theme.Style(ink).Width(width).Render(strings.Join(lines, "\n"))
}

// draw also brings a page's scroll position back into range.
func (m *Menu) draw(c canvas.Canvas) {
	hasMore := slices.ContainsFunc(m.Items, func(item MenuItem) bool { return item.More != "" })
	if m.Dialog {
		fade(c)
		width := min(c.W, 104)
		if hasMore {
			width = min(c.W, 154) // a paper's title then takes one line
		}
		c = c.Sub((c.W-width)/2, 0, width, c.H)
	}
	lines, from, to := m.lines(c.Theme, c.W-4, hasMore)
	if hasMore && len(lines)+2 > c.H {
		lines, from, to = m.lines(c.Theme, c.W-4, false)
	}
	if m.Dialog && len(lines)+2 < c.H-2 {
		c = c.Sub(0, min(3, (c.H-len(lines)-2)/2), c.W, max(1, len(lines))+2)
	}
	inner := c.Box(m.Title)
	port := viewport.New(viewport.WithWidth(inner.W-2), viewport.WithHeight(inner.H))
	port.SetContentLines(lines)
	if m.Page {
		port.SetYOffset(m.Selected)
		m.Selected = port.YOffset()
	} else {
		port.SetYOffset(min(from, to+1-inner.H))
	}
	inner.Paste(1, 0, port.View())
	drawScrollbar(c, port.YOffset(), inner.H, len(lines), "")
}

// fade sets what is behind a dialog back.
func fade(c canvas.Canvas) {
	for y := range c.H {
		for x := range c.W {
			if r, _ := c.Get(x, y); r != ' ' {
				c.Set(x, y, r, canvas.Frame)
			}
		}
	}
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
	m := &Menu{Title: "Details", Intro: []string{wording.Summary(r) + "\nRead as " + wording.HowRead(r.Subject().Series)}, Page: true, Dialog: true}
	if r.Course != nil {
		for _, f := range r.Course.Solution.Figures {
			m.Items = append(m.Items, MenuItem{Label: f.Symbol, Detail: f.Meaning, Ink: canvas.Accent})
		}
		return m
	}
	parts := []document.Statements{wording.Verdict(r), append(wording.Traffic(r), wording.Particulars(r)...), wording.Memory(r.Subject())}
	if view := r.Scenario.ViewName(); view == "moments" || view == "scaling" {
		slices.Reverse(parts)
	}
	for _, part := range parts {
		var sentences []string
		for _, s := range part {
			sentences = append(sentences, s.Long)
		}
		m.Intro = append(m.Intro, strings.TrimSpace(strings.Join(sentences, "\n")))
	}
	return m
}

// HowRead is how the input was read, without the advice that the verdict or a doubt gives.
func HowRead(series *sample.Series) string { return wording.HowRead(series) }
