package queue

import (
	"math"
	"sync"
)

// Each step of the recursion waits for the one before, which leaves a core mostly
// idle. So a replay cuts x into lanes and runs four at once on each core, all as if
// they started empty. A lane is then wrong only until the true queue first empties
// in it, and that stretch is redone.
const (
	lanes = 4
	// Replays shorter than this are not worth a second core.
	splitSlots = 1 << 17
)

// A tally is one core's histograms, one for each lane.
type tally struct {
	counts  [lanes][binCount]uint32
	ends    [lanes]float64
	longest float64
}

var tallies = sync.Pool{New: func() any { return new(tally) }}

func (t *tally) runPortable(d *Distribution, x []float64) {
	*t = tally{}
	n := len(x) / lanes
	a, b, c, e := x[:n], x[n:][:n], x[2*n:][:n], x[3*n:][:n]
	service, floor := d.service, d.floor
	var qa, qb, qc, qe, longest float64
	for k := range a {
		qa, qb, qc, qe = step(qa, a[k]-service), step(qb, b[k]-service), step(qc, c[k]-service), step(qe, e[k]-service)
		t.counts[0][binOf(qa, floor)]++
		t.counts[1][binOf(qb, floor)]++
		t.counts[2][binOf(qc, floor)]++
		t.counts[3][binOf(qe, floor)]++
		if qa > longest || qb > longest || qc > longest || qe > longest {
			longest = max(qa, qb, qc, qe)
		}
	}
	t.ends, t.longest = [lanes]float64{qa, qb, qc, qe}, longest
}

// mend corrects the counts of a lane that in truth starts with q queued. It returns
// the true queue at the lane's end, which is end if the two have met by then.
func (d *Distribution) mend(counts []uint32, lane []float64, q, end float64) float64 {
	var wrong float64
	for _, work := range lane {
		if q == 0 {
			return end
		}
		if wrong += work - d.service; wrong < 0 {
			wrong = 0
		}
		if q += work - d.service; q < 0 {
			q = 0
		}
		counts[d.bin(wrong)]--
		counts[d.bin(q)]++
		if q > d.Longest {
			d.Longest = q
		}
	}
	return q
}

// Replay runs x through the queue, starting empty.
func Replay(x []float64, service float64) *Distribution {
	d := newDistribution(len(x), service)
	parts := make([]*tally, 1+oneIf(len(x) >= splitSlots))
	width := len(x) / (lanes * len(parts))
	var wg sync.WaitGroup
	for i := range parts {
		parts[i] = tallies.Get().(*tally)
		defer tallies.Put(parts[i])
		if run := func() { parts[i].run(d, x[i*lanes*width:][:lanes*width]) }; i+1 < len(parts) {
			wg.Go(run)
		} else {
			run()
		}
	}
	wg.Wait()

	counts, q := d.atLeast, 0.0
	for _, t := range parts {
		d.Longest = math.Max(d.Longest, t.longest)
		for bin := range binCount {
			counts[bin] += t.counts[0][bin] + t.counts[1][bin] + t.counts[2][bin] + t.counts[3][bin]
		}
		for _, end := range t.ends {
			q, x = d.mend(counts, x[:width], q, end), x[width:]
		}
	}
	for _, work := range x {
		q = step(q, work-service)
		counts[d.bin(q)]++
		d.Longest = math.Max(d.Longest, q)
	}
	d.accumulate()
	return d
}
