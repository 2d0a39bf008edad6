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

// RowsToJudge is how many rows it takes for a pattern in them to be no accident.
const RowsToJudge = 20

// A plan says how the rows of a layout become records.
type plan struct {
	*Layout
	Evidence
	opt     Options
	form    slots.Form
	filters []filter
	hints   Hints    // empty if the table is no known tool's
	notes   []string // for the summary line

	allSeries *grouping // the series in the whole table, if it may hold several
	picked    []string  // the labels of the one that a known tool's users mean
	pick      string    // says so, if there are others
	earlier   *picks

	time         *Column // nil if the table has no clock
	date         *Column // goes before a time of day
	fraction     *Column // goes after whole seconds
	timeUnit     time.Duration
	fractionUnit time.Duration
	timeNote     string
	gapsToNext   bool
	took         *Column      // how long before its time a row began; nil for most
	tookSeconds  bool         // that is rounded to the second
	rowDuration  *rowDuration // nil unless rows are spread over a duration

	value       *Column   // nil to count rows
	addends     []*Column // added to it
	addendUnits []cell.Unit
	sampling    *Column // multiplies it
	unitColumn  *Column
	unitVaries  bool      // from row to row
	valueUnit   cell.Unit // of its numbers as written
	toolUnit    cell.Unit // what the known tool says that is
	unitAssumed bool
	valueNote   string
	service     *Service // nil unless the values are durations
	signed      bool     // negative values are allowed
	mirrored    bool     // their signs are dropped
}

// planFor returns the plan as far as it got, even with an error.
func planFor(l *Layout, opt Options, earlier *picks) (*plan, error) {
	p := &plan{Layout: l, earlier: earlier, opt: opt, form: slots.Form{Kind: opt.Kind, Noun: "rows"}, signed: l.own}
	p.Evidence = Evidence{guesses: l.Guessed.guesses, flags: l.Guessed.flags}
	for flag, isGiven := range map[string]bool{"--time-col": opt.TimeCol != "", "--time-unit": opt.TimeUnit != 0, "--value-col": opt.ValueCol+opt.ServiceCol != "",
		"--unit": opt.Unit+opt.ServiceCol != "", "--kind": opt.Kind != slots.Unknown || opt.ServiceCol != ""} {
		if isGiven {
			p.restsOn(flag, byFlag)
		}
	}
	valueSteps := []func() error{p.chooseValue, p.findSeries, p.chooseKind, p.chooseAddends, p.chooseDuration, p.chooseBackdating, p.chooseSampling}
	if opt.ServiceCol != "" {
		p.opt.ValueCol, valueSteps = opt.ServiceCol, []func() error{p.chooseService}
	}
	for _, step := range append([]func() error{p.takeHints, p.chooseFilters, p.chooseNamed, p.followTool, p.chooseTime, p.chooseTimeUnit}, valueSteps...) {
		if err := step(); err != nil {
			return p, err
		}
	}
	p.weighKind()
	for _, c := range []*Column{p.time, p.value} {
		if c != nil && c.guessedMark {
			mark := map[bool]string{true: "comma", false: "point"}[c.decimalComma]
			p.warnings = append(p.warnings, fmt.Sprintf("in %s it is unclear whether a number like 1,514 or 1.514 has "+
				"decimals or thousands; the %s was taken as the decimal mark", c.title(), mark))
		}
	}
	if p.value != nil {
		p.warnings = append(p.warnings, p.ValueWarning)
	}
	return p, nil
}

// chooseNamed takes the columns that flags name.
func (p *plan) chooseNamed() (err error) {
	if p.opt.TimeCol != "" && p.opt.TimeCol != NoColumn {
		if p.time, err = p.Find("--time-col", p.opt.TimeCol); err != nil {
			return err
		}
	}
	flag := "--value-col"
	if p.opt.ServiceCol != "" {
		flag, err = "--service-col", p.findService()
	} else if p.opt.ValueCol != "" && p.opt.ValueCol != NoColumn {
		err = p.findValues()
	}
	if p.time != nil && (p.time == p.value || slices.Contains(p.addends, p.time)) {
		return fmt.Errorf("--time-col and %s name the same column", flag)
	}
	return err
}

func (p *plan) isVideo() bool { return slices.ContainsFunc(p.Columns, (*Column).holdsFrameTypes) }

