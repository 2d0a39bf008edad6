package views

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/memo"
)

func sidebarWidth(terminal int) int { return max(24, min(30, terminal/5+2)) }

// bearsOn says whether a knob belongs to the view. One that has altered the traffic belongs
// to every view, and so does a model that stands in for a trace.
func (s Screen) bearsOn(k analysis.Knob) bool {
	if s.Scenario.IsKendall() { // the rarer ones are folded away until they are used
		unused := map[string]string{"ca": "1.00", "batch": "1", "urgent": "0.00", "balk": "0.00"}
		return k.Text != unused[k.Name]
	}
	sc, knobs := s.Scenario, viewsByName[s.Scenario.ViewName()].knobs
	alters := map[string]bool{"grow": cmp.Or(sc.Grow, 1) != 1, "copies": sc.Copies > 1, "shuffle": sc.Shuffle > 0, "limit": sc.Limit.String() != "",
		"patience": sc.Patience > 0, "overhead": k.Text != "none"}
	return slices.Contains(knobs, k.Name) || slices.Contains(knobs, k.Section) || alters[k.Name] || k.Section == "Cure" ||
		k.Section == "Servers" && s.Scene.Result != nil && s.Scene.Course != nil || k.Section == "Servers" && s.Scene.Station.ByArrival && (!s.Scene.Station.Finite || sc.Discipline != "" || sc.Classes != nil || sc.Servers > 1) || k.Name == "direction" || k.Section == "Model" && s.Scene.Trace == nil
}

// KnobsInSight lists, by index, the knobs that the sidebar does not fold away.
func (s Screen) KnobsInSight() (indices []int) {
	for i, k := range s.Knobs {
		if s.Unfolded || s.bearsOn(k) {
			indices = append(indices, i)
		}
	}
	return indices
}

// A sidebarLine is a section's heading, a knob or a fact; without a label it is blank.
type sidebarLine struct {
	label, value string
	ink          canvas.Ink
	heading      bool
	knob         int     // −1 if the line is not a knob
	position     float64 // negative without a slider
}

func (s Screen) sidebarLines(theme canvas.Theme, facts, spaced bool) (lines []sidebarLine, selected int) {
	text := func(label, value string, ink canvas.Ink, heading bool) {
		lines = append(lines, sidebarLine{label, value, ink, heading, -1, -1})
	}
	inSight := s.KnobsInSight()
	for n, i := range inSight {
		k := s.Knobs[i]
		if n == 0 || k.Section != s.Knobs[inSight[n-1]].Section {
			if spaced && n > 0 {
				text("", "", canvas.Plain, false)
			}
			text(k.Section, "", canvas.Strong, true)
		}
		line := sidebarLine{label: k.Label, value: k.Text, knob: i, position: k.Position}
		if theme.Spell(k.Label) != k.Label {
			line.label = k.Name
		}
		if k.Choice {
			line.value = "‹" + k.Text + "›"
		}
		if i == s.Selected {
			line.ink, selected = canvas.Strong, len(lines)
		}
		lines = append(lines, line)
		if facts && k.Section == "Model" && k.Name != "model" && (i+1 == len(s.Knobs) || s.Knobs[i+1].Section != "Model") {
			for _, fact := range s.Scene.Facts {
				text(fact.Name, fact.Value, canvas.Muted, false)
			}
		}
	}
	return lines, selected
}

type sidebarKey struct {
	theme canvas.Theme
	width int
	line  sidebarLine
}

var sidebarTexts memo.Cache[sidebarKey, string]

// render sets the label left and the value right, under the label if they cannot share a line.
func (k sidebarKey) render() string {
	theme, line := k.theme, k.line
	label, value := document.Inked(theme, line.ink, line.label), document.Inked(theme, line.ink, theme.Shorten(line.value, k.width))
	if line.heading {
		return lipgloss.PlaceHorizontal(k.width, lipgloss.Left, label+" ", lipgloss.WithWhitespaceChars("─"), lipgloss.WithWhitespaceStyle(theme.Style(canvas.Frame)))
	}
	if room := k.width - lipgloss.Width(label); room > lipgloss.Width(value) {
		return label + lipgloss.PlaceHorizontal(room, lipgloss.Right, value)
	}
	return label + "\n" + lipgloss.PlaceHorizontal(k.width, lipgloss.Right, value)
}

