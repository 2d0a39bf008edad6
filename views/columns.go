package views

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"
	"time"

	"mfq/analysis"
	"mfq/internal/notation"
	"mfq/sample"
	"mfq/views/canvas"
	"mfq/views/internal/data"
	"mfq/views/internal/document"
)

// columnsOf takes what a reading gave, which is a series or an error.
func columnsOf(s *sample.Series, stopped error) sample.Columns {
	if s == nil {
		return *cmp.Or(sample.ColumnsBehind(stopped), new(sample.Columns))
	}
	columns := *cmp.Or(s.Columns, new(sample.Columns))
	columns.Format = s.How
	return columns
}

// ColumnsJSON writes the output of the columns command.
func ColumnsJSON(w io.Writer, s *sample.Series, stopped error) error {
	return data.ColumnsJSON(w, columnsOf(s, stopped), s, stopped)
}

// Columns is the answer of the columns command, for a reading that gave s or was stopped.
func (p Page) Columns(s *sample.Series, stopped error) string {
	columns := columnsOf(s, stopped)
	var blocks []document.Block
	var choices, outcome document.Statements
	if columns.Columns != nil {
		blocks = append(blocks, document.Verbatim{Lines: firstRows(columns, p.Theme, p.Width, true)})
	}
	for _, d := range columns.Decisions {
		label := strings.ToUpper(d.Name[:1]) + d.Name[1:]
		if d.Flag == "--time-unit" {
			label = "  in"
		}
		choices = append(choices, document.Statement{Label: label, Long: decided(d), Ink: inkOf(d), Wraps: true})
	}
	say := func(label, text string, ink canvas.Ink) {
		outcome = append(outcome, document.Statement{Label: label, Long: text, Ink: ink, Wraps: true})
	}
	if choice, isQuestion := errors.AsType[*sample.ChoiceError](stopped); isQuestion {
		say("Asks", stopped.Error(), canvas.Warning)
		if blocks == nil {
			blocks = append(blocks, document.Verbatim{Lines: choice.Preview})
		}
	} else if stopped != nil {
		say("Fault", stopped.Error(), canvas.Warning)
	} else {
		say("Read", s.How, canvas.Plain)
		say("Total", totals(s), canvas.Plain)
		for _, warning := range s.Warnings {
			say("Doubt", warning, canvas.Warning)
		}
	}
	return p.print(append(blocks, append(choices, outcome...))...)
}

// ColumnsMenu shows a table's first rows, and offers its choices by their flags.
func ColumnsMenu(s *sample.Series, theme canvas.Theme, width int) Menu {
	m := Menu{Title: "Columns of " + s.Name, Intro: []string{totals(s)}, Preview: firstRows(*s.Columns, theme, min(width, 104)-6, false), Dialog: true}
	for _, d := range s.Columns.Decisions {
		m.Items = append(m.Items, MenuItem{Label: d.Name, Detail: decided(d), Value: d.Flag, Ink: inkOf(d)})
	}
	return m
}

func decided(d sample.Decision) string {
	switch {
	case d.Why == "":
		return "not chosen yet (" + d.Flag + ")"
	case d.Guessed:
		return d.Value + ", a guess: " + d.Why + " (" + d.Flag + ")"
	}
	return d.Value + ": " + d.Why + " (" + d.Flag + ")"
}

func inkOf(d sample.Decision) canvas.Ink {
	if d.Guessed {
		return canvas.Warning
	}
	return canvas.Plain
}

func totals(s *sample.Series) string {
	units, summary := analysis.Units{Work: s.Unit, Slot: s.Slot}, analysis.Summarise(s.Values)
	text := units.Amount(summary.Total) + " in " + notation.Counted(s.Records, s.Noun)
	if s.Slot > 0 {
		text += " over " + notation.Duration(s.Slot*time.Duration(len(s.Values)))
	}
	return text + ", a mean of " + units.Rate(summary.Mean)
}

// firstRows sets each column's part and name over its first cells. If the columns do not fit the width, those
// with a part come first, and the rest follow in further blocks or are only counted.
func firstRows(table sample.Columns, theme canvas.Theme, width int, all bool) (lines []string) {
	const widestCell, gap = 24, 2
	cellsOf := func(c sample.ColumnPart) (cells []string, widest int) {
		for _, text := range append([]string{cmp.Or(strings.ToUpper(c.Part), "-"), c.Name}, c.Cells...) {
			cells = append(cells, theme.Shorten(text, widestCell))
			widest = max(widest, min(widestCell, theme.Width(text)))
		}
		return cells, widest + gap
	}
	columns, needed := slices.Clone(table.Columns), 0
	for _, c := range columns {
		_, widest := cellsOf(c)
		needed += widest
	}
	if needed-gap > width {
		slices.SortStableFunc(columns, func(a, b sample.ColumnPart) int { return min(len(b.Part), 1) - min(len(a.Part), 1) })
	}
	block := make([]string, 2+len(columns[0].Cells))
	for i, c := range columns {
		cells, widest := cellsOf(c)
		if i > 0 && theme.Width(block[0])+widest-gap > width {
			if !all {
				block = append(block, "and "+notation.Count(int64(len(columns)-i))+" more")
				break
			}
			lines, block = append(append(lines, block...), ""), make([]string, len(block))
		}
		for row, text := range cells {
			block[row] += text + strings.Repeat(" ", widest-theme.Width(text))
		}
	}
	lines = append(lines, block...)
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ")
	}
	return lines
}
