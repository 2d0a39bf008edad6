package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/slots"
)

// chooseTime finds the column of times or gaps, if there is one.
func (p *plan) chooseTime() error {
	if p.time == nil && p.opt.TimeCol != noColumn && !p.own {
		if err := p.guessTime(); err != nil {
			return err
		}
	}
	if p.time == nil {
		return nil
	}
	if at := p.splitStamp(); at >= 0 && (p.time.index == at || p.time.index == at+1) {
		p.date, p.time = p.columns[at], p.columns[at+1]
	} else if dates := p.where(func(c *column) bool { return c.shape == dateShape }); len(dates) == 1 && p.time.shape == clockShape {
		p.date = dates[0]
	}
	if p.time.shape == numberShape && p.opt.TimeUnit == 0 && p.time.holdsCompactDates() {
		p.time.shape = stampShape
	}
	if p.time.role == gapRole && p.form.Kind == slots.Unknown && p.time.shape != stampShape {
		p.form.Kind = slots.Gaps
	}
	p.gapsToNext = slices.Contains(wordsOf(p.time.name), "next")
	if p.form.Kind == slots.Unknown && p.date == nil && p.time.mayBeGaps() {
		return p.ask("the times in "+p.time.title()+" do not advance: are they gaps between arrivals, or times out of order (events)?",
			"--kind", "gaps", "events")
	}
	return nil
}

// mayBeGaps reports whether numbers neither advance nor are spread, as shuffled
// times would be, evenly or far from zero.
func (c *column) mayBeGaps() bool {
	rises, falls := c.moves(1)
	if len(c.numbers) < rowsToJudge || c.trends() || min(rises, falls)*3 <= max(rises, falls) {
		return false
	}
	return slices.Min(c.numbers) >= 0 && c.median() < 0.3*slices.Max(c.numbers) && epochUnit(c.median()) == 0
}

func (p *plan) guessTime() error {
	first := func(holds func(*column) bool) *column {
		if found := p.where(func(c *column) bool { return c != p.value && holds(c) }); len(found) > 0 {
			return found[max(0, slices.IndexFunc(found, func(c *column) bool { return c.variety() > 1 }))] // not a query's start
		}
		return nil
	}
	isGap := func(c *column) bool { return c.role == gapRole && c.shape > textShape }
	preferences := []func(*column) bool{
		func(c *column) bool { return isGap(c) && p.form.Kind == slots.Gaps },
		func(c *column) bool { return c.shape == stampShape && c.role == timeRole },
		func(c *column) bool { return c.shape == clockShape && c.role != otherRole && c.role != gapRole },
		func(c *column) bool { return c.shape == numberShape && c.role == timeRole && c.trends() },
		func(c *column) bool { return c.shape == stampShape },
		func(c *column) bool { return c.shape == dateShape },
		func(c *column) bool { return c.shape == numberShape && c.role == timeRole },
		func(c *column) bool { return isGap(c) && p.form.Kind < slots.Series },
		// Times that cannot be read are a fault to report, not a table with no clock.
		func(c *column) bool { return c.shape <= textShape && c.role == timeRole },
	}
	for _, preferred := range preferences {
		if p.time = first(preferred); p.time != nil {
			return nil
		}
	}
	return p.guessUnnamedTime()
}

// guessUnnamedTime goes by how the numbers move, where no name tells.
func (p *plan) guessUnnamedTime() error {
	spare := p.spare()
	candidates := slices.DeleteFunc(slices.Clone(spare), func(c *column) bool { return c.role != unknownRole })
	isTimed := p.form.Kind == slots.Events || p.form.Kind == slots.Gaps
	switch {
	case len(candidates) == 0:
	case p.form.Kind == slots.Gaps:
		p.time = candidates[max(0, slices.IndexFunc(candidates, func(c *column) bool { return !c.isWhole() }))]
	case len(spare) == 1 && p.value == nil:
		c := candidates[0]
		const fewest = 4
		isDates := epochUnit(c.median()) > 0 && slices.Min(c.numbers) > 0.99*slices.Max(c.numbers)
		looksTimed := isDates && !c.isWhole() || (isDates || !c.isWhole()) && len(c.numbers) >= fewest
		if isTimed || p.opt.TimeUnit != 0 || p.opt.ValueCol == noColumn || p.form.Kind == slots.Unknown && looksTimed && c.climbs() && c.trends() {
			p.time = c
		}
	default:
		return p.guessTimeAmong(candidates, isTimed)
	}
	return nil
}

