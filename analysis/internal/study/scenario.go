// Package study holds the Scenario with its settings, and the Result with its Verdict.
// What only the other packages of analysis need is a function, since a method would be public.
package study

import (
	"cmp"
	"time"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/units"
	"mfq/internal/calendar"
	"mfq/internal/doubt"
	"mfq/internal/textbook"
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

	Load float64
	Rate units.Rate
	// Delay is the wait to keep under, and Limit what a finite queue holds.
	Delay, Limit units.Buffer
	Buffers      []units.Buffer // the first is the target and the cursor, unless there is a Delay
	Prob         float64
	Loss         float64 // if set, the target is this share of work lost, not Prob
	Per          string  // what Prob and Loss are shares of: "arrival" or "slot"
	Method       string

	Servers    int
	Each       units.Rate // of one server
	Discipline string
	Classes    []string      // patterns, in order of priority
	Patience   time.Duration // the mean time after which one who waits abandons

	Senders  string // "replay" or "tcp"
	RTT      time.Duration
	Slowdown float64 // if set, the target is that transfers take at most this many times as long

	Grow    float64
	Copies  int
	Shuffle int // block length in slots

	Model       model.Spec
	kendall     *textbook.Queue // where Model is model.Kendall
	Slots, Runs int
	Seed        uint64
	SeedSet     bool // so that seed 0 can be told from the default

	ScaleLo, ScaleHi int
	Moments          string
	Cycle            calendar.Choice // what to take out before H is estimated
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

	overruled doubt.List // what one flag has lost to another, until either is set again
}

// Views are the explorer's views, in the order of their keys.
var Views = []string{"overview", "trace", "moments", "scaling", "tails", "fit", "size", "learn", "watch"}

// The choices for Scenario.Axes and Scenario.Style; the first is the default.
var (
	TailAxes = []string{"log-log", "semi-log", "weibull"}
	Styles   = []string{"braille", "line", "ascii"}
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

// Given is what a scenario says about the question.
func Given(s Scenario) question.Given {
	return question.Given{Load: s.Load, Rate: s.Rate, Each: s.Each, Servers: s.Servers, Timed: s.Input.ServiceCol != "",
		Discipline: s.Discipline, Classes: s.Classes, Patience: s.Patience, Senders: s.Senders, RTT: s.RTT,
		Delay: s.Delay, Limit: s.Limit, Buffers: s.Buffers, Prob: s.Prob, Loss: s.Loss, Slowdown: s.Slowdown, Per: s.Per, Method: s.Method,
		Overruled: s.overruled}
}

// FixesRate says whether the scenario gives the service rate, in one way or another.
func (s Scenario) FixesRate() bool { return Given(s).FixesRate() }

// ModelsSenders says whether the senders slow down as TCP does. A slowdown asks for that unless replay is named.
func (s Scenario) ModelsSenders() bool { return Given(s).ModelsSenders() }

// OrExample opens the built-in example when neither a trace nor a model is named.
func (s Scenario) OrExample() Scenario {
	if len(s.Traces) == 0 && s.Iface == "" && s.Model.Model == nil {
		s.Traces = []string{"sample:" + sample.Examples()[0].Name}
	}
	return s
}

const MaxCopies = 1000
