// Package study holds the question and the answer: the Scenario with its settings, and the Result.
// What only the other packages of analysis need is a function, since a method would be public.
package study

import (
	"cmp"
	"time"

	"mfq/analysis/internal/units"
	"mfq/model"
	"mfq/sample"
)

// A Scenario holds every setting. The zero value of each field means its default.
// Edits replace a slice and never change one, so a copy is safe to keep.
type Scenario struct {
	Traces []string
	Input  sample.Options

	Iface, Direction string
	Duration         time.Duration

	Load    float64
	Rate    units.Rate
	Buffers []units.Buffer // the first is the target and the cursor
	Prob    float64
	Loss    float64 // if set, the target is this share of work lost, not Prob
	Per     string  // what Prob and Loss are shares of: "arrival" or "slot"
	Method  string

	Servers    int
	Each       units.Rate // of one server
	Discipline string
	Classes    []string // patterns, in order of priority

	Senders  string // "replay" or "tcp"
	RTT      time.Duration
	Slowdown float64 // if set, the target is that transfers take at most this many times as long

	Grow    float64
	Copies  int
	Shuffle int // block length in slots

	Model       model.Spec
	Slots, Runs int
	Seed        uint64
	SeedSet     bool // so that seed 0 can be told from the default

	ScaleLo, ScaleHi int
	Moments          string
	QueueAt          string

	View, Plot, Axes, Style string
	Curves                  []string
	ZoomFrom, ZoomTo        int // slots in view in the Trace view
	// ZoomStart and ZoomEnd are the same as times, which can be finer than a slot. They count if ZoomTo is 0.
	ZoomStart, ZoomEnd time.Duration
	Burst              int // the selected one of Result.Bursts, from 1

	Title string   // of an exported or printed figure, in place of its own
	Omit  []string // the parts that figures leave out

	Pin  []string // the Changes that give the scenario drawn faintly beside this one
	Hold []Hold

	Vary    string // NAME=VALUES, which makes the scenario a family of Members
	Measure string // what a sweep draws
}

// Views are the explorer's views, in the order of their keys.
var Views = []string{"overview", "trace", "moments", "scaling", "tails", "fit", "size", "learn"}

// The choices for Scenario.Axes and Scenario.Style; the first is the default.
var (
	TailAxes = []string{"log-log", "semi-log", "weibull"}
	Styles   = []string{"braille", "line", "ascii"}
)

const (
	DefaultLoad = 0.5
	defaultProb = 1e-3
)

// Spec is the chosen model, with only the parameters that the user has set.
func (s Scenario) Spec() model.Spec {
	if s.Model.Model == nil {
		return model.Spec{Model: model.All[0]}
	}
	return s.Model
}

// ViewName is the explorer's current view.
func (s Scenario) ViewName() string { return cmp.Or(s.View, Views[0]) }

// RandomSeed is the seed of the first simulated run.
func (s Scenario) RandomSeed() uint64 {
	if s.SeedSet {
		return s.Seed
	}
	return 1
}

// TargetProb is the probability, or the share of work lost, to size for.
func TargetProb(s Scenario) float64 {
	if TargetSlowdown(s) > 0 {
		return cmp.Or(s.Prob, SlowShare)
	}
	return cmp.Or(s.Loss, s.Prob, defaultProb)
}

// OrExample opens the built-in example when neither a trace nor a model is named.
func (s Scenario) OrExample() Scenario {
	if len(s.Traces) == 0 && s.Iface == "" && s.Model.Model == nil {
		s.Traces = []string{"sample:" + sample.Examples()[0].Name}
	}
	return s
}

const MaxCopies = 1000