func (f *Frame) drawSidebar(box canvas.Canvas, s Screen) {
	box = f.drawPanelNames(box)
	lines, selected := s.sidebarLines(box.Theme, true, true)
	if len(lines)+2 > box.H { // the model's facts stay, and scroll, only where they were asked for
		lines, selected = s.sidebarLines(box.Theme, s.Unfolded || box.H > 24, false)
	}
	if len(lines) == 0 {
		return
	}
	c := box.Box(lines[0].label)
	if s.Lesson == nil {
		c = f.drawFold(c, s)
	}
	lines, selected = lines[1:], selected-1
	texts, tops := make([]string, len(lines)), make([]int, len(lines)+1)
	for i, line := range lines {
		key := sidebarKey{c.Theme, c.W - 2, line}
		texts[i] = sidebarTexts.Get(key, key.render)
		tops[i+1] = tops[i] + 1 + strings.Count(texts[i], "\n")
	}
	total := tops[len(lines)]
	first := max(0, min(total-c.H, tops[max(0, selected)]-c.H+3))
	drawScrollbar(box, first, c.H, total, "")
	if first > 0 { // the first section's heading has scrolled away
		box.Fill(1, 0, box.W-2, '─', canvas.Frame)
		box.Text(1, 0, " ↑ more ", canvas.Muted)
	}
	for i, line := range lines {
		y := tops[i] - first
		c.Paste(1, y, texts[i])
		if line.knob >= 0 && y >= 0 && y < c.H {
			f.drawKnob(c.Sub(0, y, c.W, 1), line, i == selected)
		}
	}
}

// drawKnob adds the slider, where the label and the value leave room for one.
func (f *Frame) drawKnob(c canvas.Canvas, line sidebarLine, selected bool) {
	ink := canvas.Muted
	if selected {
		ink = canvas.Accent
		highlight(c, true)
	}
	from := max(8, c.Width(line.label)+2)
	if slider := c.Sub(from, 0, c.W-2-max(5, c.Width(line.value))-from, 1); line.position >= 0 && slider.W >= 3 {
		at := int(math.Round(line.position * float64(slider.W-1)))
		slider.Paste(0, 0, bar(c.Theme, ink, slider.W, float64(at)/float64(slider.W)))
		slider.Set(at, 0, '●', ink)
		f.Spots = append(f.Spots, Spot{Area: slider, Kind: SliderSpot, Index: line.knob})
	}
	f.Spots = append(f.Spots, Spot{Area: c, Kind: KnobSpot, Index: line.knob})
}

// drawFold says on c's last line how to see the other knobs, and returns the lines above.
func (f *Frame) drawFold(c canvas.Canvas, s Screen) canvas.Canvas {
	text := "fewer settings"
	if !s.Unfolded {
		text = fmt.Sprintf("%d more settings", len(s.Knobs)-len(s.KnobsInSight()))
	}
	above, line := c.CutTop(c.H - 1)
	line.Text(line.Text(1, 0, "A ", canvas.Accent), 0, text, canvas.Muted)
	f.Spots = append(f.Spots, Spot{Area: line, Kind: FoldSpot})
	return above
}

// drawPanelNames names the view's panels at the foot of c, if some are out of sight, and returns the rest of c.
func (f *Frame) drawPanelNames(c canvas.Canvas) canvas.Canvas {
	if len(f.shown) == len(f.panels) {
		return c
	}
	names := slices.Clone(f.panels)
	if len(f.shown) == 1 {
		names[slices.Index(names, f.shown[0])] = "‹" + f.shown[0] + "›"
	}
	lines := c.Wrap(strings.Join(names, " "), c.W-4)
	above, box := c.CutTop(c.H - len(lines) - 2)
	inner, i := box.Box("Panels"), 0
	box.Right(box.W-2, 0, " v ", canvas.Accent)
	for y, line := range lines {
		x := 0
		for name := range strings.FieldsSeq(line) {
			ink := canvas.Muted
			if slices.Contains(f.shown, f.panels[i]) {
				ink = canvas.Strong
			}
			x, i = inner.Text(x+1, y, name, ink), i+1
		}
	}
	return above
}
