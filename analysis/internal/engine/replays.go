package engine

import (
	"cmp"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"mfq/analysis/internal/steady"
	"mfq/analysis/internal/study"
	"mfq/analysis/queue"
	"mfq/internal/station"
)

// replays holds the queue of each run at one service rate.
type replays struct {
	runs  []*queue.Distribution  // as sampled
	whole []*station.SlotOutcome // at every slot
	// Of the first run, exactly: the waits, and where evidence ends.
	waits    station.Waits
	evidence float64
}

type replayKey struct {
	service float64
	runs    int
}

// delayProbs are the shares of slots that wait longer than Queue.Percentiles.
var delayProbs = []float64{1e-2, 1e-3}

func (t *traffic) getReplays(j *job, service float64) study.Outcome[*replays] {
	return t.replays.get(j, study.Glance, replayKey{service, len(t.runs)}, func() (*replays, error) {
		if t.expected <= 0 {
			return nil, errors.New("there is no traffic to queue")
		}
		r := &replays{}
		for i, x := range t.runs {
			r.whole = append(r.whole, station.ServeSlots(x, service))
			if t.starts == nil {
				r.runs = append(r.runs, r.whole[i].Backlog())
			} else if len(t.starts[i]) > 0 {
				r.runs = append(r.runs, queue.ReplayAt(x, service, t.starts[i]))
			}
		}
		if !t.simulated || j.Trace == nil {
			r.waits, r.evidence = r.whole[0].Waits(1), r.whole[0].Evidence()
		}
		if r.runs == nil {
			return nil, errors.New("the link is never idle, so no activity period starts; sample the queue at every slot")
		}
		return r, nil
	})
}

func (r *replays) longest() (longest float64) {
	for _, d := range r.runs {
		longest = max(longest, d.Longest)
	}
	return longest
}

// typical is the run with the median mean queue.
func (r *replays) typical() *queue.Distribution {
	sorted := slices.SortedFunc(slices.Values(r.runs), func(a, b *queue.Distribution) int { return cmp.Compare(a.Mean, b.Mean) })
	return sorted[len(sorted)/2]
}

func (r *replays) shares(b float64) []float64 {
	shares := make([]float64, len(r.runs))
	for i, d := range r.runs {
		shares[i] = d.Above(b)
	}
	return shares
}

func (r *replays) above(b float64) float64 { return stat.Mean(r.shares(b), nil) }

// band is the 95% interval for the mean over the runs, or nil for a single run.
func (r *replays) band() func(b float64) (low, high float64) {
	if len(r.runs) < 2 {
		return nil
	}
	return steady.StudentBand(len(r.runs), r.shares)
}

// exactly is the mean over some runs of P[Q > b], and of the share lost with a buffer of b.
func exactly(runs []*station.SlotOutcome, b float64) (above, lost float64) {
	for _, run := range runs {
		overflow := run.Overflows(station.Buffer{Size: b})[0]
		above += float64(overflow.Late) / float64(run.Backlog().Slots)
		lost += overflow.Lost
	}
	return above / float64(len(runs)), lost / float64(len(runs))
}

// backlog is the mean over the runs of the mean queue, and of the share of work above each buffer.
func backlog(runs []*station.SlotOutcome, buffers []float64) (mean float64, late []float64) {
	late = make([]float64, len(buffers))
	for _, run := range runs {
		m, shares := run.LateWork(buffers...)
		mean += m / float64(len(runs))
		floats.AddScaled(late, 1/float64(len(runs)), shares)
	}
	return mean, late
}
