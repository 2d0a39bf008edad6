package wording

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/sample"
)

// Link gives the load and the rate.
func Link(r *analysis.Result) string {
	return fmt.Sprintf("load %s at %s", analysis.Number(r.Load), Capacity(r, r.Service))
}

// Differences says in words what the other result has that r has not.
func Differences(r, other *analysis.Result) string {
	var parts []string
	changes := r.Scenario.Changes(other.Scenario)
	otherTrace := !slices.Equal(r.Scenario.Traces, other.Scenario.Traces)
	for _, change := range changes {
		name, value, assigns := strings.Cut(change, "=")
		// How another trace is read, and the model fitted to it, go without saying.
		implied := otherTrace && (name == "model" && r.Spec.Model == other.Spec.Model || slices.ContainsFunc(analysis.Settings,
			func(t analysis.Setting) bool { return t.Name == name && t.Group == analysis.InputGroup }))
		if !assigns || implied {
			continue
		}
		for _, part := range difference(r, other, name, value) {
			part = sample.Printable(part)
			if !slices.Contains(parts, part) {
				parts = append(parts, part)
			}
		}
	}
	if parts == nil && r.Trace != nil && other.Trace != nil && r.Trace.Stats != other.Trace.Stats {
		return "earlier traffic"
	}
	return cmp.Or(strings.Join(parts, ", "), "the same settings")
}

// difference is nil if the setting is written otherwise but comes to the same.
func difference(r, other *analysis.Result, name, value string) []string {
	then := other.Scenario
	unlike := func(describe func(*analysis.Result) string) []string {
		if text := describe(other); text != describe(r) {
			return []string{text}
		}
		return nil
	}
	switch name {
	case "trace":
		if other.Trace == nil {
			return []string{"no trace"}
		} else if r.Trace != nil && r.Trace.Series.Name == other.Trace.Series.Name {
			return then.Traces
		}
		return []string{other.Trace.Series.Name}
	case "load", "rate":
		if r.Units.Rate(r.Service) == other.Units.Rate(other.Service) {
			return nil
		}
		return []string{Link(other)}
	case "model":
		return modelDifference(r, other)
	case "without", "pace":
		return cureDifference(r, other)
	case "slot":
		return unlike(func(r *analysis.Result) string { return "slot " + r.Units.Time(1) })
	case "buffer", "delay":
		return unlike(func(r *analysis.Result) string { return name + " " + r.Target.Buffer.Describe(r.Units) })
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

func modelDifference(r, other *analysis.Result) (parts []string) {
	if other.Scenario.IsKendall() {
		q := other.Course.Queue
		return slices.DeleteFunc(append([]string{q.Name()}, strings.Split(CourseInputs(q), " · ")...), func(part string) bool {
			return r.Course != nil && (part == r.Course.Queue.Name() || slices.Contains(strings.Split(CourseInputs(r.Course.Queue), " · "), part))
		})
	}
	if r.Spec.Model != other.Spec.Model || other.Spec.Model == nil {
		return []string{"model " + other.Scenario.Spec().Model.Name}
	}
	for _, p := range other.Spec.Model.Params {
		given := r.Scenario.Spec().Has(p.Name) || other.Scenario.Spec().Has(p.Name)
		if then := analysis.Number(other.Spec.Get(p.Name)); given && then != analysis.Number(r.Spec.Get(p.Name)) {
			parts = append(parts, p.Name+"="+then)
		}
	}
	return parts
}

func cureDifference(r, other *analysis.Result) []string {
	parts, now, then := CuredSince(r, other), r.Scenario.Input, other.Scenario.Input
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

// CuredSince names the traffic that another result still has, or has unpaced.
func CuredSince(r, other *analysis.Result) (parts []string) {
	now, then := r.Scenario.Input, other.Scenario.Input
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
