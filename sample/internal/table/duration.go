package table

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"mfq/sample/internal/slots"
)

// A lasting says how long each row's traffic took.
type lasting struct {
	column    *column
	isEnd     bool          // it holds a time, and not a duration
	unit      time.Duration // of its numbers
	backwards bool          // the row's own time is its end
	ofRates   bool
}

var (
	durationWords = wordSet("duration dur td dauer durée duración")
	startWords    = wordSet("start started begin first stime")
	endWords      = wordSet("end ended stop finish finished last te etime ltime endtime")
	// Only these may stand beside them in a name, so that "last_hop" is no time.
	spanNameWords = wordSet("time timestamp ts t at date datetime seen switched flow interval session conn connection transfer utc epoch unix")
	flowWords     = wordSet("proto protocol packets pkts sport dport")
	webWords      = wordSet("url uri method endpoint request response http latency")
)

// spanColumn returns the first column of numbers or times that one of words names.
func (p *plan) spanColumn(words map[string]bool) *column {
	for _, c := range p.columns {
		name := wordsOf(c.name)
		if squeezed := squeeze(c.name); words[squeezed] {
			name = []string{squeezed}
		}
		isPlain := !slices.ContainsFunc(name, func(word string) bool { return !words[word] && !spanNameWords[word] && !isTimeUnit(word) })
		if hasWord(name, words) && isPlain && c.shape > textShape && c != p.value && c != p.date {
			return c
		}
	}
	return nil
}

// listsRequests reports whether a duration would be the time that a request took to serve.
func (p *plan) listsRequests() bool {
	names := func(words map[string]bool) bool {
		return slices.ContainsFunc(p.columns, func(c *column) bool { return hasWord(wordsOf(c.name), words) })
	}
	return names(webWords) || p.arrivalNoun() == "requests" && !names(flowWords)
}

// chooseDuration has rows spread over their duration, if they have one.
func (p *plan) chooseDuration() error {
	kind := p.form.Kind
	if kind == slots.Counter {
		p.form.NeverWraps = namesWideCounter(p.value.name)
	}
	if p.opt.ValueCol == "" && p.value != nil {
		p.addend = p.named(p.known.plus)
	}
	isStated := p.known.duration != "" || p.known.end != ""
	if p.time == nil || p.value == nil || p.own || p.opt.Kind != slots.Unknown && p.opt.Kind != slots.Rate ||
		!isStated && (kind != slots.Unknown && kind != slots.Rate || p.known.name != "" || p.isVideo() || p.listsRequests()) {
		return nil
	}
	duration, end := p.named(p.known.duration), p.named(p.known.end)
	if !isStated {
		duration, end = p.spanColumn(durationWords), p.spanColumn(endWords)
		start := p.spanColumn(startWords)
		if start != nil && end != nil && start.variety() == 1 && end.variety() == 1 && p.time.variety() > 1 {
			start, end = nil, nil // the bounds of a query
		}
		if start == nil && end != nil && end.shape == numberShape && epochUnit(end.median()) == 0 && !slices.Contains(wordsOf(end.name), "end") {
			end = nil // a lone "last" could be anything
		}
		if start != nil && start != p.time && start.shape == p.time.shape && end != nil && p.opt.TimeCol == "" && p.areNear(start) {
			p.time = start
		}
	}
	var l lasting
	switch {
	case end != nil && end != p.time && (duration == nil || !isStated) && p.areNear(end):
		l = lasting{column: end, isEnd: true}
	case duration != nil && duration != p.time && (duration.shape == numberShape || duration.shape == clockShape || isStated):
		l = lasting{column: duration, unit: p.durationUnit(duration, isStated), backwards: end == p.time}
	case isStated:
		p.warnings = append(p.warnings, "the flows have no durations, so each counts at its start and bursts are exaggerated; export the durations too")
		return nil
	default:
		return nil
	}
	l.ofRates = kind == slots.Rate
	if p.lasting = &l; !isStated && p.staysInItsStep() {
		p.lasting = nil
		return nil
	}
	if len(p.opt.By) > 0 && !l.ofRates {
		p.lasting = nil
		p.warnings = append(p.warnings, "with --by, each row counts at its timestamp and not over its duration, so bursts are exaggerated")
		return nil
	}
	p.form.Kind = slots.Spans
	if !isStated {
		note := "until " + l.column.title()
		if !l.isEnd {
			note = "lasting " + l.column.title()
		}
		if !l.isEnd && l.column.shape == numberShape && l.column.suffix == "" && timeUnitInName(l.column.name) == 0 {
			note += " (" + timeUnitName(l.unit) + " assumed)"
		}
		p.notes = append(p.notes, note+" (--kind events ignores that)")
	}
	return nil
}

