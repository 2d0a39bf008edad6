package table

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/slots"
)

// A table may hold several series, told apart by columns of labels. They are never
// added up unasked: a known tool's busiest is read, and otherwise the user is asked.

const (
	mostSeries = 4096 // that are told apart
	mostLabels = 6    // columns that are tried as labels
)

var (
	metricWords = cell.WordSet("metric metrics measurement series field variable")
	seriesWords = cell.WordSet("if iface interface ifname ifindex ifdescr nic device dev host hostname node instance server link sensor")
)

// A group is the rows that have the same labels.
type group struct {
	labels []string
	volume float64
	times  []int64 // in the first rows only

	rows, overlapping int // the latter fall within the time of earlier rows
}

// A grouping sorts rows by their cells in some columns.
type grouping struct {
	by    []*Column
	found map[string]*group

	rows        int
	key         []byte
	first, last int64
}

func groupBy(columns ...*Column) *grouping {
	return &grouping{by: columns, found: map[string]*group{}, first: math.MaxInt64, last: math.MinInt64}
}

func (s *grouping) add(r Row, at int64, work float64) *group {
	s.key = s.key[:0]
	for _, c := range s.by {
		s.key = append(append(s.key, r.Cell(c.Index)...), 0)
	}
	one := s.found[string(s.key)]
	if one == nil {
		one = &group{}
		if len(s.found) < mostSeries {
			key := string(s.key)
			one.labels, s.found[key] = strings.Split(key, "\x00")[:len(s.by)], one
		}
	}
	one.rows, one.volume = one.rows+1, one.volume+math.Abs(work)
	if at >= s.first && at <= s.last {
		one.overlapping++
	}
	s.rows, s.first, s.last = s.rows+1, min(s.first, at), max(s.last, at)
	return one
}

var loopbackName = lazy.Compile(`^(net/)?lo0?($|:| in| out|-read|-write)`)

// priority ranks a series by its volume, but a loopback below any other with traffic.
func priority(volume float64, names ...string) float64 {
	switch {
	case !slices.ContainsFunc(names, func(name string) bool { return strings.Contains(name, "lo") && loopbackName.MatchString(name) }):
		return volume
	case volume > 0:
		return math.SmallestNonzeroFloat64
	}
	return -1
}

func (s *group) priority() float64 { return priority(s.volume, s.labels...) }

func (s *grouping) busiestFirst() []*group {
	return slices.SortedFunc(maps.Values(s.found), func(a, b *group) int {
		return cmp.Or(cmp.Compare(b.priority(), a.priority()), slices.Compare(a.labels, b.labels))
	})
}

// overlap reports whether some group mostly repeats the times of others.
func (s *grouping) overlap() bool {
	return len(s.found) > 1 && slices.ContainsFunc(s.busiestFirst(), func(one *group) bool {
		return one.overlapping >= 2 && one.overlapping*2 > one.rows
	})
}

// regularity returns the share of rows that come about one usual step after the last of
// their group, and the time that the groups cover between them.
func (s *grouping) regularity() (steady, covered float64) {
	var regular, all int
	for _, one := range s.found {
		slices.Sort(one.times)
		gaps := Steps(one.times)
		step := gaps.Median()
		for _, gap := range gaps.Numbers {
			all++
			if step > 0 && math.Abs(gap-step) <= step/4 {
				regular, covered = regular+1, covered+gap
			}
		}
	}
	if all < len(s.found) {
		return 0, 0
	}
	return float64(regular) / float64(max(all, 1)), covered
}

