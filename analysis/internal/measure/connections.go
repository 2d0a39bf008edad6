// Package measure works out the facts about traffic that need no queue and no memory of earlier work.
package measure

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"mfq/analysis/internal/study"
	"mfq/internal/arrivals"
	"mfq/internal/flows"
	"mfq/sample"
)

// A span is a connection's first and last arrival and its longest silence, in nanoseconds.
type span struct{ first, last, silence int64 }

// ConnectionSpans has one span for each connection, which is both of its directions.
func ConnectionSpans(ctx context.Context, trace *arrivals.Trace) ([]span, error) {
	var spans []span
	known, ofTag := map[flows.Pattern]int{}, make([]int, trace.Flows.Len()) // places in spans, from 1
	addressed := slices.Equal(trace.Flows.Fields(), new(flows.Table).Fields())
	for some := range trace.Reader().Arrivals(0, trace.Len()) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, a := range some {
			if a.Tag == 0 {
				continue
			}
			if ofTag[a.Tag] == 0 {
				var way flows.Pattern
				for field := range trace.Flows.Fields() {
					way[field] = trace.Flows.Value(a.Tag, field)
				}
				if known[way] == 0 {
					spans = append(spans, span{first: a.At, last: a.At})
					known[way] = len(spans)
					if addressed { // the answers belong to the same connection
						back := way
						back[flows.SrcField], back[flows.DstField] = way[flows.DstField], way[flows.SrcField]
						back[flows.SrcPortField], back[flows.DstPortField] = way[flows.DstPortField], way[flows.SrcPortField]
						known[back] = len(spans)
					}
				}
				ofTag[a.Tag] = known[way]
			}
			s := &spans[ofTag[a.Tag]-1]
			s.last, s.silence = a.At, max(s.silence, a.At-s.last)
		}
	}
	return spans, trace.Err()
}

// A lifetime is a connection's length in seconds or, if it is cut, the least that it can be.
type lifetime struct {
	length float64
	cut    bool
}

// Lifetimes allows for the ends of the trace. A connection seen within a margin of the start
// may be older, and is left out; one seen within it of the end may go on, and is cut there.
// The margin is twice the silence that 99% of connections stay under, but at most a tenth of the trace.
func Lifetimes(spans []span, start, end int64) (lives []lifetime) {
	if len(spans) == 0 {
		return nil
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.silence, b.silence) })
	margin := min(2*spans[len(spans)*99/100].silence, (end-start)/10)
	start, end = start+margin, end-margin
	for _, s := range spans {
		if s.first > start && s.first < end && s.last > s.first {
			lives = append(lives, lifetime{float64(min(s.last, end)-s.first) / 1e9, s.last >= end})
		}
	}
	return lives
}

// LoggedLifetimes are those of the rows that start in the window. A row states its whole length, so none is cut.
func LoggedLifetimes(trace *sample.Series, window sample.Options) (lives []lifetime) {
	window, _ = trace.InOffsets(window) // it was read with them
	from := window.From + time.Duration(window.FromSlot)*trace.Slot
	to := from + time.Duration(len(trace.Values))*trace.Slot
	for _, s := range trace.Spans {
		if s[0] >= from && s[0] < to && s[1] > s[0] {
			lives = append(lives, lifetime{length: (s[1] - s[0]).Seconds()})
		}
	}
	return lives
}

// leastTail is the fewest connections that α is taken from.
const leastTail = 25

// ParetoTail gives Kaplan and Meier's estimate of the lengths' tail, and Hill's of α from the
// longest tenth: the number of them that ended, over the sum for all of them of ln(length/From).
func ParetoTail(lives []lifetime) (*study.Connections, error) {
	if len(lives) < 2*leastTail {
		return nil, fmt.Errorf("α needs %d connections that open in the trace and last some time, and there are %d; use a longer trace", 2*leastTail, len(lives))
	}
	slices.SortFunc(lives, func(a, b lifetime) int { return cmp.Compare(a.length, b.length) })
	c := &study.Connections{Count: len(lives), From: lives[len(lives)-1-max(leastTail, len(lives)/10)].length}
	longer, ended, exposure := 1.0, 0.0, 0.0
	for i, life := range lives {
		if life.cut {
			c.Cut++
		} else {
			longer *= 1 - 1/float64(len(lives)-i)
		}
		if life.length <= c.From {
			c.Above = longer
		} else {
			exposure += math.Log(life.length / c.From)
			if !life.cut {
				ended++
			}
		}
		// Points 2% apart on either axis are enough to draw.
		if n := len(c.Lengths); longer > 0 && (n == 0 || life.length > 1.02*c.Lengths[n-1] || longer < 0.98*c.Longer[n-1]) {
			c.Lengths, c.Longer = append(c.Lengths, life.length), append(c.Longer, longer)
		}
	}
	if ended < leastTail/5 {
		return nil, errors.New("the longest connections outlast the trace or are all alike, so they show no α; use a longer trace")
	}
	c.Alpha = ended / exposure
	spread := math.Exp(1.96 / math.Sqrt(ended))
	c.Low, c.High = c.Alpha/spread, c.Alpha*spread
	return c, nil
}
