package document

import (
	"fmt"
	"slices"
	"strings"

	"mfq/views/canvas"
)

// Text sets the blocks one under another, at a fixed width.
func Text(blocks []Block, theme canvas.Theme, width int) string {
	var parts []string
	for _, b := range blocks {
		text := b.text(theme, width)
		if v, ok := b.(Verbatim); ok && v.Label != "" && parts != nil {
			parts[len(parts)-1] += "\n" + text
		} else if text != "" {
			parts = append(parts, text)
		}
	}
	return strings.Join(parts, "\n\n") + "\n"
}

func trimmed(c canvas.Canvas) string { return strings.TrimRight(c.String(), "\n") }

func (Heading) text(canvas.Theme, int) string { return "" }

func (statements Statements) text(theme canvas.Theme, width int) string {
	statements = slices.Clone(statements)
	for i := range statements {
		statements[i].Wraps = true
	}
	c := canvas.New(width, statements.Height(theme, width)+1, theme)
	statements.Draw(c, true)
	return trimmed(c)
}

func (t Table) text(theme canvas.Theme, width int) string {
	lines := t.Render(theme, width, true)
	c := canvas.New(width, len(lines)+1, theme)
	c.Text(0, 0, t.Title, canvas.Strong)
	Paste(c.Sub(0, 1, c.W, c.H), lines)
	return trimmed(c)
}

func (f Figure) text(theme canvas.Theme, width int) string {
	if f.Empty != "" {
		f.Height = 6
	}
	c := canvas.New(width, f.Height, theme)
	f.Draw(c, f.Style)
	return trimmed(c)
}

func (v Verbatim) text(canvas.Theme, int) string {
	if v.Label == "" {
		return strings.Join(v.Lines, "\n")
	}
	return fmt.Sprintf("%-*s", LabelWidth, v.Label) + strings.Join(v.Lines, "\n"+strings.Repeat(" ", LabelWidth))
}
