package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/slots"
)

// A Service says where a known log has the time that each request took.
type Service struct {
	Column string        // of "a|b", the first that the table has is offered
	Unit   time.Duration // of a bare number; 0 if it varies
	AtEnd  bool          // a row is stamped when its request ends
}

// ServiceOffer is the note that names a log's column of durations.
func ServiceOffer(column string) string {
	return "--service-col " + argument(column) + " sizes servers"
}

// findService takes --service-col, which is COLUMN or COLUMN:UNIT, as the values.
func (p *plan) findService() (err error) {
	name := p.opt.ServiceCol
	p.service = &Service{AtEnd: p.hints.Service.AtEnd}
	if at := strings.LastIndexByte(name, ':'); at > 0 && p.Named(name) == nil && cell.IsTimeUnit(name[at+1:]) {
		p.service.Unit, _ = cell.ParseTimeUnit(name[at+1:])
		name = name[:at]
	}
	if p.hints.Kind >= slots.Series {
		return fmt.Errorf("--service-col needs a row for each request, and this (%s) has totals over time; read a log of single requests", p.Name)
	}
	p.value, err = p.Find("--service-col", name)
	return err
}

// chooseService makes each row a request whose work is its duration in seconds.
func (p *plan) chooseService() error {
	c, s := p.value, p.service
	if p.time == nil {
		return errors.New("--service-col needs a column of times or gaps too; name it with --time-col")
	}
	s.Unit = cmp.Or(s.Unit, p.statedServiceUnit())
	if s.Unit == 0 && slices.ContainsFunc(c.Cells, func(text string) bool { _, err := p.serviceIn(text); return errors.Is(err, errNoUnit) }) {
		label := p.labels([]*Column{c})[0]
		return p.ask("what unit are the durations in "+c.title()+"?", "--service-col", label+":ms", label+":s", label+":us", label+":ns", label+":min")
	}
	p.form.Kind, p.form.Unit, p.form.Noun = max(p.form.Kind, slots.Events), "seconds", "requests"
	p.form.Scale = cmp.Or(s.Unit, time.Second).Seconds()
	if s.Unit != 0 {
		p.valueNote = " (" + cell.TimeUnitName(s.Unit) + ")"
	}
	p.chooseStarts()
	return nil
}

// statedServiceUnit is the unit that the known tool or the column's name gives, or 0.
func (p *plan) statedServiceUnit() time.Duration {
	known := p.hints.Service
	switch named := cell.TimeUnitInName(p.value.Name); {
	case slices.Contains(p.allNamed(strings.Split(known.Column, "|")), p.value):
		return known.Unit
	case p.value == p.Named(p.hints.Duration):
		return time.Second
	case named < cell.Day: // Apache's %D is not in days
		return named
	}
	return 0
}

// chooseStarts has a request arrive when it starts, though its row may be stamped when it ends.
func (p *plan) chooseStarts() {
	words := cell.WordsOf(p.time.Name)
	isEnd := p.service.AtEnd || cell.HasWord(words, endWords) || slices.Contains(words, "completed")
	p.service.AtEnd = isEnd && !cell.HasWord(words, startWords) && p.form.Kind != slots.Gaps
	if !p.service.AtEnd {
		return
	}
	if start := p.spanColumn(startWords); start != nil && start.Variety() > 1 && p.opt.TimeCol == "" && start.isOnClockOf(p.time) {
		p.time, p.service.AtEnd = start, false
		return
	}
	p.noteBackdating()
	if p.hasWholeSeconds() { // the starts will hide how coarse the clock is
		p.warnings = append(p.warnings, "the times are whole seconds, so requests seem to end together and short waits are exaggerated; log finer times")
	}
}

func (p *plan) noteBackdating() {
	p.form.Backdated, p.notes = true, append(p.notes, "rows are stamped at their end, so each arrives its duration earlier")
}

func (p *plan) hasWholeSeconds() bool {
	reader := rowReader{plan: p, clock: &cell.Clock{}}
	return !slices.ContainsFunc(p.Rows, func(r Row) bool { at, _ := reader.timeOf(r); return at%int64(time.Second) != 0 })
}

// chooseBackdating does the same for a known log whose durations are not the work.
func (p *plan) chooseBackdating() error {
	known := p.hints.Service
	c := p.Named(known.Column)
	if !known.AtEnd || known.Unit == 0 || c == nil || len(c.Numbers) == 0 || p.time == nil || p.form.Kind > slots.Events ||
		cell.HasWord(cell.WordsOf(p.time.Name), startWords) || known.Unit == time.Second && c.Suffix == "" && c.IsWhole() && c.Median() > 0 { // it was set to a finer unit
		return nil
	}
	p.took, p.form.Kind = c, slots.Events
	p.tookSeconds = p.hasWholeSeconds() // finer starts would gather before each tick, and pass for bursts
	p.noteBackdating()
	return nil
}

// backdate moves a row's time back by the duration in a cell, if that holds one.
func (p *plan) backdate(end int64, text string) int64 {
	took, _ := p.took.nanosecondsIn(text, p.hints.Service.Unit)
	return p.earlierBy(end, max(0, took))
}

func (p *plan) earlierBy(end, took int64) int64 {
	if p.tookSeconds {
		took = (took + 5e8) / 1e9 * 1e9
	}
	return max(-slots.MostTime, end-min(took, slots.MostTime/2))
}

func (c *Column) isOnClockOf(other *Column) bool {
	return c.Shape == other.Shape && cell.EpochUnit(c.Median()) == cell.EpochUnit(other.Median()) && cell.TimeUnitInName(c.Name) == cell.TimeUnitInName(other.Name)
}

var errNoUnit = errors.New("has no unit")

// serviceIn reads a duration such as 0.15, 150ms, 1m30s or 0:00:01.5, in the unit of its column.
func (p *plan) serviceIn(text string) (float64, error) {
	unit := cmp.Or(p.service.Unit, time.Second)
	number, suffix, isNumber := cell.SplitNumber(text, p.value.decimalComma)
	amount := cell.ToFloat(number)
	if own, hasUnit := cell.ParseTimeUnit(suffix); isNumber && hasUnit {
		amount *= float64(own) / float64(unit)
	} else if isNumber && suffix == "" {
		if amount > 0 && p.service.Unit == 0 {
			return 0, fmt.Errorf("%s in %s %w; state one, as in --service-col %s", cell.Quote(text), p.value.title(), errNoUnit, argument(p.value.label()+":ms"))
		}
	} else {
		spelt := text
		if parts := strings.Split(text, ":"); len(parts) == 3 { // with two, it could be hours or minutes
			spelt = parts[0] + "h" + parts[1] + "m" + parts[2] + "s"
		}
		length, err := time.ParseDuration(spelt)
		amount, isNumber = float64(length)/float64(unit), err == nil
	}
	switch {
	case cell.IsMissing(text) || isNumber && amount < 0:
		return 0, errBlank
	case !isNumber || !cell.IsFinite(amount):
		return 0, fmt.Errorf("%s in %s is not a duration like 0.15, 150ms or 0:00:01.5; correct or remove the line, or pass another --service-col",
			cell.Quote(text), p.value.title())
	}
	return amount, nil
}

// startOf returns when a request began that ended at a time.
func (p *plan) startOf(end int64, work float64) int64 {
	return max(-slots.MostTime, end-int64(min(work*p.form.Scale*1e9+0.5, slots.MostTime/2)))
}
