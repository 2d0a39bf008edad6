package knobs

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/internal/discipline"
	"mfq/internal/notation"
	"mfq/internal/quantity"
	"mfq/internal/textbook"
	"mfq/model"
)

// kendallSections are the sidebar of a textbook queue.
func kendallSections(s study.Scenario, r *study.Result) []section {
	q := study.Kendall(s)
	perUnit, inUnit := "", ""
	if q.Unit != "" {
		perUnit, inUnit = "/"+q.Unit, " "+q.Unit
	}
	lambda := "the rate of arrivals"
	if q.Population > 0 {
		lambda += " from each of the population who is not in the system"
	} else if q.Batch > 1 {
		lambda = "the rate at which batches arrive"
	}
	rate := func(name, symbol, meaning string, v float64, list []float64) Knob {
		k := kendallKnob(s, name, symbol, meaning+"; type 12/h, a mean time such as 5min, or one for each state as in 3:2:1", notation.SI(v, "")+perUnit,
			func(steps int) string { return units.Exact(nudged(v, steps)) })
		if list != nil {
			k.Text = "by state"
			k.Turn = func(steps int) study.Scenario { return ifValid(s, name, scaled(list, steps)) }
		}
		return k
	}
	count := func(name, symbol, meaning string, n, least, first int) Knob {
		text := strconv.Itoa(n)
		if n <= 0 {
			text = "∞"
		}
		return kendallKnob(s, name, symbol, meaning, text, func(steps int) string {
			switch next := n + steps*max(1, n/50); {
			case n <= 0:
				return strconv.Itoa(first)
			case next < least:
				return strconv.Itoa(least)
			default:
				return strconv.Itoa(next)
			}
		})
	}
	fraction := func(name, meaning string, v, step, most float64) Knob {
		return kendallKnob(s, name, name, meaning, fixed(v), func(steps int) string {
			return units.Exact(model.Round(max(0, min(most, math.Round(v/step+float64(steps))*step)), 6))
		})
	}
	patience := kendallKnob(s, "patience", "patience", "the mean time after which one who waits gives up; type a time, or none", "∞",
		func(steps int) string { return units.Exact(nudged(cmp.Or(q.Patience, 1/q.Mu), steps)) })
	if q.Patience > 0 {
		patience.Text = notation.Number(q.Patience) + inUnit
		if unit, ok := quantity.SecondsIn(q.Unit); ok && q.Patience < 1 {
			patience.Text = notation.Seconds(q.Patience * unit)
		}
	}
	servers := count("k", "k servers", "the number of servers", q.Servers, 1, 10)
	if q.Servers == textbook.Infinite {
		servers = count("k", "k servers", "the number of servers", 0, 1, 10)
	}
	choices := study.KendallDisciplines
	if q.Urgent == 0 {
		choices = []string{"fifo", "ps"}
	}
	order := discipline.Named(s.Discipline)
	chosen := modelChoice(s, r)
	chosen.Text, chosen.Meaning = strings.Replace(q.Name(), "birth-and-death queue", "by state", 1), "the queue in Kendall's notation; Enter types another, as in M/M/3/10:lambda=30/h,mu=12/h"
	return []section{
		{"Arrivals", []Knob{
			rate("lambda", "λ", lambda, q.Lambda, q.Lambdas),
			count("N", "N sources", "the population that the arrivals come from; type a number, or none", q.Population, 1, max(5, 2*min(q.Servers, 1000))),
			fraction("ca", "the sd of the gaps over their mean: 0 is regular (D), 1 is Poisson (M)", q.CA, 0.1, 5),
			count("batch", "batch", "how many arrive together", max(1, q.Batch), 1, 1),
			fraction("urgent", "the share that is in the first class; order says how it is served", q.Urgent, 0.05, 0.95)}},
		{"Service", []Knob{
			rate("mu", "μ", "the rate of one server", q.Mu, q.Mus), servers,
			fraction("cs", "the sd of the service times over their mean: 0 is constant (D), 1 is exponential (M)", q.CS, 0.1, 5),
			choiceKnob(s, "discipline", "order", order.Name, order.Summary, choices)}},
		{"Room", []Knob{
			count("K", "K room", "how many the system holds, with those in service; type a number, or none", q.Room, q.Servers, min(q.Servers, 1000)+10),
			patience,
			fraction("balk", "the share that leave at once on finding every server busy", q.Balk, 0.05, 1)}},
		{"Target", kendallTargetKnobs(s)},
		{"Model", []Knob{chosen}},
	}
}

// kendallKnob turns one parameter of the notation; next gives its text some steps along.
func kendallKnob(s study.Scenario, name, label, meaning, text string, next func(steps int) string) Knob {
	return Knob{Name: name, Label: label, Meaning: meaning, Text: text, Position: -1,
		Turn:  func(steps int) study.Scenario { return ifValid(s, name, next(steps)) },
		Enter: func(text string) (study.Scenario, error) { return typed(s, name, text) }}
}

// asTime is the parameter that a knob takes a time for.
var asTime = map[string]string{"lambda": "gap", "mu": "service", "cs": "sd"}

var trailingUnit = regexp.MustCompile(`[\pL]+$`)

