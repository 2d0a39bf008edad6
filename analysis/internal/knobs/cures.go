package knobs

import (
	"slices"
	"strconv"
	"strings"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/internal/notation"
	"mfq/model"
	"mfq/sample"
)

// off, typed into a cure's line, takes the cure away.
const off = "off"

// cureKnobs has a line for each --without and each --pace.
func cureKnobs(s study.Scenario, r *study.Result) (knobs []Knob) {
	for i, pattern := range s.Input.Without {
		knobs = append(knobs, Knob{Name: "without-" + strconv.Itoa(i+1), Label: "without", Text: inBrief(pattern), Position: -1,
			Meaning: sample.Printable(pattern) + " is removed; Enter takes another pattern, or off",
			Turn:    func(int) study.Scenario { return s },
			Enter: func(text string) (study.Scenario, error) {
				changed := s
				changed.Input.Without = replaced(s.Input.Without, i, text)
				return changed, nil
			}})
	}
	for i := range s.Input.Pace {
		knobs = append(knobs, paceKnob(s, r, i))
	}
	return knobs
}

// inBrief is the start of a pattern's first value, which fits beside a label.
func inBrief(pattern string) string {
	const room = 12
	_, values, _ := strings.Cut(sample.Printable(pattern), "=")
	first, _, more := strings.Cut(values, ",")
	if letters := []rune(first); more || len(letters) > room {
		return string(letters[:min(len(letters), room-1)]) + "…"
	}
	return first
}

func paceKnob(s study.Scenario, r *study.Result, i int) Knob {
	at := strings.LastIndexByte(s.Input.Pace[i], '@')
	pattern := s.Input.Pace[i][:max(0, at)]
	rate, _ := units.ParseRate(s.Input.Pace[i][at+1:]) // a bad one is refused when the trace is read
	perSlot, _ := units.PerSlot(rate, r.Units)
	set := func(text string) study.Scenario {
		changed := s
		if text != off {
			text = pattern + "@" + text
		}
		changed.Input.Pace = replaced(s.Input.Pace, i, text)
		return changed
	}
	p := model.Param{Name: "pace-" + strconv.Itoa(i+1), Symbol: "pace", Min: 1e-12, Max: 1e18, Step: 0.1, Log: true,
		Meaning: "the shaper's rate for " + sample.Printable(pattern)}
	if a := r.Subject().Arrivals.Value; a != nil && i < len(a.Paced) {
		p.Meaning = "holds " + r.Subject().Noun + " up to " + notation.Seconds(a.Paced[i].Longest) + "; " + p.Meaning
	}
	factor, unit := r.Units.RateScale()
	k := paramKnob(p, perSlot*factor, r.Units.Rate(perSlot), func(v float64) study.Scenario { return set(units.Typed(notation.SI(v, unit))) })
	k.Enter = func(text string) (study.Scenario, error) {
		changed := set(strings.ReplaceAll(text, " ", ""))
		return changed, changed.Input.Validate()
	}
	return k
}

// replaced is a copy of list with a new text at i, or without that entry if the text is off.
func replaced(list []string, i int, text string) []string {
	if text == off {
		return append(append([]string(nil), list[:i]...), list[i+1:]...) // nil if empty, as if the flag had never been given
	}
	return slices.Concat(list[:i], []string{text}, list[i+1:])
}
