package steady

import (
	"context"
	"math"

	"gonum.org/v1/gonum/interp"

	"mfq/analysis/sizing"
)

// FGN is fractional Gaussian noise, whose steady state is P[max_t (K_t − ct) > b].
type FGN struct {
	mean, sd, h float64
	normals     normals
}

// NewFGN takes the mean and sd of one slot. Estimates with one seed share their random
// numbers, so that they move smoothly with the parameters.
func NewFGN(mean, sd, h float64, seed uint64) FGN {
	return FGN{mean, sd, h, newNormals(seed, gridScales)}
}

// level is how many standard deviations K_t must exceed its mean by to fill the buffer.
func (g FGN) level(headroom, buffer, t float64) float64 {
	return (buffer/t + headroom) * math.Pow(t, 1-g.h) / g.sd
}

func (g FGN) criticalScale(headroom, buffer float64) float64 {
	return min(1e300, buffer*g.h/(headroom*(1-g.h)))
}

// depth is the least level over whole t. The tail is a slowly varying multiple of its chance.
func (g FGN) depth(headroom, buffer float64) float64 {
	t := max(1, math.Floor(g.criticalScale(headroom, buffer)))
	return min(g.level(headroom, buffer, t), g.level(headroom, buffer, t+1))
}

// bufferAt inverts depth.
func (g FGN) bufferAt(headroom, depth float64) float64 {
	t := max(1, math.Floor(math.Pow(depth*g.sd*g.h/headroom, 1/(1-g.h))))
	filled := func(t float64) float64 { return depth*g.sd*math.Pow(t, g.h) - headroom*t }
	return max(0, filled(t), filled(t+1))
}

// deepest is the depth beyond which a chance is too small to sample.
const deepest = 30

// A Profile is the tail as a function of depth. It changes little with the parameters, so
// one that was sampled for a similar queue gives a preview at no cost.
type Profile struct {
	first, last         float64
	logP, relativeError interp.Predictor
}

// profileDepths are counted from the depth of an empty buffer.
var profileDepths = []float64{0, 0.02, 0.06, 0.15, 0.3, 0.5, 0.8, 1.2, 1.7, 2.3, 3, 3.8, 4.7, 5.7, 6.8, 8, 10}

// Profile samples the whole tail at a service rate above the mean.
func (g FGN) Profile(ctx context.Context, service float64) (Profile, error) {
	headroom := service - g.mean
	var depths, logs, errs []float64
	for _, extra := range profileDepths {
		depth := g.depth(headroom, 0) + extra
		buffer := g.bufferAt(headroom, depth)
		if depth > deepest || !(buffer/headroom < 1e250) || ctx.Err() != nil {
			break
		}
		p, relative := g.union(headroom, buffer)
		depths, logs, errs = append(depths, depth), append(logs, math.Log(p)), append(errs, relative)
	}
	if len(depths) < 3 {
		return Profile{}, ctx.Err()
	}
	for i := len(logs) - 2; i >= 0; i-- {
		logs[i] = max(logs[i], logs[i+1])
	}
	var curve interp.FritschButland // keeps the curve monotone
	var band interp.PiecewiseLinear
	_, _ = curve.Fit(depths, logs), band.Fit(depths, errs) // they always return nil
	return Profile{depths[0], depths[len(depths)-1], &curve, &band}, ctx.Err()
}

func (p Profile) at(depth float64) (chance, relativeError float64) {
	if p.logP == nil {
		return survival(depth), 0
	}
	known := max(p.first, min(p.last, depth))
	return min(1, math.Exp(p.logP.Predict(known))/survival(known)*survival(depth)), p.relativeError.Predict(known)
}

// Tail reads a profile at a service rate above the mean.
func (g FGN) Tail(p Profile, service float64) *Tail {
	headroom := service - g.mean
	t := &Tail{Reach: math.MaxFloat64,
		At: func(buffer float64) float64 {
			chance, _ := p.at(g.depth(headroom, buffer))
			return chance
		},
		Band: func(buffer float64) (low, high float64) {
			chance, relative := p.at(g.depth(headroom, buffer))
			return spread(chance, 1.96*relative)
		}}
	const step = 0.02
	for depth, from := g.depth(headroom, 0), 0.0; depth < deepest; depth += step { // E Q = ∫ P[Q > b] db
		chance, _ := p.at(depth + step/2)
		to := g.bufferAt(headroom, depth+step)
		if !(to < math.MaxFloat64) {
			t.MeanAtLeast = chance > 1e-30
			break
		}
		t.Mean, from = t.Mean+chance*(to-from), to
	}
	return t
}

// Solve meets a target. It solves with a fixed multiple of the likeliest scale's chance,
// samples that multiple at the answer, and repeats.
func (g FGN) Solve(ctx context.Context, target sizing.Target) (sizing.Answer, error) {
	solve := func(multiple float64) (sizing.Answer, error) {
		return sizing.Solve(func(service, buffer float64) float64 {
			if service <= g.mean {
				return 1
			}
			return min(1, multiple*survival(g.depth(service-g.mean, buffer)))
		}, g.mean, target)
	}
	multiple, relative := 3.0, 0.0
	a, err := solve(multiple)
	for round := 0; round < 4 && err == nil && ctx.Err() == nil; round++ {
		headroom, before := a.Service-g.mean, multiple
		depth := g.depth(headroom, a.Buffer)
		if !(headroom > 0 && depth < deepest) {
			break
		}
		multiple, relative = g.union(headroom, a.Buffer)
		multiple /= survival(depth)
		a, err = solve(multiple)
		if math.Abs(multiple/before-1) < 0.02 {
			break
		}
	}
	if err != nil {
		return a, err
	}
	low, _ := solve(multiple / math.Exp(1.645*relative))
	high, _ := solve(multiple * math.Exp(1.645*relative))
	a.Low, a.High = low.Low, max(a.High, high.High)
	return a, ctx.Err()
}
