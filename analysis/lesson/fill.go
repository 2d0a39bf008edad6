package lesson

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"mfq/analysis"
	"mfq/analysis/internal/study"
)

var placeholder = regexp.MustCompile(`\{([^{}:]+)(?::([^{}]*))?\}`)

// A quantity is something that a text can show, as {name} or {name:argument}.
type quantity struct {
	// value is NaN while there is none. A quantity that is only words has no such function.
	value func(r *analysis.Result, argument string) float64
	kind  kind
	// words, unless they are empty, are shown in place of the value.
	words func(r *analysis.Result, argument string) string
}

func known(ok bool, value func() float64) float64 {
	if !ok {
		return math.NaN()
	}
	return value()
}

func mean(r *analysis.Result, _ string) float64 { return r.Load * r.Service }

// capacity is the need, or what the named method advises.
func capacity(r *analysis.Result, method string) float64 {
	if method == "" {
		return known(r.Need.OK(), func() float64 { return r.Need.Value.Service })
	}
	if r.Size.OK() {
		for _, a := range r.Size.Value.Advice {
			if a.Method == method && a.OK() {
				return a.Value
			}
		}
	}
	return math.NaN()
}

// meanOf reads a mean over the arrivals: of them all, of the class with a given number, or by "theory".
func meanOf(measured func(*study.Arrivals) float64, formula func(*study.Textbook) analysis.Outcome[float64], isTime bool) func(*analysis.Result, string) float64 {
	return func(r *analysis.Result, which string) float64 {
		if which == study.TheoryCurve {
			return known(r.Model != nil && r.Model.Textbook != nil && formula(r.Model.Textbook).OK(), func() float64 { return formula(r.Model.Textbook).Value })
		}
		a := r.Subject().Arrivals.Value
		class, _ := strconv.Atoi(which)
		if a == nil || which != "" && (class < 1 || class > len(a.Classes)) {
			return math.NaN()
		}
		if which != "" {
			a = a.Classes[class-1]
		}
		if isTime {
			return measured(a) / cmp.Or(r.Units.Slot, time.Second).Seconds()
		}
		return measured(a)
	}
}

// delay is the 99th percentile wait: of the slots, or of the arrivals of the class with a given number.
func delay(r *analysis.Result, class string) float64 {
	if _, err := strconv.Atoi(class); err == nil {
		return meanOf(func(a *study.Arrivals) float64 { return a.Wait.P99 }, nil, true)(r, class)
	}
	q := r.Subject().Queue
	return known(q.OK(), func() float64 { return q.Value.Wait.P99 })
}

