package engine

import (
	"cmp"
	"context"
	"errors"

	"mfq/analysis/internal/findings"
	"mfq/analysis/internal/question"
	"mfq/analysis/internal/solve"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/internal/verdict"
	"mfq/internal/notation"
	"mfq/internal/station"
)

// Size answers the one question of the size command: the buffer if the scenario gives a rate
// and no target, and otherwise the capacity. The Result holds the Verdict, and what is filled from it.
func Size(ctx context.Context, req study.Request) (*study.Result, error) {
	var e Engine
	j, r, all, err := e.answer(ctx, req, sizingAlone)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(ctx.Err(), r.Need.Err); err != nil {
		return r, err
	}
	if t := all.Sized; r.SizedBuffer {
		r.Bucket = t.Bucket(j, r.Service)
		if r.Station.Separate() && r.Lead().OK() { // the sizing has read all of the arrivals
			r.Senders, r.SenderNames, _ = t.Packets.SendersAt(j, r.Service, station.Buffer{Size: notation.Up(r.Lead().Value.Buffer)})
		}
	} else {
		e.judge.AddLinks(j, r, t)
		if r.Station.Separate() && r.Station.Finite && r.Scenario.FixesRate() { // a limiter to try
			r.Senders, r.SenderNames, _ = t.Packets.SendersAt(j, r.Service, j.Queue.Limit.At(r.Service))
		}
	}
	e.addHeadline(j, r)
	return r, ctx.Err()
}

// FindBursts answers the bursts command. Without Wants.Cure it sizes nothing, and has no answer in its Verdict.
func FindBursts(ctx context.Context, req study.Request) (*study.Result, error) {
	var e Engine
	req.Wants.Bursts, req.Wants.Directions, req.Effort = true, false, study.Final
	j := e.start(ctx, req)
	r, all, err := e.pose(j, answering)
	if err != nil {
		return nil, err
	}
	t := all.Subject
	found := &study.Findings{Series: t.Series, IsModel: t.Simulated, Stats: t.Stats}
	if t.Simulated {
		r.Model = found
	} else {
		r.Trace = found
	}
	findings.AddBursts(j, r, all)
	if !r.Bursts.OK() {
		return nil, cmp.Or(ctx.Err(), r.Bursts.Err)
	}
	if req.Wants.Cure {
		e.judge.Decide(j, r, all, e.link)
		addCure(j, r, t)
		e.addHeadline(j, r)
	} else {
		verdict.LeaveUndecided(j, r, all)
	}
	verdict.AddNotes(r, append(verdict.BurstsAreReplayed(r), findings.BurstDoubts(r, t)...)...)
	return r, ctx.Err()
}

// addCure sizes the traffic without the main cause of its bursts, if they have one.
func addCure(j *stage.Job, r *study.Result, t *traffic.Source) {
	if b := r.Bursts.Value; j.Wants.Cure && r.Bursts.OK() && b.Main != nil && b.List[0].BuildUp > 2 && !errors.Is(r.Lead().Err, solve.ErrEmptyClass) {
		r.Cure = verdict.FindCure(j, r, t)
	}
}

// Check gives a request its Verdict, and nothing else.
func Check(ctx context.Context, req study.Request) (*study.Result, error) {
	_, r, _, err := new(Engine).answer(ctx, req, answering)
	return r, cmp.Or(err, ctx.Err())
}

// answer gives a request its verdict, and works out nothing else.
func (e *Engine) answer(ctx context.Context, req study.Request, why purpose) (j *stage.Job, r *study.Result, all traffic.Sources, err error) {
	req.Effort = study.Final
	j = e.start(ctx, req)
	if r, all, err = e.pose(j, why); err == nil {
		e.judge.Decide(j, r, all, e.link)
	}
	return j, r, all, err
}

// addHeadline gives a result for a script the Verdict that a reader would get, where their defaults differ.
func (e *Engine) addHeadline(j *stage.Job, r *study.Result) {
	given := j.Question.Given
	if !j.Wants.Headline || given.ForReader {
		return
	}
	given.ForReader = true
	if q, err := question.Resolve(given, j.Question.Traffic); err == nil && q.Goal == j.Question.Goal && q.Target == j.Question.Target && !traffic.LeavesDirectionOpen(j.Request) {
		return
	}
	e.reader = cmp.Or(e.reader, &Engine{link: e.link})
	req, why := j.Requested, answering
	req.Wants = study.Wants{Verdict: true}
	if given.Sizing {
		why = sizingAlone
	}
	_, forReader, _, err := e.reader.answer(j.Ctx, req, why)
	if err != nil {
		r.Verdict.Lead.Err = err
		return
	}
	r.Verdict = forReader.Verdict
}
