package verdict

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/solve"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/internal/units"
	"mfq/internal/station"
)

// usualRates are in the unit in which rates are shown: the rates that links are sold at for
// data, and otherwise 1, 2, 5, 10, ….
func usualRates(u units.Units) (rates []float64) {
	if _, unit := u.RateScale(); unit == "bit/s" {
		return []float64{8e3, 16e3, 32e3, 64e3, 128e3, 256e3, 512e3, 1e6, 2e6, 5e6, 10e6, 20e6, 50e6, 100e6, 200e6, 500e6,
			1e9, 2.5e9, 5e9, 10e9, 25e9, 40e9, 100e9, 200e9, 400e9, 800e9, 1.6e12}
	}
	for power := -9; power <= 18; power++ {
		rates = append(rates, math.Pow10(power), 2*math.Pow10(power), 5*math.Pow10(power))
	}
	return rates
}

// servicesAround are the two usual rates below a need and the two above, as far as they pass the mean.
func servicesAround(need, mean float64, u units.Units) (services []float64) {
	factor, _ := u.RateScale()
	rates := usualRates(u)
	at, _ := slices.BinarySearch(rates, need*factor)
	for _, rate := range rates[max(0, at-2):min(len(rates), at+2)] {
		if rate/factor > mean {
			services = append(services, rate/factor)
		}
	}
	return services
}

// serversAround are the rates of the servers needed, and of a few fewer and more.
func serversAround(need, mean, each float64) (services []float64) {
	servers := math.Round(need / each)
	step := math.Ceil(servers / 20)
	for _, steps := range []float64{-2, -1, 0, 1, 2} {
		if service := (servers + steps*step) * each; service > mean {
			services = append(services, service)
		}
	}
	return services
}

// AddLinks tries the usual rates around the answer for the queue.
func (d *Judge) AddLinks(j *stage.Job, r *study.Result, t *traffic.Source) {
	r.Links.Err = study.ErrPending
	if !j.Wants.Links || j.Question.Target.Kind == question.Slowdown {
		return
	}
	target, method := j.Question.ForRate(j.Question.Target), methodOf(r)
	r.Links = d.links.Get(j, study.Complete, linksKey{NewSearchKey(j, t, target, method), j.Question.Mark.Buffer}, func() ([]study.Link, error) {
		need, err := solve.Meet(j, t, method, target, false)
		if err != nil {
			return nil, err
		}
		least := t.Expected
		if r.Station.Separate() || r.Station.Patience > 0 {
			least = 0
		}
		services := servicesAround(need.Service, least, r.Units)
		if each := r.Station.Each; each > 0 {
			services = serversAround(need.Service, least, each)
		}
		links := make([]study.Link, len(services))
		var group errgroup.Group
		if t.Packets == nil || !solve.IsReplay(j.Scenario.Method) {
			group.SetLimit(1) // formulas share their state, and replays of slots are large
		}
		for i, service := range services {
			group.Go(func() (err error) {
				links[i], err = tryRate(j, t, service)
				return err
			})
		}
		return links, cmp.Or(group.Wait(), j.Ctx.Err())
	})
	r.Links.Value = belowCeiling(r.Verdict, r.Links.Value)
}

type linksKey struct {
	search SearchKey
	mark   units.Buffer
}

// tryRate is what the traffic would meet at one rate.
func tryRate(j *stage.Job, t *traffic.Source, service float64) (study.Link, error) {
	q, goal := j.Question, j.Question.Target
	link := study.Link{Service: service, Load: t.Expected / service}
	s, err := t.Station(j, goal.PerArrival)
	if err != nil {
		return link, err
	}
	levels, late, err := station.Tail(j.Ctx, s, service, q.At(q.Mark.Buffer, service), 1e-2, q.Given.Share())
	if err != nil {
		return link, err
	}
	link.Wait99, link.Late = station.Delay(levels[0], service), late
	if goal.Kind == question.Loss || q.Station.Finite || q.Station.Patience > 0 {
		limit := j.Queue.Holds().At(service)
		if goal.Kind == question.Loss || q.Station.Finite {
			limit = q.At(cmp.Or(q.Station.Limit, goal.Buffer), service)
		}
		link.Lost = station.NewTrials(s, station.Question{Loss: true, Counted: limit.Counted}).Share(service, limit.Size)
	}
	if q.Station.Patience > 0 && goal.Kind != question.Loss { // so that the two shares add up
		link.Late *= 1 - link.Lost
	}
	if q.Station.Finite || q.Station.Patience > 0 {
		link.Buffer.Err = errors.New("is as given")
		return link, nil
	}
	// Where single arrivals can show the target, the replay in hand already has the answer.
	target := question.ForBuffer(q.BufferGoal(), service)
	if s.Extent().Largest > 0 && solve.IsReplay(j.Scenario.Method) && !target.Loss && !target.Counted && t.Shows(j, target) {
		link.Buffer.Value = levels[1]
		if j.Queue.IsPlain() {
			link.Buffer.Value = max(levels[1], t.LargestPacket())
		}
		return link, nil
	}
	method := j.Scenario.Method
	if solve.Extrapolates(j, t, target) { // figures that stand side by side are measured
		method = study.Replay
	}
	answer, err := solve.Meet(j, t, method, target, false)
	link.Buffer = study.Outcome[float64]{Value: answer.Buffer, Err: err}
	return link, nil
}
