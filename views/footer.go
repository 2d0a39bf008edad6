package views

import (
	"fmt"

	"charm.land/bubbles/v2/help"
	"charm.land/bubbles/v2/key"
	"charm.land/bubbles/v2/textinput"

	"mfq/analysis"
	"mfq/internal/doubt"
	"mfq/views/canvas"
	"mfq/views/internal/memo"
	"mfq/views/internal/wording"
)

// A Prompt is a line being typed.
type Prompt struct {
	Label, Text string
	Cursor      int // in runes
}

func (p *Prompt) draw(c canvas.Canvas) {
	runes := []rune(p.Text)
	before, after := c.Printable(string(runes[:p.Cursor])), c.Printable(string(runes[p.Cursor:]))
	input := textinput.New()
	input.Prompt = c.Printable(c.Shorten(p.Label, c.W-8)) + " "
	input.SetStyles(textinput.Styles{Focused: textinput.StyleState{Prompt: c.Style(canvas.Accent)}})
	input.SetWidth(c.W - c.Width(input.Prompt) - 2)
	input.Focus()
	input.SetValue(before + after)
	input.SetCursor(len([]rune(before)))
	c.Paste(0, 0, input.View())
}

// A Task is work that takes long enough to show.
type Task struct {
	Label string
	Done  float64 // from 0 to 1, or negative if the end is unknown
}

func (t *Task) draw(c canvas.Canvas) {
	const barWidth = 20
	x := c.Sub(0, 0, c.W-barWidth-22, 1).Text(0, 0, t.Label, canvas.Strong) + 1
	if done := min(1, t.Done); done >= 0 {
		x = c.Paste(x, 0, bar(c.Theme, canvas.Accent, barWidth, done))
		x = c.Text(x+1, 0, fmt.Sprintf("%3.0f%%", 100*done), canvas.Plain) + 1
	}
	c.Text(x+1, 0, "Esc cancels", canvas.Muted)
}

func (f *Frame) drawFooter(c canvas.Canvas, s Screen) {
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
		f.drawStatus(status, "", s.Notice, canvas.Green)
	case s.Selected < len(s.Knobs):
		k := s.Knobs[s.Selected]
		f.drawStatus(status, k.Label+": ", k.Meaning+s.consequence(k), canvas.Plain)
	}
	c.Paste(1, 1, hintLine(c.Theme, s.KeyHints, c.W-1))
}

func (f *Frame) drawStatus(c canvas.Canvas, label, text string, ink canvas.Ink) {
	if c.Width(label+text) > c.W {
		f.Cut = append(f.Cut, label+text)
		c = c.Sub(0, 0, c.Right(c.W-1, 0, "?: more", canvas.Accent)-1, 1)
	}
	c.Text(c.Text(0, 0, label, canvas.Strong), 0, text, ink)
}

type hintKey struct {
	theme canvas.Theme
	width int
	hints string
}

var hintLines memo.Cache[hintKey, string]

// hintLine always has the last three hints, search, help and quit, and the others as far as they fit.
func hintLine(theme canvas.Theme, hints [][2]string, width int) string {
	return hintLines.Get(hintKey{theme, width, fmt.Sprint(hints)}, func() string {
		line := help.Model{ShortSeparator: "  ", Styles: help.Styles{ShortKey: theme.Style(canvas.Accent), ShortDesc: theme.Style(canvas.Muted)}}
		var keys []key.Binding
		need := func(hint [2]string) int { return theme.Width(hint[0]) + theme.Width(hint[1]) + 3 }
		last, room := max(0, len(hints)-3), width+2
		for _, hint := range hints[last:] {
			room -= need(hint)
		}
		for i, hint := range hints {
			if i >= last || need(hint) <= room {
				room -= need(hint)
				keys = append(keys, key.NewBinding(key.WithKeys(hint[0]), key.WithHelp(theme.Printable(hint[0]), hint[1])))
			}
		}
		return line.ShortHelpView(keys)
	})
}

// consequence says what the load or the rate does, after its meaning.
func (s Screen) consequence(k analysis.Knob) string {
	r := s.Scene.Result
	delays := r.Subject().Delays
	transfers, timed := wording.TransfersAtLoad(r)
	switch d := delays.Value; {
	case k.Section != "Queue" && k.Name != "servers" || !delays.OK() || hidden(r):
		return ""
	case timed:
		return fmt.Sprintf(". At %s, %s.", analysis.Number(r.Load), transfers)
	case r.Verdict.Doubts.Has(doubt.Overload):
		return ". At a load of 1 or more the queue only grows."
	case d.OfArrivals:
		return fmt.Sprintf(". At %s, 1%% of %s wait over %s.", analysis.Number(r.Load), d.Of, r.Units.Time(d.Wait.P99))
	case d.Wait.P99 == 0:
		return fmt.Sprintf(". At %.2f, under 1%% of slots end with a queue.", r.Load)
	}
	return fmt.Sprintf(". At %.2f, 1%% of slots wait over %s.", r.Load, r.Units.Time(delays.Value.Wait.P99))
}