func (p *plan) guessTimeAmong(candidates []*column, isTimed bool) error {
	lead, few := candidates[0], len(p.rows) < rowsToJudge
	timeLike := func(c *column) bool { return c.trends() && (!c.isWhole() || epochUnit(c.median()) > 0) }
	later := slices.IndexFunc(candidates[1:], func(c *column) bool { return timeLike(c) || p.isVideo() && (few || c.trends()) }) + 1
	others := len(p.spare()) - 2
	if p.value != nil {
		others++
	}
	// A last column that rises is more likely a counter than the time.
	laterIsTime := later > 0 && (lead.numbersRows() && others > 0 && candidates[later].index < len(p.columns)-1 || !lead.trends() && lead.isWhole())
	switch {
	case laterIsTime:
		p.time = candidates[later]
	case lead.numbersRows() && (p.isVideo() || lead.name == "" && p.header != nil):
	case lead.name != "" && (lead.index > 0 || few && !timeLike(lead)) && !isTimed:
	case lead.trends() || lead.climbs() || isTimed || few && lead.index == 0:
		p.time = lead
	case lead.name == "" && len(candidates) > 1 && !few && slices.ContainsFunc(candidates, (*column).trends):
		return p.ask("which column holds the time?", "--time-col", append(p.labels(candidates), noColumn)...)
	case lead.name == "" && !lead.isWhole() && len(p.columns) == 2 && p.columns[1].isWhole() && p.value == nil:
		p.time = lead // times out of order, or gaps
	}
	return nil
}

// epochUnit returns the unit in which a number is a date from 1990 to 2100, or 0.
func epochUnit(number float64) time.Duration {
	const from, to = 631152000, 4102444800
	for unit := time.Second; unit > 0; unit /= 1000 {
		if seconds := number * unit.Seconds(); seconds >= from && seconds < to {
			return unit
		}
	}
	return 0
}

func (p *plan) chooseTimeUnit() error {
	if p.time == nil {
		return nil
	}
	if p.time.shape != numberShape && p.time.shape != blankShape {
		p.timeNote = dateNote(cmp.Or(p.date, p.time))
		return cmp.Or(p.date, p.time).checkYears()
	}
	inCell, _ := ParseTimeUnit(p.time.suffix)
	typical := math.Abs(p.time.median())
	stated, epoch := cmp.Or(p.opt.TimeUnit, inCell, timeUnitInName(p.time.name)), epochUnit(typical)
	const longestOffset = 1e8 // three years of seconds
	switch {
	case stated != 0:
		p.timeUnit, p.timeNote = stated, timeUnitName(stated)
	case epoch != 0 && p.form.Kind != slots.Gaps && !p.time.startsNearZero():
		p.timeUnit, p.timeNote = epoch, "epoch "+timeUnitName(epoch)
	case p.isVideo() && typical > float64(len(p.rows)):
		p.timeUnit, p.timeNote = time.Millisecond, "ms assumed"
	case typical > longestOffset || p.time.hasLongSteps():
		return p.ask("what unit are the times in "+p.time.title()+"?", "--time-unit", p.time.likelyTimeUnits()...)
	case p.time.maybeSerialDates():
		return p.ask("are the times in "+p.time.title()+" seconds, or a spreadsheet's dates in days?", "--time-unit", "s", "d")
	default:
		p.timeUnit, p.timeNote = time.Second, "s assumed"
	}
	p.chooseFraction()
	return nil
}

