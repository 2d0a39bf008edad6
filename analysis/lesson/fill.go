package lesson

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"mfq/analysis"
)

var placeholder = regexp.MustCompile(`\{([^{}:]+)(?::([^{}]*))?\}`)

// quantities are the live numbers that a text can show, as {name} or {name:argument}.
// Each returns "" while it has no value.
var quantities = map[string]func(r *analysis.Result, argument string) string{
	"load":   func(r *analysis.Result, _ string) string { return analysis.Number(r.Load) },
	"slot":   func(r *analysis.Result, _ string) string { return r.Units.Time(1) },
	"mean":   func(r *analysis.Result, _ string) string { return r.Units.Rate(r.Load * r.Service) },
	"buffer": func(r *analysis.Result, _ string) string { return r.Target.Buffer.Describe(r.Units) },
	"p": func(r *analysis.Result, key string) string {
		if c := r.Curve(key); c != nil && c.Err == nil {
			return analysis.Probability(c.AtTarget)
		}
		return ""
	},
	"delay": func(r *analysis.Result, _ string) string {
		if q := r.Subject().Queue; q.OK() {
			return r.Units.Time(q.Value.Percentiles[0] / r.Service)
		}
		return ""
	},
	"hurst": func(r *analysis.Result, _ string) string {
		if h := r.Subject().Hurst; h.OK() {
			return fmt.Sprintf("%.2f", h.Value.H)
		}
		return ""
	},
	"capacity": func(r *analysis.Result, _ string) string {
		if r.Need.OK() {
			return r.Units.Rate(r.Need.Value.Service)
		}
		return ""
	},
	"headroom": func(r *analysis.Result, _ string) string {
		if r.Need.OK() {
			return analysis.Number(r.Need.Value.Service / (r.Load * r.Service))
		}
		return ""
	},
	"cause": func(r *analysis.Result, _ string) string {
		switch b := r.Bursts.Value; {
		case !r.Bursts.OK():
			return ""
		case len(b.List) == 0 || b.List[0].Cause == nil:
			return "no single sender"
		default:
			return b.List[0].Cause.Words
		}
	},
	"param": func(r *analysis.Result, name string) string {
		if r.Spec.Takes(name) {
			return analysis.Number(r.Spec.Get(name))
		}
		return ""
	},
	"fact": func(r *analysis.Result, name string) string {
		for _, fact := range r.Facts {
			if fact.Name == name {
				return fact.Value
			}
		}
		return ""
	},
}

func checkPlaceholders(text string) error {
	for _, match := range placeholder.FindAllStringSubmatch(text, -1) {
		if quantities[match[1]] == nil {
			return fmt.Errorf("unknown number %s; a text can show %s", match[0], strings.Join(slices.Sorted(maps.Keys(quantities)), ", "))
		}
		if match[1] == "p" {
			if err := new(analysis.Scenario).Set("curves", match[2]); err != nil {
				return err
			}
		}
	}
	return nil
}

// Fill puts the result's numbers into a step's text, and … where there is none yet.
func Fill(text string, r *analysis.Result) string {
	return placeholder.ReplaceAllStringFunc(text, func(match string) string {
		parts := placeholder.FindStringSubmatch(match)
		if value := quantities[parts[1]](r, parts[2]); value != "" {
			return value
		}
		return "…"
	})
}
