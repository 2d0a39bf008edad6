package lindley

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
)

// Each step of the recursion waits for the one before, which leaves a core mostly
// idle. So a replay cuts x into lanes and runs four at once on each core, all as if
// they started empty. A lane is then wrong only until the true queue first empties
// in it, and that stretch is redone.
const (
	lanes = 4
	// Replays shorter than this are not worth a second core.
	splitSlots = 1 << 17
	blockSlots = 512
)

// A tally is one core's histograms, one for each lane.
type tally struct {
	counts     [lanes][binCount]uint32
	ends, work [lanes]float64
	longest    [lanes]float64 // in the latest block
}

var tallies = sync.Pool{New: func() any { return new(tally) }}

// run replays the lanes of a width that start at a slot, and describes the blocks of each in turn.
func (t *tally) run(d *Distribution, x []float64, first, width int, blocks []block) {
	*t = tally{}
	each := len(blocks) / lanes
	for i := range each {
		from, before := i*blockSlots, t.ends
		to := min(width, from+blockSlots)
		t.advance(d, x[first+from:], width, to-from)
		for lane := range lanes {
			start := first + lane*width
			blocks[lane*each+i] = block{start + from, start + to, before[lane], t.longest[lane]}
		}
	}
}

// advancePortable takes n more slots of each lane. The lanes are width apart in x.
func (t *tally) advancePortable(d *Distribution, x []float64, width, n int) {
	a, b, c, e := x[:n], x[width:][:n], x[2*width:][:n], x[3*width:][:n]
	service, bins := d.service, d.lengths.Bins
	qa, qb, qc, qe := t.ends[0], t.ends[1], t.ends[2], t.ends[3]
	var la, lb, lc, le uint64 // lengths are in the order of their bits
	for k := range a {
		qa, qb, qc, qe = maskedStep(qa, a[k]-service), maskedStep(qb, b[k]-service), maskedStep(qc, c[k]-service), maskedStep(qe, e[k]-service)
		t.counts[0][bins.Of(qa)]++
		t.counts[1][bins.Of(qb)]++
		t.counts[2][bins.Of(qc)]++
		t.counts[3][bins.Of(qe)]++
		la, lb, lc, le = max(la, math.Float64bits(qa)), max(lb, math.Float64bits(qb)), max(lc, math.Float64bits(qc)), max(le, math.Float64bits(qe))
	}
	for lane, slots := range [...][]float64{a, b, c, e} {
		for _, work := range slots {
			t.work[lane] += work
		}
	}
	t.ends = [lanes]float64{qa, qb, qc, qe}
	t.longest = [lanes]float64{math.Float64frombits(la), math.Float64frombits(lb), math.Float64frombits(lc), math.Float64frombits(le)}
}

// correct changes the counts and blocks of a lane that in truth starts with q queued. It returns
// the true queue at the lane's end, which is end if the two have met by then.
func (d *Distribution) correct(x []float64, lane []block, q, end float64) float64 {
	counts, bins := d.lengths.AtLeast, d.lengths.Bins
	for i := range lane {
		b := &lane[i]
		wrong := b.before
		if q == wrong {
			return end
		}
		b.before = q
		for _, work := range x[b.from:b.to] {
			wrong = step(wrong, work-d.service)
			q = step(q, work-d.service)
			if q > b.peak {
				b.peak = q
			}
			counts[bins.Of(wrong)]--
			counts[bins.Of(q)]++
		}
	}
	return q
}

// Replay runs x through the queue, starting empty.
func Replay(x []float64, service float64) *Distribution {
	d := newDistribution(len(x), service)
	parts := make([]*tally, min(2, 1+len(x)/splitSlots))
	width := len(x) / (lanes * len(parts))
	each := (width + blockSlots - 1) / blockSlots
	d.blocks = make([]block, len(parts)*lanes*each+1) // the last has the slots that are left over
	var wg sync.WaitGroup
	for i := range parts {
		parts[i] = tallies.Get().(*tally)
		defer tallies.Put(parts[i])
		run := func() { parts[i].run(d, x, i*lanes*width, width, d.blocks[i*lanes*each:][:lanes*each]) }
		if i+1 < len(parts) {
			wg.Go(run)
		} else {
			run()
		}
	}
	wg.Wait()

	counts, q, rest := d.lengths.AtLeast, 0.0, d.blocks
	for _, t := range parts {
		d.work += floats.Sum(t.work[:])
		for bin := range binCount {
			counts[bin] += int(t.counts[0][bin] + t.counts[1][bin] + t.counts[2][bin] + t.counts[3][bin])
		}
		for _, end := range t.ends {
			q, rest = d.correct(x, rest[:each], q, end), rest[each:]
		}
	}
	last := &rest[0]
	*last = block{from: len(parts) * lanes * width, to: len(x), before: q}
	for _, work := range x[last.from:] {
		q = maskedStep(q, work-service)
		d.lengths.Add(q)
		last.peak = max(last.peak, q)
		d.work += work
	}
	for _, b := range d.blocks {
		if b.peak > d.lengths.Highest {
			d.lengths.Highest = b.peak
		}
	}
	d.finish()
	return d
}
