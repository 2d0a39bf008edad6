package views

import (
	"math"

	"mfq/analysis"
	"mfq/model"
	"mfq/views/canvas"
)

// A sidebarLine is a section's heading, a knob or a fact.
type sidebarLine struct {
	heading string
	knob    int // −1 if the line is not a knob
	fact    model.Fact
}

func sidebarLines(s Screen) (lines []sidebarLine, selected int) {
	for i, k := range s.Knobs {
		if i > 0 && k.Section != s.Knobs[i-1].Section {
			if s.Knobs[i-1].Section == "Model" {
				for _, fact := range s.Scene.Facts {
					lines = append(lines, sidebarLine{knob: -1, fact: fact})
				}
			}
			if s.Height >= 44 {
				lines = append(lines, sidebarLine{knob: -1})
			}
			lines = append(lines, sidebarLine{heading: k.Section, knob: -1})
		}
		if i == s.Selected {
			selected = len(lines)
		}
		lines = append(lines, sidebarLine{knob: i})
	}
	return lines, selected
}

func (f *Frame) drawSidebar(box canvas.Canvas, s Screen) {
	c := box.Box("Queue")
	lines, selected := sidebarLines(s)
	first := max(0, min(len(lines)-c.H, selected-c.H+3))
	if first > 0 {
		box.Box("↑ more")
	}
	if first+c.H < len(lines) {
		box.Text(1, box.H-1, " ↓ more ", canvas.Muted)
	}
	for y, line := range lines[first:min(len(lines), first+c.H)] {
		switch {
		case line.knob >= 0:
			f.drawKnob(c.Sub(0, y, c.W, 1), s.Knobs[line.knob], line.knob, line.knob == s.Selected)
		case line.heading != "":
			c.Fill(0, y, c.W, '─', canvas.Frame)
			c.Text(0, y, " "+line.heading+" ", canvas.Strong)
		default:
			c.Sub(0, y, c.Right(c.W, y, line.fact.Value, canvas.Muted)-1, 1).Text(1, 0, line.fact.Name, canvas.Muted)
		}
	}
}

func (f *Frame) drawKnob(c canvas.Canvas, k analysis.Knob, index int, selected bool) {
	ink, sliderInk := canvas.Plain, canvas.Muted
	if selected {
		ink, sliderInk = canvas.Strong, canvas.Accent
		c.Set(0, 0, '▸', canvas.Accent)
	}
	label, value := k.Label, k.Text
	if c.ASCII && c.Spell(label) != label {
		label = k.Name
	}
	if k.Choice {
		value = "‹" + value + "›"
	}
	valueAt := c.Right(c.W, 0, value, ink)
	c.Sub(0, 0, valueAt-1, 1).Text(1, 0, label, ink)
	if slider := c.Sub(8, 0, min(c.W-6, valueAt-1)-8, 1); k.Position >= 0 && slider.W >= 3 {
		at := int(math.Round(k.Position * float64(slider.W-1)))
		slider.Fill(0, 0, slider.W, '─', canvas.Frame)
		slider.Fill(0, 0, at, '━', sliderInk)
		slider.Set(at, 0, '●', sliderInk)
		f.Spots = append(f.Spots, Spot{Area: slider, Kind: SliderSpot, Index: index})
	}
	f.Spots = append(f.Spots, Spot{Area: c, Kind: KnobSpot, Index: index})
}
