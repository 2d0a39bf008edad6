package causes

import (
	"context"
	"sync"

	"mfq/internal/arrivals"
	"mfq/internal/flows"
)

// A key is a flow or a pattern, with a number for each field's value. 0 is unknown, or open.
type key [flows.MostFields]uint32

func (k *key) matches(flow *key) bool {
	for field, value := range k {
		if value != 0 && value != flow[field] {
			return false
		}
	}
	return true
}

func (k *key) fixed() (count int) {
	for _, value := range k {
		if value != 0 {
			count++
		}
	}
	return count
}

// An Index knows the work of any pattern over a whole trace. It is for one goroutine.
type Index struct {
	trace   *arrivals.Trace
	span    float64   // nanoseconds
	keys    []key     // by tag
	work    []float64 // by tag
	columns []column
	// InOrder says that the arrivals' numbers rise with their times.
	InOrder bool
	totals  map[key]float64
	sums    []float64 // scratch, by tag or by value; all zero between uses
}

// A column lists the flows that have each value of a field: tags[starts[v]:starts[v+1]].
type column struct{ starts, tags []uint32 }

// NewIndex takes one pass over a trace, which must have flows.
func NewIndex(ctx context.Context, trace *arrivals.Trace) (*Index, error) {
	count := trace.Flows.Len()
	x := &Index{trace: trace, span: float64(trace.Last - trace.First), keys: make([]key, count), work: make([]float64, count),
		columns: make([]column, len(trace.Flows.Fields())), totals: map[key]float64{}, sums: make([]float64, count+1)}
	var wg sync.WaitGroup
	wg.Go(func() {
		for field := 0; field < len(x.columns) && ctx.Err() == nil; field++ {
			x.number(field)
		}
	})
	var number, fell int64
	for some := range trace.Reader().Arrivals(0, trace.Len()) {
		if ctx.Err() != nil {
			break
		}
		for i := range some {
			x.work[some[i].Tag] += some[i].Size
			fell, number = fell|(some[i].Number-number-1), some[i].Number
		}
	}
	x.InOrder = fell >= 0
	wg.Wait()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return x, trace.Err()
}

// number gives each value of a field a number, and sorts the tags by it.
func (x *Index) number(field int) {
	numbers, counts := map[flows.Value]uint32{{}: 0}, []uint32{0}
	var last flows.Value
	var number uint32
	for tag := range x.keys {
		if value := x.trace.Flows.Value(uint32(tag), field); value != last {
			var seen bool
			number, seen = numbers[value]
			if !seen {
				number = uint32(len(counts))
				numbers[value], counts = number, append(counts, 0)
			}
			last = value
		}
		x.keys[tag][field] = number
		counts[number]++
	}
	c := column{starts: append(counts, 0), tags: make([]uint32, len(x.keys))}
	for v := 1; v < len(c.starts); v++ {
		c.starts[v] += c.starts[v-1]
	}
	for tag := len(x.keys) - 1; tag >= 0; tag-- {
		place := &c.starts[x.keys[tag][field]]
		*place--
		c.tags[*place] = uint32(tag)
	}
	x.columns[field] = c
}

// candidates are the flows that have the pattern's rarest value. It must fix a field.
func (x *Index) candidates(pattern key) (tags []uint32) {
	for field, c := range x.columns {
		if v := pattern[field]; v != 0 && (tags == nil || int(c.starts[v+1]-c.starts[v]) < len(tags)) {
			tags = c.tags[c.starts[v]:c.starts[v+1]]
		}
	}
	return tags
}

// total is a pattern's work over the trace.
func (x *Index) total(pattern key) float64 {
	const mostRemembered = 1 << 16
	total, known := x.totals[pattern]
	if known {
		return total
	}
	for _, tag := range x.candidates(pattern) {
		if pattern.matches(&x.keys[tag]) {
			total += x.work[tag]
		}
	}
	if len(x.totals) >= mostRemembered {
		clear(x.totals)
	}
	x.totals[pattern] = total
	return total
}

// pattern turns numbers back into values.
func (x *Index) pattern(k key) (p flows.Pattern) {
	for field, c := range x.columns {
		if k[field] != 0 {
			p[field] = x.trace.Flows.Value(c.tags[c.starts[k[field]]], field)
		}
	}
	return p
}