var quantities = map[string]quantity{
	"load":     {kind: plain, value: func(r *analysis.Result, _ string) float64 { return r.Load }},
	"slot":     {kind: duration, value: func(*analysis.Result, string) float64 { return 1 }},
	"mean":     {kind: rate, value: mean},
	"capacity": {kind: rate, value: capacity},
	"headroom": {kind: plain, value: func(r *analysis.Result, method string) float64 { return capacity(r, method) / mean(r, "") }},
	"buffer":   {words: func(r *analysis.Result, _ string) string { return r.Target.Buffer.Describe(r.Units) }},
	"p": {kind: probability, value: func(r *analysis.Result, key string) float64 {
		c := r.Curve(key)
		return known(c != nil && c.Err == nil, func() float64 { return c.AtTarget })
	}},
	"delay": {kind: duration, value: delay},
	"wait": {kind: duration, value: meanOf(
		func(a *study.Arrivals) float64 { return a.Wait.Mean }, func(b *study.Textbook) analysis.Outcome[float64] { return b.Wait }, true)},
	"response": {kind: duration, value: meanOf(
		func(a *study.Arrivals) float64 { return a.Response.Mean }, func(b *study.Textbook) analysis.Outcome[float64] { return b.Response }, true)},
	"present": {kind: plain, value: meanOf(
		func(a *study.Arrivals) float64 { return a.InSystem }, func(b *study.Textbook) analysis.Outcome[float64] { return b.InSystem }, false)},
	"waited": {kind: probability, value: meanOf(
		func(a *study.Arrivals) float64 { return a.Waited }, func(b *study.Textbook) analysis.Outcome[float64] { return b.Waited }, false)},
	"dropped": {kind: probability, value: meanOf(
		func(a *study.Arrivals) float64 { return a.AtTarget.Lost }, func(b *study.Textbook) analysis.Outcome[float64] { return b.AtTarget.Dropped }, false)},
	"hurst": {kind: plain, words: hurstWords, value: func(r *analysis.Result, _ string) float64 {
		h := r.Subject().Hurst
		return known(h.OK(), func() float64 { return max(0, min(1, h.Value.H)) })
	}},
	"param": {kind: plain, value: func(r *analysis.Result, name string) float64 {
		return known(r.Spec.Takes(name), func() float64 { return r.Spec.Get(name) })
	}},
	"lambda": parameter("lambda", courseRate),
	"mu":     parameter("mu", courseRate),
	"queue":  {words: queueName},
	"cause": {words: func(r *analysis.Result, _ string) string {
		switch b := r.Bursts.Value; {
		case !r.Bursts.OK():
			return ""
		case len(b.List) == 0 || b.List[0].Cause == nil:
			return "no single sender"
		default:
			return b.List[0].Cause.Words
		}
	}},
	"fact": {words: func(r *analysis.Result, name string) string {
		for _, fact := range r.Facts {
			if fact.Name == name {
				return fact.Value
			}
		}
		return ""
	}},
}

// hurstWords allows for an estimate that is no possible H, as a trend or a cycle can give.
func hurstWords(r *analysis.Result, _ string) string {
	switch h := r.Subject().Hurst; {
	case !h.OK():
		return ""
	case h.Value.H <= 0 || h.Value.H >= 1:
		return "out of range"
	default:
		return fmt.Sprintf("%.2f", h.Value.H)
	}
}

func named(name string) (quantity, bool) {
	if q, ok := quantities[name]; ok {
		return q, true
	}
	return figureNamed(name)
}

// quantityIn is what a placeholder means for one result. A textbook queue answers for itself where it can.
func quantityIn(r *analysis.Result, name, argument string) quantity {
	q, ok := named(name)
	_, isFigure := figureNamed(name)
	key, hasFigure := synonym(name, argument)
	switch {
	case !ok:
		return quantity{words: func(*analysis.Result, string) string { return "" }}
	case r.Course == nil || isFigure || name == "lambda" || name == "mu" || name == "queue":
		return q
	case !r.HasTraffic():
		return withoutTraffic(name, argument)
	case hasFigure:
		return fromCourse(q, key)
	}
	return q
}

func (q quantity) text(r *analysis.Result, argument string) string {
	if q.words != nil {
		return q.words(r, argument)
	}
	if v := q.value(r, argument); !math.IsNaN(v) {
		return q.kind.write(r, v)
	}
	return ""
}

// names lists what a text can show.
func names() []string {
	all := slices.Sorted(maps.Keys(quantities))
	for _, key := range slices.Sorted(maps.Keys(figureKinds)) {
		all = append(all, string(key))
	}
	return append(all, "p0", "p1", "…")
}

func checkPlaceholders(text string) error {
	for _, match := range placeholder.FindAllStringSubmatch(text, -1) {
		if _, ok := named(match[1]); !ok {
			return fmt.Errorf("unknown number %s; a text can show %s", match[0], strings.Join(names(), ", "))
		}
		if _, isFigure := figureNamed(match[1]); isFigure && match[2] != "" && match[2] != study.TheoryCurve {
			return fmt.Errorf("write %s as {%s} for the simulation, or {%[2]s:theory} for the formula", match[0], match[1])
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
		if value := quantityIn(r, parts[1], parts[2]).text(r, parts[2]); value != "" {
			return value
		}
		return "…"
	})
}
