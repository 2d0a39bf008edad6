package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/slots"
)

// rowsToJudge is how many rows it takes for a pattern in them to be no accident.
const rowsToJudge = 20

// A plan says how the rows of a layout become records.
type plan struct {
	*layout
	opt     Options
	form    slots.Form
	filters []filter
	known   tool     // empty if the table is no known tool's
	notes   []string // for the summary line

	watch   *strands // the series in the whole table, if it may hold several
	picked  []string // the labels of the one that a known tool's users mean
	pick    string   // says so, if there are others
	earlier *picks

	time         *column // nil if the table has no clock
	date         *column // goes before a time of day
	fraction     *column // goes after whole seconds
	timeUnit     time.Duration
	fractionUnit time.Duration
	timeNote     string
	gapsToNext   bool
	lasting      *lasting // nil unless rows are spread over a duration
	addend       *column

	value       *column // nil to count rows
	valueUnit   unit    // of its numbers as written
	toolUnit    unit    // what the known tool says that is
	unitAssumed bool
	signed      bool // negative values are allowed
	mirrored    bool // their signs are dropped
}

func planFor(l *layout, opt Options, earlier *picks) (*plan, error) {
	p := &plan{layout: l, earlier: earlier, opt: opt, form: slots.Form{Kind: opt.Kind, Noun: "rows", Step: l.step}, signed: l.own}
	for _, step := range []func() error{
		p.chooseTool, p.chooseFilters, p.chooseNamed, p.followTool, p.chooseTime, p.chooseTimeUnit, p.chooseValue, p.findSeveral, p.chooseKind, p.chooseDuration,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	for _, c := range []*column{p.time, p.value} {
		if c != nil && c.guessedMark {
			mark := map[bool]string{true: "comma", false: "point"}[c.decimalComma]
			p.warnings = append(p.warnings, fmt.Sprintf("in %s it is unclear whether a number like 1,514 or 1.514 has "+
				"decimals or thousands; the %s was taken as the decimal mark", c.title(), mark))
		}
	}
	if p.valueWarning != "" && p.value != nil {
		p.warnings = append(p.warnings, p.valueWarning)
	}
	return p, nil
}

// chooseNamed takes the columns that flags name.
func (p *plan) chooseNamed() (err error) {
	if p.opt.TimeCol != "" && p.opt.TimeCol != noColumn {
		if p.time, err = p.find("--time-col", p.opt.TimeCol); err != nil {
			return err
		}
	}
	if p.opt.ValueCol != "" && p.opt.ValueCol != noColumn {
		p.value, err = p.find("--value-col", p.opt.ValueCol)
	}
	if p.time != nil && p.time == p.value {
		return errors.New("--time-col and --value-col name the same column")
	}
	return err
}

func (p *plan) isVideo() bool { return slices.ContainsFunc(p.columns, (*column).holdsFrameTypes) }

// spare returns the columns of numbers that have no job yet.
func (p *plan) spare() []*column {
	return p.where(func(c *column) bool {
		isFilter := slices.ContainsFunc(p.filters, func(f filter) bool { return f.column == c })
		return c.shape == numberShape && c != p.time && c != p.date && c != p.fraction && c != p.value && !isFilter
	})
}

func (p *plan) chooseValue() error {
	if p.value != nil || p.opt.ValueCol == noColumn {
		return nil
	}
	spare := slices.DeleteFunc(p.spare(), func(c *column) bool {
		return c.role == timeRole || c.role == gapRole || c.role == indexRole || c.role == otherRole || c == p.spanColumn(endWords) && p.time != nil && p.areNear(c)
	})
	if len(spare) > 1 && spare[0].name == "" && spare[0].index == 0 && spare[0].numbersRows() {
		spare = spare[1:]
	}
	withRole := func(r role) []*column {
		return slices.DeleteFunc(slices.Clone(spare), func(c *column) bool { return c.role != r })
	}
	sizes, amounts := withRole(sizeRole), withRole(amountRole)
	// A likely column that holds no numbers is a fault to report, not one to pass over.
	unreadable := p.where(func(c *column) bool {
		isLikely := c.role == sizeRole || len(spare) == 0 && len(p.columns) == 2 && c.name != "" && c.shape == blankShape
		return isLikely && c.shape <= textShape && c != p.time
	})
	if inUnit := slices.DeleteFunc(slices.Clone(spare), func(c *column) bool {
		return p.opt.Unit == "" || unitInName(c.name).word != p.opt.Unit
	}); len(inUnit) > 0 {
		sizes = inUnit
	}
	switch {
	case len(sizes) == 1:
		p.value = sizes[0]
	case len(sizes) == 0 && len(unreadable) > 0:
		p.value = unreadable[0]
	case len(spare) == 1:
		p.value = spare[0]
	case len(sizes) == 0 && len(amounts) == 1 && len(withRole(unknownRole)) == 0:
		p.value = amounts[0]
	case p.isArchiveTrace():
		p.value = p.columns[5]
	case len(spare) > 1 && p.opt.Unit == "packets" && p.time != nil && len(amounts) == 0 && !p.isEven():
	case len(spare) > 1:
		return p.askValue(spare)
	case p.time == nil && len(p.spare()) == 1:
		p.value = p.spare()[0]
	case p.time == nil && len(p.spare()) > 1:
		return p.askValue(p.spare())
	}
	return nil
}

// isArchiveTrace recognises the Internet Traffic Archive's TCP traces: time, two
// host numbers, two ports and bytes.
func (p *plan) isArchiveTrace() bool {
	const highestPort = 65535
	if len(p.columns) != 6 || p.time != p.columns[0] || p.time.name != "" || p.time.isWhole() || p.separator != spaces {
		return false
	}
	return !slices.ContainsFunc(p.columns[1:], func(c *column) bool {
		return len(c.numbers) == 0 || !c.isWhole() || slices.Max(c.numbers) > highestPort
	})
}

// isEven reports whether the first rows are evenly spaced in time.
func (p *plan) isEven() bool {
	if p.time == nil || p.form.Kind == slots.Gaps {
		return p.time == nil
	}
	reader := rowReader{plan: p, clock: &clock{}}
	var records []slots.Record
	for _, r := range p.rows {
		if at, err := reader.timeOf(r); err == nil && p.keeps(r) {
			records = append(records, slots.Record{At: at})
		}
	}
	return slots.Even(records)
}

// isPacketList reports whether each row is one packet.
func (p *plan) isPacketList() bool {
	if p.value == nil {
		return false
	}
	words := wordsOf(p.value.name)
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
	if p.opt.Unit == "packets" && p.value != nil && p.time != nil && *kind <= slots.Gaps && p.holdsSizes() {
		p.value = nil
	}
	if p.value == nil {
		*kind = max(*kind, slots.Events)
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
	if p.mirrored = p.known.mirrored || isSeries && !isOwn && p.time != nil && p.value.isMirrored(); p.mirrored && !p.known.mirrored {
		p.warnings = append(p.warnings, p.value.title()+" is below zero, as outbound traffic is often drawn; its signs were dropped")
	}
}

// holdsSizes reports whether the value is the size of a row's one arrival.
func (p *plan) holdsSizes() bool {
	unnamed := p.valueUnit.word == "" && p.value.role == unknownRole && p.opt.ValueCol == ""
	return (unnamed || p.value.role == sizeRole) && (p.form.Kind != slots.Unknown || !p.isEven())
}

// isOwnCSV recognises the header that mfq writes over a series.
func (p *plan) isOwnCSV() bool {
	return len(p.header) == 2 && p.separator == ',' && (p.header[0] == "time_s" || p.header[0] == "slot")
}

func (p *plan) unitOfValue() unit {
	u := unitInName(p.value.name)
	inCell, ok := parseUnit(p.value.suffix)
	switch {
	case p.own:
		return unit{word: p.value.name, scale: 1}
	case p.toolUnit.word != "":
		return p.toolUnit
	case ok && u.word == "":
		u.word, u.per = inCell.word, cmp.Or(inCell.per, u.per)
	case u.word == "" && p.isPacketList():
		u.word = "bytes"
	case u.word == "" && p.isOwnCSV() && p.value.role == unknownRole:
		u.word = p.value.name
	case u.word == "" && slices.Contains(wordsOf(p.value.name), "count") && p.opt.Unit == "":
		u.word = "events"
	}
	u.per = cmp.Or(u.per, inCell.per)
	if u.word == "" && p.value.role != sizeRole {
		if stated := p.unitElsewhere(); stated.word != "" || stated.per != 0 {
			stated.per = cmp.Or(stated.per, u.per)
			return stated
		}
	}
	return u
}

// unitElsewhere finds the values' unit in the label of the series that is read, or
// in the lines above a regular series.
func (p *plan) unitElsewhere() unit {
	for _, f := range p.filters {
		if u := unitInName(f.only); hasWord(wordsOf(f.column.name), metricWords) && (u.word != "" || u.per != 0) {
			return u
		}
	}
	if u := unitInTitles(p.titles); u.word != "" && !p.isVideo() && (p.form.Kind >= slots.Series || p.isEven()) {
		p.notes = append(p.notes, "unit from the title")
		return u
	}
	return unit{}
}

func (p *plan) guessKind() error {
	const onlyRises = "the values only ever rise; if they are a running counter, pass --kind counter"
	rises, falls := p.value.moves(1)
	enough := len(p.value.numbers) >= rowsToJudge
	switch {
	case p.valueUnit.per == time.Second, p.valueUnit.per > 0 && p.time != nil:
		p.form.Kind = slots.Rate
	case namesCounter(p.value.name) && p.value.runsAsCounter():
		p.form.Kind = slots.Counter
	case p.time != nil && p.isPacketList():
		p.form.Kind = slots.Events
	case p.isOwnCSV() && len(p.rows) == 2 && p.time != nil && len(p.time.numbers) == 2 && p.time.numbers[0] == 0 && p.opt.Slot == 0:
		p.form.Kind = slots.Series // too short to show that it is even
	case p.time != nil && !p.isOwnCSV() && p.value.mayBeCounter() && (!enough || falls > 1+rises/200):
		return mayBeCounterQuestion("in " + p.value.title())
	case !enough && falls == 0 && rises > 0 && p.has("_field", "_value"): // InfluxDB keeps counters as they were polled
		return mayBeCounterQuestion("in " + p.value.title())
	case !enough && falls == 0 && (rises >= 4 && !p.value.isRamp() || p.value.risesFromHigh()) && p.time != nil && !p.isOwnCSV() && p.isEven():
		p.warnings = append(p.warnings, onlyRises)
	case !enough || !p.value.climbs() || falls > 1+rises/200 || p.isOwnCSV():
	case p.value.isRamp() && falls > 0:
	case p.value.isRamp():
		p.warnings = append(p.warnings, onlyRises)
	case len(p.columns) == 1:
		return p.ask("the numbers only ever rise: are they arrival times (events), a running counter, or totals (series)?",
			"--kind", "events", "counter", "series")
	default:
		return p.ask("the values in "+p.value.title()+" only ever rise: are they a running counter, or totals (series)?",
			"--kind", "counter", "series", "events")
	}
	return nil
}

// chooseUnit converts to the unit asked for where it can, and else takes that as
// the name of what the column holds.
func (p *plan) chooseUnit() error {
	from := &p.valueUnit
	if from.word == "" {
		from.word, p.unitAssumed = cmp.Or(p.opt.Unit, "bytes"), p.opt.Unit == ""
	}
	p.form.Unit = cmp.Or(p.opt.Unit, from.word)
	if p.opt.Unit == "" && from.word == "bits" && p.known.kind == slots.Rate {
		p.form.Unit = "bytes" // as the other monitors have it
	}
	factor, convertible := conversion(from.word, p.form.Unit)
	if !convertible && isData(from.word) && p.form.Unit == "packets" {
		return fmt.Errorf("--unit packets: %s holds %s, not a list of packets; pass --value-col none to count its rows",
			p.value.title(), from.word)
	}
	p.form.Scale = factor * from.scale
	if p.form.Kind == slots.Rate && from.per > 0 {
		p.form.Scale /= from.per.Seconds()
	}
	return nil
}

// describe says in a line how the table is read.
func (p *plan) describe() string {
	var parts []string
	switch {
	case p.own:
		return p.name + ", one value a slot"
	case p.time != nil && p.form.Kind == slots.Gaps:
		parts = append(parts, fmt.Sprintf("gaps from %s (%s)", p.time.title(), p.timeNote))
	case p.time != nil:
		parts = append(parts, fmt.Sprintf("time from %s (%s)", p.time.title(), p.timeNote))
	default:
		parts = append(parts, "one row a slot")
	}
	switch {
	case p.value == nil:
		parts = append(parts, p.form.Unit+" counted")
	case p.unitAssumed:
		parts = append(parts, p.form.Unit+" (assumed) from "+p.value.title())
	default:
		parts = append(parts, p.form.Unit+" from "+p.value.title())
	}
	if p.pick != "" {
		parts = append(parts, p.pick)
	}
	return strings.Join(append([]string{p.name + ": " + strings.Join(parts, ", ")}, p.notes...), "; ")
}

func (p *plan) summary() slots.Summary {
	summary := slots.Summary{How: p.describe(), Noun: p.arrivalNoun()}
	if !p.own && p.mixesDirections() {
		summary.OneWayFlag = "--src"
	}
	return summary
}
