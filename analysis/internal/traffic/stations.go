package traffic

import (
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/sizing"
	"mfq/internal/station"
)

// served is an Outcome with its service rate, which is an earlier one while a long trace is being replayed.
type served struct {
	station.Outcome
	Service float64
}

// Station serves the single arrivals if shares are of them and they are known, and otherwise the slots.
func (t *Source) Station(j *stage.Job, perArrival bool) (station.Station, error) {
	if perArrival && t.Packets != nil {
		return t.Packets.getStation(j)
	}
	return station.New(station.Traffic{Slots: t.Series.Values, ByWork: perArrival}, station.Settings{Limit: j.Queue.Holds()}), nil
}

// Outcome is the finest that there is: of the single arrivals, or else of the slots.
func (t *Source) Outcome(j *stage.Job, service float64) study.Outcome[served] {
	if t.Packets != nil {
		return t.Packets.Outcome(j, service)
	}
	return study.Outcome[served]{Value: t.SlotOutcome(j, service)}
}

func (t *Source) SlotOutcome(j *stage.Job, service float64) served {
	return served{station.ServeSlots(station.Admitted(t.Series.Values, service, j.Queue.Holds()), service), service}
}

// replayNeeds is the effort that one pass through the finest station calls for.
func (t *Source) replayNeeds() study.Effort {
	if t.Packets != nil {
		return t.Packets.Needs()
	}
	return study.Glance
}

func (p *Packets) getStation(j *stage.Job) (station.Station, error) {
	s := p.station.Get(j, study.Glance, j.Queue, func() (station.Station, error) { return p.NewStation(j) })
	return s.Value, s.Err
}

func (p *Packets) NewStation(j *stage.Job) (station.Station, error) {
	trace := p.Trace(j)
	if !trace.OK() {
		return nil, trace.Err
	}
	settings, err := p.newSettings(j)
	return station.New(station.Traffic{Slots: p.Slots, Slot: p.Slot, Arrivals: trace.Value}, settings), err
}

func (p *Packets) Outcome(j *stage.Job, service float64) study.Outcome[served] {
	return p.outcome.Get(j, p.Needs(), atRate{j.Queue, service}, func() (served, error) {
		s, err := p.getStation(j)
		if err != nil {
			return served{}, err
		}
		outcome, err := s.Serve(j.Ctx, service)
		return served{outcome, service}, err
	})
}

// Shows says whether the traffic is long enough for a replay to show a target's share.
func (t *Source) Shows(j *stage.Job, target sizing.Target) bool {
	count := len(t.Series.Values)
	if target.PerArrival && t.Packets != nil {
		count = t.Packets.count()
		if counts := t.Packets.ClassCounts(j); counts.OK() {
			count = counts.Value[0]
		}
	}
	return target.Prob*float64(count) >= 1
}

// LargestPacket is 0 unless the single arrivals are packets.
func (t *Source) LargestPacket() float64 {
	if t.Packets == nil || t.Packets.Read.Noun != "packets" {
		return 0
	}
	return t.Packets.Read.Largest * t.Packets.WhatIf.Grow
}

type burstsKey struct {
	atRate
	count int
}

// Bursts remembers the bursts that find gives. It waits for a Full effort where there are causes to look for, so that it never slows a key press.
func (t *Source) Bursts(j *stage.Job, service float64, count int, find func() (*study.Bursts, error)) study.Outcome[*study.Bursts] {
	needs := study.Glance
	if t.Packets != nil || len(t.Series.Values) > quickSlots {
		needs = study.Full
	}
	return t.bursts.Get(j, needs, burstsKey{atRate{j.Queue, service}, count}, find)
}
