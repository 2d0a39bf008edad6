// Package knobs lists what the sidebar can turn, and by how much.
package knobs

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/internal/notation"
	"mfq/model"
	"mfq/sample"
)

// A Knob is one line of the sidebar: a setting that keys can turn.
type Knob struct {
	Name, Label string
	Section     string
	Text        string // the current value, as shown
	Meaning     string
	// Position is the slider's place from 0 to 1, or negative if there is no slider.
	Position float64
	Choice   bool

	// Turn gives the scenario some steps along, Slide with the slider at a place,
	// and Enter with a typed value. Slide is nil if there is no slider.
	Turn  func(steps int) study.Scenario
	Slide func(position float64) study.Scenario
	Enter func(text string) (study.Scenario, error)
}

func entering(s study.Scenario, name string) func(string) (study.Scenario, error) {
	return func(text string) (study.Scenario, error) {
		changed := s
		err := changed.Set(name, text)
		return changed, err
	}
}

// paramKnob turns a number; set gives the scenario for a new value.
func paramKnob(p model.Param, v float64, text string, set func(float64) study.Scenario) Knob {
	k := Knob{Name: p.Name, Label: cmp.Or(p.Symbol, p.Name), Text: text, Meaning: p.Meaning, Position: -1,
		Turn: func(steps int) study.Scenario { return set(p.Nudge(v, steps)) }}
	if !p.Log || p.Max/p.Min < 1e10 {
		k.Position = p.Position(v)
		k.Slide = func(position float64) study.Scenario { return set(p.Nudge(p.At(position), 0)) }
	}
	return k
}

func numberKnob(s study.Scenario, p model.Param, v float64, text string) Knob {
	k := paramKnob(p, v, text, func(v float64) study.Scenario { return study.With(s, p.Name, units.Exact(v)) })
	k.Enter = entering(s, p.Name)
	return k
}

func choiceKnob(s study.Scenario, name, label, current, meaning string, choices []string) Knob {
	return Knob{Name: name, Label: label, Text: current, Meaning: meaning, Position: -1, Choice: true, Enter: entering(s, name),
		Turn: func(steps int) study.Scenario {
			return study.With(s, name, Cycle(choices, current, max(-1, min(1, steps))))
		}}
}

// allowed keeps the choices of a setting that would not conflict with the other settings, or with the traffic.
func allowed(s study.Scenario, r *study.Result, name string, choices []string) []string {
	return slices.DeleteFunc(slices.Clone(choices), func(choice string) bool { return conflicts(study.With(s, name, choice), r) && !conflicts(s, r) })
}

func conflicts(s study.Scenario, r *study.Result) bool {
	_, err := study.Rephrased(s, r)
	return err != nil
}

// Cycle is the choice some steps on from the current one, wrapping round. An unknown
// current choice counts as the first.
func Cycle(choices []string, current string, steps int) string {
	n := len(choices)
	return choices[((max(0, slices.Index(choices, current))+steps)%n+n)%n]
}

// Knobs lists the sidebar for s. It takes what s leaves open, such as a fitted
// parameter or the rate at a load, from r, which may be a few key presses older.
func Knobs(s study.Scenario, r *study.Result) []Knob {
	var knobs []Knob
	for _, section := range sections(s, r) {
		for _, k := range section.knobs {
			k.Section = section.name
			knobs = append(knobs, k)
		}
	}
	return knobs
}

type section struct {
	name  string
	knobs []Knob
}

func sections(s study.Scenario, r *study.Result) []section {
	switch {
	case s.IsKendall():
		return kendallSections(s, r)
	case !r.HasTraffic(): // it is of the queue before
		return []section{{"Model", []Knob{modelChoice(s, r)}}}
	}
	return []section{
		{"Queue", slices.Concat(queueKnobs(s, r), sendersKnobs(s, r), inputKnobs(s, r))}, {"Servers", stationKnobs(s, r)}, {"Cure", cureKnobs(s, r)},
		{"Model", modelKnobs(s, r)}, {"Target", targetKnobs(s, r)}, {"What if", whatIfKnobs(s, r)}, {"Analysis", analysisKnobs(s, r)},
	}
}

// link is the load and the service rate that s gives to the traffic of r.
func link(s study.Scenario, r *study.Result) (load, service float64) {
	mean := r.Load * r.Service
	if perSlot, err := units.PerSlot(s.Rate, r.Units); s.Rate.IsSet() && err == nil {
		return mean / perSlot, perSlot
	}
	if study.Given(s).CountsServers() && r.Station.Each > 0 {
		return r.Load, r.Service
	}
	load = cmp.Or(s.Load, question.DefaultLoad)
	return load, mean / load
}

func queueKnobs(s study.Scenario, r *study.Result) []Knob {
	if study.Given(s).CountsServers() && r.Station.Each > 0 {
		return wholeServerKnobs(s, r)
	}
	load, service := link(s, r)
	loadParam := model.Param{Name: "load", Min: 0.01, Max: 0.99, Step: 0.01, Meaning: "mean rate over service rate"}
	rateParam := model.Param{Name: "rate", Min: 1e-12, Max: 1e18, Step: 0.023, Log: true, Meaning: "how fast the queue is served"}
	factor, unit := r.Units.RateScale()
	rate := paramKnob(rateParam, service*factor, r.Units.Rate(service), func(v float64) study.Scenario { return study.With(s, "rate", units.Typed(notation.SI(v, unit))) })
	rate.Enter = entering(s, "rate")
	return []Knob{numberKnob(s, loadParam, load, fixed(load)), rate}
}