// unassigned returns the columns of numbers that have no job yet.
func (p *plan) unassigned() []*Column {
	return p.Where(func(c *Column) bool {
		isFilter := slices.ContainsFunc(p.filters, func(f filter) bool { return f.column == c })
		return c.Shape == cell.NumberShape && c != p.time && c != p.date && c != p.fraction && c != p.value && !isFilter
	})
}

// isArchiveTrace recognises the Internet Traffic Archive's TCP traces: time, two
// host numbers, two ports and bytes.
func (p *plan) isArchiveTrace() bool {
	const highestPort = 65535
	if len(p.Columns) != 6 || p.time != p.Columns[0] || p.time.Name != "" || p.time.IsWhole() || p.Separator != Spaces {
		return false
	}
	return !slices.ContainsFunc(p.Columns[1:], func(c *Column) bool {
		return len(c.Numbers) == 0 || !c.IsWhole() || slices.Max(c.Numbers) > highestPort
	})
}

// isEven reports whether the first rows are evenly spaced in time.
func (p *plan) isEven() bool {
	if p.time == nil || p.form.Kind == slots.Gaps {
		return p.time == nil
	}
	reader := rowReader{plan: p, clock: &cell.Clock{}}
	var records []slots.Record
	for _, r := range p.Rows {
		if at, err := reader.timeOf(r); err == nil && p.keeps(r) {
			records = append(records, slots.Record{At: at})
		}
	}
	return slots.Even(records)
}

func (p *plan) isNewestFirst() bool {
	for _, all := range p.groupHead().found {
		return p.form.Kind != slots.Gaps && Steps(all.times).Median() < 0
	}
	return false
}

// isPacketList reports whether each row is one packet.
func (p *plan) isPacketList() bool {
	if p.value == nil {
		return false
	}
	words := cell.WordsOf(p.value.Name)
	return slices.Contains(words, "length") || slices.Contains(words, "len") || p.isArchiveTrace()
}

func (p *plan) chooseKind() error {
	kind := &p.form.Kind
	p.form.Clockless = p.time == nil
	switch {
	case p.time == nil && p.value == nil:
		return errors.New("found no column of times or of numbers; name one with --time-col or --value-col")
	case p.time == nil && (*kind == slots.Events || *kind == slots.Gaps):
		return errors.New("events need a column of times or gaps; name it with --time-col")
	case p.value == nil && *kind >= slots.Series:
		return errors.New("a series, rate or counter needs a column of values; name it with --value-col")
	}
	if p.value != nil {
		p.valueUnit = p.unitOfValue()
		if *kind == slots.Unknown && !p.own {
			if err := p.guessKind(); err != nil {
				return err
			}
		}
	}
	if p.countsRows() && p.value != nil && p.time != nil && *kind <= slots.Gaps && p.holdsSizes() {
		p.value = nil
	}
	if p.value == nil {
		*kind = max(*kind, slots.Events)
		p.restsOn("--unit", "rows are counted")
		p.form.Unit = cmp.Or(p.opt.Unit, "events")
		p.form.Noun = map[bool]string{true: "packets", false: "events"}[p.form.Unit == "packets"]
		return nil
	}
	if p.isPacketList() && *kind <= slots.Gaps && p.time != nil {
		p.form.Noun = "packets"
	}
	p.chooseSigns()
	return p.chooseUnit()
}

// chooseSigns allows negative values in a series. Where none is positive, the sign
// only says to draw the traffic below the axis.
func (p *plan) chooseSigns() {
	kind := p.form.Kind
	isSeries := kind == slots.Series || kind == slots.Rate || kind == slots.Unknown && p.isEven()
	p.signed = p.signed || isSeries
	isOwn := p.own || p.isOwnCSV()
	if p.mirrored = p.hints.Mirrored || isSeries && !isOwn && p.time != nil && p.value.IsMirrored(); p.mirrored && !p.hints.Mirrored {
		p.warnings = append(p.warnings, p.value.title()+" is below zero, as outbound traffic is often drawn; its signs were dropped")
	}
}

// holdsSizes reports whether the value is the size of a row's one arrival.
func (p *plan) holdsSizes() bool {
	unnamed := p.valueUnit.Word == "" && p.value.role == cell.UnknownRole && p.opt.ValueCol == ""
	return (unnamed || p.value.role == cell.SizeRole) && (p.form.Kind != slots.Unknown || p.opt.Unit == "requests" && p.namesAny(requestWords) || !p.isEven())
}

