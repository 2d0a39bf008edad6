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
		Meaning: "the buffer or delay to size for, and the tail plot's cursor; type 64kB, 20ms or 100packets",
		Turn: func(steps int) study.Scenario {
			return study.With(s, "buffer", units.Moved(units.OrDefault(study.TargetBuffer(s, r), r.Units), 1, steps))
		}}
	name, kind := "prob", "overflow"
	if s.Loss > 0 {
		name, kind = "loss", "loss"
	}
	probParam := model.Param{Name: name, Symbol: "P", Min: 1e-9, Max: 0.316, Step: 2, Log: true,
		Meaning: "the share that may find the buffer passed, or may be lost"}
	prob := numberKnob(s, probParam, study.TargetProb(s), notation.Probability(study.TargetProb(s)))
	prob.Name = "prob"
	measure := Knob{Name: "measure", Label: "P is", Text: kind, Position: -1, Choice: true,
		Meaning: "overflow: an unlimited queue is above the buffer; loss: a finite one has no room",
		Turn: func(int) study.Scenario {
			return study.With(s, map[string]string{"prob": "loss", "loss": "prob"}[name], units.Exact(study.TargetProb(s)))
		}}
	if slowdown := study.TargetSlowdown(s); slowdown > 0 {
		buffer.Meaning, prob.Meaning = "what the link's queue holds; type 64kB, 50ms or 100packets", "the share of transfers that may be slower than that"
		return []Knob{buffer, numberKnob(s, model.Param{Name: "slowdown", Min: 1.05, Max: 10, Step: 0.03, Log: true,
			Meaning: "how many times as long as in the trace a transfer may take"}, slowdown, "×"+notation.Number(slowdown)), prob}
	}
	if r.Station.ByArrival {
		return []Knob{buffer, prob, measure}
	}
	return []Knob{buffer, prob, measure, perKnob(s, r), choiceKnob(s, "method", "method", cmp.Or(s.Method, "auto"),
		"how to size; auto replays the trace where it has evidence and uses multiscale beyond", study.SizingMethods())}
}

// perKnob shows what P is a share of, by name.
func perKnob(s study.Scenario, r *study.Result) Knob {
	noun, current := r.Target.Noun, s.Per
	if current == "" && noun != "" {
		current = study.PerArrival
	}
	k := choiceKnob(s, "per", "P of", current, "count the "+cmp.Or(noun, "work")+" that must wait, or the time; most arrive when the queue is long",
		[]string{study.PerSlot, study.PerArrival})
	switch {
	case current == study.PerArrival:
		k.Text = cmp.Or(noun, "work")
	case s.Loss > 0:
		k.Text = "work"
	default:
		k.Text = "time"
	}
	return k
}
