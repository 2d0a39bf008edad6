package verdict

import (
	"slices"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/internal/doubt"
)

// fillReleased fills the Result's other names for its answers and doubts, which programs and the keys of JSON rely on.
func fillReleased(j *stage.Job, r *study.Result, all traffic.Sources, found answers) {
	q, v := j.Question, r.Verdict
	r.Needs = study.Needs{PerArrival: found.perArrival.Outcome, PerSlot: found.perSlot.Outcome, Asked: found.asked.Outcome, Erlang: v.Erlang}
	if found.measured != nil {
		r.Needs.Measured = &found.measured.Value
	}
	for _, a := range found.directions {
		r.Needs.Directions = append(r.Needs.Directions, study.DirectionNeed{Direction: a.Direction, Outcome: a.Outcome})
	}
	r.Need = r.Needs.PerSlot
	if q.Given.Per == question.PerArrival || q.Station.ByArrival || q.Target.Kind == question.Slowdown {
		r.Need = r.Needs.PerArrival
	}
	r.SizedBuffer = q.Solve == question.Buffer
	r.Target.LeadsMeasured = found.leadsMeasured(q)
	if v.Lead.Goal.Kind == question.Peak {
		r.Coarse = all.Sized.CoarseTotals(j)
	}

	// How the input was read already says that it mixes two directions.
	doubts := v.Doubts.Without(doubt.MixedDirections)
	if v.Transfers != nil {
		doubts = doubts.Without(doubt.Reacts)
	}
	said := slices.Concat(doubts, v.Notes)
	needs := doubtsOf(j, all, found, v.OfQueue()).With(answerDoubts(j, all, found.asked)...).With(answerDoubts(j, all, found.perSlot)...)
	if !q.Given.ForReader { // data has every answer, and a figure may have no word of transfers
		said = said.With(needs...).With(replayUnexplained(j)...)
	}
	r.Doubts, r.Warnings = doubts.Texts(), said.GravestFirst().Texts()
	r.NeedDoubts = slices.DeleteFunc(needs, func(d doubt.Doubt) bool { return !slices.Contains(said, d) }).Texts()
	r.Assumed = v.Notes.Only(doubt.Assumed).Texts()
}

// AddNotes gives a result doubts that do not bear on its answer.
func AddNotes(r *study.Result, notes ...doubt.Doubt) {
	r.Verdict.Notes = append(r.Verdict.Notes, notes...)
	r.Warnings = append(r.Warnings, doubt.List(notes).Texts()...)
}
