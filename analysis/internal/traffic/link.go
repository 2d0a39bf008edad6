package traffic

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/sample"
)

var DirectionNames = [2]string{"rx", "tx"}

// Link are the two sides of a link, each as --direction would read it.
type Link struct {
	series  stage.Stage[*sample.Series, [2]study.Outcome[*sample.Series]]
	traffic [2]stage.Stage[traceKey, *Source]
}

func IsTwoWay(trace *sample.Series) bool {
	return trace != nil && trace.Arrivals != nil && trace.Arrivals.TwoWay
}

// split reads each direction of the trace as it was requested.
func (d *Link) split(j *stage.Job) study.Outcome[[2]study.Outcome[*sample.Series]] {
	read := j.Requested
	return d.series.Get(j, study.Glance, read.Trace, func() (sides [2]study.Outcome[*sample.Series], _ error) {
		var wg sync.WaitGroup
		for i, name := range DirectionNames {
			wg.Go(func() {
				sides[i].Value, sides[i].Err = Reread(j.Ctx, read, study.With(read.Scenario, "direction", name))
			})
		}
		wg.Wait()
		return sides, j.Ctx.Err()
	})
}

// ChooseBusier turns a job on both directions into one on the direction with more work, since
// a full-duplex link has no queue that holds both.
func (d *Link) ChooseBusier(j *stage.Job) {
	if !LeavesDirectionOpen(j.Request) {
		return
	}
	most := 0.0
	for i, side := range d.split(j).Value {
		if side.Value != nil && side.Value.Arrivals.Work > most {
			most = side.Value.Arrivals.Work
			j.Trace, j.Scenario.Direction = side.Value, DirectionNames[i]
		}
	}
}

// LeavesDirectionOpen says whether a request has both directions of a link, and did not ask for them.
func LeavesDirectionOpen(req study.Request) bool {
	return IsTwoWay(req.Trace) && req.Trace.Arrivals.Direction == "" && req.Scenario.Direction == ""
}

// Side is the traffic in one of directionNames. T is the job's own, which may be it.
func (d *Link) Side(j *stage.Job, t *Source, index int) study.Outcome[*Source] {
	if t.Packets.Read.Direction == DirectionNames[index] {
		return study.Outcome[*Source]{Value: t}
	}
	sides := d.split(j)
	series := sides.Value[index]
	if err := cmp.Or(sides.Err, series.Err); err != nil {
		return study.Outcome[*Source]{Err: err}
	}
	key := traceKey{series.Value, t.ID.whatIf}
	return d.traffic[index].Get(j, study.Glance, key, func() (*Source, error) { return FromTrace(j, key.read, key.whatIf) })
}

// Reread is a request's trace as another scenario would read it.
func Reread(ctx context.Context, read study.Request, changed study.Scenario) (*sample.Series, error) {
	series, err := read.Trace.Rebuild(ctx, read.Scenario.ReadOptions(), changed.ReadOptions())
	if series == nil && err == nil {
		err = errors.New("the single arrivals were not kept")
	}
	return series, err
}
