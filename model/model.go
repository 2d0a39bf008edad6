// Package model holds the traffic models. Each declares its parameters once and
// builds a Process: a generator with the closed forms that the model has.
package model

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// MaxSlots is the longest run a model generates.
const MaxSlots = 1 << 24

// A Model is a family of traffic processes.
type Model struct {
	Name    string
	Summary string
	Formula string // the tail formula made for this model
	Params  []Param
	// Profiled models also take a variance for each time scale; see Spec.Profile.
	Profiled bool
	build    func(s Spec, slots int) *Process
}

// All lists the models that need no trace, in the order the explorer steps through them.
var All = []*Model{
	cascadePD, cascadeExp, cascadeGauss, cascadeBeta, mwm, wig, fgn, hoo, mginf, onoff, poisson, gg,
}

// Named lists every model that has a name: All, and then Measured.
func Named() []*Model { return slices.Concat(All, []*Model{Measured}) }

// Lookup finds a model by name.
func Lookup(name string) (*Model, error) {
	var names []string
	for _, m := range Named() {
		if strings.EqualFold(m.Name, name) {
			return m, nil
		}
		names = append(names, m.Name)
	}
	return nil, fmt.Errorf("unknown model %q; choose one of %s", name, strings.Join(names, ", "))
}

// Param finds one of the model's parameters by name, in any case.
func (m *Model) Param(name string) (Param, bool) {
	for _, p := range m.Params {
		if strings.EqualFold(p.Name, name) {
			return p, true
		}
	}
	return Param{}, false
}

// A Process is a model with every parameter settled. Closed forms that the model
// lacks are left at their zero value.
type Process struct {
	Mean  float64 // work per slot
	Facts []Fact

	// LogMoments gives ln E|K_t|^q for t = 1, 2, 4, …: of K_t − mt if Centred.
	LogMoments func(q float64) []float64
	Centred    bool
	// LeastOrder is the q, zero or below, above which LogMoments holds.
	LeastOrder float64
	// Variances holds Var K_t for t = 1, 2, 4, ….
	Variances []float64
	// Hurst is set where Var K_t grows as t^2H by construction.
	Hurst float64
	// Cascade is set for the cascades that have one law for r.
	Cascade *Cascade
	// Flows is set for the models made of connections.
	Flows *Flows
	// OnOff is set for Markov on-off sources.
	OnOff *OnOff
	// Renewal is set for the models that make single arrivals.
	Renewal *Renewal
	// ItemSize is the work in one arrival, for a model of discrete arrivals.
	ItemSize float64
	// Cost is roughly how many nanoseconds one slot takes to generate.
	Cost float64

	generate func(ctx context.Context, out []float64, seed uint64) error
}

// A Fact is something that follows from the parameters, ready to show.
type Fact struct{ Name, Value string }

// Fill writes one run into out. The run depends only on the parameters, the
// length and the seed, and a small change of a parameter changes it little.
func (p *Process) Fill(ctx context.Context, out []float64, seed uint64) error {
	if len(out) == 0 {
		return nil
	}
	return p.generate(ctx, out, mix(seed))
}
