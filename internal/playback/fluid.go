package playback

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis"
	"mfq/internal/lindley"
	"mfq/internal/station"
)

const (
	// ColumnsPerSecond is the same at every speed. A higher one puts more slots in a column, which is a zoom out.
	ColumnsPerSecond = 8
	keptColumns      = 512
	mostSpan         = 1 << 14
)

// A Fluid plays work in slots: the result's, and then the pin's if there is one.
type Fluid struct {
	Lanes []*Lane
	// Span is the slots in a column.
	Span int

	owed float64 // columns
}

// A Lane is one series on its way through one queue.
type Lane struct {
	Result *analysis.Result
	Source *analysis.Source
	// Limit is +Inf if there is none.
	Service, Limit, Mean float64
	// Whole is the law of the backlog over the whole series.
	Whole *lindley.Distribution
	// At is the slot to come, and Seen how many the measured tail rests on. That stops at the whole series.
	At, Seen      int
	Backlog, Lost float64
	Columns       []Column

	offered, admitted []float64
	// counts has the slots by their backlog, in four bins an octave.
	counts [1 << 13]int
}

// A Column is the mean work in some slots, and the highest backlog.
type Column struct{ Rate, Backlog float64 }

func followFluid(old *Fluid, r, pinned *analysis.Result) *Fluid {
	f := &Fluid{Lanes: []*Lane{newLane(r, r.Subject(), r)}}
	switch {
	case pinned == nil || pinned.Course != nil || pinned.Subject() == nil || pinned.Units != r.Units:
	case isPoissonBeside(r, pinned) && math.Abs(meanOf(pinned)/meanOf(r)-1) < 0.01:
		f.Lanes = append(f.Lanes, newLane(pinned, pinned.Model, r)) // it shares the queue, and so follows the knobs
	case r.Scenario.Changes(pinned.Scenario)[0] != "same":
		f.Lanes = append(f.Lanes, newLane(pinned, pinned.Subject(), pinned))
	}
	if old == nil {
		old = &Fluid{Span: 1 << min(6, bits.Len(uint(len(f.Lanes[0].offered)>>14)))}
	}
	f.Span = old.Span
	f.shift(0)
	changed := len(f.Lanes) != len(old.Lanes)
	for i, l := range f.Lanes {
		if i < len(old.Lanes) && l.isLike(old.Lanes[i]) {
			l.admitted = old.Lanes[i].admitted
			l.Whole = old.Lanes[i].Whole
		} else {
			l.serve()
			changed = true
		}
	}
	for i, l := range f.Lanes {
		if len(old.Lanes) == len(f.Lanes) {
			l.takeOver(old.Lanes[i], !changed)
		}
	}
	return f
}

func meanOf(r *analysis.Result) float64 { return r.Load * r.Service }

func newLane(r *analysis.Result, source *analysis.Source, queue *analysis.Result) *Lane {
	l := &Lane{Result: r, Source: source, Service: queue.Service, Limit: math.Inf(1), Mean: meanOf(r), offered: source.Series.Values}
	if queue.Station.Finite {
		l.Limit = queue.Target.Limit
	}
	return l
}

func (l *Lane) isLike(old *Lane) bool {
	return l.Service == old.Service && l.Limit == old.Limit && slices.Equal(l.offered, old.offered)
}

func (l *Lane) serve() {
	l.admitted = l.offered
	if !math.IsInf(l.Limit, 1) {
		l.admitted = station.Admitted(l.offered, l.Service, &station.Limit{Buffer: station.Buffer{Size: l.Limit}})
	}
	l.Whole = station.ServeSlots(l.admitted, l.Service).Backlog()
}

