package document

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"mfq/views/canvas"
)

// LabelWidth is the column at which a labelled statement's text starts.
const LabelWidth = 7

// hang is the indent of a sentence's further lines.
const hang = 2

// Sentences gives each statement its capital and its full stop. A warning is marked, so that it stands out without colour.
func Sentences(parts ...Statements) Statements {
	all := slices.Concat(parts...)
	for i := range all {
		s := &all[i]
		for _, form := range []*string{&s.Long, &s.Middle, &s.Short, &s.Least} {
			if *form == "" {
				continue
			}
			first, size := utf8.DecodeRuneInString(*form)
			*form = string(unicode.ToUpper(first)) + (*form)[size:]
			if last, _ := utf8.DecodeLastRuneInString(*form); !strings.ContainsRune(".?…", last) {
				*form += "."
			}
			if s.Ink == canvas.Warning {
				*form = "! " + *form
			}
		}
	}
	return all
}

// IsLabelled says whether the statement at an index stands beside the column of labels.
func (statements Statements) IsLabelled(at int) bool {
	return slices.ContainsFunc(statements[:at+1], func(s Statement) bool { return s.Label != "" })
}

// indents are those of a statement's first line and of its others.
func (statements Statements) indents(at int) (first, others int) {
	if statements.IsLabelled(at) {
		return LabelWidth, LabelWidth
	}
	return 0, hang
}

// wrapped breaks a text into lines that fit beside a statement's indents.
func (statements Statements) wrapped(at int, text string, theme canvas.Theme, width int) []string {
	first, others := statements.indents(at)
	lines := theme.Wrap(text, width-first)
	if len(lines) < 2 || first == others {
		return lines
	}
	rest, ok := strings.CutPrefix(theme.Spell(text), theme.Spell(lines[0]))
	if !ok {
		return theme.Wrap(text, width-others)
	}
	return append(lines[:1], theme.Wrap(strings.TrimSpace(rest), width-others)...)
}

// Height is the rows that the long forms take when wrapped.
func (statements Statements) Height(theme canvas.Theme, width int) (rows int) {
	for i, s := range statements {
		rows += max(1, len(statements.wrapped(i, s.Long, theme, width)))
	}
	return rows
}

// Lines are those of a statement's longest form that fits. If none does, the last of them is too wide.
func (statements Statements) Lines(at int, c canvas.Canvas, roomy bool) (lines []string) {
	s, rows := statements[at], 1
	switch {
	case roomy && s.Wraps:
		return statements.wrapped(at, s.Long, c.Theme, c.W)
	case !roomy:
		rows = max(1, s.Rows)
	}
	first, _ := statements.indents(at)
	for _, form := range []string{s.Long, s.Middle, s.Short, s.Least} {
		if form == "" {
			continue
		}
		if lines = []string{form}; rows > 1 {
			lines = statements.wrapped(at, form, c.Theme, c.W)
		}
		if len(lines) <= rows && c.Width(lines[0]) <= c.W-first {
			break
		}
	}
	if len(lines) > rows {
		return append(lines[:rows-1], strings.Join(lines[rows-1:], " "))
	}
	return append(lines, make([]string, rows-len(lines))...)
}

// IsCut says whether even the shortest form of a statement has no room.
func (statements Statements) IsCut(at int, c canvas.Canvas, roomy bool) bool {
	lines := statements.Lines(at, c, roomy)
	indent, others := statements.indents(at)
	if len(lines) > 1 {
		indent = others
	}
	return len(lines) > 0 && c.Width(lines[len(lines)-1]) > c.W-indent
}

// Draw returns the rows that it took. With room to spare it wraps the long forms.
func (statements Statements) Draw(c canvas.Canvas, roomy bool) (y int) {
	for i, s := range statements {
		if s.Minor && !roomy {
			continue
		}
		c.Text(0, y, s.Label, canvas.Accent)
		indent, others := statements.indents(i)
		lines := statements.Lines(i, c, roomy)
		for k, text := range lines {
			line := c.Sub(indent, 0, c.W, c.H)
			if k == len(lines)-1 && (s.More != "" || s.InDetails && statements.IsCut(i, c, roomy)) {
				line = line.Sub(0, 0, line.Right(line.W, y, cmp.Or(s.More, "i: more"), canvas.Accent)-1, line.H)
			}
			line.Text(0, y, text, s.Ink)
			y, indent = y+1, others
		}
	}
	return y
}
