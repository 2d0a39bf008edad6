package verdict

import (
	"cmp"
	"errors"
	"sync"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/solve"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/sizing"
	"mfq/internal/doubt"
)

// answers are all that were looked for, before it is settled which of them leads.
type answers struct {
	// asked meets the question's target. It is one of the two after it, unless that is a slowdown.
	asked, perSlot, perArrival study.Answer
	measured                   *study.Answer // set where the trace is too short to show the target
	transfers                  *study.Answer // for the slowdown that was asked for, or else the usual one
	directions                 []study.Answer
	erlang                     *study.ErlangNeed
}

func newAnswer(j *stage.Job, goal question.Goal, outcome study.Outcome[sizing.Answer]) study.Answer {
	return study.Answer{Goal: goal, Solved: j.Question.Solve, Direction: directionOf(j), Outcome: outcome}
}

func directionOf(j *stage.Job) string {
	direction := j.Scenario.ReadOptions().Direction
	if direction == "" && traffic.IsTwoWay(j.Trace) {
		return study.BothDirections
	}
	return direction
}

func (d *Judge) findAnswers(j *stage.Job, t *traffic.Source, link *traffic.Link) (found answers) {
	q := j.Question
	if q.Target.Kind == question.Slowdown {
		found.asked = d.forSlowdown(j, t, q.Target)
		found.perArrival, found.transfers = found.asked, &found.asked
		found.perSlot.Err = errors.New("slots have no transfers")
		return found
	}
	var directions []study.Answer
	var wg sync.WaitGroup
	wg.Go(func() { directions = d.forDirections(j, t, link) })
	if wantsUsualSlowdown(j) {
		found.transfers = new(d.forSlowdown(j, t, question.UsualSlowdown))
	}
	found.perSlot.Err = errors.New("slots cannot size this queue")
	if !q.Station.ByArrival {
		found.perSlot = search(j, &d.needs[0], t, q.Counting(q.Target, false), j.Scenario.Method)
	}
	found.perArrival = search(j, &d.needs[1], t, q.Counting(q.Target, true), j.Scenario.Method)
	found.asked = found.perSlot
	if q.Target.PerArrival {
		found.asked = found.perArrival
	}
	found.measured = d.measure(j, t, &found.asked)
	if found.asked.OK() {
		found.erlang = d.forErlang(j, t)
	}
	wg.Wait()
	found.directions = directions
	return found
}

// search meets a goal by one method, with its range.
func search(j *stage.Job, remembered *stage.Stage[SearchKey, sizing.Answer], t *traffic.Source, goal question.Goal, method string) study.Answer {
	target := j.Question.Search(goal)
	return newAnswer(j, goal, remembered.Get(j, study.Complete, NewSearchKey(j, t, target, method), func() (sizing.Answer, error) {
		a, err := solve.Meet(j, t, method, target, true)
		if goal.Prob == 0 { // it claims no probability
			a.Doubts = a.Doubts.Without(doubt.TooRare)
			a.Warnings = a.Doubts.Texts()
		}
		return a, err
	}))
}

func (d *Judge) forSlowdown(j *stage.Job, t *traffic.Source, goal question.Goal) study.Answer {
	return newAnswer(j, goal, d.slowdown.Get(j, study.Complete, NewGoalKey(j, t, goal), func() (sizing.Answer, error) { return solve.Slowdown(j, t, goal) }))
}

// measure gives what a trace itself needed, where it is too short to show the goal. A replay cannot then vouch for what was asked.
func (d *Judge) measure(j *stage.Job, t *traffic.Source, asked *study.Answer) *study.Answer {
	if !asked.OK() || asked.Goal.Prob == 0 || !solve.Extrapolates(j, t, j.Question.Search(asked.Goal)) {
		return nil
	}
	measured := search(j, &d.measured, t, asked.Goal, study.Replay)
	if !measured.OK() {
		return nil
	}
	if a := &measured.Value; a.Low == a.High && measured.Solved != question.Buffer { // too few parts for a range
		a.Low = 0
	}
	if measured.Value.Episodes == 0 {
		measured.Goal.Prob = 0
	}
	if rare, ok := asked.Value.Doubts.Find(doubt.TooRare); ok {
		asked.Value.AtLeast = cmp.Or(asked.Value.AtLeast, rare.Text)
	}
	return &measured
}

// forDirections meets the target for each direction alone, by replay.
func (d *Judge) forDirections(j *stage.Job, t *traffic.Source, link *traffic.Link) (each []study.Answer) {
	q := j.Question
	if !j.Wants.Directions || t.Packets == nil || !traffic.IsTwoWay(j.Trace) || !q.Target.PerArrival || q.Given.TimesTransfers() || !solve.IsReplay(j.Scenario.Method) {
		return nil
	}
	target := q.Search(q.Target)
	needs := d.directionNeeds.Get(j, study.Complete, NewSearchKey(j, t, target, study.Replay), func() ([]study.Outcome[sizing.Answer], error) {
		needs := make([]study.Outcome[sizing.Answer], len(traffic.DirectionNames))
		var wg sync.WaitGroup
		for i := range needs {
			wg.Go(func() {
				side := link.Side(j, t, i)
				needs[i].Err = side.Err
				if side.OK() {
					needs[i].Value, needs[i].Err = solve.Meet(j, side.Value, study.Replay, target, false)
				}
			})
		}
		wg.Wait()
		return needs, j.Ctx.Err()
	})
	for i, need := range needs.Value {
		each = append(each, study.Answer{Goal: q.Target, Solved: q.Solve, Direction: traffic.DirectionNames[i], Outcome: need})
	}
	return each
}

// ForBuffer is the least buffer that would meet the target at the result's rate, by the method of the verdict.
func (d *Judge) ForBuffer(j *stage.Job, r *study.Result, t *traffic.Source) study.Answer {
	goal, method := j.Question.BufferGoal(), methodOf(r)
	target := question.ForBuffer(goal, r.Service)
	a := newAnswer(j, goal, d.buffer.Get(j, study.Complete, NewSearchKey(j, t, target, method), func() (sizing.Answer, error) { return solve.Meet(j, t, method, target, true) }))
	a.Solved = question.Buffer
	if r.Target.LeadsMeasured && a.Value.Episodes == 0 {
		a.Goal.Prob = 0
	}
	return a
}

// methodOf is the method by which a result's queue was sized.
func methodOf(r *study.Result) string {
	if r.Target.LeadsMeasured {
		return study.Replay
	}
	return r.Scenario.Method
}
