package fifo

import (
	"gonum.org/v1/gonum/floats"

	"mfq/internal/histogram"
)

// Levels gives, for each share, exactly the least b such that at most that share of arrivals find more.
func (r *Replay) Levels(shares ...float64) []float64 {
	return r.exact(r.found, shares, func(found, _ []float64) []float64 { return found })
}

// ResponseLevels is Levels for V + s.
func (r *Replay) ResponseLevels(shares ...float64) []float64 {
	withOwn := func(found, sizes []float64) []float64 { return floats.AddTo(found, found, sizes[:len(found)]) }
	counts, reader := histogram.New(r.found.Bins), r.log.Reader()
	for _, s := range r.stretches {
		for _, v := range withOwn(r.rerun(reader, s)) {
			counts.Add(v)
		}
	}
	counts.Accumulate()
	return r.exact(counts, shares, withOwn)
}

func (r *Replay) exact(counts *histogram.Histogram, shares []float64, values func(found, sizes []float64) []float64) []float64 {
	const parts = 2
	return counts.Exact(shares, parts, func(part int, pass *histogram.Pass) {
		reader := r.log.Reader()
		for at := part; at < len(r.stretches); at += parts {
			if s := r.stretches[at]; pass.Wants(s.highest) {
				pass.See(values(r.rerun(reader, s)), s.highest)
			}
		}
	})
}

// Above is the share of arrivals that find more than b, interpolated within a bin. It is
// for plots; Overflows is exact.
func (r *Replay) Above(b float64) float64 { return r.found.Above(b) }
