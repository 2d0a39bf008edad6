// Package solve finds the least rate or buffer at which some traffic meets one goal.
package solve

import (
	"cmp"
	"errors"
	"fmt"

	"mfq/analysis/internal/formula"
	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/sizing"
	"mfq/internal/discipline"
)

// ErrEmptyClass says that the class which a target is for has no traffic.
var ErrEmptyClass = errors.New("there is nothing to size for")

// Meet meets a target by one method, with or without its range.
func Meet(j *stage.Job, t *traffic.Source, method string, target sizing.Target, ranged bool) (sizing.Answer, error) {
	j = j.In(j.Queue.For(target))
	if t.Packets != nil && j.Question.Station.Classes != nil {
		if counts := t.Packets.ClassCounts(j); counts.OK() && counts.Value[0] == 0 {
			return sizing.Answer{}, fmt.Errorf("%w: no %s are in class 1, %s; check its pattern", ErrEmptyClass, j.Question.Traffic.Noun, j.Question.Station.Classes[0])
		}
	}
	sizer, err := t.Sizer(j, target)
	if err != nil {
		return sizing.Answer{}, err
	}
	if target.Service > 0 && target.Service <= t.Expected && !discipline.Named(j.Queue.Discipline).Separate && j.Queue.Patience == 0 {
		u := t.Units()
		remedy := "raise the rate"
		if j.Scenario.Input.By != nil {
			remedy += ", or give each sender that rate with --discipline separate"
		}
		return sizing.Answer{}, fmt.Errorf("no buffer is enough: the rate, %s, is not above the mean, %s; %s", u.Rate(target.Service), u.Rate(t.Expected), remedy)
	}
	byRun := func() (sizing.Answer, error) {
		answer, err := sizer.Meet(j, method, target, ranged, func() (sizing.Answer, error) { return solveByFormula(j, t, method, target) })
		if err != nil {
			return answer, err
		}
		if answer.Method == study.Replay && t.Simulated {
			answer.Method = study.Simulated
		}
		return madeUsable(j, t, target, answer)
	}
	switch {
	case method == study.Steady:
		return solveSteady(j, t, target)
	case t.Simulated && cmp.Or(method, "auto") == "auto" && target.PerArrival && t.Packets != nil:
		if answer, ok := solveExactly(j, t, target); ok {
			return answer, nil
		}
	case t.Simulated && cmp.Or(method, "auto") == "auto":
		return solveAlone(j, t, target, byRun)
	}
	return byRun()
}

func solveByFormula(j *stage.Job, t *traffic.Source, method string, target sizing.Target) (sizing.Answer, error) {
	p, err := formula.Ready(j, t, method)
	if err == nil && p.Check != nil && target.Service > 0 {
		_, err = p.Check(target.Service)
	}
	if err != nil {
		return sizing.Answer{}, fmt.Errorf("%s: %w", method, err)
	}
	answer, err := sizing.Solve(p.Tail, t.Expected, target)
	if err == nil && p.Check != nil && target.Service == 0 {
		if _, err := p.Check(answer.Service); err != nil {
			return sizing.Answer{}, fmt.Errorf("%s does not hold at the rate that it gives, %s: it %w", method, t.Units().Rate(answer.Service), err)
		}
	}
	answer.Method = method
	return answer, err
}

// IsReplay says whether a method rests on running the traffic itself.
func IsReplay(method string) bool { return method == "" || method == "auto" || method == study.Replay }

// Extrapolates says whether the default method must look past the end of a trace to answer a target.
func Extrapolates(j *stage.Job, t *traffic.Source, target sizing.Target) bool {
	return !t.Simulated && cmp.Or(j.Scenario.Method, "auto") == "auto" && !t.Shows(j, target)
}

// ByReplay is the least rate at which the traffic itself meets a goal, with no formula and no range.
func ByReplay(j *stage.Job, t *traffic.Source, goal question.Goal) (need study.Outcome[sizing.Answer]) {
	if goal.Kind == question.Slowdown {
		need.Value, need.Err = Slowdown(j, t, goal)
	} else {
		need.Value, need.Err = Meet(j, t, study.Replay, j.Question.ForRate(goal), false)
	}
	return need
}
