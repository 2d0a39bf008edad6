package analysis

import (
	"mfq/analysis/internal/knobs"
	"mfq/analysis/internal/study"
	"mfq/model"
)

type (
	// A Scenario holds every setting. The zero value of each field means its default.
	Scenario = study.Scenario
	// A Setting is one field of the Scenario as text.
	Setting = study.Setting
	// A Group is a family of settings; a command takes the groups that it uses.
	Group = study.Group
	// A Method is a formula for the queue's tail.
	Method = study.Method
	// A Member is one scenario of a family.
	Member = study.Member
	// A Knob is one line of the sidebar: a setting that keys can turn.
	Knob = knobs.Knob
)

// The groups of settings.
const (
	InputGroup   = study.InputGroup
	LiveGroup    = study.LiveGroup
	QueueGroup   = study.QueueGroup
	WhatIfGroup  = study.WhatIfGroup
	ModelGroup   = study.ModelGroup
	ScalingGroup = study.ScalingGroup
	PlotGroup    = study.PlotGroup
	FigureGroup  = study.FigureGroup
	ScreenGroup  = study.ScreenGroup
	CompareGroup = study.CompareGroup
	FamilyGroup  = study.FamilyGroup
	SweepGroup   = study.SweepGroup
)

// The curves that come from running a queue.
const (
	Replay    = study.Replay
	Simulated = study.Simulated
	Steady    = study.Steady
)

var (
	// Settings lists every setting, in the order of the manual.
	Settings = study.Settings
	// Methods lists the tail formulas, the most trusted first.
	Methods = study.Methods
	// Views are the explorer's views, in the order of their keys.
	Views = study.Views
	// TailAxes are the choices for Scenario.Axes; the first is the default.
	TailAxes = study.TailAxes
	// Styles are the choices for Scenario.Style; the first is the default.
	Styles = study.Styles
	// Measures are the choices for Scenario.Measure; the first is the default.
	Measures = study.Measures
)

// Knobs lists the sidebar for s. It takes what s leaves open, such as a fitted
// parameter or the rate at a load, from r, which may be a few key presses older.
func Knobs(s Scenario, r *Result) []Knob { return knobs.Knobs(s, r) }

// Fan is s as a family: a knob's value, and one to each side. It fails for a knob that cannot be varied.
func Fan(s Scenario, k Knob, r *Result) (Scenario, error) { return knobs.Fan(s, k, r) }

// KnobNames lists the sidebar's lines for a scenario, without analysing it.
func KnobNames(s Scenario) []string { return knobs.KnobNames(s) }

// Cycle is the choice some steps on from the current one, wrapping round. An unknown
// current choice counts as the first.
func Cycle(choices []string, current string, steps int) string {
	return knobs.Cycle(choices, current, steps)
}

// Tuned is a complete spec without what must go on following the trace or the load:
// the mean, λ and a cascade's depth, unless given sets them.
func Tuned(complete, given model.Spec) model.Spec { return study.Tuned(complete, given) }
