package knobs

import (
	"cmp"
	"slices"

	"mfq/analysis/internal/study"
)

// inputKnobs are the lines that change which traffic is counted, where the trace allows it.
func inputKnobs(s study.Scenario, r *study.Result) (knobs []Knob) {
	direction := s.ReadOptions().Direction
	if s.Iface != "" {
		return []Knob{choiceKnob(s, "direction", "direction", cmp.Or(direction, "rx"), "received or sent; a change starts the sampling again", []string{"rx", "tx"})}
	}
	if r.Trace == nil || r.Trace.Series.Arrivals == nil {
		return nil
	}
	series := r.Trace.Series
	if series.Arrivals.TwoWay {
		meaning := "received (rx) or sent (tx)"
		if host := series.Arrivals.Host; host != "" {
			meaning += " by " + host
		}
		knobs = append(knobs, optionalKnob("direction", direction, meaning+"; each has its own queue", []string{"both", "rx", "tx"},
			func(text string) (study.Scenario, error) {
				changed := s
				changed.Input.Direction = ""
				return entering(changed, "direction")(cmp.Or(text, study.BothDirections))
			}))
	}
	if series.Arrivals.Noun == "packets" && (series.Unit == "bytes" || series.Unit == "bits") {
		knobs = append(knobs, optionalKnob("overhead", s.Input.Overhead, "what the wire adds to each packet; Enter takes a number of bytes",
			[]string{"none", "ethernet"}, entering(s, "overhead")))
	}
	return knobs
}

// optionalKnob is a choice whose first value stands for the flag's absence, which set is given as "".
func optionalKnob(name, current, meaning string, choices []string, set func(string) (study.Scenario, error)) Knob {
	current = cmp.Or(current, choices[0])
	if !slices.Contains(choices, current) {
		choices = append(choices, current)
	}
	enter := func(text string) (study.Scenario, error) {
		if text == choices[0] {
			text = ""
		}
		return set(text)
	}
	return Knob{Name: name, Label: name, Text: current, Meaning: meaning, Position: -1, Choice: true, Enter: enter,
		Turn: func(steps int) study.Scenario {
			turned, _ := enter(Cycle(choices, current, max(-1, min(1, steps)))) // every choice is valid
			return turned
		}}
}
