package table

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"mfq/sample/internal/slots"
)

// A table may hold several series, told apart by columns of labels. They are never
// added up unasked: a known tool's busiest is read, and otherwise the user is asked.

const (
	mostSeries = 4096 // that are told apart
	mostLabels = 6    // columns that are tried as labels
)

var (
	metricWords = wordSet("metric metrics measurement series field variable")
	seriesWords = wordSet("if iface interface ifname ifindex ifdescr nic device dev host hostname node instance server link sensor")
)

// A strand is the rows that have the same labels.
type strand struct {
	labels []string
	volume float64
	times  []int64 // in the first rows only

	rows, overlapping int // the latter fall within the time of earlier rows
}

// strands sorts rows by their cells in some columns.
type strands struct {
	by    []*column
	found map[string]*strand

	rows        int
	key         []byte
	first, last int64
}

func strandsBy(columns ...*column) *strands {
	return &strands{by: columns, found: map[string]*strand{}, first: math.MaxInt64, last: math.MinInt64}
}

func (s *strands) add(r row, at int64, work float64) *strand {
	s.key = s.key[:0]
	for _, c := range s.by {
		s.key = append(append(s.key, r.cell(c.index)...), 0)
	}
	one := s.found[string(s.key)]
	if one == nil {
		if one = (&strand{}); len(s.found) < mostSeries {
			key := string(s.key)
			one.labels, s.found[key] = strings.Split(key, "\x00")[:len(s.by)], one
		}
	}
	if one.rows, one.volume = one.rows+1, one.volume+math.Abs(work); at >= s.first && at <= s.last {
		one.overlapping++
	}
	s.rows, s.first, s.last = s.rows+1, min(s.first, at), max(s.last, at)
	return one
}

var loopbackName = lazily(`^(net/)?lo0?($|:| in| out|-read|-write)`)

// claim ranks a series by its volume, but a loopback below any other with traffic.
func claim(volume float64, names ...string) float64 {
	switch {
	case !slices.ContainsFunc(names, func(name string) bool { return strings.Contains(name, "lo") && loopbackName.MatchString(name) }):
		return volume
	case volume > 0:
		return math.SmallestNonzeroFloat64
	}
	return -1
}

func (s *strand) claim() float64 { return claim(s.volume, s.labels...) }

func (s *strands) busiestFirst() []*strand {
	return slices.SortedFunc(maps.Values(s.found), func(a, b *strand) int {
		return cmp.Or(cmp.Compare(b.claim(), a.claim()), slices.Compare(a.labels, b.labels))
	})
}

// overlap reports whether some strand mostly repeats the times of others.
func (s *strands) overlap() bool {
	return len(s.found) > 1 && slices.ContainsFunc(s.busiestFirst(), func(one *strand) bool {
		return one.overlapping >= 2 && one.overlapping*2 > one.rows
	})
}

// pace returns the share of rows that come about one usual step after the last of
// their strand, and the time that the strands cover between them.
func (s *strands) pace() (steady, covered float64) {
	var regular, all int
	for _, one := range s.found {
		slices.Sort(one.times)
		var gaps column
		for i := 1; i < len(one.times); i++ {
			gaps.numbers = append(gaps.numbers, float64(one.times[i]-one.times[i-1]))
		}
		step := gaps.median()
		for _, gap := range gaps.numbers {
			if all++; step > 0 && math.Abs(gap-step) <= step/4 {
				regular, covered = regular+1, covered+gap
			}
		}
	}
	if all < len(s.found) {
		return 0, 0
	}
	return float64(regular) / float64(max(all, 1)), covered
}

// polls counts the different times, or returns 0 if a strand has one of them twice.
func (s *strands) polls() int {
	var all []int64
	for _, one := range s.found {
		if len(slices.Compact(slices.Sorted(slices.Values(one.times)))) < len(one.times) {
			return 0
		}
		all = append(all, one.times...)
	}
	slices.Sort(all)
	return len(slices.Compact(all))
}

