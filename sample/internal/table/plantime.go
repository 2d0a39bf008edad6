package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/slots"
)

const longestOffset = 1e8 // three years of seconds

// chooseTime finds the column of times or gaps, if there is one.
func (p *plan) chooseTime() error {
	if p.time == nil && p.opt.TimeCol != NoColumn && !p.own {
		if err := p.guessTime(); err != nil {
			return err
		}
	}
	p.weighTime()
	if p.time == nil {
		return nil
	}
	if at := p.splitStamp(); at >= 0 && (p.time.Index == at || p.time.Index == at+1) {
		p.date, p.time = p.Columns[at], p.Columns[at+1]
	} else if dates := p.Where(func(c *Column) bool { return c.Shape == cell.DateShape }); len(dates) == 1 && p.time.Shape == cell.ClockShape {
		p.date = dates[0]
	}
	if p.time.Shape == cell.NumberShape && p.opt.TimeUnit == 0 && p.time.holdsCompactDates() {
		p.time.Shape = cell.StampShape
	}
	if p.time.role == cell.GapRole && p.form.Kind == slots.Unknown && p.time.Shape != cell.StampShape {
		p.form.Kind = slots.Gaps
	}
	p.gapsToNext = slices.Contains(cell.WordsOf(p.time.Name), "next")
	if p.form.Kind == slots.Unknown && p.date == nil && p.time.mayBeGaps() {
		return p.ask("the times in "+p.time.title()+" do not advance: are they gaps between arrivals, or times out of order (events)?",
			"--kind", "gaps", "events")
	}
	return nil
}

// weighTime records what the choice of the time rests on, if not on a flag or a tool.
func (p *plan) weighTime() {
	const flag = "--time-col"
	switch c := p.time; {
	case p.why[flag] != "":
	case c == nil:
		p.restsOn(flag, "no column holds times, so each row is a slot")
		isNumbered := slices.ContainsFunc(p.Columns, func(c *Column) bool { return c.role == cell.IndexRole || c.numbersRows() })
		if len(p.Columns) > 1 && p.opt.Slot == 0 && p.form.Step == 0 && !isNumbered && !p.isVideo() || p.Labels != nil && p.opt.Slot == 0 {
			p.Guess(flag, "the rows are slots with no time")
			p.Guess("--slot", "")
		}
	case c.role == cell.TimeRole || c.role == cell.GapRole:
		p.restsOn(flag, byName)
	case c.Shape != cell.NumberShape || c.holdsUnixTimes():
		p.restsOn(flag, "it holds dates or times")
		if len(p.Where(func(other *Column) bool {
			return other.Shape == c.Shape && other.Variety() > 1 && (c.Shape != cell.NumberShape || other.holdsUnixTimes())
		})) > 1 {
			p.Guess(flag, c.title()+" is the time")
		}
	default:
		p.restsOn(flag, "its place, and how its numbers move")
		if len(p.Columns) > 2 && !p.isArchiveTrace() && !p.isVideo() || len(p.Columns) <= 2 && c.IsWhole() && p.opt.TimeUnit == 0 && p.opt.Kind == slots.Unknown {
			p.Guess(flag, c.title()+" is the time")
		}
	}
}

// mayBeGaps reports whether numbers neither advance nor are spread, as shuffled
// times would be, evenly or far from zero.
func (c *Column) mayBeGaps() bool {
	rises, falls := c.Moves(1)
	if len(c.Numbers) < RowsToJudge || c.trends() || min(rises, falls)*3 <= max(rises, falls) {
		return false
	}
	return slices.Min(c.Numbers) >= 0 && c.Median() < 0.3*slices.Max(c.Numbers) && cell.EpochUnit(c.Median()) == 0
}

// lateWords name the time at which something ended, or a collector heard of it.
var lateWords = cell.WordSet("end receive received observed ingestion ingest")