// fixed keeps two decimals, so that a value does not jump about as it is turned.
func fixed(v float64) string {
	if text := strconv.FormatFloat(v, 'f', 2, 64); len(notation.Number(v)) <= len(text) && v < 100 {
		return text
	}
	return notation.Number(v)
}

// paramText writes a model's parameter in the unit in which it is typed.
func paramText(p model.Param, v float64, u units.Units) string {
	perSlot := units.Units{Work: u.Work}
	switch {
	case p.Unit == "work":
		return u.Amount(v)
	case p.Unit == "work/slot":
		return perSlot.Rate(v)
	case p.Unit == "1/slot":
		return notation.SI(v, "/slot")
	case p.Unit == "slots":
		return perSlot.Time(v)
	case p.Log || p.Whole:
		return notation.SI(v, "")
	}
	return fixed(v)
}

func modelKnobs(s study.Scenario, r *study.Result) []Knob {
	given := s.Spec()
	knobs := []Knob{modelChoice(s, r)}
	if given.Model != r.Spec.Model {
		return knobs
	}
	base := study.Tuned(r.Spec, given)
	for _, p := range given.Model.Params {
		if given.Has(p.Name) {
			base = base.With(p.Name, given.Get(p.Name))
		}
	}
	for _, p := range given.Model.Params {
		v := r.Spec.Get(p.Name)
		if base.Has(p.Name) {
			v = base.Get(p.Name)
		}
		set := func(to float64) study.Scenario {
			changed := s
			changed.Model = base
			if r.Trace == nil && movesMean(r.Spec, p, v) {
				changed = onThisLink(changed, r)
			}
			changed.Model = changed.Model.With(p.Name, to)
			return changed
		}
		k := paramKnob(p, v, paramText(p, v, r.Units), set)
		k.Enter = func(text string) (study.Scenario, error) {
			one, err := model.Parse(given.Model.Name + ":" + p.Name + "=" + strings.ReplaceAll(text, ",", ";"))
			if err != nil {
				return s, err
			}
			return set(one.Get(p.Name)), nil
		}
		knobs = append(knobs, k)
	}
	if given.Takes("lambda") {
		knobs = append(knobs, choiceKnob(s, "queue-at", "queue at", cmp.Or(s.QueueAt, "slots"),
			"sample the queue at every slot, or at the starts of activity periods as the hoo formula does", []string{"slots", "starts"}))
	}
	return knobs
}

// movesMean reports whether the model's mean rate depends on a parameter.
func movesMean(spec model.Spec, p model.Param, v float64) bool {
	mean := func(steps int) float64 { return spec.With(p.Name, p.Nudge(v, steps)).Build(2).Mean }
	return math.Abs(mean(1)-mean(-1)) > 1e-9*mean(0)
}

// onThisLink holds the rate, so that a change in the traffic moves the load.
func onThisLink(s study.Scenario, r *study.Result) study.Scenario {
	if r.Station.Each > 0 && !s.FixesRate() {
		s.Servers = r.Station.Servers
	} else if !s.Rate.IsSet() && r.Service > 0 && r.Station.Each == 0 {
		if spec := s.Spec(); r.Trace == nil && s.Load > 0 && spec.Takes("lambda") { // λ can no longer follow the load
			s.Model = spec.Or("lambda", model.Round(r.Spec.Get("lambda"), 6))
		}
		return study.With(s, "rate", units.Exact(model.Round(r.Service*r.Load/cmp.Or(s.Load, question.DefaultLoad), 6))+"/slot")
	}
	return s
}

func whatIfKnobs(s study.Scenario, r *study.Result) []Knob {
	grow, copies := cmp.Or(s.Grow, 1), max(1, s.Copies)
	shuffle := Knob{Name: "shuffle", Label: "shuffle", Text: "off", Position: -1, Enter: entering(s, "shuffle"),
		Meaning: "shuffle blocks of this length, which removes all memory longer than a block",
		Turn: func(steps int) study.Scenario {
			level := steps - 1
			if s.Shuffle > 0 {
				level = model.LevelsFor(2*s.Shuffle) - 1 + steps
			}
			return study.With(s, "shuffle", strconv.Itoa(int(math.Ldexp(1, min(24, level)))))
		}}
	if s.Shuffle > 0 {
		shuffle.Text = r.Units.Time(float64(s.Shuffle))
	}
	return []Knob{
		numberKnob(onThisLink(s, r), model.Param{Name: "grow", Min: 0.1, Max: 10, Step: 0.05, Log: true,
			Meaning: "multiply every slot's work; the rate holds, so the load moves"}, grow, "×"+notation.Number(grow)),
		numberKnob(s, model.Param{Name: "copies", Min: 1, Max: study.MaxCopies, Step: 0.25, Log: true, Whole: true,
			Meaning: "independent copies of the traffic that share the link"}, float64(copies), strconv.Itoa(copies)),
		shuffle,
	}
}

// KnobNames lists the sidebar's lines for a scenario, without analysing it.
func KnobNames(s study.Scenario) (names []string) {
	blank := &study.Findings{Series: &sample.Series{Values: []float64{0}}, Noun: "packets"}
	r := &study.Result{Spec: s.Spec(), Model: blank, Reaction: new(study.Reaction)}
	if len(s.OrExample().Traces) > 0 {
		r.Trace = blank
	}
	for _, k := range Knobs(s, r) {
		names = append(names, k.Name)
	}
	return names
}
