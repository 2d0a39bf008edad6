package engine

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/study"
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

func (e *Engine) addLinks(j *job, r *study.Result, all sources) {
	r.Links.Err = study.ErrPending
	if !j.Wants.Links || r.Target.Slowdown > 0 {
		return
	}
	t, target := all.sized, capacityTarget(r)
	key := e.sizeKey(j, t, target)
	key.method = leadMethod(r)
	r.Links = e.links.get(j, study.Complete, key, func() ([]study.Link, error) {
		need, err := t.solve(j, key.method, target, false)
		if err != nil {
			return nil, err
		}
		services := servicesAround(need.Service, t.expected, r.Units)
		if each := r.Station.Each; each > 0 {
			services = serversAround(need.Service, t.expected, each)
		} else if r.Station.Separate() {
			services = servicesAround(need.Service, 0, r.Units)
		}
		links := make([]study.Link, len(services))
		var group errgroup.Group
		if t.packets == nil || !isReplay(j.Scenario.Method) {
			group.SetLimit(1) // formulas share their state, and replays of slots are large
		}
		for i, service := range services {
			group.Go(func() (err error) {
				links[i], err = t.link(j, &study.Result{Scenario: r.Scenario, Units: r.Units, Target: r.Target, Service: service})
				return err
			})
		}
		return links, cmp.Or(group.Wait(), j.ctx.Err())
	})
}

func (t *traffic) link(j *job, r *study.Result) (study.Link, error) {
	link := study.Link{Service: r.Service, Load: t.expected / r.Service}
	s, err := t.getStation(j, r.Target.PerArrival)
	if err != nil {
		return link, err
	}
	buffer := study.StationBuffer(r, r.Target.Buffer)
	levels, late, err := station.Tail(j.ctx, s, r.Service, buffer, 1e-2, r.Target.Prob)
	if err != nil {
		return link, err
	}
	link.Wait99, link.Late = station.Delay(levels[0], r.Service), late
	if r.Target.Loss {
		link.Lost = station.NewTrials(s, station.Question{Loss: true, Counted: buffer.Counted}).Share(r.Service, buffer.Size)
	}
	if j.queue.reacts {
		link.Buffer.Err = errors.New("is as given")
		return link, nil
	}
	// Where single arrivals can show the target, the replay in hand already has the answer.
	if s.Extent().Largest > 0 && isReplay(j.Scenario.Method) && !r.Target.Loss && !r.Target.Counted && t.shows(bufferTarget(r)) {
		link.Buffer.Value = levels[1]
		if j.queue == (queueKey{}) {
			link.Buffer.Value = max(levels[1], t.largestPacket())
		}
		return link, nil
	}
	method := j.Scenario.Method
	if t.extrapolates(j, bufferTarget(r)) { // figures that stand side by side are measured
		method = study.Replay
	}
	answer, err := t.solve(j, method, bufferTarget(r), false)
	link.Buffer = study.Outcome[float64]{Value: answer.Buffer, Err: err}
	return link, nil
}

// getBucket is the token bucket at a service rate.
func (t *traffic) getBucket(j *job, service float64) study.Outcome[study.Bucket] {
	return t.bucket.get(j, t.replayNeeds(), atRate{j.queue, service}, func() (study.Bucket, error) {
		s, err := t.getStation(j, true)
		if err != nil {
			return study.Bucket{}, err
		}
		b := study.Bucket{Service: service, Depth: s.Depth(service), Largest: s.Extent().Largest, Step: t.series.Slot}
		if p := t.packets; p != nil {
			b.Step, b.BothWays = p.read.Tick, p.read.TwoWay && p.read.Direction == ""
		}
		return b, nil
	})
}

// addBuckets goes from just above the mean rate to where a bucket holds little more than one arrival or slot.
func (e *Engine) addBuckets(j *job, r *study.Result, all sources) {
	r.Buckets.Err = study.ErrPending
	if !j.Wants.Buckets {
		return
	}
	t := all.subject
	r.Buckets = e.buckets.get(j, study.Complete, e.subjectKey(j), func() (buckets []study.Bucket, err error) {
		if t.expected <= 0 {
			return nil, errNothingToSize
		}
		top := max(2*t.expected, t.Peak)
		if t.packets != nil {
			top = max(4*top, 30*t.expected)
		}
		for _, service := range floats.LogSpan(make([]float64, 32), 1.05*t.expected, top) {
			bucket := t.getBucket(j, service)
			if !bucket.OK() {
				return nil, bucket.Err
			}
			buckets = append(buckets, bucket.Value)
		}
		return buckets, nil
	})
}