func (p *plan) guessTime() error {
	isGap := func(c *Column) bool { return c.role == cell.GapRole && c.Shape > cell.TextShape }
	preferences := []func(*Column) bool{
		func(c *Column) bool { return isGap(c) && p.form.Kind == slots.Gaps },
		func(c *Column) bool { return c.Shape == cell.StampShape && c.role == cell.TimeRole },
		func(c *Column) bool {
			return c.Shape == cell.ClockShape && c.role != cell.OtherRole && c.role != cell.GapRole
		},
		func(c *Column) bool { return c.Shape == cell.NumberShape && c.role == cell.TimeRole && c.trends() },
		func(c *Column) bool { return c.Shape == cell.StampShape },
		func(c *Column) bool { return c.Shape == cell.DateShape },
		func(c *Column) bool {
			return c.Name != "" && c.role == cell.UnknownRole && len(p.unassigned()) > 1 && c.holdsUnixTimes() && p.form.Kind != slots.Counter
		},
		func(c *Column) bool { return c.Shape == cell.NumberShape && c.role == cell.TimeRole },
		func(c *Column) bool { return isGap(c) && p.form.Kind < slots.Series },
		// Times that cannot be read are a fault to report, not a table with no clock.
		func(c *Column) bool { return c.Shape <= cell.TextShape && c.role == cell.TimeRole },
	}
	var candidates []*Column
	for _, preferred := range preferences {
		candidates = append(candidates, p.Where(func(c *Column) bool { return c != p.value && preferred(c) })...)
	}
	if len(candidates) == 0 {
		return p.guessUnnamedTime()
	}
	// A column gives way if it is often empty, stands still like a query's start, or is stamped late, and another is not.
	p.time = candidates[0]
	for _, c := range candidates[1:] {
		moves := c.Shape > cell.TextShape && c.role != cell.GapRole && c.Variety() > 1 && (c.Shape != cell.NumberShape || c.trends())
		words := cell.WordsOf(c.Name)
		isEarlier := cell.HasWord(cell.WordsOf(p.time.Name), lateWords) && c.role == cell.TimeRole && c.Shape == p.time.Shape && c.isAsFullAs(p.time) &&
			(cell.HasWord(words, startWords) || len(words) == 1)
		if moves && (!p.time.isAsFullAs(c) || p.time.Variety() == 1 || isEarlier) {
			p.time = c
		}
	}
	return nil
}

// guessUnnamedTime goes by how the numbers move, where no name tells.
func (p *plan) guessUnnamedTime() error {
	unassigned := p.unassigned()
	candidates := slices.DeleteFunc(slices.Clone(unassigned), func(c *Column) bool { return c.role != cell.UnknownRole })
	isTimed := p.form.Kind == slots.Events || p.form.Kind == slots.Gaps
	switch {
	case len(candidates) == 0:
	case p.form.Kind == slots.Gaps:
		p.time = candidates[max(0, slices.IndexFunc(candidates, func(c *Column) bool { return !c.IsWhole() }))]
	case len(unassigned) == 1 && p.value == nil:
		c := candidates[0]
		const fewest = 4
		isDates := cell.EpochUnit(c.Median()) > 0 && slices.Min(c.Numbers) > 0.99*slices.Max(c.Numbers)
		looksTimed := isDates && !c.IsWhole() || (isDates || !c.IsWhole()) && len(c.Numbers) >= fewest
		if isTimed || p.opt.TimeUnit != 0 || p.opt.ValueCol == NoColumn || p.form.Kind == slots.Unknown && looksTimed && c.Climbs() && c.trends() {
			p.time = c
		}
	default:
		return p.guessTimeAmong(candidates, isTimed)
	}
	return nil
}

