package steady

import (
	"context"
	"math"

	"mfq/analysis/sizing"
	"mfq/internal/histogram"
	"mfq/internal/lindley"
)

// buffers gives the least buffer that meets a target at one service rate, between those by
// the two edges of the band.
func (t *Tail) buffers(mean, service float64, target sizing.Target) (least [3]float64, err error) {
	target.Service = service
	for i, at := range []func(float64) float64{
		func(b float64) float64 { low, _ := t.Band(b); return low },
		t.At,
		func(b float64) float64 { _, high := t.Band(b); return high },
	} {
		a, err := sizing.Solve(func(_, b float64) float64 { return at(b) }, mean, target)
		if err != nil {
			return least, err
		}
		least[i] = a.Buffer
	}
	return [3]float64{min(least[0], least[1]), least[1], max(least[1], least[2])}, nil
}

// limit says why a buffer that was solved for is only a lower bound, if it is.
func (t *Tail) limit(buffer, prob float64) string {
	if buffer > t.Reach || prob*float64(t.Slots) < lindley.LongRunEpisodes {
		return t.Limit
	}
	return ""
}

// Buffer meets a target that asks for a buffer at the tail's own service rate. If the answer
// is only a lower bound, limit says why.
func (t *Tail) Buffer(mean float64, target sizing.Target) (a sizing.Answer, limit string, err error) {
	b, err := t.buffers(mean, target.Service, target)
	for i := range b { // up to a bin's edge, since a queue of whole items holds all of a bin there
		b[i] = histogram.RoundUp(b[i]*(1-1e-7), lindley.LongRunBits)
	}
	return sizing.Answer{Service: target.Service, Low: b[0], Buffer: b[1], High: b[2]}, t.limit(b[1], target.Prob), err
}

// A Ladder is one stream's tail at rising service rates, which answers any target for a capacity.
type Ladder struct {
	mean      float64
	headrooms []float64 // service rates less the mean
	tails     []*Tail
}

// Ladder spans the rates from just above the mean to twice the given peak.
func (s Stream) Ladder(ctx context.Context, slots int, peak float64) (l *Ladder, err error) {
	const rungs = 28
	l = &Ladder{mean: s.Mean}
	top := 2 * max(peak-s.Mean, s.Mean/1e6)
	bottom := min(s.Mean/100, top/1000)
	services := make([]float64, rungs)
	for i := range services {
		l.headrooms = append(l.headrooms, bottom*math.Pow(top/bottom, float64(i)/(rungs-1)))
		services[i] = s.Mean + l.headrooms[i]
	}
	l.tails, err = s.Tails(ctx, slots, services...)
	return l, err
}

// Capacity meets a target that asks for one. If the answer is only a lower bound, limit says why.
func (l *Ladder) Capacity(target sizing.Target) (a sizing.Answer, limit string, err error) {
	allowed := func(headroom float64) float64 {
		if target.Delay > 0 {
			return target.Delay * (l.mean + headroom)
		}
		return target.Buffer
	}
	var found, before [3]float64
	for rung, headroom := range l.headrooms {
		needs, err := l.tails[rung].buffers(l.mean, l.mean+headroom, target)
		if err != nil {
			return a, "", err
		}
		for i, need := range needs {
			if found[i] > 0 || need > allowed(headroom) {
				continue
			}
			found[i] = headroom
			if rung > 0 {
				// The buffer plus the headroom rate is nearly a power of that rate. And each
				// unit of rate saves at least a unit of buffer.
				lower := l.headrooms[rung-1]
				over, under := math.Log((before[i]+lower)/(allowed(lower)+lower)), math.Log((need+headroom)/(allowed(headroom)+headroom))
				found[i] = min(lower*math.Pow(headroom/lower, over/(over-under)), lower+before[i]-allowed(lower))
			}
			if i == 1 {
				limit = l.tails[rung].limit(need, target.Prob)
			}
		}
		before = needs
		if found[2] > 0 {
			break
		}
	}
	for i := range found {
		if !(found[i] > 0) {
			found[i] = l.headrooms[len(l.headrooms)-1]
			if i == 1 {
				limit = "rare slots hold more than twice the peak of a run"
			}
		}
	}
	return sizing.Answer{Service: l.mean + found[1], Buffer: allowed(found[1]),
		Low: l.mean + min(found[0], found[1]), High: l.mean + max(found[1], found[2])}, limit, nil
}
