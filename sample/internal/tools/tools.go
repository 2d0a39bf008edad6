// Package tools lists the programs whose tables mfq knows. An entry says how to recognise a
// table, and gives [table.Hints] for reading it.
package tools

import (
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/lazy"
	"mfq/sample/internal/table"
)

// A tool is a program whose tables mfq knows.
type tool struct {
	name string // as the summary line gives it

	// A tool is known by its columns, in text and in JSON alike: the table has all of
	// columns, and passes fits if that is set.
	columns []string
	fits    func(*table.Layout) bool
	// Or it is known by the first lines of its text, and says how to cut them.
	lines func([]string) (table.Dialect, bool)

	hints table.Hints
	// adjust changes a copy of the hints, for what depends on the table or the flags.
	adjust func(*table.Hints, *table.Layout, table.Options)
}

// all are tried in order. Each family has a file of its own.
var all = slices.Concat(flowTools, loadTools, simulators, hostTools, reportTools, graphTools, timedLogs)

func (t tool) advise(l *table.Layout, opt table.Options) table.Hints {
	t.hints.Name = t.name
	if t.adjust != nil {
		t.adjust(&t.hints, l, opt)
	}
	return t.hints
}

// ByLines returns the dialect of the tool that wrote some lines, if they show it.
func ByLines(lines []string) (table.Dialect, bool) {
	for _, t := range all {
		if t.lines == nil || len(lines) == 0 {
			continue
		}
		if d, known := t.lines(lines); known {
			d.Advisor = t.advise
			return d, true
		}
	}
	return table.Dialect{}, false
}

// ByColumns returns the hints of the tool whose columns a table has, or none.
func ByColumns(l *table.Layout, opt table.Options) table.Hints {
	for _, t := range all {
		if t.lines == nil && l.Has(t.columns...) && (t.fits == nil || t.fits(l)) {
			return t.advise(l, opt)
		}
	}
	return table.Hints{}
}

// unreadLine is what an extract returns for a line that is none of its own.
func unreadLine(line string, cells []string) []string {
	if line = strings.TrimSpace(line); line == "" {
		return nil
	}
	return append(cells, line)
}

// someMatch is for a pattern so particular that one line among the first shows the tool.
func someMatch(lines []string, pattern *lazy.Regexp) bool {
	return slices.ContainsFunc(lines[:min(len(lines), table.LinesForSplit)], func(line string) bool {
		return pattern.MatchString(line[:min(len(line), 1000)])
	})
}

func withLines(t tool, lines func([]string) (table.Dialect, bool)) tool {
	t.lines = lines
	return t
}

// valuesLike reads the columns whose names match, unless a flag names one.
func valuesLike(pattern *lazy.Regexp) func(*table.Hints, *table.Layout, table.Options) {
	return func(h *table.Hints, l *table.Layout, opt table.Options) {
		if opt.ValueCol == "" {
			h.Values = namesLike(l, pattern, true)
		}
	}
}

// namesLike returns the names of the columns that match a pattern, or that do not.
func namesLike(l *table.Layout, pattern *lazy.Regexp, matching bool) []string {
	var names []string
	for _, c := range l.Columns {
		if pattern.MatchString(c.Name) == matching {
			names = append(names, c.Name)
		}
	}
	return names
}

// mayOutrunClock times rows that come faster than a clock of whole seconds.
func mayOutrunClock(h *table.Hints, l *table.Layout, opt table.Options) {
	clock := l.Named(h.Time)
	if clock == nil || opt.TimeCol != "" || clock.Variety() < 3 || clock.Variety()*10 > len(clock.Cells)*9 {
		return
	}
	// Count the rows from the first tick of the clock to the last.
	first := slices.IndexFunc(clock.Cells, func(cell string) bool { return cell != clock.Cells[0] })
	last := slices.Index(clock.Cells, clock.Cells[len(clock.Cells)-1])
	if last > first {
		step := time.Duration(clock.Variety()-2) * time.Second / time.Duration(last-first)
		h.Time, h.Step = table.NoColumn, step.Round(10*time.Millisecond)
	}
}

// mayLackClock keeps another column from being taken for the time, if the tool printed none.
func mayLackClock(h *table.Hints, l *table.Layout, _ table.Options) {
	if !l.Has(h.Time) {
		h.Time = table.NoColumn
	}
}

// firstHeld returns the first of values that is in the named column, or "".
func firstHeld(l *table.Layout, name string, values ...string) string {
	c := l.Named(name)
	for _, value := range values {
		if c != nil && slices.ContainsFunc(l.Rows, func(r table.Row) bool { return r.Cell(c.Index) == value }) {
			return value
		}
	}
	return ""
}
