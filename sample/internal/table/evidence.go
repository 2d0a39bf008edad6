package table

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/slots"
)

// An Explanation says what part each column of a table plays, and what the choices rest on.
type Explanation struct {
	Format    string       `json:"read_as"`
	Decisions []Decision   `json:"choices"`
	Columns   []ColumnPart `json:"columns"`
	Doubt     string       `json:"-"` // the one warning for all that was guessed
}

// A Decision is one of the choices that reading a table takes.
type Decision struct {
	Name    string   `json:"name"`
	Flag    string   `json:"flag"`
	Value   string   `json:"value"` // empty if the reading stopped before it
	Why     string   `json:"why"`
	Guessed bool     `json:"guessed"`
	Options []string `json:"options"` // that the flag could take
}

// A ColumnPart is a column's part in a reading, and its first cells.
type ColumnPart struct {
	Name  string   `json:"name"`
	Part  string   `json:"part"` // empty if it plays none
	Why   string   `json:"why"`
	Cells []string `json:"cells"`
}

// What a choice can rest on, other than a known tool.
const (
	byFlag  = "the flag"
	byName  = "the column's name"
	byCells = "written in the cells"
)

// Evidence holds what each choice rests on, and what was guessed.
type Evidence struct {
	why            map[string]string // by flag
	guesses, flags []string
}

// restsOn records the reason for the choice that a flag would make. The first reason stands.
func (e *Evidence) restsOn(flag, why string) {
	if e.why == nil {
		e.why = map[string]string{}
	}
	e.why[flag] = cmp.Or(e.why[flag], why)
}

// Guess records a claim that nothing in the input bears out, and the flag that corrects it.
func (e *Evidence) Guess(flag, claim string) {
	e.guesses, e.flags = append(slices.Clip(e.guesses), claim), append(slices.Clip(e.flags), flag)
}

// Doubt is the warning for the guesses, or "".
func (e *Evidence) Doubt() string {
	if e.guesses == nil {
		return ""
	}
	claims := slices.DeleteFunc(slices.Clone(e.guesses), func(claim string) bool { return claim == "" })
	return "guessed that " + listed(claims, " and ") + "; if not, pass " + listed(slices.Compact(slices.Clone(e.flags)), " or ")
}

func listed(items []string, conjunction string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + conjunction + items[last]
}

var averageWords = cell.WordSet("average avg mean median max maximum min minimum")

// weighKind records what the kind rests on, where the steps before have not. Evenly spaced
// numbers could be totals or rates, which are the same thing only at a step of one second.
func (p *plan) weighKind() {
	const flag = "--kind"
	if p.time == nil && p.form.Kind == slots.Rate && p.opt.Slot == 0 && p.form.Step == 0 {
		p.Guess("--slot", "each row lasts a second")
	}
	switch kind := p.form.Kind; {
	case p.why[flag] != "":
	case p.time == nil:
		p.restsOn(flag, "there is no time")
	case kind == slots.Events || kind == slots.Spans || kind == slots.Gaps:
		p.restsOn(flag, "each row is one arrival or flow")
	case !p.isEven():
		p.restsOn(flag, "the times are uneven")
		if steady, _ := p.groupHead().regularity(); steady > 0.75 && len(p.Rows) >= RowsToJudge && p.unitAssumed && p.value.role != cell.SizeRole {
			p.Guess(flag, "the values are not rates")
		}
	default:
		p.restsOn(flag, "the times are evenly spaced")
		switch words := cell.WordsOf(p.value.Name); {
		case p.isOwnCSV() || p.isVideo():
		case cell.HasWord(words, averageWords) && p.usualStep() != time.Second:
			p.Guess(flag, p.value.title()+" is the sum for its step (export the Sum to be sure)")
		case cell.UnitInName(p.value.Name).Word != "" || p.value.role == cell.SizeRole || slices.Contains(words, "count") || slices.Contains(words, "sum"):
		case p.usualStep() != time.Second:
			p.Guess(flag, "each row is a total, not a rate")
		}
	}
}

// usualStep is the median time between the first rows.
func (p *plan) usualStep() time.Duration {
	for _, all := range p.groupHead().found {
		slices.Sort(all.times)
		return time.Duration(Steps(all.times).Median()).Round(10 * time.Millisecond)
	}
	return 0
}

// explain describes the plan as far as it has got.
func (p *plan) explain() *Explanation {
	e := &Explanation{Format: p.Name, Doubt: p.Doubt()}
	decide := func(name, flag, value string, options ...string) {
		if p.why[flag] == "" {
			value = ""
		}
		e.Decisions = append(e.Decisions, Decision{name, flag, value, p.why[flag], slices.Contains(p.flags, flag), options})
	}
	label := func(columns ...*Column) string {
		if columns[0] == nil {
			return NoColumn
		}
		return strings.Join(p.labels(columns), "+")
	}
	options := func(holds func(*Column) bool) []string {
		columns := p.Where(holds)
		return append(p.labels(columns[:min(len(columns), 200)]), NoColumn)
	}
	decide("time", "--time-col", label(p.time), options(func(c *Column) bool { return c.Shape > cell.TextShape && c != p.value })...)
	if p.time != nil && p.time.Shape == cell.NumberShape {
		decide("time unit", "--time-unit", cell.TimeUnitName(p.timeUnit), "s", "ms", "us", "ns", "min", "h", "d")
	}
	decide("value", "--value-col", label(append([]*Column{p.value}, p.addends...)...), options(func(c *Column) bool { return c.Shape == cell.NumberShape && c != p.time })...)
	decide("unit", "--unit", p.form.Unit, "bytes", "bits", "packets", "requests", "bit/s", "kbit/s", "Mbit/s", "kB/s")
	kinds := []string{"events", "gaps", "series", "rate", "counter"}
	kind := p.form.Kind
	if kind == slots.Unknown && p.why["--kind"] != "" && p.isEven() {
		kind = slots.Series
	}
	decide("kind", "--kind", append(kinds, "spans")[max(kind, slots.Events)-1], kinds...)
	for _, c := range p.Columns {
		part := ColumnPart{Name: c.label()}
		part.Part, part.Why = p.partOf(c)
		for _, r := range p.Rows[:min(len(p.Rows), 5)] {
			part.Cells = append(part.Cells, cell.Excerpt(r.Cell(c.Index), 60))
		}
		e.Columns = append(e.Columns, part)
	}
	return e
}

func (p *plan) partOf(c *Column) (part, why string) {
	switch {
	case c == p.time || c == p.date || c == p.fraction:
		return "time", p.why["--time-col"]
	case c == p.value || slices.Contains(p.addends, c):
		return "value", p.why["--value-col"]
	case c == p.unitColumn:
		return "unit", byCells
	case c == p.sampling:
		return "factor", byName
	case p.rowDuration != nil && c == p.rowDuration.column:
		return "duration", byName
	case slices.ContainsFunc(p.filters, func(f filter) bool { return f.column == c }):
		return "filter", "it picks the rows"
	case c.Shape <= cell.TextShape:
		return "", "it holds no numbers"
	case c.Shape != cell.NumberShape || c.holdsUnixTimes():
		return "", "it holds times"
	case !c.mayBeWork():
		return "", "its name is not that of traffic"
	}
	return "", "it could be the value"
}
