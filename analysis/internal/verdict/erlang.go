package verdict

import (
	"math"
	"sort"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/internal/station"
	"mfq/internal/theory"
)

// forErlang gives the servers that M/M/k needs for the same mean rate and service time, and tries them on the traffic.
func (d *Judge) forErlang(j *stage.Job, t *traffic.Source) *study.ErlangNeed {
	q := j.Question
	each, target := q.Station.Each, q.Search(q.Target)
	j = j.In(j.Queue.For(target))
	if j.Queue != (question.Queue{Each: each}) || each == 0 || target.Service > 0 || target.Loss && !target.Counted {
		return nil
	}
	return d.erlang.Get(j, study.Complete, NewSearchKey(j, t, target, ""), func() (*study.ErlangNeed, error) {
		buffer := func(servers int) float64 { return target.Buffer + target.Delay*float64(servers)*each }
		size, fewest := q.Traffic.MeanSize, int(math.Floor(t.Expected/each))+1
		need := &study.ErlangNeed{Servers: fewest + sort.Search(2*fewest+100, func(more int) bool {
			mmk := theory.Queue{Rate: t.Expected / size, Service: size / each, Servers: fewest + more, CA: 1, CS: 1}
			share, _ := mmk.Late(station.Delay(buffer(mmk.Servers), float64(mmk.Servers)*each))
			if target.Counted && target.Loss {
				share, _ = mmk.Dropped(int(target.Buffer))
			} else if target.Counted {
				share, _ = mmk.Full(int(target.Buffer))
			}
			return share <= target.Prob
		})}
		s, err := t.Station(j, true)
		if err != nil {
			return nil, err
		}
		trials := station.NewTrials(s, station.Question{Loss: target.Loss, Counted: target.Counted})
		need.Missed = trials.Share(float64(need.Servers)*each, buffer(need.Servers))
		return need, nil
	}).Value
}
