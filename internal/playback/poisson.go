package playback

import (
	"cmp"
	"fmt"

	"mfq/analysis"
)

const poissonName = "poisson"

// IsPoisson says whether some traffic of a result is the Poisson model's.
func IsPoisson(r *analysis.Result, source *analysis.Source) bool {
	return source != nil && source.IsModel && r.Spec.Model != nil && r.Spec.Model.Name == poissonName
}

// isPoissonBeside says whether a pin is there for its Poisson model, which the result lacks.
func isPoissonBeside(r, pinned *analysis.Result) bool {
	return pinned != nil && IsPoisson(pinned, pinned.Model) && !IsPoisson(r, r.Model)
}

// ShowsPoisson says whether the second lane is Poisson traffic.
func (p *Player) ShowsPoisson() bool {
	return p.Fluid != nil && len(p.Fluid.Lanes) > 1 && IsPoisson(p.pinned, p.Fluid.Lanes[1].Source)
}

// PoissonPin is the changes, as --pin takes them, that give Poisson traffic of a result's mean; nil if it has no such twin.
// An arrival is as large as the trace's mean one. Failing that, it is a full packet or one unit, and at most a slot's mean work.
func PoissonPin(r *analysis.Result) []string {
	mean := meanOf(r)
	if r.Course != nil || !(mean > 0) || IsPoisson(r, r.Model) {
		return nil
	}
	size := min(mean, cmp.Or(map[string]float64{"bytes": 1500, "bits": 12000}[r.Units.Work], 1))
	if r.Trace != nil && r.Trace.Series.ItemSize > 0 {
		size = r.Trace.Series.ItemSize
	}
	return []string{fmt.Sprintf("model=%s:mean=%.6g,size=%.4g", poissonName, mean, size)}
}
