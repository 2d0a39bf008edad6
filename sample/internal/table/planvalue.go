package table

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/slots"
)

// unscaled, after --value-col, leaves a sampling rate out.
const unscaled = ":raw"

// findValues takes --value-col, which is one column or a sum like in+out.
func (p *plan) findValues() (err error) {
	const flag = "--value-col"
	if p.value, err = p.Find(flag, p.opt.ValueCol); err == nil {
		return nil
	}
	var columns []*Column
	for name := range strings.SplitSeq(strings.TrimSuffix(p.opt.ValueCol, unscaled), "+") {
		c, err := p.Find(flag, name)
		if err != nil {
			return err
		}
		columns = append(columns, c)
	}
	p.value, p.addends = columns[0], columns[1:]
	return nil
}

// mayBeWork reports whether neither a column's name nor its cells say that it holds something else.
func (c *Column) mayBeWork() bool {
	isDuration := cell.IsTimeUnit(c.Suffix) || c.role == cell.UnknownRole && cell.TimeUnitInName(c.Name) > 0 && cell.TimeUnitInName(c.Name) < 1e9
	return !isDuration && (c.role == cell.SizeRole || c.role == cell.AmountRole || c.role == cell.UnknownRole)
}

// holdsUnixTimes reports whether the numbers are dates close together, under a name that is not that of work.
func (c *Column) holdsUnixTimes() bool {
	return c.Shape == cell.NumberShape && c.role != cell.SizeRole && c.role != cell.AmountRole &&
		cell.EpochUnit(c.Median()) > 0 && slices.Min(c.Numbers) > 0.99*slices.Max(c.Numbers) && c.trends()
}

// chooseValue takes a column on the evidence of its name, or because there is no other. Otherwise it asks.
func (p *plan) chooseValue() error {
	const flag = "--value-col"
	if p.value != nil || p.opt.ValueCol == NoColumn {
		return nil
	}
	numbers := p.unassigned()
	if len(numbers) > 1 {
		numbers = slices.DeleteFunc(numbers, func(c *Column) bool {
			return c.role == cell.IndexRole || c.Name == "" && c.Index == 0 && c.numbersRows()
		})
	}
	numbers = slices.DeleteFunc(numbers, p.isPartOfDate)
	end := p.spanColumn(endWords)
	candidates := slices.DeleteFunc(slices.Clone(numbers), func(c *Column) bool {
		return !c.mayBeWork() || c == end && p.time != nil && p.areNear(c)
	})
	those := func(holds func(*Column) bool) []*Column {
		return slices.DeleteFunc(slices.Clone(candidates), func(c *Column) bool { return !holds(c) })
	}
	sizes, amounts := those(func(c *Column) bool { return c.role == cell.SizeRole }), those(func(c *Column) bool { return c.role == cell.AmountRole })
	// A likely column that holds no numbers is a fault to report, not one to pass over.
	unreadable := p.Where(func(c *Column) bool {
		isLikely := c.role == cell.SizeRole || len(candidates) == 0 && len(p.Columns) == 2 && c.Name != "" && c.Shape == cell.BlankShape
		return isLikely && c.Shape <= cell.TextShape && c != p.time
	})
	if inUnit := those(func(c *Column) bool { return p.opt.Unit != "" && cell.UnitInName(c.Name).Word == p.opt.Unit }); len(inUnit) > 0 {
		sizes = inUnit
	}
	why := byName
	switch {
	case len(sizes) == 1:
		p.value = sizes[0]
	case len(sizes) == 0 && len(unreadable) > 0:
		p.value = unreadable[0]
	case len(candidates) == 1 && len(amounts) == 1:
		p.value = amounts[0]
	case len(candidates) == 1 && (len(numbers) == 1 || p.isVideo() || cell.IsWorkUnit(candidates[0].Suffix)):
		p.value, why = candidates[0], "it is the only column of amounts"
	case p.isArchiveTrace():
		p.value, why = p.Columns[5], "the layout of the Internet Traffic Archive"
	case len(candidates) > 0 && p.countsRows() && p.time != nil && len(amounts) == 0 && !p.isEven():
		why = "--unit counts the rows"
	case len(candidates) > 0:
		return p.askValue(candidates)
	case p.time == nil && len(p.unassigned()) == 1:
		p.value, why = p.unassigned()[0], "it is the only column of numbers"
	case p.time == nil && len(p.unassigned()) > 1:
		return p.askValue(p.unassigned())
	default:
		why = "no column holds an amount, so rows are counted"
	}
	if p.value != nil && p.isSuspect(candidates) {
		p.value = nil
		return p.askValue(candidates)
	}
	p.restsOn(flag, why)
	hasNames := slices.ContainsFunc(p.Columns, func(c *Column) bool { return c.Name != "" })
	switch isAlone := len(p.Where(func(c *Column) bool { return c != p.time && c != p.date && c != p.fraction && c != p.value })) == 0; {
	case p.value != nil && p.value.namesLevel() && !p.findUnitColumn():
		p.Guess(flag, p.value.title()+" is traffic that arrived")
	case isAlone || p.time == nil && p.value == nil || p.hints.Name != "" || p.isVideo():
	case p.value == nil && p.opt.Unit == "" && p.opt.Kind == slots.Unknown && (!hasNames || len(p.Rows) > 2 && p.isEven()):
		p.Guess(flag, "each row is one arrival")
	case p.value != nil && p.value.role != cell.SizeRole && p.value.role != cell.AmountRole && !p.isArchiveTrace() && !p.findUnitColumn():
		p.Guess(flag, p.value.title()+" is the traffic")
	}
	return nil
}