// polls counts the different times, or returns 0 if a group has one of them twice.
func (s *grouping) polls() int {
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
func (c *Column) isCyclic() bool {
	period := c.Variety()
	return len(c.Cells) >= 3*period && slices.Equal(c.Cells[period:], c.Cells[:len(c.Cells)-period])
}

// groupHead groups the first rows that count by the given columns.
func (p *plan) groupHead(by ...*Column) *grouping {
	s, reader := groupBy(by...), rowReader{plan: p, clock: &cell.Clock{}}
	for _, r := range p.Rows {
		if at, err := reader.timeOf(r); err == nil && p.keeps(r) {
			one := s.add(r, at, p.value.AmountIn(r))
			one.times = append(one.times, at)
		}
	}
	return s
}

func (p *plan) isFiltered(c *Column) bool {
	return slices.ContainsFunc(p.filters, func(f filter) bool { return f.column == c && f.only != "" })
}

// pickSeries keeps the busiest of a known tool's series, or the one that an earlier
// file of the trace gave.
func (p *plan) pickSeries(values []*Column) {
	by := slices.DeleteFunc(p.allNamed(p.hints.Series), p.isFiltered)
	if len(by) == 0 {
		return
	}
	if len(values) == 0 {
		values = []*Column{nil}
	}
	var best *group
	var head *grouping
	var highest float64
	for _, value := range values {
		s := groupBy(by...)
		for _, r := range p.Rows {
			if p.keeps(r) && !p.isTotal(r.Cell(0)) {
				s.add(r, 0, value.AmountIn(r))
			}
		}
		for _, one := range s.busiestFirst() {
			rank := one.priority()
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
	p.allSeries, p.picked, p.earlier.labels = groupBy(by...), best.labels, best.labels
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
func (p *plan) pickNote(s *grouping) string {
	for _, other := range s.busiestFirst() {
		for i, c := range s.by {
			if other.labels[i] != p.picked[i] {
				return fmt.Sprintf("only %s (--where %s picks another)", cell.Excerpt(strings.Join(p.picked, " "), 40), argument(p.condition(c, other.labels[i])))
			}
		}
	}
	return ""
}

func (p *plan) condition(c *Column, label string) string {
	name := p.labels([]*Column{c})[0]
	if strings.Contains(name, "=") {
		name = fmt.Sprint(c.Index + 1)
	}
	return name + "=" + cell.AsUTF8(label)
}

// labelColumns returns the columns that could tell series apart, likeliest first.
func (p *plan) labelColumns() []*Column {
	rank := func(c *Column) int {
		return slices.Index([]bool{cell.HasWord(cell.WordsOf(c.Name), metricWords), cell.HasWord(cell.WordsOf(c.Name), seriesWords), c.Shape == cell.TextShape, true}, true)
	}
	found := p.Where(func(c *Column) bool {
		isNumbered := c.Shape == cell.NumberShape && c.IsWhole() && (c.role == cell.OtherRole || c.role == cell.UnknownRole || rank(c) < 2)
		return c != p.time && c != p.value && !p.isFiltered(c) && (c.Shape == cell.TextShape || isNumbered) && (rank(c) == 1 || c.Variety()*2 <= len(c.Cells))
	})
	slices.SortStableFunc(found, func(a, b *Column) int { return rank(a) - rank(b) })
	return found
}

// findSeries asks which series is meant if the first rows hold several, and has the
// rest grouped if they could. Rows that are single arrivals are one series, whoever sent them.
func (p *plan) findSeries() error {
	if p.value == nil || p.own || p.allSeries != nil || p.hints.Duration != "" || len(p.opt.By) > 0 || p.form.Kind == slots.Events || p.form.Kind == slots.Gaps ||
		p.form.Kind == slots.Unknown && (p.isPacketList() || p.isVideo() || cell.HasWord(cell.WordsOf(p.value.Name), cell.SizeWords)) {
		return nil
	}
	labels := p.labelColumns()
	varying := slices.DeleteFunc(slices.Clone(labels), func(c *Column) bool { return c.Variety() < 2 })
	varying = varying[:min(len(varying), mostLabels)]
	if len(varying) > 0 && varying[0].Shape == cell.TextShape && cell.HasWord(cell.WordsOf(varying[0].Name), metricWords) {
		return p.askSeries(p.groupHead(varying[0]))
	}
	isNamed := len(varying) > 0 && cell.HasWord(cell.WordsOf(varying[0].Name), seriesWords)
	if isNamed && (p.time == nil && varying[0].isCyclic() || p.time != nil && (p.form.Kind > slots.Series || cell.UnitInName(p.value.Name).Per != 0)) {
		return p.askSeries(p.groupHead(varying[0]))
	}
	if len(labels) == 0 || p.time == nil {
		return nil
	}
	const steadyEnough, sideBySide = 0.75, 1.3
	whole, _ := p.groupHead().regularity()
	for _, by := range combinations(varying) {
		s := p.groupHead(by...)
		steady, covered := s.regularity()
		// Hosts that are polled in turn share no timestamp, but neither do the days of the week.
		staggered := len(p.Rows) >= RowsToJudge && covered > sideBySide*float64(s.last-s.first) &&
			(cell.HasWord(cell.WordsOf(by[0].Name), seriesWords) || whole < steadyEnough) && p.value.Variety() > len(s.found)
		polls := s.polls()
		if steady >= steadyEnough && (s.overlap() && whole < steady-0.1 || staggered) ||
			polls >= 4 && len(p.Rows) >= RowsToJudge && s.rows*10 >= polls*len(s.found)*9 {
			return p.askSeries(s)
		}
		if isNamed && polls > 0 && polls < 4 && s.rows >= LinesForSplit { // so many series that the first rows show few polls
			p.allSeries = groupBy(by...)
			return nil
		}
	}
	if whole >= steadyEnough {
		labels = slices.DeleteFunc(labels, func(c *Column) bool {
			return c.Shape != cell.TextShape && !cell.HasWord(cell.WordsOf(c.Name), seriesWords) && c.Variety() > 1
		})
		if len(labels) > 0 {
			p.allSeries = groupBy(labels[:min(len(labels), mostLabels)]...)
		}
	}
	return nil
}

// combinations returns each column alone, each pair, and then all of them.
func combinations(columns []*Column) [][]*Column {
	var singles, more [][]*Column
	for i, c := range columns {
		singles = append(singles, []*Column{c})
		for _, other := range columns[i+1:] {
			more = append(more, []*Column{c, other})
		}
	}
	if len(columns) > 2 {
		more = append(more, columns)
	}
	return append(singles, more...)
}

// askSeries offers the labels in the first of s's columns that has several.
func (p *plan) askSeries(s *grouping) error {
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

// checkAllSeries acts on the series that the whole table turned out to hold.
func (r *rowReader) checkAllSeries() error {
	switch {
	case r.allSeries == nil:
	case r.picked != nil:
		r.pick = r.pickNote(r.allSeries)
		r.sink.Describe(r.plan.summary())
		if all := r.allSeries.busiestFirst(); len(all) > 0 && !slices.Equal(all[0].labels, r.picked) {
			reason := "carries more in all"
			if priority(1, r.picked...) < 1 {
				reason = "has traffic later"
			}
			r.sink.Warn(fmt.Sprintf("%s was picked from the first rows, but %s %s; pick it with --where",
				cell.Quote(strings.Join(r.picked, " ")), cell.Quote(strings.Join(all[0].labels, " ")), reason))
		}
	case r.allSeries.overlap():
		return r.askSeries(r.allSeries)
	}
	return nil
}
