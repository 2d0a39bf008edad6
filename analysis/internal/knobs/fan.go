package knobs

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/internal/notation"
)

// fanReach is how far a fan spreads to each side, as a share of the slider.
const fanReach = 0.2

// Fan is s as a family: a knob's value, and one to each side.
func Fan(s study.Scenario, k Knob, r *study.Result) (study.Scenario, error) {
	steps := cmp.Or(map[string]int{"rate": 15, "each": 15, "buffer": 4, "limit": 4, "slot": 3, "shuffle": 4}[k.Name], 1)
	if k.Section == "Model" && !k.Choice || s.IsKendall() && (k.Name == "lambda" || k.Name == "mu") {
		steps = 10
	}
	below, here, above := k.Turn(-steps), k.Turn(0), k.Turn(steps)
	at := k.Position
	if k.Slide != nil {
		below, above = k.Slide(max(at-fanReach, at/2)), k.Slide(min(at+fanReach, (1+at)/2))
	}
	switch {
	case k.Name == "model":
		here.Model = s.Spec()
	case k.Name == "slot" && r.Units.Slot > 0 && below.Input.Slot != above.Input.Slot:
		here = study.With(here, "slot", notation.Flag(cmp.Or(s.Input.Slot, r.Units.Slot)))
	}
	name, value := varied(k, here, below, above)
	var values []string
	for _, sc := range []study.Scenario{below, here, above} {
		if value != nil && !slices.Contains(values, value(sc)) {
			values = append(values, value(sc))
		}
	}
	if len(values) < 2 || k.Enter == nil {
		return s, fmt.Errorf("%q cannot be fanned out; select another setting", k.Label)
	}
	return here.Varying(name, values...), nil
}

// varied finds what a knob changes, by its name in --vary, and how to read its value. That is nil if there is no one such thing.
func varied(k Knob, here, below, above study.Scenario) (string, func(study.Scenario) string) {
	isNamed := func(name string) func(study.Setting) bool {
		return func(t study.Setting) bool { return t.Name == name }
	}
	if name := k.Name; k.Section == "Model" && here.Spec().Takes(name) {
		if slices.ContainsFunc(study.Settings, isNamed(name)) {
			name = study.ModelPrefix + name
		}
		return name, func(s study.Scenario) string { return units.Exact(s.Model.Get(k.Name)) }
	}
	for _, change := range slices.Concat(here.Changes(above), here.Changes(below)) {
		name, _, _ := strings.Cut(change, "=")
		if at := slices.IndexFunc(study.Settings, isNamed(name)); at >= 0 && !study.Settings[at].Repeats {
			return name, func(s study.Scenario) string { return strings.Join(study.Settings[at].Values(s), "") }
		}
	}
	return "", nil
}
