package knobs

import (
	"cmp"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/internal/notation"
	"mfq/model"
)

func targetKnobs(s study.Scenario, r *study.Result) []Knob {
	buffer := Knob{Name: "buffer", Label: "buffer", Text: study.TargetBuffer(s, r).Describe(r.Units), Position: -1, Enter: entering(s, "buffer"),
		Meaning: "the buffer or delay to size for, and the tail plot's cursor; type 64kB or 20ms",
		Turn: func(steps int) study.Scenario {
			return study.With(s, "buffer", units.Moved(units.OrDefault(study.TargetBuffer(s, r), r.Units), 1, steps))
		}}
	name, kind := "prob", "overflow"
	if s.Loss > 0 {
		name, kind = "loss", "loss"
	}
	probParam := model.Param{Name: name, Symbol: "P", Min: 1e-9, Max: 0.316, Step: 2, Log: true,
		Meaning: "how often the buffer may be passed, or what share of work may be lost"}
	prob := numberKnob(s, probParam, study.TargetProb(s), notation.Probability(study.TargetProb(s)))
	prob.Name = "prob"
	measure := Knob{Name: "measure", Label: "P is", Text: kind, Position: -1, Choice: true,
		Meaning: "overflow: share of time that an unlimited queue is above the buffer; loss: share of work a finite one drops",
		Turn: func(int) study.Scenario {
			return study.With(s, map[string]string{"prob": "loss", "loss": "prob"}[name], units.Exact(study.TargetProb(s)))
		}}
	return []Knob{buffer, prob, measure, choiceKnob(s, "method", "method", cmp.Or(s.Method, "auto"),
		"how to size; auto replays the trace where it has evidence and uses multiscale beyond", study.SizingMethods())}
}
