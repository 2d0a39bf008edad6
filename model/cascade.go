package model

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
)

// A multiplier is the law of the share r that a cascade gives to one half. It is
// symmetric about ½ (Gao and Rubin, §3).
type multiplier struct {
	table      func() *halfTable
	logMoment  func(q float64) float64 // ln E r^q
	leastOrder float64                 // E r^q is infinite from here down
}

// newCascade declares a conservative cascade, for which
// E K_t^q = (m·2^N)^q (E r^q)^(N − log₂ t) and τ₀(q) = −log₂ E r^q.
func newCascade(name, summary string, law func(Spec) multiplier, params ...Param) *Model {
	params = append(params, meanParam(1),
		levelsParam(17, "times each lump of work is split; if left out, one lump spans the run, or with a trace most often a quarter of it"))
	return &Model{Name: name, Summary: summary, Formula: "cascade", Params: params, build: func(s Spec, slots int) *Process {
		levels := int(s.Or("levels", float64(LevelsFor(slots))).Get("levels"))
		return buildCascade(law(s), s.Get("mean"), levels)
	}}
}

func buildCascade(law multiplier, mean float64, levels int) *Process {
	mass, logSquare := math.Ldexp(mean, levels), law.logMoment(2)
	variances := make([]float64, levels+1)
	for j := range variances {
		scaleMean := math.Ldexp(mean, j)
		variances[j] = scaleMean * scaleMean * max(0, math.Expm1(float64(levels-j)*(logSquare+2*math.Ln2)))
	}
	table := sync.OnceValue(law.table)
	return &Process{
		Mean: mean,
		Cost: treeCost,
		Facts: []Fact{
			{"H bound", fmt.Sprintf("≤ %.3f", -logSquare/(2*math.Ln2))},
			{"E r²", fmt.Sprintf("%.4f", math.Exp(logSquare))},
		},
		Variances:  variances,
		Cascade:    newCascadeLaw(table, levels),
		LeastOrder: law.leastOrder,
		LogMoments: func(q float64) []float64 {
			perSplit := law.logMoment(q)
			logs := make([]float64, levels+1)
			for j := range logs {
				logs[j] = q*math.Log(mass) + float64(levels-j)*perSplit
			}
			return logs
		},
		generate: func(ctx context.Context, out []float64, seed uint64) error {
			t := tree{levels: levels, root: func(uint64) float64 { return mass },
				tables: slices.Repeat([]*halfTable{table()}, levels)}
			if err := t.fill(ctx, out, seed); err != nil {
				return err
			}
			// A tree cut short is rescaled, so that every run has the mean asked for.
			cut := out[len(out)>>levels<<levels:]
			if scale := mean * float64(len(cut)) / floats.Sum(cut); scale < math.MaxFloat64 {
				floats.Scale(scale, cut)
			}
			return nil
		},
	}
}

// logMomentByQuadrature is ln E r^q for the density exp(logDensity(|r − ½|)).
func logMomentByQuadrature(logDensity func(offset float64) float64) func(q float64) float64 {
	offsets, weights := legendreNodes()
	var logR, logWeight []float64
	for i, offset := range offsets {
		w := math.Log(weights[i]) + logDensity(offset)
		logR = append(logR, math.Log(0.5-offset), math.Log(0.5+offset))
		logWeight = append(logWeight, w, w)
	}
	logTotal := floats.LogSumExp(logWeight)
	return func(q float64) float64 {
		terms := floats.AddScaledTo(make([]float64, len(logR)), logWeight, q, logR)
		return floats.LogSumExp(terms) - logTotal
	}
}

var legendreNodes = sync.OnceValues(func() (offsets, weights []float64) {
	offsets, weights = make([]float64, 96), make([]float64, 96)
	quad.Legendre{}.FixedLocations(offsets, weights, 0, 0.5)
	return offsets, weights
})

func shapeParam(kind string, lo, hi, def float64) Param {
	return Param{Name: "alpha", Symbol: "α", Min: lo, Max: hi, Step: 0.05, Log: true, Default: def,
		Meaning: kind + " multiplier shape: larger makes splits more even, traffic smoother"}
}
