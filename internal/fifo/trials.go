package fifo

import "mfq/internal/arrivals"

// Trials run the queue again and again while a search closes in on a rate or a buffer. A
// greater rate or buffer can overflow only where a lesser one did, so after a trial that
// fails, Narrow leaves out the rest. The results stay exactly those of a full replay.
type Trials struct {
	reader      *arrivals.Reader
	busy, spare []span
	// Episodes is the number of busy periods that overflowed in the latest trial.
	Episodes int
}

// A span is the arrivals from one that finds the queue empty, up to to.
type span struct{ from, to int }

// Spans closer than this are joined, which bounds their number.
const nearArrivals = 128

// NewTrials starts with the whole log.
func NewTrials(l *arrivals.Log) *Trials {
	return &Trials{reader: l.Reader(), busy: []span{{0, l.Len()}}}
}

// Narrow promises that no later trial has a lesser rate, or a lesser buffer as work or
// as a delay, than the latest.
func (t *Trials) Narrow() { t.busy, t.spare = t.spare, t.busy }

// Late counts the arrivals that find more than buffer.
func (t *Trials) Late(rate, buffer float64) int { return t.run(rate, buffer*slack, false) }

// Dropped counts the arrivals that a queue of this size turns away.
func (t *Trials) Dropped(rate, buffer float64) int { return t.run(rate, buffer*slack, true) }

func (t *Trials) run(rate, buffer float64, finite bool) (count int) {
	t.spare, t.Episodes = t.spare[:0], 0
	var drops []int // in this chunk
	for _, s := range t.busy {
		q, began, counted := server{drain: perNanosecond(rate)}, s.from, -1
		limited := q
		for c := range t.reader.Chunks(s.from, s.to) {
			if drops = drops[:0]; finite {
				limited.limit(c, buffer, func(k int) { drops = append(drops, k) })
			}
			found, highest := q.admit(c)
			if highest <= buffer {
				began = periodStart(found, c.First, began)
				continue
			}
			seen, next := 0, 0 // began is right for found[:seen]; drops[next] is still to come
			for k, v := range found {
				if finite {
					v += c.Size[k]
				}
				if v <= buffer {
					continue
				}
				began, seen = periodStart(found[seen:k+1], c.First+seen, began), k+1
				t.mark(began, c.First+k+1)
				if finite && (next == len(drops) || drops[next] > k) {
					continue
				}
				if count, next = count+1, next+1; counted != began {
					counted, t.Episodes = began, t.Episodes+1
				}
			}
			began = periodStart(found[seen:], c.First+seen, began)
		}
	}
	return count
}

func (t *Trials) mark(from, to int) {
	if last := len(t.spare) - 1; last >= 0 && from < t.spare[last].to+nearArrivals {
		t.spare[last].to = to
	} else {
		t.spare = append(t.spare, span{from, to})
	}
}
