package verdict

import (
	"errors"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/solve"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/internal/whatif"
	"mfq/analysis/sizing"
	"mfq/internal/discipline"
	"mfq/internal/station"
	"mfq/sample"
)

// FindCure sizes the traffic as it is, and with each of the main cause's flags. All three are
// by replay: a formula would extrapolate each by a different factor, and could put them out of order.
func FindCure(j *stage.Job, r *study.Result, t *traffic.Source) *study.Cure {
	goal := j.Question.Target
	if lead := r.Verdict.Lead.Goal; j.Wants.Verdict && lead.Kind == question.Slowdown {
		goal = lead
	}
	c, main := new(study.Cure), r.Bursts.Value.Main
	without, paced := j.Scenario, j.Scenario
	without.Input.Without = append(slices.Clip(without.Input.Without), main.Flag)
	paced.Input.Pace = append(slices.Clip(paced.Input.Pace), main.PaceFlag)
	var wg sync.WaitGroup
	wg.Go(func() {
		if series, need := needAfter(j, paced, goal); need.OK() {
			c.Paced, c.Held = need, series.Arrivals.Paced[len(series.Arrivals.Paced)-1].Longest
		} else {
			c.Paced = need
		}
	})
	c.AsIs = solve.ByReplay(j, t, goal)
	if main.Whole {
		c.Without.Err = errors.New("it is all of the traffic")
	} else {
		_, c.Without = needAfter(j, without, goal)
	}
	if !main.Whole && !r.Station.Separate() {
		c.Others = othersWaits(j, r, t.Packets, main.Flag)
	}
	wg.Wait()
	return c
}

// othersWaits is the wait that 1% of the other arrivals pass: as it is, with a cause served last, and with senders served fairly.
func othersWaits(j *stage.Job, r *study.Result, p *traffic.Packets, cause string) []float64 {
	disciplines := []string{j.Queue.Discipline, "priority", "fair"}
	if j.Queue.Classes != "" { // the user has an order of their own
		return nil
	}
	waits := make([]float64, len(disciplines))
	var group errgroup.Group
	for i, name := range disciplines {
		group.Go(func() error {
			queue := j.Queue
			queue.Discipline, queue.Classes = name, question.RestClass+"\n"+cause
			s, err := p.NewStation(j.In(queue))
			if err != nil {
				return err
			}
			levels, _, err := station.Tail(j.Ctx, s, r.Service, discipline.Unlimited, 1e-2)
			if err == nil {
				waits[i] = station.Delay(levels[0], r.Service)
			}
			return err
		})
	}
	if group.Wait() != nil {
		return nil
	}
	return waits
}

// needAfter is the rate that the job's trace needs for a goal, under a scenario with other steps.
func needAfter(j *stage.Job, changed study.Scenario, goal question.Goal) (*sample.Series, study.Outcome[sizing.Answer]) {
	series, err := traffic.Reread(j.Ctx, j.Request, changed)
	if err != nil {
		return nil, study.Outcome[sizing.Answer]{Err: err}
	}
	t, err := traffic.FromTrace(j, series, whatif.Of(changed))
	if err != nil {
		return nil, study.Outcome[sizing.Answer]{Err: err}
	}
	return series, solve.ByReplay(j, t, goal)
}
