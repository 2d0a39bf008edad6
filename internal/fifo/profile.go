package fifo

import "sort"

// Profile is the highest backlog between each pair of neighbouring edges, which are rising
// times in nanoseconds. It starts from the saved state before the first edge, and does not
// rerun a stretch that lies between two edges.
func (r *Replay) Profile(edges []int64) []float64 {
	highest, reader, q := make([]float64, len(edges)-1), r.log.Reader(), r.serverAt(stretch{})
	column, latest := -1, min(r.log.First, edges[0])
	// reach moves to the column that holds a time. Each one on the way starts with what is left of the backlog.
	reach := func(at int64) {
		for column < len(highest) && edges[column+1] <= at {
			column++
			if column < len(highest) {
				highest[column] = max(0, q.backlog-q.drain*float64(edges[column]-latest))
			}
		}
	}
	before := max(0, r.log.Search(edges[0])-1)
	for _, s := range r.stretches[sort.Search(len(r.stretches), func(k int) bool { return r.stretches[k].to > before }):] {
		first, last := r.log.Span(s.from)
		reach(first)
		if column == len(highest) {
			break
		}
		if column >= 0 && last < edges[column+1] {
			highest[column], q.backlog, latest = max(highest[column], s.highest), s.exit, last
			continue
		}
		times := reader.Times(s.from, s.to)
		found, sizes := r.rerun(reader, s)
		for k, at := range times {
			if column < len(highest) && at >= edges[column+1] {
				reach(at)
			}
			q.backlog = found[k] + sizes[k]
			latest = at
			if column >= 0 && column < len(highest) {
				highest[column] = max(highest[column], q.backlog)
			}
		}
	}
	reach(edges[len(edges)-1])
	return highest
}
