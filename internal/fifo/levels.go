package fifo

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/floats"

	"mfq/internal/arrivals"
	"mfq/internal/histogram"
	"mfq/internal/ranking"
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

// ScanTail replays a log without keeping the replay. It adds each V to highest, and counts those above buffer.
func ScanTail(ctx context.Context, l *arrivals.Log, rate, buffer float64, highest *ranking.Highest) (late int, err error) {
	q := server{drain: perNanosecond(rate)}
	for c := range l.Reader().Chunks(0, l.Len()) {
		found, most := q.admit(c)
		if most > buffer {
			late += countAbove(found, buffer*slack)
		}
		for k := 0; k < len(found) && most > highest.Floor; k++ {
			highest.Add(found[k])
		}
		if ctx.Err() != nil {
			break
		}
	}
	return late, cmp.Or(ctx.Err(), l.Err())
}