// isOwnCSV recognises the header that mfq writes over a series.
func (p *plan) isOwnCSV() bool {
	return len(p.Header) == 2 && p.Separator == ',' && (p.Header[0] == "time_s" || p.Header[0] == "slot")
}

func (p *plan) guessKind() error {
	const onlyRises = "the values only ever rise; if they are a running counter, pass --kind counter"
	if p.isNewestFirst() { // a counter would seem to fall
		slices.Reverse(p.value.Numbers)
		defer slices.Reverse(p.value.Numbers)
	}
	rises, falls := p.value.Moves(1)
	enough := len(p.value.Numbers) >= RowsToJudge
	switch {
	case p.valueUnit.Per == time.Second, p.valueUnit.Per > 0 && p.time != nil:
		p.form.Kind = slots.Rate
		p.restsOn("--kind", "the name or the unit is that of a rate")
	case slices.ContainsFunc(append(p.seriesLabels(), p.value.Name), cell.NamesCounter) && p.value.RunsAsCounter():
		p.form.Kind = slots.Counter
		p.restsOn("--kind", "the name is a counter's, and the values rise")
	case p.time != nil && p.isPacketList():
		p.form.Kind = slots.Events
	case p.isOwnCSV() && len(p.Rows) == 2 && p.time != nil && len(p.time.Numbers) == 2 && p.time.Numbers[0] == 0 && p.opt.Slot == 0:
		p.form.Kind = slots.Series // too short to show that it is even
	case p.time != nil && !p.isOwnCSV() && p.value.MayBeCounter() && (!enough || falls > 1+rises/200):
		return MayBeCounterQuestion("in " + p.value.title())
	case !enough && falls == 0 && rises > 0 && p.Has("_field", "_value"): // InfluxDB keeps counters as they were polled
		return MayBeCounterQuestion("in " + p.value.title())
	case !enough && falls == 0 && (rises >= 4 && !p.value.IsRamp() || p.value.risesFromHigh()) && p.time != nil && !p.isOwnCSV() && p.isEven():
		p.warnings = append(p.warnings, onlyRises)
	case !enough || !p.value.Climbs() || falls > 1+rises/200 || p.isOwnCSV():
	case p.value.IsRamp() && falls > 0:
	case p.value.IsRamp():
		p.warnings = append(p.warnings, onlyRises)
	case len(p.Columns) == 1:
		return p.ask("the numbers only ever rise: are they arrival times (events), a running counter, or totals (series)?",
			"--kind", "events", "counter", "series")
	default:
		return p.ask("the values in "+p.value.title()+" only ever rise: are they a running counter, or totals (series)?",
			"--kind", "counter", "series", "events")
	}
	return nil
}

// describe says in a line how the table is read.
func (p *plan) describe() string {
	var parts []string
	switch {
	case p.own:
		return p.Name + ", one value a slot"
	case p.time != nil && p.form.Kind == slots.Gaps:
		parts = append(parts, fmt.Sprintf("gaps from %s (%s)", p.time.title(), p.timeNote))
	case p.time != nil:
		parts = append(parts, fmt.Sprintf("time from %s (%s)", p.time.title(), p.timeNote))
	default:
		parts = append(parts, "one row a slot")
	}
	switch {
	case p.value == nil:
		parts = append(parts, p.countedWord()+" counted")
	case p.unitAssumed:
		parts = append(parts, p.form.Unit+" (assumed) from "+p.value.title())
	default:
		parts = append(parts, p.form.Unit+" from "+p.value.title()+p.valueNote)
	}
	for _, c := range p.addends {
		if p.opt.ValueCol != "" {
			parts[1] += " + " + c.title()
		}
	}
	if p.pick != "" {
		parts = append(parts, p.pick)
	}
	parts = append([]string{p.Name + ": " + strings.Join(parts, ", ")}, p.notes...)
	if c := p.Named(p.hints.Service.Column); c != nil && len(c.Cells) > 0 && p.service == nil {
		parts = append(parts, ServiceOffer(c.Name))
	}
	return strings.Join(parts, "; ")
}

func (p *plan) summary() slots.Summary {
	summary := slots.Summary{How: p.describe(), Noun: p.arrivalNoun()}
	summary.Zone, summary.Undated = p.zone()
	if !p.own && p.mixesDirections() {
		summary.OneWayFlag = "--src"
	}
	return summary
}
