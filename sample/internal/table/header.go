package table

import (
	"fmt"
	"slices"
	"strings"
)

// findHeader names the columns from the rows above the data, or from a comment.
func (l *layout) findHeader(above []row, lines []string) {
	var units []string
	for i, r := range slices.Backward(above) {
		if l.separator == spaces && i == len(above)-1 && slices.ContainsFunc(r.cells, isNumber) &&
			slices.ContainsFunc(lines[r.line:], func(line string) bool { return l.namesInComment(line) != nil }) {
			break // a banner, above a header in a comment
		}
		names := l.align(r.cells, lines[r.line-1])
		if i > 0 && units == nil && names != nil && areUnits(names) && l.align(above[i-1].cells, lines[above[i-1].line-1]) != nil {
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
			if !isMissing(unit) {
				names[i] += " [" + strings.Trim(unit, "[]()") + "]"
			}
		}
		if i > 0 && units == nil && l.separator != spaces {
			qualify(names, above[i-1].cells)
		} else if i > 0 && units == nil {
			qualify(names, spreadOver(names, above[i-1].cells))
		}
		l.header = r.cells
		l.setNames(names)
		return
	}
	for _, line := range slices.Backward(lines) {
		if names := l.namesInComment(line); names != nil {
			l.setNames(names)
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
		if group != "" && roleOf(names[i]) != timeRole {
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
	runs := 0
	for _, name := range names {
		if name == names[last] {
			runs++
		}
	}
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
	return !slices.ContainsFunc(cells, func(cell string) bool {
		cell = strings.Trim(cell, "[]()")
		return !isMissing(cell) && !isWorkUnit(cell) && !isTimeUnit(cell) && cell != "%" && cell != "UTC"
	})
}

// align returns one name a column from a header's cells, or nil if they do not fit.
func (l *layout) align(cells []string, line string) []string {
	if l.separator != spaces {
		named := 0
		for _, c := range l.columns {
			if c.shape > textShape && c.index >= len(cells) {
				return nil
			}
			if c.index < len(cells) && cells[c.index] != "" {
				named++
			}
		}
		if named == 0 || strings.HasPrefix(line, "sep=") {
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
		if len(names) == len(l.columns) {
			return slices.Clone(names)
		}
		if at := l.splitStamp(); at >= 0 && len(names) == len(l.columns)-1 {
			return slices.Insert(slices.Clone(names), at, names[at])
		}
	}
	return nil
}

// splitStamp returns the column of dates that a column of times follows, or -1.
func (l *layout) splitStamp() int {
	for i := 1; i < len(l.columns); i++ {
		if l.columns[i-1].shape == dateShape && l.columns[i].shape == clockShape {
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
func (l *layout) namesInComment(line string) []string {
	if !isComment(line) || strings.HasPrefix(line, "#types") { // Zeek's, below its names
		return nil
	}
	text := strings.TrimPrefix(strings.TrimLeft(line, "#%/ \t"), "fields"+string(l.separator))
	if _, list, labelled := strings.Cut(text, ": "); labelled {
		text = list
	}
	cells, _ := l.split(text, nil)
	verbatim, _ := l.split(line, nil)
	wide := splitAtWideGaps(text)
	for i, names := range [][]string{l.align(cells, text), verbatim, wide, strings.Fields(text), strings.Split(text, ",")} {
		known := 0
		for _, name := range names {
			if roleOf(name) != unknownRole {
				known++
			}
		}
		isProse := slices.ContainsFunc(names, func(name string) bool { return len(strings.Fields(name)) > 3 })
		fits := len(names) == len(l.columns) || i == 2 && len(names) > len(l.columns) && len(l.columns) > 1
		if len(l.columns) == 1 {
			isProse = len(strings.Fields(text)) > 1 && !strings.ContainsAny(text, "[(") || strings.Contains(line, ": ") || isProse
		}
		if fits && !isProse && known >= min(2, (len(names)+1)/2) && known > 0 && (i != 1 || verbatim[0] == "#") {
			return names
		}
	}
	return nil
}

func (l *layout) setNames(names []string) {
	for i, c := range l.columns[:min(len(names), len(l.columns))] {
		c.name = strings.TrimSpace(asUTF8(names[i]))
		c.role = roleOf(c.name)
	}
}