// typed takes a value as homework gives it. The first unit of time that is typed becomes the queue's.
func typed(s study.Scenario, name, text string) (study.Scenario, error) {
	if other, value, assigns := strings.Cut(text, "="); assigns {
		name, text = strings.TrimSpace(other), value
	}
	with, q := s, study.Kendall(s)
	if alone, err := textbook.Parse("M/M/1:service=1" + trailingUnit.FindString(text)); err == nil && alone.Unit != "" {
		q.Unit = cmp.Or(q.Unit, alone.Unit)
		with = study.WithKendall(s, q)
		if !strings.Contains(text, "/") {
			name = cmp.Or(asTime[name], name)
		}
	}
	changed, err := checked(with, name, text)
	if err != nil {
		return s, err
	}
	return changed, nil
}

// withRatesOf gives a bare notation, such as M/M/2/5, the rates of the queue before it.
func withRatesOf(s study.Scenario, text string) string {
	q := study.Kendall(s)
	if !s.IsKendall() || !textbook.IsNotation(text) || strings.Contains(text, ":") || q.Lambdas != nil || q.Mus != nil {
		return text
	}
	perUnit := strings.TrimSuffix("/"+q.Unit, "/")
	return text + ":lambda=" + units.Exact(q.Lambda) + perUnit + ",mu=" + units.Exact(q.Mu) + perUnit
}

// kendallTargetKnobs ask how many wait too long, and how many servers would keep that share down.
func kendallTargetKnobs(s study.Scenario) []Knob {
	q := study.Kendall(s)
	unit, hasUnit := quantity.SecondsIn(q.Unit)
	if !hasUnit {
		unit = 1
	}
	optional := func(name, label, meaning, text string, unset func(*study.Scenario), next func(steps int) string) Knob {
		return Knob{Name: name, Label: label, Meaning: meaning, Text: cmp.Or(text, "none"), Position: -1,
			Turn: func(steps int) study.Scenario { return study.With(s, name, next(steps)) },
			Enter: func(text string) (study.Scenario, error) {
				if text == "none" {
					cleared := s
					unset(&cleared)
					return cleared, nil
				}
				if v, err := strconv.ParseFloat(text, 64); err == nil && name == "delay" {
					text = units.Exact(v*unit) + "s"
				}
				return entering(s, name)(text)
			}}
	}
	share := func(name, label, meaning string, v, first float64, unset func(*study.Scenario)) Knob {
		return optional(name, label, meaning, map[bool]string{true: notation.Percent(v)}[v > 0], unset, func(steps int) string {
			if v == 0 {
				return units.Exact(first)
			}
			return units.Exact(nudged(v, steps))
		})
	}
	knobs := []Knob{optional("delay", "delay", "a wait to keep under, which gives the share that waits longer; type 20s, or none", s.Delay.String(),
		func(s *study.Scenario) { s.Delay, s.Prob = units.Buffer{}, 0 },
		func(steps int) string {
			if s.Delay.String() == "" {
				return units.Exact(model.Round(unit/q.Mu, 2)) + "s"
			}
			return units.Moved(s.Delay, 1, steps)
		})}
	if s.Delay.String() != "" {
		knobs = append(knobs, share("prob", "may be late", "the share that may wait longer, which gives the servers needed; type 20%, or none", s.Prob, 0.2, func(s *study.Scenario) { s.Prob = 0 }))
	}
	if q.Room > 0 && q.Population == 0 || q.Patience > 0 || q.Balk > 0 || s.Loss > 0 {
		knobs = append(knobs, share("loss", "may be lost", "the share that may go unserved, which gives the servers needed; type 1%, or none", s.Loss, 0.01, func(s *study.Scenario) { s.Loss = 0 }))
	}
	return knobs
}

func checked(s study.Scenario, name, text string) (study.Scenario, error) {
	changed, err := study.WithKendallParam(s, name, text)
	if err == nil {
		_, err = study.KendallQueue(changed)
	}
	if err != nil {
		return s, err
	}
	return changed, nil
}

// ifValid leaves a knob where it is if the next value makes no queue.
func ifValid(s study.Scenario, name, text string) study.Scenario {
	changed, _ := checked(s, name, text)
	return changed
}

// nudged steps through round numbers, each 1% to 5% from the last: 0.8, 0.82, … 1, 1.05, … 2, 2.1.
func nudged(v float64, steps int) float64 {
	for ; steps != 0; steps -= min(1, max(-1, steps)) {
		side := math.Copysign(1, float64(steps))
		next := v * (1 + side*1e-9)
		decade := math.Pow(10, math.Floor(math.Log10(next)))
		step := 0.2 * decade
		if next < 2*decade {
			step = 0.05 * decade
		} else if next < 5*decade {
			step = 0.1 * decade
		}
		v = model.Round((math.Floor(next/step)+max(0, side))*step, 6)
	}
	return v
}

// scaled writes a list of rates, each a twentieth higher for each step.
func scaled(rates []float64, steps int) string {
	texts := make([]string, len(rates))
	for i, rate := range rates {
		texts[i] = units.Exact(model.Round(rate*math.Pow(1.05, float64(steps)), 4))
	}
	return strings.Join(texts, ":")
}
