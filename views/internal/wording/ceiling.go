package wording

import (
	"mfq/analysis"
	"mfq/views/internal/document"
)

// unboundedNeed stands in for a range, which would suggest an upper bound.
var unboundedNeed = document.Statement{Long: "the true need may be far higher"}

// ceilingHides says whether a replay at the result's rate would show a full link as a healthy one.
func ceilingHides(r *analysis.Result) bool {
	return r.Verdict.Ceiling != nil && r.Verdict.Ceiling.Hides
}

// unseenWaits stands in for the waits and drops of such a replay.
func unseenWaits(r *analysis.Result) document.Statements {
	short := atRate(r) + "the waits and drops are unknown"
	return document.Statements{{Short: short, Long: short + ": they happened before the traffic was recorded"}}
}

// unseenBursts stands in for its bursts, which are only what the ceiling left of the real ones.
func unseenBursts(r *analysis.Result) document.Statement {
	short := "the ceiling has flattened the bursts"
	return document.Statement{Short: short, Long: "the ceiling of " + r.Units.Rate(r.Verdict.Ceiling.Rate) + " has flattened the bursts, so their true size is unknown", InDetails: true}
}
