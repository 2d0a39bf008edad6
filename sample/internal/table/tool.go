package table

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/slots"
)

// A tool says what one program's tables mean. Whatever it leaves out is guessed, and
// a flag overrides whatever it gives. In a column's name, "a|b" is the first of the
// two that the table has.
type tool struct {
	name string // as the summary line gives it

	// A tool is known by its columns, in text and in JSON alike: the table has all of
	// columns, and passes fits if that is set.
	columns []string
	fits    func(*layout) bool
	// Or it is known by the first lines of its text, and says how to cut them.
	lines func([]string) (dialect, bool)

	names []string // for a table with no header

	time     string
	timeUnit time.Duration
	values   []string // the busiest of these is read; noColumn counts the rows
	kind     slots.Kind
	unit     string  // of the values, like "KiB/s" or "requests"
	block    float64 // how many of that unit a value counts, if not one
	mirrored bool    // one direction is written with a minus sign

	// A row lasts for its duration, or until its end.
	duration, end string
	plus          string // a column that is added to the value, unless --value-col is given

	// These are COLUMN=VALUE. A --where on the same column replaces them.
	where   []string // only such rows count
	without []string // such rows never do

	series []string // columns that tell series apart; the busiest series is read
	note   string   // for the summary line, unless a flag picks the values or the rows

	refusal error // for a file of the tool that holds no traffic

	// adjust changes a copy of the entry, for what depends on the table or the flags.
	adjust func(*tool, *plan)
}

// tools are tried in order. Each family has a file of its own.
var tools = slices.Concat(flowTools, loadTools, hostTools, reportTools, graphTools)

func isToolText(s *source) bool {
	_, known := toolDialect(s.lines())
	return known
}

func readToolText(s *source) error {
	d, _ := toolDialect(s.lines())
	return s.readTable(s.text(), d, s.lines())
}

func toolDialect(lines []string) (dialect, bool) {
	for _, t := range tools {
		if t.lines == nil || len(lines) == 0 {
			continue
		}
		if d, known := t.lines(lines); known {
			d.tool = &t
			return d, true
		}
	}
	return dialect{}, false
}

// writer returns the tool that wrote the table, or an empty entry.
func (l *layout) writer() tool {
	if l.tool != nil {
		return *l.tool
	}
	for _, t := range tools {
		if t.lines == nil && !l.own && l.has(t.columns...) && (t.fits == nil || t.fits(l)) {
			return t
		}
	}
	return tool{}
}

func (l *layout) has(names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return l.named(name) == nil })
}

// named returns the column that a tool's entry names, or nil.
func (l *layout) named(names string) *column {
	for name := range strings.SplitSeq(names, "|") {
		if i := slices.IndexFunc(l.columns, func(c *column) bool { return name != "" && strings.EqualFold(c.name, name) }); i >= 0 {
			return l.columns[i]
		}
	}
	return nil
}

// allNamed returns those of the named columns that the table has.
func (l *layout) allNamed(names []string) []*column {
	var found []*column
	for _, name := range names {
		if c := l.named(name); c != nil {
			found = append(found, c)
		}
	}
	return found
}

// chooseTool looks the table up among the known tools.
func (p *plan) chooseTool() error {
	p.known = p.writer()
	if p.header == nil {
		p.setNames(p.known.names)
	}
	if p.known.adjust != nil {
		p.known.adjust(&p.known, p)
	}
	p.name = cmp.Or(p.known.name, p.name)
	if p.known.note != "" && p.opt.ValueCol == "" && len(p.opt.Where) == 0 {
		p.notes = append(p.notes, p.known.note)
	}
	return p.known.refusal
}

// addToolFilters leaves out the rows that the tool's users do not mean.
func (p *plan) addToolFilters() {
	byFlags := p.filters
	for i, condition := range slices.Concat(p.known.where, p.known.without) {
		name, value, _ := strings.Cut(condition, "=")
		c, matches, wanted := p.named(name), equalTo(value), i < len(p.known.where)
		if c != nil && !slices.ContainsFunc(byFlags, func(f filter) bool { return f.column == c }) {
			p.filters = append(p.filters, filter{column: c, passes: func(cell string) bool { return matches(cell) == wanted }})
		}
	}
}

// followTool takes the tool's columns, kind and unit where no flag has given them.
// The kind and unit belong to its own columns of values, and to no other.
func (p *plan) followTool() error {
	t := p.known
	if c := p.named(t.time); p.opt.TimeCol == "" && c != p.value {
		p.time = c
	}
	if p.time != nil && p.time == p.named(t.time) {
		p.opt.TimeUnit = cmp.Or(p.opt.TimeUnit, t.timeUnit)
	}
	values := slices.DeleteFunc(p.allNamed(t.values), func(c *column) bool { return c == p.time })
	if p.value != nil {
		p.pickSeries([]*column{p.value})
	} else {
		p.pickSeries(values)
	}
	switch {
	case p.opt.ValueCol != "":
	case slices.Contains(t.values, noColumn):
		p.opt.ValueCol, p.opt.Unit = noColumn, cmp.Or(p.opt.Unit, t.unit)
	case len(values) > 0:
		slices.SortStableFunc(values, func(a, b *column) int { return cmp.Compare(claim(b.volume(), b.name), claim(a.volume(), a.name)) })
		p.value = values[max(0, slices.IndexFunc(values, func(c *column) bool { return c.name == p.earlier.value }))]
		p.earlier.value = p.value.name
		if others := slices.DeleteFunc(slices.Clone(values), func(c *column) bool { return c == p.value }); len(others) > 0 {
			p.notes = append(p.notes, "--value-col "+argument(p.labels(others)[0])+" picks another")
		}
	}
	if len(t.values) == 0 || slices.Contains(values, p.value) {
		p.form.Kind = cmp.Or(p.form.Kind, t.kind)
		if u, stated := parseUnit(t.unit); stated {
			u.scale *= cmp.Or(t.block, 1)
			p.toolUnit = u
		}
	}
	return nil
}

// argument quotes text for a shell, if it has to be.
func argument(text string) string {
	if text = excerpt(text, 200); strings.ContainsAny(text, " \t\"'`$&|;<>()[]{}*?!#~\\") {
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	return text
}
