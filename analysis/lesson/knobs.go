package lesson

import (
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/analysis/internal/study"
	"mfq/internal/textbook"
)

// settingOf names the setting behind a knob, where neither its name nor its label does.
var settingOf = map[string]string{"prob": "loss", "fit-from": "scales", "fit-to": "scales"}

// Knobs keeps the sidebar's lines that the step is about: the one that it selects, and those
// that its experiment changes. With none, it keeps the first, which is the load or λ.
func (s Step) Knobs(all []analysis.Knob) []analysis.Knob {
	settings, params := s.changedSettings(), s.changedParams()
	kept := slices.DeleteFunc(slices.Clone(all), func(k analysis.Knob) bool {
		switch {
		case k.Name == s.Knob:
			return false
		case k.Section == "Model" && !k.Choice:
			return !params[k.Name]
		case s.Scenario.IsKendall() && params[k.Name]:
			return false
		}
		return !settings[k.Name] && !settings[k.Label] && !settings[settingOf[k.Name]]
	})
	if len(kept) == 0 {
		return all[:min(1, len(all))]
	}
	return kept
}

func (s Step) changedSettings() map[string]bool {
	changed := map[string]bool{}
	for _, change := range s.Scenario.Changes(s.After) {
		name, _, _ := strings.Cut(change, "=")
		changed[name] = true
	}
	changed["model"] = s.Scenario.Spec().Model != s.After.Spec().Model
	return changed
}

// changedParams includes those that the learner is told to try by their Greek letter.
func (s Step) changedParams() map[string]bool {
	if s.Scenario.IsKendall() && s.After.IsKendall() {
		return changedInQueue(study.Kendall(s.Scenario), study.Kendall(s.After))
	}
	changed := map[string]bool{}
	before, after := s.Scenario.Spec(), s.After.Spec()
	for _, p := range after.Model.Params {
		wasGiven := before.Model == after.Model && before.Has(p.Name)
		differs := wasGiven != after.Has(p.Name) || wasGiven && before.Get(p.Name) != after.Get(p.Name)
		changed[p.Name] = differs || p.Symbol != p.Name && strings.Contains(s.Try, p.Symbol)
	}
	return changed
}

func changedInQueue(before, after textbook.Queue) map[string]bool {
	changed, was := map[string]bool{}, parameters(before)
	for name, v := range parameters(after) {
		changed[name] = v != was[name]
	}
	changed["lambda"] = changed["lambda"] || !slices.Equal(before.Lambdas, after.Lambdas)
	changed["mu"] = changed["mu"] || !slices.Equal(before.Mus, after.Mus)
	return changed
}
