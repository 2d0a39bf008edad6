package knobs

import (
	"cmp"
	"slices"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/internal/notation"
	"mfq/model"
)

func targetKnobs(s study.Scenario, r *study.Result) []Knob {
	given, mark := study.Given(s), study.MarkOf(s, r)
	knobs := []Knob{markKnob(s, r, mark)}
	if !mark.IsLimit {
		knobs = append(knobs, limitKnob(s, r, mark))
	}
	q, err := study.Rephrased(s, r)
	if err != nil {
		q = study.QuestionOf(r)
	}
	if q.Goal != q.Target { // the answer is for no delay, so the sidebar must not show one as the target
		knobs[0].Text = "none"
		if q.Goal.Kind == question.Slowdown {
			knobs = slices.Insert(knobs, 0, slowdownKnob(study.With(s, "senders", question.Replay), q.Goal.Slowdown))
		}
		return knobs
	}
	name, kind := "prob", "late"
	if s.Loss > 0 {
		name = "loss"
	}
	if q.Target.Kind == question.Loss {
		kind = "dropped"
	}
	share := given.Share()
	prob := numberKnob(s, model.Param{Name: name, Symbol: "P", Min: 1e-9, Max: 0.316, Step: 2, Log: true,
		Meaning: "the share that may be late, or may be dropped"}, share, notation.Probability(share))
	prob.Name = "prob"
	if slowdown := given.AskedSlowdown(); slowdown > 0 {
		prob.Meaning = "the share of transfers that may be slower than that"
		return append(knobs, slowdownKnob(s, slowdown), prob)
	}
	knobs = append(knobs, prob, Knob{Name: "measure", Label: "P is", Text: kind, Position: -1, Choice: true,
		Meaning: "late: the share that waits too long, or finds too much queued; dropped: the share that a finite queue has no room for",
		Turn:    func(int) study.Scenario { return withOtherMeasure(s, r) }})
	if r.Station.ByArrival {
		return knobs
	}
	return append(knobs, perKnob(s, r), choiceKnob(s, "method", "method", cmp.Or(s.Method, "auto"),
		"how to size; auto replays the trace where it has evidence and uses multiscale beyond", allowed(s, r, "method", study.SizingMethods())))
}

func slowdownKnob(s study.Scenario, slowdown float64) Knob {
	return numberKnob(s, model.Param{Name: "slowdown", Min: 1.05, Max: 10, Step: 0.03, Log: true,
		Meaning: "how many times as long as in the trace a transfer may take"}, slowdown, "×"+notation.Number(slowdown))
}

// markKnob moves the cursor, and is called by what that stands for.
func markKnob(s study.Scenario, r *study.Result, mark question.Mark) Knob {
	k := Knob{Name: "buffer", Label: "backlog", Text: mark.Buffer.Describe(r.Units), Position: -1,
		Meaning: "the most that should be found queued, and the tail plot's cursor; type 64kB, 100packets or a delay",
		Enter: func(text string) (study.Scenario, error) {
			if text != "none" {
				return study.WithMark(s, r, text)
			}
			open := s
			open.Delay, open.Buffers = units.Buffer{}, nil
			return open, nil
		}}
	k.Turn = func(steps int) study.Scenario {
		turned, _ := k.Enter(units.Moved(units.OrDefault(mark.Buffer, r.Units), 1, steps)) // what is printed can be typed
		return turned
	}
	switch {
	case mark.IsLimit:
		k.Label, k.Meaning = "limit", "what the queue holds; type 64kB, 50ms or 100packets"
	case units.IsDelay(mark.Buffer, r.Units):
		k.Label, k.Meaning = "delay", "the wait to keep under, and the tail plot's cursor; type 20ms, or a backlog such as 64kB"
	}
	return k
}

// limitKnob makes the queue finite. Its first turn starts from the cursor.
func limitKnob(s study.Scenario, r *study.Result, mark question.Mark) Knob {
	k := Knob{Name: "limit", Label: "limit", Text: "none", Position: -1,
		Meaning: "what the queue holds, past which arrivals are dropped; type 64kB, 50ms, 100packets or none",
		Turn: func(steps int) study.Scenario {
			return study.With(s, "limit", units.Moved(units.OrDefault(cmp.Or(s.Limit, mark.Buffer), r.Units), 1, steps))
		},
		Enter: func(text string) (study.Scenario, error) {
			if text != "none" && text != off {
				return entering(s, "limit")(text)
			}
			unlimited := s
			unlimited.Limit = units.Buffer{}
			return unlimited, nil
		}}
	if s.Limit.String() != "" {
		k.Text = s.Limit.Describe(r.Units)
	}
	return k
}

// withOtherMeasure swaps the share late for the share dropped, or back. Without a limit, a delay becomes the queue's size.
func withOtherMeasure(s study.Scenario, r *study.Result) study.Scenario {
	share := units.Exact(study.Given(s).Share())
	if s.Loss > 0 || study.QuestionOf(r).Target.Kind == question.Loss {
		if r.Station.Finite && s.Delay.String() == "" && s.Buffers == nil { // a limit alone is a target for loss
			s = study.With(s, "delay", r.Target.Buffer.String())
		}
		return study.With(s, "prob", share)
	}
	if s.Delay.String() != "" && !r.Station.Finite {
		s = study.With(s, "buffer", s.Delay.String())
	}
	return study.With(s, "loss", share)
}

// perKnob shows what P is a share of, by name.
func perKnob(s study.Scenario, r *study.Result) Knob {
	noun, current := r.Target.Noun, s.Per
	if current == "" && noun != "" {
		current = question.PerArrival
	}
	k := choiceKnob(s, "per", "P of", current, "count the "+cmp.Or(noun, "work")+" that must wait, or the time; most arrive when the queue is long",
		[]string{question.PerSlot, question.PerArrival})
	switch {
	case current == question.PerArrival:
		k.Text = cmp.Or(noun, "work")
	case s.Loss > 0:
		k.Text = "work"
	default:
		k.Text = "time"
	}
	return k
}
