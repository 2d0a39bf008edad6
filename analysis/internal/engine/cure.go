package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"mfq/analysis/internal/study"
	"mfq/analysis/sizing"
	"mfq/internal/discipline"
	"mfq/internal/station"
	"mfq/sample"
)

// findCure sizes the traffic as it is, and with each of the main cause's flags. All three are
// by replay: a formula would extrapolate each by a different factor, and could put them out of order.
func findCure(j *job, r *study.Result, t *traffic) *study.Cure {
	c, main := new(study.Cure), r.Bursts.Value.Main
	without, paced := j.Scenario, j.Scenario
	without.Input.Without = append(slices.Clip(without.Input.Without), main.Flag)
	paced.Input.Pace = append(slices.Clip(paced.Input.Pace), main.PaceFlag)
	var wg sync.WaitGroup
	wg.Go(func() {
		if series, need := needAfter(j.ctx, j.Request, paced); need.OK() {
			c.Paced, c.Held = need, series.Arrivals.Paced[len(series.Arrivals.Paced)-1].Longest
		} else {
			c.Paced = need
		}
	})
	c.AsIs = capacity(j, r, t)
	if main.Whole {
		c.Without.Err = errors.New("it is all of the traffic")
	} else {
		_, c.Without = needAfter(j.ctx, j.Request, without)
	}
	if !main.Whole && !r.Station.Separate() {
		c.Others = othersWaits(j, r, t.packets, main.Flag)
	}
	wg.Wait()
	return c
}

// othersWaits is the wait that 1% of the other arrivals pass: as it is, with a cause served last, and with senders served fairly.
func othersWaits(j *job, r *study.Result, p *packets, cause string) []float64 {
	disciplines := []string{j.queue.discipline, "priority", "fair"}
	if j.queue.classes != "" { // the user has an order of their own
		return nil
	}
	waits := make([]float64, len(disciplines))
	var group errgroup.Group
	for i, name := range disciplines {
		group.Go(func() error {
			queue := j.queue
			queue.discipline, queue.classes = name, study.RestClass+"\n"+cause
			s, err := p.newStation(j, queue)
			if err != nil {
				return err
			}
			levels, _, err := station.Tail(j.ctx, s, r.Service, discipline.Unlimited, 1e-2)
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

func capacity(j *job, r *study.Result, t *traffic) (need study.Outcome[sizing.Answer]) {
	if r.Target.Slowdown > 0 {
		need.Value, need.Err = t.slowdownNeed(j, r.Target.Slowdown, r.Target.Prob)
		return need
	}
	need.Value, need.Err = t.solve(j, study.Replay, capacityTarget(r), false)
	return need
}

// needAfter is the capacity that a request's trace needs under a scenario with other steps.
func needAfter(ctx context.Context, req study.Request, changed study.Scenario) (series *sample.Series, need study.Outcome[sizing.Answer]) {
	series, need.Err = req.Trace.Rebuild(ctx, req.Scenario.ReadOptions(), changed.ReadOptions())
	if series == nil {
		need.Err = cmp.Or(need.Err, errors.New("the single arrivals were not kept"))
		return nil, need
	}
	var e Engine
	changed.Method = ""
	j, r, all, err := e.begin(ctx, study.Request{Scenario: changed, Trace: series})
	if err != nil {
		return nil, study.Outcome[sizing.Answer]{Err: err}
	}
	return series, capacity(j, r, all.subject)
}
