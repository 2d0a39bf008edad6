package engine

import (
	"math"
	"sort"

	"mfq/analysis/internal/study"
	"mfq/analysis/sizing"
	"mfq/internal/station"
	"mfq/internal/theory"
)

// addErlang gives the servers that M/M/k needs for the same mean rate and service time, and tries them on the traffic.
func (e *Engine) addErlang(j *job, r *study.Result, t *traffic, target sizing.Target) {
	each := r.Station.Each
	if j.queue != (queueKey{each: each}) || each == 0 || target.Service > 0 || target.Loss && !target.Counted || !r.Needs.Asked.OK() {
		return
	}
	r.Needs.Erlang = e.erlang.get(j, study.Complete, e.sizeKey(j, t, target), func() (*study.ErlangNeed, error) {
		buffer := func(servers int) float64 { return target.Buffer + target.Delay*float64(servers)*each }
		size, fewest := r.Target.MeanSize, int(math.Floor(t.expected/each))+1
		need := &study.ErlangNeed{Servers: fewest + sort.Search(2*fewest+100, func(more int) bool {
			q := theory.Queue{Rate: t.expected / size, Service: size / each, Servers: fewest + more, CA: 1, CS: 1}
			share, _ := q.Late(station.Delay(buffer(q.Servers), float64(q.Servers)*each))
			if target.Counted && target.Loss {
				share, _ = q.Dropped(int(target.Buffer))
			} else if target.Counted {
				share, _ = q.Full(int(target.Buffer))
			}
			return share <= target.Prob
		})}
		s, err := t.getStation(j, true)
		if err != nil {
			return nil, err
		}
		trials := station.NewTrials(s, station.Question{Loss: target.Loss, Counted: target.Counted})
		need.Missed = trials.Share(float64(need.Servers)*each, buffer(need.Servers))
		return need, nil
	}).Value
}