func (p *plan) guessTimeAmong(candidates []*Column, isTimed bool) error {
	lead, few := candidates[0], len(p.Rows) < RowsToJudge
	timeLike := func(c *Column) bool { return c.trends() && (!c.IsWhole() || cell.EpochUnit(c.Median()) > 0) }
	later := slices.IndexFunc(candidates[1:], func(c *Column) bool { return timeLike(c) || p.isVideo() && (few || c.trends()) }) + 1
	others := len(p.unassigned()) - 2
	if p.value != nil {
		others++
	}
	// A last column that rises is more likely a counter than the time.
	laterIsTime := later > 0 && (lead.numbersRows() && others > 0 && candidates[later].Index < len(p.Columns)-1 || !lead.trends() && lead.IsWhole() ||
		lead.Median() > longestOffset && cell.EpochUnit(lead.Median()) == 0 && candidates[later].holdsUnixTimes())
	switch {
	case laterIsTime:
		p.time = candidates[later]
	case lead.numbersRows() && (p.isVideo() || lead.Name == "" && p.Header != nil):
	case lead.Name != "" && (lead.Index > 0 || few && !timeLike(lead)) && !isTimed:
	case lead.trends() || lead.Climbs() || isTimed || few && lead.Index == 0:
		p.time = lead
	case lead.Name == "" && len(candidates) > 1 && !few && slices.ContainsFunc(candidates, (*Column).trends):
		return p.ask("which column holds the time?", "--time-col", append(p.labels(candidates), NoColumn)...)
	case lead.Name == "" && !lead.IsWhole() && len(p.Columns) == 2 && p.Columns[1].IsWhole() && p.value == nil:
		p.time = lead // times out of order, or gaps
	}
	return nil
}

func (p *plan) chooseTimeUnit() error {
	if p.time == nil {
		return nil
	}
	if p.time.Shape != cell.NumberShape && p.time.Shape != cell.BlankShape {
		p.timeNote = dateNote(cmp.Or(p.date, p.time))
		return cmp.Or(p.date, p.time).checkYears()
	}
	inCell, _ := cell.ParseTimeUnit(p.time.Suffix)
	typical := math.Abs(p.time.Median())
	stated, epoch := cmp.Or(p.opt.TimeUnit, inCell, cell.TimeUnitInName(p.time.Name)), cell.EpochUnit(typical)
	switch {
	case stated != 0:
		p.timeUnit, p.timeNote = stated, cell.TimeUnitName(stated)
		p.restsOn("--time-unit", "stated in the name or the cells")
	case epoch != 0 && p.form.Kind != slots.Gaps && !p.time.startsNearZero():
		p.timeUnit, p.timeNote = epoch, "epoch "+cell.TimeUnitName(epoch)
		p.restsOn("--time-unit", "they have the size of Unix times")
	case typical > fileTimeOf1970 && typical < 1.3*fileTimeOf1970 && p.time.IsWhole() && !p.time.startsNearZero():
		p.timeUnit, p.timeNote = fileTimeTick, "Windows file times"
		p.restsOn("--time-unit", "they have the size of Windows file times")
	case p.isVideo() && typical > float64(len(p.Rows)):
		p.timeUnit, p.timeNote = time.Millisecond, "ms assumed"
	case typical > longestOffset || p.time.hasLongSteps():
		return p.ask("what unit are the times in "+p.time.title()+"?", "--time-unit", p.time.likelyTimeUnits()...)
	case p.time.maybeSerialDates():
		return p.ask("are the times in "+p.time.title()+" seconds, or a spreadsheet's dates in days?", "--time-unit", "s", "d")
	default:
		p.timeUnit, p.timeNote = time.Second, "s assumed"
	}
	p.chooseFraction()
	isWireshark := p.Has("Length", "Protocol|Info") || strings.HasPrefix(p.time.Name, "frame.time")
	switch {
	case p.why["--time-unit"] != "":
	case isWireshark || p.isArchiveTrace() || p.fraction != nil || p.hints.Name != "":
		p.restsOn("--time-unit", "usual in this layout")
	default:
		p.restsOn("--time-unit", "the file names none")
		p.Guess("--time-unit", "times are in "+map[time.Duration]string{time.Second: "seconds", time.Millisecond: "ms"}[p.timeUnit])
	}
	return nil
}

// likelyTimeUnits lists the units in which a column is in range, with seconds last.
func (c *Column) likelyTimeUnits() []string {
	return slices.DeleteFunc([]string{"ms", "us", "ns", "s"}, func(name string) bool {
		unit, _ := cell.ParseTimeUnit(name)
		return unit > 1 && math.Abs(c.Median())*float64(unit) > slots.MostTime
	})
}

