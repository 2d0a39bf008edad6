package engine

import (
	"mfq/analysis/internal/study"
	"mfq/analysis/sizing"
	"mfq/internal/station"
)

// This file alone chooses between a trace's single arrivals and its slots.

// served is an Outcome with its service rate, which is an earlier one while a long trace is being replayed.
type served struct {
	station.Outcome
	service float64
}

// getStation serves the single arrivals if shares are of them and they are known, and otherwise the slots.
func (t *traffic) getStation(j *job, perArrival bool) (station.Station, error) {
	if perArrival && t.packets != nil {
		return t.packets.getStation(j)
	}
	return station.New(station.Traffic{Slots: t.series.Values, ByWork: perArrival}, station.Settings{}), nil
}

// getOutcome is the finest that there is: of the single arrivals, or else of the slots.
func (t *traffic) getOutcome(j *job, service float64) study.Outcome[served] {
	if t.packets != nil {
		return t.packets.getOutcome(j, service)
	}
	return study.Outcome[served]{Value: t.slotOutcome(service)}
}

func (t *traffic) slotOutcome(service float64) served {
	return served{station.ServeSlots(t.series.Values, service), service}
}

// replayNeeds is the effort that one pass through the finest station calls for.
func (t *traffic) replayNeeds() study.Effort {
	if t.packets != nil {
		return t.packets.needs()
	}
	return study.Glance
}

func (p *packets) getStation(j *job) (station.Station, error) {
	s := p.station.get(j, study.Glance, j.queue, func() (station.Station, error) { return p.newStation(j, j.queue) })
	return s.Value, s.Err
}

func (p *packets) newStation(j *job, queue queueKey) (station.Station, error) {
	trace := p.getTrace(j)
	if !trace.OK() {
		return nil, trace.Err
	}
	settings, err := p.newSettings(j, queue)
	return station.New(station.Traffic{Slots: p.slots, Slot: p.slot, Arrivals: trace.Value}, settings), err
}

func (p *packets) getOutcome(j *job, service float64) study.Outcome[served] {
	return p.outcome.get(j, p.needs(), atRate{j.queue, service}, func() (served, error) {
		s, err := p.getStation(j)
		if err != nil {
			return served{}, err
		}
		outcome, err := s.Serve(j.ctx, service)
		return served{outcome, service}, err
	})
}

// shows says whether the traffic is long enough for a replay to show a target's share.
func (t *traffic) shows(target sizing.Target) bool {
	count := len(t.series.Values)
	if target.PerArrival && t.packets != nil {
		count = t.packets.count()
	}
	return target.Prob*float64(count) >= 1
}

// largestPacket is 0 unless the single arrivals are packets.
func (t *traffic) largestPacket() float64 {
	if t.packets == nil || t.packets.read.Noun != "packets" {
		return 0
	}
	return t.packets.read.Largest * t.packets.whatIf.Grow
}
