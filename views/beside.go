package views

import (
	"cmp"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views/plot"
)

// beside gives the lines of another result, for the axes of f and in the given look.
func (s Scene) beside(p panel, f *plot.Figure, other *analysis.Result, look plot.Curve) (curves []plot.Curve) {
	if p.unpinned || f.Empty != "" || other.Units.Work != s.Units.Work {
		return nil
	}
	old := p.figure(Scene{Result: other, imposed: &[2]plot.Axis{f.X, f.Y}})
	if s.Pinned = other; p.pinned != nil {
		old.Curves = p.pinned(s, f, old)
	}
	for _, c := range old.Curves {
		if len(c.Y) > 0 && c.Shape != plot.Dotted && c.Shape != plot.Points {
			look.X, look.Y, look.Shape, look.Tentative = c.X, c.Y, c.Shape, c.Tentative
			curves = append(curves, look)
			look.Name, look.ShortName = "", "" // one entry in the legend stands for all
		}
	}
	return curves
}

// differences says in words what another result has that this one has not.
func (s Scene) differences(other *analysis.Result) string {
	var parts []string
	changes := s.Scenario.Changes(other.Scenario)
	otherTrace := !slices.Equal(s.Scenario.Traces, other.Scenario.Traces)
	for _, change := range changes {
		name, value, assigns := strings.Cut(change, "=")
		// How another trace is read, and the model fitted to it, go without saying.
		implied := otherTrace && (name == "model" && s.Spec.Model == other.Spec.Model || slices.ContainsFunc(analysis.Settings,
			func(t analysis.Setting) bool { return t.Name == name && t.Group == analysis.InputGroup }))
		if !assigns || implied {
			continue
		}
		for _, part := range s.difference(other, name, value) {
			if part = sample.Printable(part); !slices.Contains(parts, part) {
				parts = append(parts, part)
			}
		}
	}
	if parts == nil && s.Trace != nil && other.Trace != nil && s.Trace.Stats != other.Trace.Stats {
		return "earlier traffic"
	}
	return cmp.Or(strings.Join(parts, ", "), "the same settings")
}

// difference is nil if the setting is written otherwise but comes to the same.
func (s Scene) difference(other *analysis.Result, name, value string) []string {
	then := other.Scenario
	unlike := func(describe func(*analysis.Result) string) []string {
		if text := describe(other); text != describe(s.Result) {
			return []string{text}
		}
		return nil
	}
	switch name {
	case "trace":
		if other.Trace == nil {
			return []string{"no trace"}
		} else if s.Trace != nil && s.Trace.Series.Name == other.Trace.Series.Name {
			return then.Traces
		}
		return []string{other.Trace.Series.Name}
	case "load", "rate":
		if s.Units.Rate(s.Service) == other.Units.Rate(other.Service) {
			return nil
		}
		return []string{Scene{Result: other}.link()}
	case "model":
		return s.modelDifference(other)
	case "without", "pace":
		return s.cureDifference(other)
	case "slot":
		return unlike(func(r *analysis.Result) string { return "slot " + r.Units.Time(1) })
	case "buffer":
		return unlike(func(r *analysis.Result) string { return "buffer " + r.Target.Buffer.Describe(r.Units) })
	case "prob", "loss":
		return unlike(func(r *analysis.Result) string {
			return map[bool]string{false: "P ", true: "loss "}[r.Target.Loss] + analysis.Probability(r.Target.Prob)
		})
	case "seed":
		return unlike(func(r *analysis.Result) string { return "seed " + analysis.Count(int64(r.Scenario.RandomSeed())) })
	case "grow":
		return unlike(func(r *analysis.Result) string { return "grow ×" + analysis.Number(cmp.Or(r.Scenario.Grow, 1)) })
	case "copies":
		return unlike(func(r *analysis.Result) string { return "copies " + analysis.Count(int64(max(1, r.Scenario.Copies))) })
	case "shuffle":
		if then.Shuffle == 0 {
			return []string{"not shuffled"}
		}
		return []string{"shuffled in blocks of " + other.Units.Time(float64(then.Shuffle))}
	}
	if value == "" {
		return []string{"no --" + name}
	}
	return []string{name + " " + value}
}

func (s Scene) modelDifference(other *analysis.Result) (parts []string) {
	if s.Spec.Model != other.Spec.Model || other.Spec.Model == nil {
		return []string{"model " + other.Scenario.Spec().Model.Name}
	}
	for _, p := range other.Spec.Model.Params {
		given := s.Scenario.Spec().Has(p.Name) || other.Scenario.Spec().Has(p.Name)
		if then := analysis.Number(other.Spec.Get(p.Name)); given && then != analysis.Number(s.Spec.Get(p.Name)) {
			parts = append(parts, p.Name+"="+then)
		}
	}
	return parts
}

func (s Scene) cureDifference(other *analysis.Result) []string {
	parts, now, then := s.curedSince(other), s.Scenario.Input, other.Scenario.Input
	for _, pattern := range then.Without {
		if !slices.Contains(now.Without, pattern) {
			parts = append(parts, "without "+pattern)
		}
	}
	for _, pace := range then.Pace {
		if !slices.Contains(now.Pace, pace) {
			parts = append(parts, "paced "+pace)
		}
	}
	return parts
}

// curedSince names the traffic that another result still has, or has unpaced.
func (s Scene) curedSince(other *analysis.Result) (parts []string) {
	now, then := s.Scenario.Input, other.Scenario.Input
	for _, pattern := range now.Without {
		if !slices.Contains(then.Without, pattern) {
			parts = append(parts, "with "+pattern)
		}
	}
	for _, pace := range now.Pace {
		pattern := pace[:max(0, strings.LastIndexByte(pace, '@'))]
		if !slices.ContainsFunc(then.Pace, func(old string) bool { return strings.HasPrefix(old, pattern+"@") }) {
			parts = append(parts, pattern+" unpaced")
		}
	}
	return parts
}
