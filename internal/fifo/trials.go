package fifo

import "mfq/internal/arrivals"

// Trial runs the arrivals from one that finds the queue empty, up to to. It counts those that find more
// than buffer or, if it is finite, are dropped, and the busy periods that have any. It calls mark with each
// part of a busy period of the unlimited queue that ends in an arrival with no room.
func Trial(reader *arrivals.Reader, from, to int, rate, buffer float64, finite bool, mark func(from, to int)) (count, episodes int) {
	buffer *= slack
	q := server{drain: perNanosecond(rate)}
	limited := q
	began, counted := from, -1
	var drops []int // in this chunk
	for c := range reader.Chunks(from, to) {
		drops = drops[:0]
		if finite {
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
			began = periodStart(found[seen:k+1], c.First+seen, began)
			seen = k + 1
			mark(began, c.First+k+1)
			if finite && (next == len(drops) || drops[next] > k) {
				continue
			}
			count++
			next++
			if counted != began {
				counted = began
				episodes++
			}
		}
		began = periodStart(found[seen:], c.First+seen, began)
	}
	return count, episodes
}
