package model

import (
	"context"
	"math"
)

// gg is the textbook's renewal traffic, with gamma gaps and gamma sizes.
var gg = &Model{
	Name:    "gg",
	Summary: "single arrivals with independent gaps and sizes, as in M/M/1 or M/G/1",
	Formula: "theory",
	Params: []Param{
		meanParam(1),
		workParam("size", "work", 1, "mean work in one arrival; mean/size of them come in a slot"),
		{Name: "ca", Symbol: "ca", Max: 5, Step: 0.1, Default: 1, Meaning: "sd of the gaps over their mean: 0 is regular (D), 1 is Poisson (M)"},
		{Name: "cs", Symbol: "cs", Max: 5, Step: 0.1, Default: 1, Meaning: "sd of the sizes over their mean: 0 is constant (D), 1 is exponential (M)"},
		{Name: "urgent", Symbol: "urgent", Max: 0.99, Step: 0.05, Detail: true, Meaning: "share of the arrivals that are in the first class"},
	},
	build: func(s Spec, _ int) *Process {
		mean, size := s.Get("mean"), s.Get("size")
		r := &Renewal{Rate: mean / size, Size: size, CA: s.Get("ca"), CS: s.Get("cs"), Urgent: s.Get("urgent")}
		r.walk = r.gammaWalk
		p := &Process{Mean: mean, ItemSize: size, Renewal: r, Cost: 2 + 20*r.Rate, generate: r.addUp}
		if r.Rate > mostAddedUp {
			p.Cost, p.generate = 10, r.drawSlots
		}
		return p
	},
}

// mostAddedUp is the most arrivals in a slot that are drawn one by one to find its work.
const mostAddedUp = 50

// A Renewal is single arrivals whose gaps and sizes are all independent.
type Renewal struct {
	Rate, Size float64 // arrivals in a slot, and their mean work
	CA, CS     float64 // the coefficients of variation of the gaps and of the sizes
	Urgent     float64 // the share that is in the first class

	walk func(slots int, seed uint64, visit visitor)
}

type visitor = func(at, size float64, urgent bool) bool

// Each visits in order, until visit returns false, the arrivals behind the run that Process.Fill
// makes from the same seed. Times are in slots.
func (r *Renewal) Each(slots int, seed uint64, visit func(at, size float64, urgent bool) bool) {
	r.walk(slots, mix(seed), visit)
}

func (r *Renewal) gammaWalk(slots int, seed uint64, visit visitor) {
	gap, size := gammaQuantile(r.CA), gammaQuantile(r.CS)
	gaps, sizes, classes := stream(seed).fork(0), stream(seed).fork(1), stream(seed).fork(2)
	meanGap := 1 / r.Rate
	elapsed := -uniform(stream(seed).at(3)) // in mean gaps; regular arrivals come at a random phase
	for i := 0; ; i++ {
		elapsed += gap(gaps.at(i))
		at := elapsed * meanGap
		if at >= float64(slots) {
			return
		}
		if at >= 0 && !visit(at, r.Size*size(sizes.at(i)), r.Urgent > 0 && uniform(classes.at(i)) < r.Urgent) {
			return
		}
	}
}

func (r *Renewal) addUp(ctx context.Context, out []float64, seed uint64) error {
	clear(out)
	count := 0
	r.walk(len(out), seed, func(at, size float64, _ bool) bool {
		out[int(at)] += size
		count++
		return count%(1<<16) != 0 || ctx.Err() == nil
	})
	return ctx.Err()
}

// drawSlots draws the work of many arrivals at once, with the variance that it has in the long run.
func (r *Renewal) drawSlots(ctx context.Context, out []float64, seed uint64) error {
	work := gammaQuantile(math.Hypot(r.CA, r.CS) / math.Sqrt(r.Rate))
	return inChunks(ctx, len(out), 4096, func(lo, hi int) {
		for k := lo; k < hi; k++ {
			out[k] = r.Rate * r.Size * work(stream(seed).at(k))
		}
	})
}

// gammaQuantile draws from the gamma law of mean 1 and the given coefficient of variation.
// That is the limit of a scaled Beta(a, b) as b grows.
func gammaQuantile(cv float64) func(bits uint64) float64 {
	if cv < 1e-3 {
		normal := normalTable()
		return func(bits uint64) float64 { return 1 + cv*normal.signed(bits) }
	}
	a := 1 / (cv * cv)
	b := 1e6 * max(1, a)
	halves := [2]*halfTable{betaTable(a, b), betaTable(b, a)}
	for i := range halves[0] {
		halves[0][i] *= (a + b) / a
		halves[1][i] = (1 - halves[1][i]) * (a + b) / a
	}
	return func(bits uint64) float64 { return halves[bits&1].lower(bits) }
}
