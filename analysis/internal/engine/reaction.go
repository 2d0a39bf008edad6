package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/analysis/sizing"
	"mfq/internal/notation"
	"mfq/internal/senders"
	"mfq/internal/station"
)

const (
	// mostReacts is the share of the work above which a verdict leads with transfers.
	mostReacts = 0.5
	// slowdownError is the factor within which a rate for a slowdown has matched Linux.
	slowdownError = 1.25
	// fewSlow is how many transfers a target must let be slow, for no single one to decide it.
	fewSlow = 2
)

type slowdownKey struct {
	subjectKey
	rtt            time.Duration
	slowdown, prob float64
}

func (p *packets) getWorkload(j *job) study.Outcome[*senders.Workload] {
	needs := study.Complete
	if j.queue.reacts {
		needs = study.Glance
	}
	return p.workload.get(j, needs, j.Scenario.RTT, func() (*senders.Workload, error) {
		trace := p.getTrace(j)
		if !trace.OK() {
			return nil, trace.Err
		}
		return senders.Find(j.ctx, trace.Value, j.Scenario.RTT)
	})
}

// reactingShare is of the work.
func (p *packets) reactingShare(j *job) float64 {
	if p == nil || p.read.Noun != "packets" || p.read.Flows == nil {
		return 0
	}
	return p.reacting.get(j, study.Glance, once{}, func() (float64, error) { return senders.Reacts(p.read), nil }).Value
}

// transfersAt is by the model if the senders react, and otherwise by the quick estimate.
func (p *packets) transfersAt(j *job, service float64) (senders.Transfers, error) {
	if j.queue.reacts {
		s, err := p.getStation(j)
		if err != nil {
			return senders.Transfers{}, err
		}
		return station.TransfersAt(j.ctx, s, service)
	}
	w := p.getWorkload(j)
	if !w.OK() {
		return senders.Transfers{}, w.Err
	}
	return w.Value.Estimate(service / p.slot.Seconds()), j.ctx.Err()
}

var errNoTransfers = errors.New("there are no transfers to time: no flow of TCP or QUIC carries data here; try the other --direction")

func summariseTransfers(service float64, all senders.Transfers) (times study.TransferTimes, err error) {
	if len(all.Seconds) == 0 {
		return times, errNoTransfers
	}
	times.Service = service
	for i, share := range []float64{0.5, 0.95} {
		times.Seconds[i] = stat.Quantile(share, stat.Empirical, all.Seconds, nil)
		times.Slowdown[i] = stat.Quantile(share, stat.Empirical, all.Slowdowns, nil)
	}
	return times, nil
}

func (p *packets) timesAt(j *job, services ...float64) ([]study.TransferTimes, error) {
	times := make([]study.TransferTimes, len(services))
	var group errgroup.Group
	group.SetLimit(2)
	for i, service := range services {
		group.Go(func() error {
			all, err := p.transfersAt(j, service)
			if err == nil {
				times[i], err = summariseTransfers(service, all)
			}
			return err
		})
	}
	return times, group.Wait()
}

