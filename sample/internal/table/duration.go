package table

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/slots"
)

// A rowDuration says how long each row's traffic took.
type rowDuration struct {
	column    *Column
	isEnd     bool          // it holds a time, and not a duration
	unit      time.Duration // of its numbers
	backwards bool          // the row's own time is its end
	ofRates   bool
}

var (
	durationWords = cell.WordSet("duration dur td dauer durée duración")
	startWords    = cell.WordSet("start started begin first stime")
	endWords      = cell.WordSet("end ended stop finish finished last te etime ltime endtime")
	// Only these may stand beside them in a name, so that "last_hop" is no time.
	spanNameWords = cell.WordSet("time timestamp ts t at date datetime seen switched flow interval session conn connection transfer utc epoch unix")
	flowWords     = cell.WordSet("proto protocol packets pkts sport dport")
	webWords      = cell.WordSet("url uri method endpoint request response http latency")
)

// spanColumn returns the first column of numbers or times that one of words names.
func (p *plan) spanColumn(words map[string]bool) *Column {
	for _, c := range p.Columns {
		name := cell.WordsOf(c.Name)
		if squeezed := squeeze(c.Name); words[squeezed] {
			name = []string{squeezed}
		}
		isPlain := !slices.ContainsFunc(name, func(word string) bool { return !words[word] && !spanNameWords[word] && !cell.IsTimeUnit(word) })
		if cell.HasWord(name, words) && isPlain && c.Shape > cell.TextShape && c != p.value && c != p.date {
			return c
		}
	}
	return nil
}

// listsRequests reports whether a duration would be the time that a request took to serve.
func (p *plan) listsRequests() bool {
	return p.namesAny(webWords) || p.arrivalNoun() == "requests" && !p.namesAny(flowWords)
}

// namesAny reports whether any column's name has one of the words.
func (l *Layout) namesAny(words map[string]bool) bool {
	return slices.ContainsFunc(l.Columns, func(c *Column) bool { return cell.HasWord(cell.WordsOf(c.Name), words) })
}

// chooseDuration has rows spread over their duration, if they have one.
func (p *plan) chooseDuration() error {
	kind := p.form.Kind
	if kind == slots.Counter {
		p.form.NeverWraps = namesWideCounter(p.value.Name)
	}
	isStated := p.hints.Duration != "" || p.hints.End != ""
	if p.time == nil || p.value == nil || p.own || p.opt.Kind != slots.Unknown && p.opt.Kind != slots.Rate ||
		!isStated && (kind != slots.Unknown && kind != slots.Rate || p.hints.Name != "" || p.isVideo() || p.listsRequests()) {
		return nil
	}
	duration, end := p.Named(p.hints.Duration), p.Named(p.hints.End)
	if !isStated {
		duration, end = p.spanColumn(durationWords), p.spanColumn(endWords)
		start := p.spanColumn(startWords)
		if start != nil && end != nil && start.Variety() == 1 && end.Variety() == 1 && p.time.Variety() > 1 {
			start, end = nil, nil // the bounds of a query
		}
		if start == nil && end != nil && end.Shape == cell.NumberShape && cell.EpochUnit(end.Median()) == 0 && !slices.Contains(cell.WordsOf(end.Name), "end") {
			end = nil // a lone "last" could be anything
		}
		if start != nil && start != p.time && start.Shape == p.time.Shape && end != nil && p.opt.TimeCol == "" && p.areNear(start) {
			p.time = start
		}
	}
	var l rowDuration
	switch {
	case end != nil && end != p.time && (duration == nil || !isStated) && p.areNear(end):
		l = rowDuration{column: end, isEnd: true}
	case duration != nil && duration != p.time && (duration.Shape == cell.NumberShape || duration.Shape == cell.ClockShape || isStated):
		l = rowDuration{column: duration, unit: p.durationUnit(duration, isStated), backwards: end == p.time}
	case isStated:
		p.warnings = append(p.warnings, "the flows have no durations, so each counts at its start and bursts are exaggerated; export the durations too")
		return nil
	default:
		return nil
	}
	l.ofRates = kind == slots.Rate
	p.rowDuration = &l
	if !isStated && p.staysInItsStep() {
		p.rowDuration = nil
		return nil
	}
	if len(p.opt.By) > 0 && !l.ofRates {
		p.rowDuration = nil
		p.warnings = append(p.warnings, "with --by, each row counts at its timestamp and not over its duration, so bursts are exaggerated")
		return nil
	}
	p.form.Kind = slots.Spans
	if !isStated {
		note := "until " + l.column.title()
		if !l.isEnd {
			note = "lasting " + l.column.title()
		}
		if !l.isEnd && l.column.Shape == cell.NumberShape && l.column.Suffix == "" && cell.TimeUnitInName(l.column.Name) == 0 {
			note += " (" + cell.TimeUnitName(l.unit) + " assumed)"
			p.Guess("--kind", "each row lasts "+l.column.title()+", in "+cell.TimeUnitName(l.unit))
		}
		p.notes = append(p.notes, note+" (--kind events ignores that)")
	}
	return nil
}