// likelyTimeUnits lists the units in which a column is in range, with seconds last.
func (c *column) likelyTimeUnits() []string {
	return slices.DeleteFunc([]string{"ms", "us", "ns", "s"}, func(name string) bool {
		unit, _ := ParseTimeUnit(name)
		return unit > 1 && math.Abs(c.median())*float64(unit) > slots.MostTime
	})
}

// checkYears refuses dates that are mostly out of range. A few such are placeholders.
func (c *column) checkYears() error {
	const earliest, latest = 1824, 2115
	if mostly(c.cells, func(cell string) bool {
		s, _ := parseStamp(cell)
		return s.hasDate && (s.year < earliest || s.year > latest)
	}) {
		return fmt.Errorf("the dates in %s, such as %s, are not between 1824 and the year 2116; shift them, or pass --time-col none",
			c.title(), quote(c.cells[len(c.cells)/2]))
	}
	return nil
}

// chooseFraction finds the second half of a time split like tv_sec and tv_usec.
func (p *plan) chooseFraction() {
	if p.timeUnit != time.Second || !p.time.isWhole() || p.time.index+1 == len(p.columns) {
		return
	}
	next := p.columns[p.time.index+1]
	unit := timeUnitInName(next.name)
	isUnitAlone := slices.ContainsFunc([]string{"", "tv", "ts", "time"}, func(prefix string) bool {
		rest, ok := strings.CutPrefix(squeeze(next.name), prefix)
		return ok && isTimeUnit(rest)
	})
	if isUnitAlone && unit < time.Second && next != p.value && len(next.numbers) > 0 && slices.Max(next.numbers)*unit.Seconds() < 1 {
		p.fraction, p.fractionUnit, p.timeNote = next, unit, p.timeNote+", and "+next.title()
	}
}

// dateNote says how a column of dates is read, as far as its first rows show.
func dateNote(c *column) string {
	if c.shape == clockShape {
		return "time of day"
	}
	var trial clock
	trial.learnOrder(c.cells)
	for _, cell := range c.cells {
		if s, ok := parseStamp(cell); ok && s.unordered && !trial.settled {
			trial.settleOrder(s)
		}
	}
	switch {
	case !trial.settled:
		return "dates"
	case trial.swapped:
		return "dates, day first"
	}
	return "dates, month first"
}

// startsNearZero tells offsets in a small unit from dates: many rows lie far below
// the middle one.
func (c *column) startsNearZero() bool {
	sorted := slices.Sorted(slices.Values(c.numbers))
	return len(sorted) >= rowsToJudge/2 && sorted[len(sorted)/4] < 0.8*sorted[len(sorted)/2]
}

// hasLongSteps reports whether uneven whole numbers would, as seconds, put rows
// many minutes apart.
func (c *column) hasLongSteps() bool {
	const longStep = 600
	if len(c.numbers) < rowsToJudge || !c.isWhole() {
		return false
	}
	var steps column
	for i := 1; i < len(c.numbers); i++ {
		steps.numbers = append(steps.numbers, math.Abs(c.numbers[i]-c.numbers[i-1]))
	}
	return c.trends() && steps.median() > longStep && math.Mod(steps.median(), 60) != 0
}

// maybeSerialDates reports whether a named column could be days since 1900, from
// the year 1990 to 2050.
func (c *column) maybeSerialDates() bool {
	const from, to, mostDays = 32874, 54789, 3660
	if len(c.numbers) == 0 || c.role != timeRole {
		return false
	}
	low, high := slices.Min(c.numbers), slices.Max(c.numbers)
	isDate := slices.Contains(wordsOf(c.name), "date")
	return low >= from && high < to && high-low < mostDays && (isDate || !c.isWhole())
}