// isCyclic reports whether the cells go round and round in one order.
func (c *column) isCyclic() bool {
	period := c.variety()
	return len(c.cells) >= 3*period && slices.Equal(c.cells[period:], c.cells[:len(c.cells)-period])
}

// sortHead sorts the first rows that count by the given columns.
func (p *plan) sortHead(by ...*column) *strands {
	s, reader := strandsBy(by...), rowReader{plan: p, clock: &clock{}}
	for _, r := range p.rows {
		if at, err := reader.timeOf(r); err == nil && p.keeps(r) {
			one := s.add(r, at, p.value.amountIn(r))
			one.times = append(one.times, at)
		}
	}
	return s
}

func (p *plan) isFiltered(c *column) bool {
	return slices.ContainsFunc(p.filters, func(f filter) bool { return f.column == c && f.only != "" })
}

// pickSeries keeps the busiest of a known tool's series, or the one that an earlier
// file of the trace gave.
func (p *plan) pickSeries(values []*column) {
	by := slices.DeleteFunc(p.allNamed(p.known.series), p.isFiltered)
	if len(by) == 0 {
		return
	}
	if len(values) == 0 {
		values = []*column{nil}
	}
	var best *strand
	var head *strands
	var highest float64
	for _, value := range values {
		s := strandsBy(by...)
		for _, r := range p.rows {
			if p.keeps(r) {
				s.add(r, 0, value.amountIn(r))
			}
		}
		for _, one := range s.busiestFirst() {
			rank := one.claim()
			if slices.Equal(one.labels, p.earlier.labels) {
				rank = math.Inf(1)
			}
			if best == nil || rank > highest {
				best, head, highest = one, s, rank
			}
		}
	}
	if best == nil {
		return
	}
	p.watch, p.picked, p.earlier.labels = strandsBy(by...), best.labels, best.labels
	p.pick = p.pickNote(head)
	for i, c := range by {
		p.filters = append(p.filters, filter{column: c, only: best.labels[i], isPick: true,
			passes: func(cell string) bool { return cell == best.labels[i] }})
	}
	p.studyKept()
}

// picks are what was taken from the earlier files of a trace.
type picks struct {
	labels []string
	value  string
}

// pickNote says which series is read, if there are others.
func (p *plan) pickNote(s *strands) string {
	for _, other := range s.busiestFirst() {
		for i, c := range s.by {
			if other.labels[i] != p.picked[i] {
				return fmt.Sprintf("only %s (--where %s picks another)", excerpt(strings.Join(p.picked, " "), 40), argument(p.condition(c, other.labels[i])))
			}
		}
	}
	return ""
}

func (p *plan) condition(c *column, label string) string {
	name := p.labels([]*column{c})[0]
	if strings.Contains(name, "=") {
		name = fmt.Sprint(c.index + 1)
	}
	return name + "=" + asUTF8(label)
}

// labelColumns returns the columns that could tell series apart, likeliest first.
func (p *plan) labelColumns() []*column {
	rank := func(c *column) int {
		return slices.Index([]bool{hasWord(wordsOf(c.name), metricWords), hasWord(wordsOf(c.name), seriesWords), c.shape == textShape, true}, true)
	}
	found := p.where(func(c *column) bool {
		isNumbered := c.shape == numberShape && c.isWhole() && (c.role == otherRole || c.role == unknownRole || rank(c) < 2)
		return c != p.time && c != p.value && !p.isFiltered(c) && (c.shape == textShape || isNumbered) && (rank(c) == 1 || c.variety()*2 <= len(c.cells))
	})
	slices.SortStableFunc(found, func(a, b *column) int { return rank(a) - rank(b) })
	return found
}