// areNear reports whether a column holds times on the same clock as the rows' own.
func (p *plan) areNear(c *column) bool {
	if c.shape != numberShape || p.time.shape != numberShape {
		return c.shape.fits(p.time.shape)
	}
	if len(c.numbers) == 0 || len(p.time.numbers) == 0 {
		return false
	}
	first, last := slices.Min(p.time.numbers), slices.Max(p.time.numbers)
	if unit := epochUnit(p.time.median()); unit != 0 {
		return epochUnit(c.median()) == unit
	}
	return c.median() >= p.time.median() && slices.Min(c.numbers) >= first && slices.Max(c.numbers) <= last+100*(last-first+1) ||
		hasWord(wordsOf(c.name), startWords) && c.trends()
}

// durationUnit is that of the name, or else of the times. Whole numbers that would
// last for weeks are in a smaller one.
func (p *plan) durationUnit(c *column, inSeconds bool) time.Duration {
	if inSeconds {
		return time.Second
	}
	if named := timeUnitInName(c.name); named != 0 {
		return named
	}
	unit := min(cmp.Or(p.timeUnit, time.Second), time.Second)
	if len(c.numbers) > 0 && c.isWhole() && slices.Max(c.numbers)*unit.Seconds() > 7*day.Seconds() {
		for unit > 1 && slices.Max(c.numbers)*unit.Seconds() > day.Seconds() {
			unit /= 1000
		}
	}
	return unit
}

// staysInItsStep reports whether the first rows are a regular series, or all instants.
func (p *plan) staysInItsStep() bool {
	reader := rowReader{plan: p, clock: &clock{}}
	var lengths, gaps column
	var previous int64
	for _, r := range p.rows {
		at, err := reader.timeOf(r)
		if err != nil || !p.keeps(r) {
			continue
		}
		if end, err := reader.endOf(r, at); err == nil {
			if lengths.numbers = append(lengths.numbers, float64(max(end-at, at-end))); len(lengths.numbers) > 1 {
				gaps.numbers = append(gaps.numbers, float64(max(at-previous, previous-at)))
			}
			previous = at
		}
	}
	if len(lengths.numbers) == 0 || slices.Max(lengths.numbers) == 0 {
		return true
	}
	return slices.Max(lengths.numbers) <= 1.1*gaps.median() && p.isEven()
}

// endOf returns the other end of a row whose time is at. With none, it is an instant.
func (r *rowReader) endOf(current row, at int64) (int64, error) {
	l := r.lasting
	cell := current.cell(l.column.index)
	switch {
	case isMissing(cell):
		return at, nil
	case l.isEnd && r.timeUnit != 0:
		end, err := l.column.nanosecondsIn(cell, r.timeUnit)
		if end == 0 && epochUnit(time.Duration(at).Seconds()) != 0 {
			end = at // it has not ended
		}
		return end, err
	case l.isEnd && r.time.shape != clockShape:
		return r.stampIn(cell)
	}
	length, err := l.column.nanosecondsIn(cell, l.unit)
	if s, isClock := parseStamp(cell); isClock && !s.hasDate && !isNumber(cell) {
		if length, err = int64(s.sinceMidnight), nil; l.isEnd {
			length = ((length-at)%int64(day) + int64(day)) % int64(day)
		}
	}
	if err != nil || length < 0 {
		return 0, fmt.Errorf("%s in %s is not a duration; correct or remove the line, or pass --kind events", quote(cell), l.column.title())
	}
	if l.backwards {
		length = -length
	}
	return max(-slots.MostTime, min(at+length, slots.MostTime)), nil
}

// addSpan adds the pair of records for a row that lasts.
func (r *rowReader) addSpan(current row, at int64, work float64) error {
	end, err := r.endOf(current, at)
	if err != nil {
		return r.fault(err)
	}
	if r.lasting.ofRates {
		work *= time.Duration(end - at).Abs().Seconds()
	}
	r.records = append(r.records, slots.Record{At: at, Work: work}, slots.Record{At: end})
	return r.doubt
}
