package traffic

import (
	"errors"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"

	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/internal/senders"
	"mfq/internal/station"
)

func (p *Packets) Workload(j *stage.Job) study.Outcome[*senders.Workload] {
	needs := study.Complete
	if j.Queue.Reacts {
		needs = study.Glance
	}
	return p.workload.Get(j, needs, j.Scenario.RTT, func() (*senders.Workload, error) {
		trace := p.Trace(j)
		if !trace.OK() {
			return nil, trace.Err
		}
		return senders.Find(j.Ctx, trace.Value, j.Scenario.RTT)
	})
}

// reactingShare is of the work.
func (p *Packets) reactingShare(j *stage.Job) float64 {
	if p == nil || p.Read.Noun != "packets" || p.Read.Flows == nil {
		return 0
	}
	return p.reacting.Get(j, study.Glance, stage.Once{}, func() (float64, error) { return senders.Reacts(p.Read), nil }).Value
}

// TransfersAt is by the model if the senders react, and otherwise by the quick estimate.
func (p *Packets) TransfersAt(j *stage.Job, service float64) (senders.Transfers, error) {
	if j.Queue.Reacts {
		s, err := p.getStation(j)
		if err != nil {
			return senders.Transfers{}, err
		}
		return station.TransfersAt(j.Ctx, s, service)
	}
	w := p.Workload(j)
	if !w.OK() {
		return senders.Transfers{}, w.Err
	}
	return w.Value.Estimate(service / p.Slot.Seconds()), j.Ctx.Err()
}

var ErrNoTransfers = errors.New("there are no transfers to time: no flow of TCP or QUIC carries data here; try the other --direction")

func summariseTransfers(service float64, all senders.Transfers) (times study.TransferTimes, err error) {
	if len(all.Seconds) == 0 {
		return times, ErrNoTransfers
	}
	times.Service = service
	for i, share := range []float64{0.5, 0.95} {
		times.Seconds[i] = stat.Quantile(share, stat.Empirical, all.Seconds, nil)
		times.Slowdown[i] = stat.Quantile(share, stat.Empirical, all.Slowdowns, nil)
	}
	return times, nil
}

func (p *Packets) TimesAt(j *stage.Job, services ...float64) ([]study.TransferTimes, error) {
	times := make([]study.TransferTimes, len(services))
	var group errgroup.Group
	group.SetLimit(2)
	for i, service := range services {
		group.Go(func() error {
			all, err := p.TransfersAt(j, service)
			if err == nil {
				times[i], err = summariseTransfers(service, all)
			}
			return err
		})
	}
	return times, group.Wait()
}

// ServedTimes reads the transfers from the run that gave the waits; nil unless the senders are modelled.
func (p *Packets) ServedTimes(j *stage.Job, service float64) *study.TransferTimes {
	served := p.Outcome(j, service)
	if !served.OK() || station.Transfers(served.Value.Outcome) == nil {
		return nil
	}
	times, err := summariseTransfers(served.Value.Service, *station.Transfers(served.Value.Outcome))
	if err != nil {
		return nil
	}
	return &times
}

// Offered counts the arrivals of a replay, dropped or not. Senders that react send again what is dropped.
func Offered(j *stage.Job, part station.Waiting, service float64) int {
	unserved := Unserved(j, part, service)
	return part.Count() + unserved.Dropped + unserved.Abandoned
}

// Unserved counts the arrivals of a replay that the queue's own limit drops, and those that abandon.
func Unserved(j *stage.Job, part station.Waiting, service float64) station.Overflow {
	if !j.Queue.Finite && j.Queue.Patience == 0 || j.Queue.Reacts {
		return station.Overflow{}
	}
	return part.Overflows(j.Queue.Holds().At(service))[0]
}

// withSenders gives a queue the model of its senders, if they are to slow down.
func (p *Packets) withSenders(j *stage.Job, s station.Settings) (station.Settings, error) {
	if !j.Queue.Reacts {
		return s, nil
	}
	w := p.Workload(j)
	s.Reacting = w.Value
	return s, w.Err
}