// findSeveral asks which series is meant if the first rows hold several, and has the
// rest watched if they could. Rows that are single arrivals are one series, whoever sent them.
func (p *plan) findSeveral() error {
	if p.value == nil || p.own || p.watch != nil || len(p.opt.By) > 0 || p.form.Kind == slots.Events || p.form.Kind == slots.Gaps ||
		p.form.Kind == slots.Unknown && (p.isPacketList() || p.isVideo() || hasWord(wordsOf(p.value.name), sizeWords)) {
		return nil
	}
	labels := p.labelColumns()
	varying := slices.DeleteFunc(slices.Clone(labels), func(c *column) bool { return c.variety() < 2 })
	varying = varying[:min(len(varying), mostLabels)]
	if len(varying) > 0 && varying[0].shape == textShape && hasWord(wordsOf(varying[0].name), metricWords) {
		return p.askSeries(p.sortHead(varying[0]))
	}
	isNamed := len(varying) > 0 && hasWord(wordsOf(varying[0].name), seriesWords)
	if isNamed && (p.time == nil && varying[0].isCyclic() || p.time != nil && (p.form.Kind > slots.Series || unitInName(p.value.name).per != 0)) {
		return p.askSeries(p.sortHead(varying[0]))
	}
	if len(labels) == 0 || p.time == nil {
		return nil
	}
	const steadyEnough, sideBySide = 0.75, 1.3
	whole, _ := p.sortHead().pace()
	for _, by := range combinations(varying) {
		s := p.sortHead(by...)
		steady, covered := s.pace()
		// Hosts that are polled in turn share no timestamp, but neither do the days of the week.
		staggered := len(p.rows) >= rowsToJudge && covered > sideBySide*float64(s.last-s.first) &&
			(hasWord(wordsOf(by[0].name), seriesWords) || whole < steadyEnough) && p.value.variety() > len(s.found)
		polls := s.polls()
		if steady >= steadyEnough && (s.overlap() && whole < steady-0.1 || staggered) ||
			polls >= 4 && len(p.rows) >= rowsToJudge && s.rows*10 >= polls*len(s.found)*9 {
			return p.askSeries(s)
		}
		if isNamed && polls > 0 && polls < 4 && s.rows >= linesForSplit { // so many series that the first rows show few polls
			p.watch = strandsBy(by...)
			return nil
		}
	}
	if whole >= steadyEnough {
		labels = slices.DeleteFunc(labels, func(c *column) bool {
			return c.shape != textShape && !hasWord(wordsOf(c.name), seriesWords) && c.variety() > 1
		})
		if len(labels) > 0 {
			p.watch = strandsBy(labels[:min(len(labels), mostLabels)]...)
		}
	}
	return nil
}

// combinations returns each column alone, each pair, and then all of them.
func combinations(columns []*column) [][]*column {
	var singles, more [][]*column
	for i, c := range columns {
		singles = append(singles, []*column{c})
		for _, other := range columns[i+1:] {
			more = append(more, []*column{c, other})
		}
	}
	if len(columns) > 2 {
		more = append(more, columns)
	}
	return append(singles, more...)
}

// askSeries offers the labels in the first of s's columns that has several.
func (p *plan) askSeries(s *strands) error {
	for i, c := range s.by {
		var choices []string
		for _, one := range s.busiestFirst() {
			if choice := p.condition(c, one.labels[i]); !slices.Contains(choices, choice) {
				choices = append(choices, choice)
			}
		}
		if len(choices) > 1 {
			question := fmt.Sprintf("%s tells %d series apart: which one is meant?", c.title(), len(choices))
			if len(choices) > mostChoices {
				question += " (These are the busiest.)"
			}
			return p.ask(question, "--where", choices[:min(len(choices), mostChoices)]...)
		}
	}
	return nil
}

// judgeWatched acts on the series that the whole table turned out to hold.
func (r *rowReader) judgeWatched() error {
	switch {
	case r.watch == nil:
	case r.picked != nil:
		r.pick = r.pickNote(r.watch)
		r.sink.Describe(r.plan.summary())
		if all := r.watch.busiestFirst(); len(all) > 0 && !slices.Equal(all[0].labels, r.picked) {
			reason := "carries more in all"
			if claim(1, r.picked...) < 1 {
				reason = "has traffic later"
			}
			r.sink.Warn(fmt.Sprintf("%s was picked from the first rows, but %s %s; pick it with --where",
				quote(strings.Join(r.picked, " ")), quote(strings.Join(all[0].labels, " ")), reason))
		}
	case r.watch.overlap():
		return r.askSeries(r.watch)
	}
	return nil
}