// Top is the backlog that fills every lane's tank: the limit, or else the least of 1, 3, 10, … that holds the latest columns.
func (f *Fluid) Top(columns int) float64 {
	if limit := f.Lanes[0].Limit; limit > 0 && !math.IsInf(limit, 1) {
		return limit
	}
	top := max(1e-300, 2*f.Lanes[0].Service)
	for _, l := range f.Lanes {
		for _, c := range l.Columns[max(0, len(l.Columns)-columns):] {
			top = max(top, c.Backlog)
		}
	}
	decade := math.Pow(10, math.Ceil(math.Log10(top)))
	if top <= 0.3*decade {
		return 0.3 * decade
	}
	return decade
}

// takeOver carries on from where another lane was. Under new settings, the backlog is the one that they would have built by now.
func (l *Lane) takeOver(old *Lane, same bool) {
	l.At = old.At % len(l.offered)
	l.Columns = old.Columns
	l.Backlog, _ = lindley.Advance(l.admitted[:l.At], l.Service, 0)
	if same {
		l.Seen = old.Seen
		l.Lost = old.Lost
		l.counts = old.counts
	}
}

// Length is the slots in the series, which then starts again from an empty queue.
func (l *Lane) Length() int { return len(l.offered) }

func (l *Lane) addColumn(span int) {
	if l.At == l.Length() {
		l.At = 0
		l.Backlog = 0
	}
	end := min(l.At+span, l.Length())
	work := floats.Sum(l.offered[l.At:end])
	column := Column{Rate: work / float64(end-l.At)}
	for ; l.At < end; l.At++ {
		l.Backlog, _ = lindley.Advance(l.admitted[l.At:l.At+1], l.Service, l.Backlog)
		column.Backlog = max(column.Backlog, l.Backlog)
		if l.Seen < l.Length() {
			l.Seen++
			l.Lost += l.offered[l.At] - l.admitted[l.At]
			l.counts[binOf(l.Backlog)]++
		}
	}
	l.Columns = append(l.Columns[max(0, len(l.Columns)-keptColumns):], column)
}

const binShift = 50

// binOf puts a backlog that is on an edge in the bin below, since the tail counts those above.
func binOf(backlog float64) int {
	if !(backlog > 0) {
		return 0
	}
	return int((math.Float64bits(backlog) - 1) >> binShift)
}

// Tail is the share of the slots seen whose backlog was above each of some buffers from low to high.
func (l *Lane) Tail(low, high float64) (buffers, shares []float64) {
	above := l.Seen
	for bin, count := range l.counts[:min(binOf(high)+2, len(l.counts))] {
		if bin >= binOf(low) && above > 0 {
			buffers = append(buffers, math.Float64frombits(uint64(bin)<<binShift))
			shares = append(shares, float64(above)/float64(l.Seen))
		}
		above -= count
	}
	return buffers, shares
}

// Speed is the slots that pass in a second.
func (f *Fluid) Speed() float64 { return float64(f.Span * ColumnsPerSecond) }

func (f *Fluid) advance(seconds float64) {
	for f.owed += seconds * ColumnsPerSecond; f.owed > 0.999; f.owed-- {
		f.step()
	}
}

func (f *Fluid) step() {
	for _, l := range f.Lanes {
		l.addColumn(f.Span)
	}
}

func (f *Fluid) shift(gears int) bool {
	old := f.Span
	most := min(mostSpan, 1<<bits.Len(uint(f.Lanes[0].Length()>>7)))
	f.Span = max(1, min(most, int(math.Ldexp(float64(f.Span), gears))))
	if f.Span == old {
		return false
	}
	for _, l := range f.Lanes {
		l.recut(f.Span)
	}
	return true
}

// recut gives the columns that have passed another span.
func (l *Lane) recut(span int) {
	l.Columns = nil
	from := l.At - min(keptColumns, l.At/span)*span
	backlog, _ := lindley.Advance(l.admitted[:from], l.Service, 0)
	for ; from < l.At; from += span {
		column := Column{Rate: floats.Sum(l.offered[from:from+span]) / float64(span)}
		backlog, column.Backlog = lindley.Advance(l.admitted[from:from+span], l.Service, backlog)
		l.Columns = append(l.Columns, column)
	}
}