// checkYears refuses dates that are mostly out of range. A few such are placeholders.
func (c *Column) checkYears() error {
	const earliest, latest = 1824, 2115
	if Mostly(c.Cells, func(text string) bool {
		s, _ := cell.ParseStamp(text)
		return s.HasDate && (s.Year < earliest || s.Year > latest)
	}) {
		return fmt.Errorf("the dates in %s, such as %s, are not between 1824 and the year 2116; shift them, or pass --time-col none",
			c.title(), cell.Quote(c.Cells[len(c.Cells)/2]))
	}
	return nil
}

// chooseFraction finds the second half of a time split like tv_sec and tv_usec.
func (p *plan) chooseFraction() {
	if p.timeUnit != time.Second || !p.time.IsWhole() || p.time.Index+1 == len(p.Columns) {
		return
	}
	next := p.Columns[p.time.Index+1]
	unit := cell.TimeUnitInName(next.Name)
	isUnitAlone := slices.ContainsFunc([]string{"", "tv", "ts", "time"}, func(prefix string) bool {
		rest, ok := strings.CutPrefix(squeeze(next.Name), prefix)
		return ok && cell.IsTimeUnit(rest)
	})
	if isUnitAlone && unit < time.Second && next != p.value && len(next.Numbers) > 0 && slices.Max(next.Numbers)*unit.Seconds() < 1 {
		p.fraction, p.fractionUnit, p.timeNote = next, unit, p.timeNote+", and "+next.title()
	}
}

// dateNote says how a column of dates is read, as far as its first rows show.
func dateNote(c *Column) string {
	if c.Shape == cell.ClockShape {
		return "time of day"
	}
	return cell.DescribeDates(c.Cells)
}

// startsNearZero tells offsets in a small unit from dates: many rows lie far below
// the middle one.
func (c *Column) startsNearZero() bool {
	sorted := slices.Sorted(slices.Values(c.Numbers))
	return len(sorted) >= RowsToJudge/2 && sorted[len(sorted)/4] < 0.8*sorted[len(sorted)/2]
}

// hasLongSteps reports whether uneven whole numbers would, as seconds, put rows
// many minutes apart.
func (c *Column) hasLongSteps() bool {
	const longStep = 600
	if len(c.Numbers) < RowsToJudge || !c.IsWhole() {
		return false
	}
	steps := Steps(c.Numbers)
	for i, step := range steps.Numbers {
		steps.Numbers[i] = math.Abs(step)
	}
	return c.trends() && steps.Median() > longStep && math.Mod(steps.Median(), 60) != 0
}

// maybeSerialDates reports whether a named column could be days since 1900, from
// the year 1990 to 2050.
func (c *Column) maybeSerialDates() bool {
	const from, to, mostDays = 32874, 54789, 3660
	if len(c.Numbers) == 0 || c.role != cell.TimeRole {
		return false
	}
	low, high := slices.Min(c.Numbers), slices.Max(c.Numbers)
	isDate := slices.Contains(cell.WordsOf(c.Name), "date")
	return low >= from && high < to && high-low < mostDays && (isDate || !c.IsWhole())
}

// zone is the offset from UTC of the first row. Times are undated if they lack a year, or do not count from 1970.
func (p *plan) zone() (offset time.Duration, undated bool) {
	if p.time == nil || len(p.time.Cells) == 0 {
		return 0, false
	}
	if p.timeUnit != 0 {
		return 0, p.timeUnit > time.Second || p.timeUnit == fileTimeTick || p.form.Kind == slots.Gaps
	}
	s, _ := cell.ParseStamp(p.time.Cells[0])
	return s.Zone, s.Yearless
}

// hasLocalTimes reports whether rows are dated by a clock whose zone they do not give.
func (p *plan) hasLocalTimes() bool {
	if p.time == nil || p.timeUnit != 0 || p.rowDuration != nil || p.form.Kind == slots.Gaps || p.date == nil && p.time.Shape != cell.StampShape || len(p.time.Cells) == 0 {
		return false
	}
	s, _ := cell.ParseStamp(p.time.Cells[0])
	return !s.HasZone
}
