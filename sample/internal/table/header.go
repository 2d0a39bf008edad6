package table

import (
	"fmt"
	"slices"
	"strings"

	"mfq/sample/internal/cell"
)

// findHeader names the columns from the rows above the data, or from a comment.
func (l *Layout) findHeader(above []Row, lines []string) {
	var units []string
	for i, r := range slices.Backward(above) {
		if l.Separator == Spaces && i == len(above)-1 && slices.ContainsFunc(r.Cells, cell.IsNumber) &&
			slices.ContainsFunc(lines[r.line:], func(line string) bool { return l.namesInComment(line) != nil }) {
			break // a banner, above a header in a comment
		}
		names := l.align(r.Cells, lines[r.line-1])
		if i > 0 && units == nil && names != nil && areUnits(names) && l.align(above[i-1].Cells, lines[above[i-1].line-1]) != nil {
			units = names
			continue
		}
		if fitting, _ := l.fit(r); fitting > 0 && i == len(above)-1 {
			l.warnings = append(l.warnings, fmt.Sprintf("line %d holds a number but was taken as a heading", r.line))
		}
		if names == nil {
			break
		}
		for i, unit := range units[:min(len(units), len(names))] {
			if !cell.IsMissing(unit) {
				names[i] += " [" + strings.Trim(unit, "[]()") + "]"
			}
		}
		if i > 0 && units == nil && l.Separator != Spaces {
			qualify(names, above[i-1].Cells)
		} else if i > 0 && units == nil {
			qualify(names, spreadOver(names, above[i-1].Cells))
		}
		l.Header = r.Cells
		l.SetNames(names)
		return
	}
	for _, line := range slices.Backward(lines) {
		if names := l.namesInComment(line); names != nil {
			l.SetNames(names)
			return
		}
	}
}

// qualify tells repeated names apart by the groups in the row above, where a group's
// name stands over its first column.
func qualify(names, groups []string) {
	if len(groups) < 2 || len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names) {
		return
	}
	group := ""
	for i := range names {
		if i < len(groups) && groups[i] != "" {
			group = groups[i]
		}
		if group != "" && cell.RoleOf(names[i]) != cell.TimeRole {
			names[i] = group + " " + names[i]
		}
	}
}

// spreadOver puts each group over its first column, where the names end in one run
// that is repeated for each group.
func spreadOver(names, groups []string) []string {
	last := len(names) - 1
	period := 1
	for period <= last && names[last-period] != names[last] {
		period++
	}
	runs := count(names, func(name string) bool { return name == names[last] })
	lead := len(names) - runs*period
	if lead < 0 || len(groups) != runs && len(groups) != runs+lead {
		return nil
	}
	spread := make([]string, len(names))
	for i, group := range groups[len(groups)-runs:] {
		spread[lead+i*period] = group
	}
	return spread
}

func areUnits(cells []string) bool {
	return !slices.ContainsFunc(cells, func(text string) bool {
		text = strings.Trim(text, "[]()")
		return !cell.IsMissing(text) && !cell.IsWorkUnit(text) && !cell.IsTimeUnit(text) && text != "%" && text != "UTC"
	})
}

// align returns one name a column from a header's cells, or nil if they do not fit.
func (l *Layout) align(cells []string, line string) []string {
	if l.Separator != Spaces {
		lacksName := func(c *Column) bool { return c.Shape > cell.TextShape && c.Index >= len(cells) }
		hasName := func(c *Column) bool { return c.Index < len(cells) && cells[c.Index] != "" }
		if slices.ContainsFunc(l.Columns, lacksName) || !slices.ContainsFunc(l.Columns, hasName) || strings.HasPrefix(line, "sep=") {
			return nil
		}
		return slices.Clone(cells)
	}
	// Names may hold single spaces, and units may stand apart in brackets.
	var joined []string
	for word := range strings.FieldsSeq(line) {
		if len(joined) > 0 && strings.ContainsAny(word[:1], "[(") {
			joined[len(joined)-1] += " " + word
		} else {
			joined = append(joined, word)
		}
	}
	for _, names := range [][]string{cells, joined, splitAtWideGaps(line)} {
		if len(names) == len(l.Columns) {
			return slices.Clone(names)
		}
		if at := l.splitStamp(); at >= 0 && len(names) == len(l.Columns)-1 {
			return slices.Insert(slices.Clone(names), at, names[at])
		}
	}
	return nil
}

// splitStamp returns the column of dates that a column of times follows, or -1.
func (l *Layout) splitStamp() int {
	for i := 1; i < len(l.Columns); i++ {
		if l.Columns[i-1].Shape == cell.DateShape && l.Columns[i].Shape == cell.ClockShape {
			return i - 1
		}
	}
	return -1
}

func splitAtWideGaps(line string) []string {
	var names []string
	for name := range strings.SplitSeq(strings.ReplaceAll(line, "  ", "\t"), "\t") {
		if name = strings.TrimSpace(name); name != "" {
			names = append(names, name)
		}
	}
	return names
}

// namesInComment returns the column names in a comment, if it reads as a header.
func (l *Layout) namesInComment(line string) []string {
	if !IsComment(line) || strings.HasPrefix(line, "#types") { // Zeek's, below its names
		return nil
	}
	text := strings.TrimPrefix(strings.TrimLeft(line, "#%/ \t"), "fields"+string(l.Separator))
	if _, list, labelled := strings.Cut(text, ": "); labelled {
		text = list
	}
	cells, _ := l.Split(text, nil)
	verbatim, _ := l.Split(line, nil)
	wide := splitAtWideGaps(text)
	for i, names := range [][]string{l.align(cells, text), verbatim, wide, strings.Fields(text), strings.Split(text, ",")} {
		known := count(names, func(name string) bool { return cell.RoleOf(name) != cell.UnknownRole })
		isProse := slices.ContainsFunc(names, func(name string) bool { return len(strings.Fields(name)) > 3 })
		fits := len(names) == len(l.Columns) || i == 2 && len(names) > len(l.Columns) && len(l.Columns) > 1
		if len(l.Columns) == 1 {
			isProse = len(strings.Fields(text)) > 1 && !strings.ContainsAny(text, "[(") || strings.Contains(line, ": ") || isProse
		}
		if fits && !isProse && known >= min(2, (len(names)+1)/2) && known > 0 && (i != 1 || verbatim[0] == "#") {
			return names
		}
	}
	return nil
}

func (l *Layout) SetNames(names []string) {
	for i, c := range l.Columns[:min(len(names), len(l.Columns))] {
		c.Name = strings.TrimSpace(cell.AsUTF8(names[i]))
		c.role = cell.RoleOf(c.Name)
	}
}
