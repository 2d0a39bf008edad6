package model

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
)

// mwm is the multifractal wavelet model (Ribeiro et al., §3): a cascade with
// r ~ Beta(p_j, p_j) at scale j, where 4·E K_t² / E K_2t² = 1 + 1/(2p_j + 1).
var mwm = &Model{
	Name:     "mwm",
	Summary:  "multifractal wavelet model: a positive cascade with a chosen variance at each scale",
	Formula:  "msq-mwm",
	Params:   waveletParams,
	Profiled: true,
	build:    buildMWM,
}

var waveletParams = []Param{hurstParam, sdParam, meanParam(7),
	levelsParam(15, "depth of one tree: memory reaches 2^levels slots")}

// Beyond these shapes a beta multiplier is, in effect, all-or-nothing or constant.
const minShape, maxShape = 0.01, 1e7

// targetVariances is Var K_t for t = 1, 2, …, 2^levels.
func targetVariances(s Spec, levels int) []float64 {
	sd, h := s.Get("sd"), s.Get("H")
	variances := make([]float64, levels+1)
	for j := range variances {
		bend := 0.0
		if len(s.Profile) > 0 {
			bend = s.Profile[min(j, len(s.Profile)-1)]
		}
		variances[j] = sd * sd * math.Exp2(2*h*float64(j)+bend)
	}
	return variances
}

// RootCeiling is M, the top of the range of an MWM's root: twice the mean, or more
// where a symmetric beta law would have to pile up at both ends to vary enough.
func RootCeiling(mean, variance float64) float64 {
	return mean * max(2, 1+2*variance/(mean*mean))
}

// BetaShapes gives the beta law with this mean and variance (Ribeiro et al., eq. 36).
func BetaShapes(mean, variance float64) (a, b float64) {
	sum := mean*(1-mean)/variance - 1
	return mean * sum, (1 - mean) * sum
}

func buildMWM(s Spec, _ int) *Process {
	mean, levels := s.Get("mean"), int(s.Get("levels"))
	target := targetVariances(s, levels)
	square := func(j int) float64 { return math.Ldexp(mean*mean, 2*j) }

	// spread[j] is Var K_t / (E K_t)², as far as positive traffic can reach it.
	spread, shapes := make([]float64, levels+1), make([]float64, levels)
	spread[levels] = max(1/maxShape, min(1/(2*minShape), target[levels]/square(levels)))
	for j := levels - 1; j >= 0; j-- {
		gain := (target[j]/square(j) - spread[j+1]) / (1 + spread[j+1])
		shapes[j] = max(minShape, min(maxShape, (1/max(gain, 0)-1)/2))
		spread[j] = spread[j+1] + (1+spread[j+1])/(2*shapes[j]+1)
	}
	variances := make([]float64, levels+1)
	for j := range variances {
		variances[j] = spread[j] * square(j)
	}
	rootMean := math.Ldexp(mean, levels)
	ceiling := RootCeiling(rootMean, variances[levels])
	a, b := BetaShapes(rootMean/ceiling, variances[levels]/(ceiling*ceiling))

	grow := sync.OnceValue(func() tree {
		var low, high *halfTable
		both(func() { low = betaTable(a, b) }, func() { high = betaTable(b, a) })
		t := tree{levels: levels, root: func(bits uint64) float64 {
			if bits&1 == 0 {
				return ceiling * low.lower(bits)
			}
			return ceiling * (1 - high.lower(bits))
		}}
		t.tables = make([]*halfTable, levels)
		build := func(first int) func() {
			return func() {
				for j := first; j < levels; j += 2 {
					t.tables[j] = betaTable(shapes[j], shapes[j])
				}
			}
		}
		both(build(0), build(1))
		return t
	})
	process := &Process{
		Mean:       mean,
		Cost:       treeCost,
		Variances:  variances,
		LeastOrder: -min(a, slices.Min(shapes)),
		LogMoments: func(q float64) []float64 {
			logs := make([]float64, levels+1)
			logs[levels] = q*math.Log(ceiling) + betaLogMoment(a, b, q)
			for j := levels - 1; j >= 0; j-- {
				logs[j] = logs[j+1] + betaLogMoment(shapes[j], shapes[j], q)
			}
			return logs
		},
		generate: func(ctx context.Context, out []float64, seed uint64) error { return grow().fill(ctx, out, seed) },
	}
	if math.Abs(variances[0]/target[0]-1) > 0.02 {
		process.Facts = append(process.Facts, Fact{"sd reached", fmt.Sprintf("%.3g", math.Sqrt(variances[0]))})
	} else if s.Profile == nil {
		process.Hurst = s.Get("H")
	}
	return process
}
