package analysis

import (
	"cmp"
	"math"

	"mfq/model"
)

// ladder is the value some steps along 1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, ….
func ladder(v float64, steps int) float64 {
	rungs := []float64{1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8}
	at := max(-120, min(170, math.Round(10*math.Log10(v))+float64(steps)))
	decade := math.Floor(at / 10)
	return model.Round(rungs[int(at-10*decade)]*math.Pow(10, decade), 3)
}

// WithBufferAt moves the target to this much work, keeping it a delay if it is one.
func (s Scenario) WithBufferAt(work float64, r *Result) Scenario {
	return s.withBuffer(r, func(b Buffer) float64 { return ladder(b.amount()*work/max(r.work(b), 1e-300), 0) })
}

func (b Buffer) amount() float64 { return b.seconds + b.slots + b.work.value }

func (s Scenario) target(r *Result) Buffer {
	if len(s.Buffers) > 0 {
		return s.Buffers[0]
	}
	return defaultBuffer(r.Units)
}

func (s Scenario) withBuffer(r *Result, move func(Buffer) float64) Scenario {
	b := s.target(r)
	if b.amount() == 0 {
		b = defaultBuffer(r.Units)
	}
	return s.with("buffer", typed(b.show(move(b))))
}

// show writes an amount in the buffer's own kind of unit.
func (b Buffer) show(amount float64) string {
	switch {
	case b.seconds > 0:
		return Seconds(amount)
	case b.slots > 0:
		return Number(amount) + " slots"
	case b.work.unit == "":
		return SI(amount, "")
	}
	return Units{Work: b.work.unit}.Amount(amount)
}

// Describe writes the buffer for a reader.
func (b Buffer) Describe(u Units) string {
	if b.seconds+b.slots == 0 && b.work.unit == "" {
		return u.Amount(b.amount())
	}
	return b.show(b.amount())
}

func targetKnobs(s Scenario, r *Result) []Knob {
	buffer := Knob{Name: "buffer", Label: "buffer", Text: s.target(r).Describe(r.Units), Position: -1, Enter: s.entering("buffer"),
		Meaning: "the buffer or delay to size for, and the tail plot's cursor; type 64kB or 20ms",
		Turn: func(steps int) Scenario {
			return s.withBuffer(r, func(b Buffer) float64 { return ladder(b.amount(), steps) })
		}}
	name, kind := "prob", "overflow"
	if s.Loss > 0 {
		name, kind = "loss", "loss"
	}
	probParam := model.Param{Name: name, Symbol: "P", Min: 1e-9, Max: 0.316, Step: 2, Log: true,
		Meaning: "how often the buffer may be passed, or what share of work may be lost"}
	prob := s.numberKnob(probParam, s.targetProb(), Probability(s.targetProb()))
	prob.Name = "prob"
	measure := Knob{Name: "measure", Label: "P is", Text: kind, Position: -1, Choice: true,
		Meaning: "overflow: share of time that an unlimited queue is above the buffer; loss: share of work a finite one drops",
		Turn: func(int) Scenario {
			return s.with(map[string]string{"prob": "loss", "loss": "prob"}[name], exact(s.targetProb()))
		}}
	return []Knob{buffer, prob, measure, s.choiceKnob("method", "method", cmp.Or(s.Method, "auto"),
		"how to size; auto replays the trace where it has evidence and uses multiscale beyond", sizingMethods())}
}
