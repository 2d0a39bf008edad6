// Package analysis turns a Scenario, which holds every setting, into a Result. The
// explorer and the commands get their numbers from the same call, Engine.Analyse.
//
// The package is a front: the work is done in its internal packages.
package analysis

import (
	"context"

	"mfq/analysis/internal/engine"
	"mfq/analysis/internal/study"
	"mfq/model"
	"mfq/sample"
)

type (
	// An Engine remembers each stage of the last analysis, so that the next reruns only
	// what has changed. The zero value is ready, and calls take turns.
	Engine = engine.Engine
	// A Family analyses the members of a scenario that varies, a few at a time.
	Family = engine.Family
	// A Request is a scenario, the trace that it names, and how much to work out.
	Request = study.Request
	// Wants names the parts of a Result that are worked out only on request.
	Wants = study.Wants
	// An Effort says how long Engine.Analyse may take.
	Effort = study.Effort
)

// The explorer climbs through the efforts; the commands ask for Final.
const (
	Glance   = study.Glance
	Full     = study.Full
	Complete = study.Complete
	Survey   = study.Survey
	Final    = study.Final
)

// Size answers the one question of the size command: the buffer if the scenario gives a rate or a load
// and no target, and otherwise the capacity. The Result holds the target, the units and the Verdict.
func Size(ctx context.Context, req Request) (*Result, error) { return engine.Size(ctx, req) }

// Check answers the check command. The Result holds the target, the units and the Verdict, which judges the scenario's rate.
func Check(ctx context.Context, req Request) (*Result, error) { return engine.Check(ctx, req) }

// DefaultBursts is how many bursts are listed unless the Request says otherwise.
const DefaultBursts = study.DefaultBursts

// FindBursts answers the bursts command. The Result holds the rate, the target, the units,
// the subject's series and Bursts. With Wants.Cure it also has the Verdict, and any Cure.
func FindBursts(ctx context.Context, req Request) (*Result, error) {
	return engine.FindBursts(ctx, req)
}

// QuotedFlag writes a flag and its value for a shell.
func QuotedFlag(name, value string) string { return Scenario{}.Command("--"+name, value) }

// FitModel fits the parameters that spec leaves out, and reports the share done.
func FitModel(ctx context.Context, spec model.Spec, trace *sample.Series, progress func(float64)) (Fit, error) {
	return engine.FitModel(ctx, spec, trace, 0, progress)
}

// FitModelAt is FitModel at one more load than the usual 0.3, 0.5 and 0.7.
func FitModelAt(ctx context.Context, spec model.Spec, trace *sample.Series, load float64, progress func(float64)) (Fit, error) {
	return engine.FitModel(ctx, spec, trace, load, progress)
}

// RankModels fits every model, and returns the best first. Last, and unranked, comes model.Measured.
func RankModels(ctx context.Context, trace *sample.Series, progress func(float64)) ([]Fit, error) {
	return engine.RankModels(ctx, trace, progress, func(Fit) {})
}

// RankModelsWith is RankModels, and hands over each fit as it is finished, before ties are known.
func RankModelsWith(ctx context.Context, trace *sample.Series, progress func(float64), finished func(Fit)) ([]Fit, error) {
	return engine.RankModels(ctx, trace, progress, finished)
}

// Synthesise returns one run of the scenario's model, and a scenario that makes the
// same run, without a trace unless the model resamples it. With a trace, what the model leaves out is fitted to it.
func Synthesise(ctx context.Context, sc Scenario, trace *sample.Series, progress func(float64)) (*sample.Series, Scenario, error) {
	return engine.Synthesise(ctx, sc, trace, progress)
}

// Opening is the scenario that the explorer starts on, where the user has set no rate. A trace
// of packets opens on its interface's speed, or else on a round rate near what it needs.
func Opening(ctx context.Context, sc Scenario, trace *sample.Series) Scenario {
	return engine.Opening(ctx, sc, trace)
}

// A Hold fixes the ends of one figure's axes.
type Hold = study.Hold
