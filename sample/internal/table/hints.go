package table

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/slots"
)

// Hints say what a known tool's table means. Whatever they leave out is guessed, and
// a flag overrides whatever they give. In a column's name, "a|b" is the first of the
// two that the table has.
type Hints struct {
	Name  string   // as the summary line gives it
	Names []string // for a table with no header

	Time     string // NoColumn if the rows have no clock
	TimeUnit time.Duration
	Step     time.Duration // how long a row lasts, if it has no clock

	Values   []string // the busiest of these is read; NoColumn counts the rows
	Kind     slots.Kind
	Unit     string  // of the values, like "KiB/s" or "requests"
	Block    float64 // how many of that unit a value counts, if not one
	PerRow   float64 // the work in a row that is counted, if not one
	Mirrored bool    // one direction is written with a minus sign

	// A row lasts for its duration, or until its end.
	Duration, End string
	Plus          string // a column that is added to the value, unless --value-col is given

	Service Service

	// These are COLUMN=VALUE. A --where on the same column replaces them.
	Where   []string // only such rows count
	Without []string // such rows never do

	Duplicates []Duplicate
	Series     []string // columns that tell series apart; the busiest series is read

	Note    string // for the summary line, unless a flag picks the values or the rows
	Warning string
	Refusal error // for a file of the tool that holds no traffic
}

// A Duplicate is a kind of row whose work other rows hold too. Such rows are left out,
// unless there are no others.
type Duplicate struct {
	What, Column string
	Matches      func(cell string) bool
}

// An Advisor gives the hints for a table. It sees only a copy of the layout, so its
// result is all that it can change.
type Advisor func(*Layout, Options) Hints

// Advise is the advisor for hints that depend on nothing.
func (h Hints) Advise(*Layout, Options) Hints { return h }

// takeHints asks the advisor, and applies what bears on the table as a whole.
func (p *plan) takeHints() error {
	if p.Advisor != nil {
		p.hints = p.Advisor(p.clone(), p.opt)
	}
	h := p.hints
	if p.Header == nil {
		p.SetNames(h.Names)
	}
	if h.Time == NoColumn {
		p.opt.TimeCol = cmp.Or(p.opt.TimeCol, NoColumn)
	}
	p.Name, p.form.Step, p.form.Scale = cmp.Or(h.Name, p.Name), cmp.Or(h.Step, p.Step), h.PerRow
	p.form.Polled = h.Kind == slots.Rate
	if added := p.Named(h.Plus); added != nil && p.opt.ValueCol == "" {
		p.notes = append(p.notes, added.title()+" added (--value-col picks one side)")
	}
	for _, d := range h.Duplicates {
		p.leaveOut(d)
	}
	if h.Note != "" && p.opt.ValueCol == "" && len(p.opt.Where) == 0 {
		p.notes = append(p.notes, h.Note)
	}
	p.warnings = append(p.warnings, h.Warning)
	return h.Refusal
}

func (p *plan) leaveOut(d Duplicate) {
	c := p.Named(d.Column)
	if c == nil || !slices.ContainsFunc(p.Rows, func(r Row) bool { return !d.Matches(r.Cell(c.Index)) }) {
		return
	}
	p.filters = append(p.filters, filter{column: c, passes: func(cell string) bool { return !d.Matches(cell) }})
	if slices.ContainsFunc(p.Rows, func(r Row) bool { return d.Matches(r.Cell(c.Index)) }) {
		p.notes = append(p.notes, "without "+d.What)
	}
}

// addToolFilters leaves out the rows that the tool's users do not mean.
func (p *plan) addToolFilters() {
	byFlags := p.filters
	for i, condition := range slices.Concat(p.hints.Where, p.hints.Without) {
		name, value, _ := strings.Cut(condition, "=")
		c, matches, wanted := p.Named(name), equalTo(value), i < len(p.hints.Where)
		if c != nil && !slices.ContainsFunc(byFlags, func(f filter) bool { return f.column == c }) {
			p.filters = append(p.filters, filter{column: c, passes: func(cell string) bool { return matches(cell) == wanted }})
		}
	}
}

// followTool takes the tool's columns, kind and unit where no flag has given them.
// The kind and unit belong to its own columns of values, and to no other.
func (p *plan) followTool() error {
	t := p.hints
	if c := p.Named(t.Time); p.opt.TimeCol == "" && c != p.value {
		p.time = c
	}
	if p.time != nil && p.time == p.Named(t.Time) {
		p.opt.TimeUnit = cmp.Or(p.opt.TimeUnit, t.TimeUnit)
	}
	values := slices.DeleteFunc(p.allNamed(t.Values), func(c *Column) bool { return c == p.time })
	if p.value != nil {
		p.pickSeries([]*Column{p.value})
	} else {
		p.pickSeries(values)
	}
	switch {
	case p.opt.ValueCol != "":
	case slices.Contains(t.Values, NoColumn):
		p.opt.ValueCol, p.opt.Unit = NoColumn, cmp.Or(p.opt.Unit, t.Unit)
	case len(values) > 0:
		slices.SortStableFunc(values, func(a, b *Column) int { return cmp.Compare(priority(b.Volume(), b.Name), priority(a.Volume(), a.Name)) })
		p.value = values[max(0, slices.IndexFunc(values, func(c *Column) bool { return c.Name == p.earlier.value }))]
		p.earlier.value = p.value.Name
		if others := slices.DeleteFunc(slices.Clone(values), func(c *Column) bool { return c == p.value }); len(others) > 0 {
			p.notes = append(p.notes, "--value-col "+argument(p.labels(others)[0])+" picks another")
		}
	}
	if len(t.Values) == 0 || slices.Contains(values, p.value) {
		p.form.Kind = cmp.Or(p.form.Kind, t.Kind)
		if u, stated := cell.ParseUnit(t.Unit); stated {
			u.Scale *= cmp.Or(t.Block, 1)
			p.toolUnit = u
		}
	}
	for flag, isSettled := range map[string]bool{"--time-col": p.time != nil || p.opt.TimeCol != "", "--time-unit": p.opt.TimeUnit != 0,
		"--value-col": p.value != nil || p.opt.ValueCol != "", "--kind": p.form.Kind != slots.Unknown} {
		if isSettled {
			p.restsOn(flag, p.byTool())
		}
	}
	return nil
}

func (p *plan) byTool() string { return "known from " + p.Name }

// argument quotes text for a shell, if it has to be.
func argument(text string) string {
	if text = cell.Excerpt(text, 200); strings.ContainsAny(text, " \t\"'`$&|;<>()[]{}*?!#~\\") {
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	return text
}