// areNear reports whether a column holds times on the same clock as the rows' own.
func (p *plan) areNear(c *Column) bool {
	if c.Shape != cell.NumberShape || p.time.Shape != cell.NumberShape {
		return c.Shape.Fits(p.time.Shape)
	}
	if len(c.Numbers) == 0 || len(p.time.Numbers) == 0 {
		return false
	}
	first, last := slices.Min(p.time.Numbers), slices.Max(p.time.Numbers)
	if unit := cell.EpochUnit(p.time.Median()); unit != 0 {
		return cell.EpochUnit(c.Median()) == unit
	}
	return c.Median() >= p.time.Median() && slices.Min(c.Numbers) >= first && slices.Max(c.Numbers) <= last+100*(last-first+1) ||
		cell.HasWord(cell.WordsOf(c.Name), startWords) && c.trends()
}

// durationUnit is that of the name, or else of the times. Whole numbers that would
// last for weeks are in a smaller one.
func (p *plan) durationUnit(c *Column, inSeconds bool) time.Duration {
	if inSeconds {
		return time.Second
	}
	if named := cell.TimeUnitInName(c.Name); named != 0 {
		return named
	}
	unit := min(cmp.Or(p.timeUnit, time.Second), time.Second)
	if len(c.Numbers) > 0 && c.IsWhole() && slices.Max(c.Numbers)*unit.Seconds() > 7*cell.Day.Seconds() {
		for unit > 1 && slices.Max(c.Numbers)*unit.Seconds() > cell.Day.Seconds() {
			unit /= 1000
		}
	}
	return unit
}

// staysInItsStep reports whether the first rows are a regular series, or all instants.
func (p *plan) staysInItsStep() bool {
	reader := rowReader{plan: p, clock: &cell.Clock{}}
	var lengths, gaps Column
	var previous int64
	for _, r := range p.Rows {
		at, err := reader.timeOf(r)
		if err != nil || !p.keeps(r) {
			continue
		}
		if end, err := reader.endOf(r, at); err == nil {
			lengths.Numbers = append(lengths.Numbers, float64(max(end-at, at-end)))
			if len(lengths.Numbers) > 1 {
				gaps.Numbers = append(gaps.Numbers, float64(max(at-previous, previous-at)))
			}
			previous = at
		}
	}
	if len(lengths.Numbers) == 0 || slices.Max(lengths.Numbers) == 0 {
		return true
	}
	return slices.Max(lengths.Numbers) <= 1.1*gaps.Median() && p.isEven()
}

// endOf returns the other end of a row whose time is at. With none, it is an instant.
func (r *rowReader) endOf(current Row, at int64) (int64, error) {
	l := r.rowDuration
	text := current.Cell(l.column.Index)
	switch {
	case cell.IsMissing(text):
		return at, nil
	case l.isEnd && r.timeUnit != 0:
		end, err := l.column.nanosecondsIn(text, r.timeUnit)
		if end == 0 && cell.EpochUnit(time.Duration(at).Seconds()) != 0 {
			end = at // it has not ended
		}
		return end, err
	case l.isEnd && r.time.Shape != cell.ClockShape:
		return r.stampIn(text)
	}
	length, err := l.column.nanosecondsIn(text, l.unit)
	if s, isClock := cell.ParseStamp(text); isClock && !s.HasDate && !cell.IsNumber(text) {
		length, err = int64(s.SinceMidnight), nil
		if l.isEnd {
			length = ((length-at)%int64(cell.Day) + int64(cell.Day)) % int64(cell.Day)
		}
	}
	if err != nil || length < 0 {
		return 0, fmt.Errorf("%s in %s is not a duration; correct or remove the line, or pass --kind events", cell.Quote(text), l.column.title())
	}
	if l.backwards {
		length = -length
	}
	return max(-slots.MostTime, min(at+length, slots.MostTime)), nil
}

// addSpan adds the pair of records for a row that lasts.
func (r *rowReader) addSpan(current Row, at int64, work float64) error {
	end, err := r.endOf(current, at)
	if err != nil {
		return r.fault(err)
	}
	if r.rowDuration.ofRates {
		work *= time.Duration(end - at).Abs().Seconds()
	}
	r.records = append(r.records, slots.Record{At: at, Work: work}, slots.Record{At: end})
	return r.pendingFault
}
