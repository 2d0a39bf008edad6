package verdict

import (
	"errors"
	"fmt"
	"slices"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/solve"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/internal/arrivals"
	"mfq/internal/doubt"
	"mfq/internal/notation"
	"mfq/internal/station"
)

// addDoubts sorts the doubts into those that could make the lead wrong, and notes on the answers beside it.
func addDoubts(j *stage.Job, v *study.Verdict, all traffic.Sources, found answers) {
	q, t := j.Question, all.Sized
	input := inputDoubts(j, all)
	lead := doubtsOf(j, all, found, v.Lead).With(modelDoubts(j, t, found)...)
	var notes doubt.List
	if q.Traffic.Noun != "" && q.Target.PerArrival || v.Lead.Goal.Kind == question.Peak { // the lead does not rest on the number of slots
		input, notes = input.Without(doubt.FewSlots), input.Only(doubt.FewSlots)
	}
	if v.Lead.Goal.Kind != question.Slowdown {
		input = append(input, replayOfSenders(q)...)
	}
	v.Doubts = slices.Concat(input, lead).GravestFirst()
	if v.Lead.Goal.Kind != question.Peak {
		notes = append(notes, lead.With(besideDoubts(j, *v, all, found)...)[len(lead):]...)
	}
	v.Notes = slices.Concat(notes, assumptions(j, t, found), directionFaults(found))
}

// inputDoubts are about the traffic and the settings, and so bear on every figure.
func inputDoubts(j *stage.Job, all traffic.Sources) doubt.List {
	q := j.Question
	doubts := slices.Clone(q.Doubts)
	if isOverloaded(q) {
		doubts = append(doubts, doubt.New(doubt.Overload, fmt.Sprintf("the load is %s: at 1 or more the queue grows without end; serve faster than the mean, %s",
			notation.Number(q.Load), q.Traffic.Units.Rate(q.Traffic.Mean))))
	}
	doubts = append(doubts, all.Subject.Doubts()...)
	if q.Station.Classes == nil {
		return doubts
	}
	for class, count := range all.Sized.Packets.ClassCounts(j).Value {
		if name := q.Station.Classes[class]; count == 0 && name != question.RestClass {
			doubts = append(doubts, doubt.New(doubt.NoMatch, fmt.Sprintf("no %s are in the class %s; check its pattern, and the classes before it", q.Traffic.Noun, name)))
		}
	}
	return doubts
}

// doubtsOf is answerDoubts for an answer as it is shown. What was measured claims no probability.
func doubtsOf(j *stage.Job, all traffic.Sources, found answers, a study.Answer) doubt.List {
	if found.leadsMeasured(j.Question) {
		return answerDoubts(j, all, a).Without(doubt.TooRare)
	}
	return answerDoubts(j, all, a)
}

// answerDoubts are the reasons to doubt one answer.
func answerDoubts(j *stage.Job, all traffic.Sources, a study.Answer) (doubts doubt.List) {
	if !a.OK() || a.Goal.Kind == question.Slowdown || a.Goal.Kind == question.Peak {
		return a.Value.Doubts
	}
	need, u, noun := a.Value, j.Question.Traffic.Units, j.Question.Traffic.Noun
	delay := station.Delay(need.Buffer, need.Service)
	if a.Goal.PerArrival && delay > 0 && !a.Goal.Counted {
		doubts = all.Sized.ClockDoubts(delay * u.Slot.Seconds())
	}
	if rare, _ := need.Doubts.Find(doubt.TooRare); need.AtLeast != "" && need.AtLeast != rare.Text && need.AtLeast != heldDown {
		doubts = append(doubts, doubt.New(doubt.LowerBound, need.AtLeast+map[string]string{study.Simulated: "; --slots lengthens a model's run"}[need.Method]))
	}
	switch ofArrivals := noun != "" && a.Goal.PerArrival; {
	case ofArrivals && !solve.IsReplay(j.Scenario.Method):
		doubts = append(doubts, doubt.New(doubt.ShareOfWork, fmt.Sprintf("%s works on slots, not on single %s, so its share is of the work", j.Scenario.Method, noun)))
	case ofArrivals || delay >= 0.999 || u.Slot == 0:
	case j.Question.Target.PerArrival && noun != "": // the answer stands beside one from the arrivals
		doubts = append(doubts, doubt.New(doubt.CoarseSlots, "the answer for a share of time is from slots, and the delay is shorter than the slot of "+u.Time(1)))
	default:
		doubts = append(doubts, doubt.New(doubt.CoarseSlots, fmt.Sprintf("the delay is shorter than the slot of %s, inside which bursts are unseen, so the true need may be far higher", u.Time(1))))
	}
	if prob := a.Goal.Prob; prob > 0.5 {
		doubts = append(doubts, doubt.New(doubt.OddTarget, fmt.Sprintf("the target allows a share of %s to overflow; for the opposite, pass --prob %.3g", notation.Percent(prob), 1-prob)))
	}
	doubts = doubts.With(need.Doubts...)
	if all.Subject.Series.Doubts().Has(doubt.Uncaptured) { // which explains any drift
		return doubts.Without(doubt.Drift)
	}
	return doubts
}

// besideDoubts bear on the answers that are shown beside the lead. Drift shows in the slots, whichever of those is shown.
func besideDoubts(j *stage.Job, v study.Verdict, all traffic.Sources, found answers) (doubts doubt.List) {
	for _, a := range []*study.Answer{v.Replayed, v.PerSlot} {
		if a != nil {
			doubts = doubts.With(doubtsOf(j, all, found, *a)...)
		}
	}
	return doubts.With(answerDoubts(j, all, found.perSlot).Only(doubt.Drift)...)
}

// directionFaults say why a direction has no answer, if the user can mend that.
func directionFaults(found answers) doubt.List {
	for _, a := range found.directions {
		if errors.Is(a.Err, arrivals.ErrNoRoom) {
			return doubt.List{doubt.New(doubt.Incomplete, "the directions could not be sized alone: "+a.Err.Error())}
		}
	}
	return nil
}