// isPartOfDate recognises the day and the year around a time of day, where spaces cut up "May 30 11:20:03 2026".
func (p *plan) isPartOfDate(c *Column) bool {
	if p.time == nil || p.time.Shape != cell.ClockShape || p.time.Index < 2 || c.Name != "" || len(c.Numbers) == 0 {
		return false
	}
	month := p.Columns[p.time.Index-2].Cells
	_, err := time.Parse("Jan", append(slices.Clip(month), "")[0])
	isYear := c.Index == p.time.Index+1 && c.Variety() <= 2 && c.Median() > 1970 && c.Median() < 2100
	return err == nil && (c.Index == p.time.Index-1 || isYear)
}

var levelWords = cell.WordSet("mem memory heap rss used free available queue queued backlog depth buffer capacity limit quota max maximum min minimum peak")

// namesLevel reports whether a name is that of something that is held, or of an extreme, and so cannot be added up.
func (c *Column) namesLevel() bool { return cell.HasWord(cell.WordsOf(c.Name), levelWords) }

// isSuspect checks the chosen column before it is trusted. It must not hold times, nor be
// a level, zero or often empty where another candidate is not.
func (p *plan) isSuspect(candidates []*Column) bool {
	return p.time != nil && p.form.Kind != slots.Counter && p.value.holdsUnixTimes() ||
		p.value.Shape == cell.NumberShape && slices.ContainsFunc(candidates, func(c *Column) bool {
			isFuller := c.role != cell.UnknownRole && !p.value.isAsFullAs(c)
			return c != p.value && (isFuller || p.value.Volume() == 0 || p.value.namesLevel()) && c.Volume() > 0
		})
}

// isAsFullAs reports whether choosing c over the other column would drop at most a few percent of the rows.
func (c *Column) isAsFullAs(other *Column) bool { return (len(c.Cells)+1)*100 >= len(other.Cells)*95 }

// chooseSampling finds the column that says how many packets or requests each row stands for.
func (p *plan) chooseSampling() error {
	if p.time == nil || p.form.Kind >= slots.Series && p.form.Kind != slots.Spans || strings.HasSuffix(p.opt.ValueCol, unscaled) {
		return nil
	}
	for _, c := range p.unassigned() {
		if cell.NamesSampling(c.Name) && c.Suffix == "" && len(c.Numbers) > 0 && (p.namesAny(flowWords) || p.arrivalNoun() == "requests") {
			p.sampling = c
		}
	}
	if c := p.sampling; c != nil && slices.ContainsFunc(c.Numbers, func(rate float64) bool { return samplingFactor(rate) != 1 }) {
		p.notes = append(p.notes, "scaled up by "+c.title())
		warning := "the rows are samples, scaled up by " + c.title() + ", so short bursts are exaggerated"
		if p.value != nil {
			warning += "; if they were scaled before, pass --value-col " + argument(cmp.Or(p.opt.ValueCol, p.value.label())+unscaled)
		}
		p.warnings = append(p.warnings, warning)
	}
	return nil
}

// samplingFactor takes a rate as one in so many, or as a probability. Exporters write 0 for no sampling.
func samplingFactor(rate float64) float64 {
	if rate > 0 && rate < 1 {
		return 1 / rate
	}
	return max(rate, 1)
}
