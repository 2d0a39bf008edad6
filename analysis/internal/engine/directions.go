package engine

import (
	"cmp"
	"errors"
	"sync"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/whatif"
	"mfq/analysis/sizing"
	"mfq/sample"
)

var directionNames = [2]string{"rx", "tx"}

// directions are the two sides of a link, each as --direction would read it.
type directions struct {
	series  stage[*sample.Series, [2]study.Outcome[*sample.Series]]
	traffic [2]stage[traceKey, *traffic]
}

func isTwoWay(trace *sample.Series) bool {
	return trace != nil && trace.Arrivals != nil && trace.Arrivals.TwoWay
}

// split reads each direction of the trace as it was requested.
func (d *directions) split(j *job) study.Outcome[[2]study.Outcome[*sample.Series]] {
	read := j.requested
	return d.series.get(j, study.Glance, read.Trace, func() (sides [2]study.Outcome[*sample.Series], _ error) {
		var wg sync.WaitGroup
		for i, name := range directionNames {
			wg.Go(func() {
				side := &sides[i]
				side.Value, side.Err = read.Trace.Rebuild(j.ctx, read.Scenario.ReadOptions(), study.With(read.Scenario, "direction", name).ReadOptions())
				if side.Value == nil {
					side.Err = cmp.Or(side.Err, errors.New("the single arrivals were not kept"))
				}
			})
		}
		wg.Wait()
		return sides, j.ctx.Err()
	})
}

// chooseBusier turns a job on both directions into one on the direction with more work, since
// a full-duplex link has no queue that holds both.
func (d *directions) chooseBusier(j *job) {
	if !isTwoWay(j.Trace) || j.Trace.Arrivals.Direction != "" || j.Scenario.Direction != "" {
		return
	}
	most := 0.0
	for i, side := range d.split(j).Value {
		if side.Value != nil && side.Value.Arrivals.Work > most {
			most = side.Value.Arrivals.Work
			j.Trace, j.Scenario.Direction = side.Value, directionNames[i]
		}
	}
}

// addDirections answers a target for each direction alone.
func (e *Engine) addDirections(j *job, r *study.Result, t *traffic, target sizing.Target) {
	if !j.Wants.Directions || t.packets == nil || !isTwoWay(j.Trace) || !target.PerArrival || r.Target.Slowdown > 0 || r.Station.Reacts || !isReplay(j.Scenario.Method) {
		return
	}
	r.Needs.Directions = e.directionNeeds.get(j, study.Complete, e.sizeKey(j, t, target), func() ([]study.DirectionNeed, error) {
		sides := e.directions.split(j)
		if !sides.OK() {
			return nil, sides.Err
		}
		needs := make([]study.DirectionNeed, len(directionNames))
		var wg sync.WaitGroup
		for i, side := range sides.Value {
			wg.Go(func() {
				need := &needs[i]
				need.Direction, need.Err = directionNames[i], side.Err
				if !side.OK() {
					return
				}
				one := study.Outcome[*traffic]{Value: t}
				if need.Direction != t.packets.read.Direction {
					key := traceKey{side.Value, whatif.Of(j.Scenario)}
					one = e.directions.traffic[i].get(j, study.Glance, key, func() (*traffic, error) { return newTraceTraffic(j, key.read, key.whatIf) })
				}
				need.Err = one.Err
				if one.OK() {
					need.Value, need.Err = one.Value.solve(j, study.Replay, target, false)
				}
			})
		}
		wg.Wait()
		return needs, j.ctx.Err()
	}).Value
}
