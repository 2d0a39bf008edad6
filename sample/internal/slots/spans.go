package slots

import (
	"fmt"
	"slices"
	"time"

	"mfq/internal/notation"
)

// A stretch is work that arrived evenly between two times.
type stretch struct {
	start, end int64
	work       float64
}

// shareOut adds each stretch's share to cells of the given width, the first of which
// starts at origin. A long stretch only marks where a level rises and falls, so the
// cost is that of the stretches plus that of the cells.
func shareOut(stretches []stretch, origin, width int64, cells []float64) {
	const short = 16
	type change struct {
		level float64
		open  int
	}
	var changes []change
	for _, s := range stretches {
		start, end := s.start-origin, max(s.end, s.start+1)-origin
		if end <= 0 {
			continue
		}
		first, last := max(start, 0)/width, min((end-1)/width, int64(len(cells))-1)
		for cell := first; cell <= last; cell++ {
			overlap := min(end-cell*width, width) - max(start-cell*width, 0)
			cells[cell] += s.work * (float64(overlap) / float64(end-start))
			if cell == first && last-first > short && s.work >= 0 {
				if changes == nil {
					changes = make([]change, len(cells))
				}
				level := s.work * (float64(width) / float64(end-start))
				changes[first+1] = change{changes[first+1].level + level, changes[first+1].open + 1}
				changes[last] = change{changes[last].level - level, changes[last].open - 1}
				cell = last - 1
			}
		}
	}
	var now change
	for i, c := range changes {
		if now = (change{now.level + c.level, now.open + c.open}); now.open == 0 {
			now.level = 0 // whatever rounding has left
		}
		cells[i] += max(now.level, 0)
	}
}

// merged returns the same work as one stretch for each cell that has any.
func merged(stretches []stretch, origin, end, width int64) []stretch {
	cells := make([]float64, max(0, end-origin+width-1)/width)
	shareOut(stretches, origin, width, cells)
	var fewer []stretch
	for i, work := range cells {
		if work != 0 {
			start := origin + int64(i)*width
			fewer = append(fewer, stretch{start, min(start+width, end), work})
		}
	}
	return fewer
}

// A spanList holds records that have a duration.
type spanList struct {
	stretches []stretch
	older     []stretch // those of earlier records, merged to bound the memory
	olderSeen extent
	count     int64 // of records in older
	grain     int64 // the widest cell that they were merged in
	strays    []Record
}

// addSpans takes the pairs of records that [Spans] describes.
func (b *Binner) addSpans(records []Record) {
	l := &b.spans
	for pair := range slices.Chunk(records, 2) {
		from, to := pair[0].At, pair[len(pair)-1].At
		l.stretches = append(l.stretches, stretch{min(from, to), max(from, to), pair[0].Work})
	}
	if len(l.stretches) < 2*b.config.hold {
		return
	}
	all, strays, seen := l.gather()
	width, length := int64(b.config.Slot), seen.last-seen.first
	if width == 0 || length/width > 2*mostHeld {
		width = roundUp(length/(2*mostHeld) + 1)
	}
	*l = spanList{stretches: l.stretches[:0], older: merged(all, seen.first, seen.last, width), olderSeen: seen,
		count: l.count + int64(len(all)-len(l.older)), grain: max(l.grain, width), strays: strays}
}

// gather returns the stretches, the starts of strays, and the time that the former cover.
func (l *spanList) gather() (all []stretch, strays []Record, seen extent) {
	starts := make([]Record, len(l.stretches))
	for i, s := range l.stretches {
		starts[i].At = s.start
	}
	core, strays := withoutStrays(starts)
	usual := extentOf(core)
	seen = noExtent
	if l.count > 0 {
		seen = l.olderSeen
	}
	all = append(make([]stretch, 0, len(l.older)+len(core)), l.older...)
	for _, s := range l.stretches {
		if usual.distance(s.start) <= 0 {
			all = append(all, s)
			seen = extent{min(seen.first, s.start), max(seen.last, s.end, s.start+1)}
		}
	}
	return all, slices.Concat(l.strays, strays), seen
}

// finishSpans fills result from records that are each spread over their duration.
func (b *Binner) finishSpans(result *Result) error {
	l, config := &b.spans, b.config
	all, strays, seen := l.gather()
	length, records := seen.last-seen.first, l.count+int64(len(all)-len(l.older))
	if length > MostTime/2 {
		return fmt.Errorf("the rows span %s; check --time-unit", notation.Duration(time.Duration(length)))
	}
	var edges []Record
	for _, s := range l.stretches[:min(len(l.stretches), 1<<13)] {
		edges = append(edges, Record{At: s.start}, Record{At: s.end})
	}
	window := func(slot int64) (from, to int64) {
		if from, to = config.offsets(slot); to == 0 || to > length {
			to = length
		}
		return from, to
	}
	slot, tick := int64(config.Slot), max(tickOf(edges), l.grain)
	if slot == 0 {
		from, to := window(0)
		slot = roundUp(max((to-from)/min(mostAutomatic, slotsPerRecord*records)+1, tick))
		if length == 1 {
			slot = int64(time.Second)
		}
	}
	from, to := window(slot)
	if from >= to {
		return emptyWindow(length, from < length)
	}
	cells := (to - from + slot - 1) / slot
	if extra := cells - 2*int64(config.Window); config.Window > 0 && extra > 0 {
		from, cells = from+extra*slot, cells-extra
	}
	if cells > MostSlots {
		return tooManySlots(to-from, slot)
	}
	if l.count == 0 {
		result.Spans = make([][2]time.Duration, len(all))
		for i, s := range all {
			result.Spans[i] = [2]time.Duration{time.Duration(s.start - seen.first), time.Duration(s.end - seen.first)}
		}
	}
	result.Values = make([]float64, cells)
	result.Origin, result.First, result.Last = seen.first+from, seen.first, seen.last-1
	if to < length {
		all = cutAt(all, seen.first+to)
	}
	shareOut(all, seen.first+from, slot, result.Values)
	result.Slot, result.Step, result.Records = time.Duration(slot), time.Duration(min(slot, tick)), records
	if from > 0 || to < length {
		result.Records = int64(len(slices.DeleteFunc(all, func(s stretch) bool { return max(s.end, s.start+1) <= seen.first+from })))
	}
	result.warn("each record was spread evenly over its duration, so finer bursts are unseen and the real queue may be longer")
	if l.grain > slot {
		result.warn("there are so many records that they were merged in steps of " + notation.Duration(time.Duration(l.grain)))
	}
	warnStrays(result, strays, seen)
	warnSilence(result)
	return nil
}

// cutAt drops the work after end, in place.
func cutAt(stretches []stretch, end int64) []stretch {
	stretches = slices.DeleteFunc(stretches, func(s stretch) bool { return s.start >= end })
	for i, s := range stretches {
		if s.end > end {
			stretches[i] = stretch{s.start, end, s.work * float64(end-s.start) / float64(s.end-s.start)}
		}
	}
	return stretches
}
