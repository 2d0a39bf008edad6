package fifo

import "mfq/internal/histogram"

// Levels gives, for each share, exactly the least b such that at most that share of arrivals find more.
func (r *Replay) Levels(shares ...float64) []float64 {
	const parts = 2
	return r.found.Exact(shares, parts, func(part int, pass *histogram.Pass) {
		reader := r.log.Reader()
		for at := part; at < len(r.stretches); at += parts {
			if s := r.stretches[at]; pass.Wants(s.highest) {
				found, _ := r.rerun(reader, s)
				pass.See(found, s.highest)
			}
		}
	})
}

// Above is the share of arrivals that find more than b, interpolated within a bin. It is
// for plots; Overflows is exact.
func (r *Replay) Above(b float64) float64 { return r.found.Above(b) }