// slowdownNeed is the least rate, of two digits, at which all but a share of the transfers take at most so many times as long.
func (t *traffic) slowdownNeed(j *job, slowdown, prob float64) (sizing.Answer, error) {
	factor, _ := t.units().RateScale()
	// Step 0 is 10 and step 90 is 100, in the unit in which rates are shown.
	service := func(step int) float64 {
		decade := math.Floor(float64(step) / 90)
		return (10 + float64(step) - 90*decade) * math.Pow(10, decade) / factor
	}
	var failure error
	meets := func(step int) bool {
		if w := t.packets.getWorkload(j).Value; w != nil && w.Count > 0 && !j.queue.reacts && j.ctx.Err() == nil {
			return float64(w.Within(service(step)/t.packets.slot.Seconds(), slowdown)) >= (1-prob)*float64(w.Count)
		}
		all, err := t.packets.transfersAt(j, service(step))
		if err == nil && len(all.Slowdowns) == 0 {
			err = errNoTransfers
		}
		failure = cmp.Or(failure, err)
		return err != nil || stat.Quantile(1-prob, stat.Empirical, all.Slowdowns, nil) <= slowdown
	}
	stepBelow := func(rate float64) int {
		decade := math.Floor(math.Log10(rate*factor)) - 1
		return int(90*decade + math.Floor(rate*factor/math.Pow(10, decade)) - 10)
	}
	// Below this rate even the whole trace takes too long, unless its transfers are few or have a queue each.
	low := stepBelow(t.expected / slowdown / 2)
	high := stepBelow(4 * t.expected)
	for ; !meets(high); low, high = high, stepBelow(4*service(high)) {
		if service(high) > 1e7*t.expected {
			return sizing.Answer{}, fmt.Errorf("%w: at any rate, over %s of the transfers take more than %s times as long as in the trace; give a larger --slowdown or --buffer, or check --rtt",
				sizing.ErrNoRate, notation.Percent(prob), notation.Number(slowdown))
		}
	}
	for high-low > 1 && service(high) > 1.02*service(low) {
		if middle := min(high-1, max(low+1, stepBelow(math.Sqrt(service(low)*service(high))))); meets(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	a := sizing.Answer{Service: service(high), Low: service(high) / slowdownError, High: service(high) * slowdownError, Method: study.Estimate}
	if j.queue.reacts {
		a.Method, a.Buffer = study.TCP, j.queue.buffer.Size+j.queue.delay*a.Service
	}
	if w := t.packets.getWorkload(j).Value; w != nil && w.Bulk && !j.queue.reacts {
		a.Low /= slowdownError // the estimate has been half too high here
	}
	a.Warnings = t.transferDoubts(j, a.Service, prob)
	return a, failure
}

// transferDoubts are the reasons to doubt what is said of the transfers at a rate.
func (t *traffic) transferDoubts(j *job, service, prob float64) (doubts []string) {
	w := t.packets.getWorkload(j).Value
	if w == nil {
		return nil
	}
	if w.MostlyACKs {
		doubts = append(doubts, "most of these bytes are bare ACKs: the main transfers go the other way, and this rate is not for them")
	}
	if w.Bulk && !j.queue.reacts {
		doubts = append(doubts, "the rate for a slowdown may be too high, as the other transfers wait behind a bulk download; --senders tcp is closer")
	} else if w.Bulk {
		doubts = append(doubts, "the rate for a slowdown is rough here: a bulk download fills the buffer at any rate, and the other transfers wait behind it")
	}
	if float64(w.Count)*prob < fewSlow {
		doubts = append(doubts, "the trace has only "+notation.Counted(int64(w.Count), "transfers")+", so the slowest few decide the answer")
	}
	if captured := w.CapturedRate * t.packets.slot.Seconds(); captured > 0 && !w.MostlyACKs && service > 1.05*captured {
		doubts = append(doubts, fmt.Sprintf("%s is faster than the captured link, about %s, so what the senders would do there is less sure", t.units().Rate(service), t.units().Rate(captured)))
	}
	return doubts
}

func (e *Engine) getSlowdownNeed(j *job, t *traffic, slowdown, prob float64) study.Outcome[sizing.Answer] {
	key := slowdownKey{e.subjectKey(j), j.Scenario.RTT, slowdown, prob}
	return e.slowdown.get(j, study.Complete, key, func() (sizing.Answer, error) { return t.slowdownNeed(j, slowdown, prob) })
}

// addReaction says how much of the traffic reacts. If that is most of it, or the senders are modelled, it times the transfers.
func (e *Engine) addReaction(j *job, r *study.Result, t *traffic) {
	p, sc := t.packets, j.Scenario
	share := p.reactingShare(j)
	if share == 0 {
		return
	}
	x := &study.Reaction{Share: share, Slowdown: study.UsualSlowdown, Prob: study.SlowShare}
	r.Reaction, x.Need.Err = x, study.ErrPending
	switch {
	case r.Target.Slowdown > 0:
		x.Slowdown, x.Prob, x.Leads = r.Target.Slowdown, r.Target.Prob, true
	case r.Station.Reacts:
	case j.Wants.Reaction && share > mostReacts && !r.Station.ByArrival:
		x.Leads = len(sc.Buffers) == 0 && sc.Prob == 0 && sc.Loss == 0 && sc.Method == "" && sc.Per == ""
	default:
		return
	}
	if w := p.getWorkload(j).Value; w != nil {
		x.Count = w.Count
		if !w.MostlyACKs { // their trains show the pace of the other direction
			x.Captured = w.CapturedRate * p.slot.Seconds()
		}
		r.Assumed = w.Assumed
	}
	if !r.Target.Loss || !r.Station.Reacts {
		x.Need = e.getSlowdownNeed(j, t, x.Slowdown, x.Prob)
	}
	if r.Target.Slowdown == 0 && !x.Need.OK() && !errors.Is(x.Need.Err, study.ErrPending) {
		x.Leads = false
	}
	if sc.FixesRate() && !r.Station.Reacts {
		x.Now = e.transfers.get(j, p.needs(), slowdownKey{e.subjectKey(j), sc.RTT, r.Service, 0}, func() (*study.TransferTimes, error) {
			times, err := p.timesAt(j, r.Service)
			if err != nil {
				return nil, err
			}
			return &times[0], nil
		}).Value
	}
	if j.Wants.Links && x.Leads && x.Need.OK() {
		x.Links = e.transferLinks.get(j, study.Complete, slowdownKey{e.subjectKey(j), sc.RTT, x.Slowdown, x.Prob}, func() ([]study.TransferTimes, error) {
			return p.timesAt(j, servicesAround(x.Need.Value.Service, t.expected, r.Units)...)
		}).Value
	}
}

// addModelledTransfers reads the transfers from the run that gave the waits.
func addModelledTransfers(j *job, r *study.Result, t *traffic) {
	if !r.Station.Reacts || r.Reaction == nil {
		return
	}
	if served := t.getOutcome(j, r.Service); served.OK() && station.Transfers(served.Value.Outcome) != nil {
		if times, err := summariseTransfers(served.Value.service, *station.Transfers(served.Value.Outcome)); err == nil {
			r.Reaction.Now = &times
		}
	}
}

var errNothingReacts = errors.New("needs packets of TCP or QUIC, from a capture or a table with their protocol and ports")

// linkBuffer is the buffer of the link where senders react and none is given.
func linkBuffer() units.Buffer {
	b, _ := units.ParseBuffer("50ms")
	return b
}
