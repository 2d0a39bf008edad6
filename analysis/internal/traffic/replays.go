package traffic

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/steady"
	"mfq/analysis/internal/study"
	"mfq/analysis/queue"
	"mfq/internal/station"
)

// Replays holds the queue of each run at one service rate.
type Replays struct {
	Runs  []*queue.Distribution  // as sampled
	Whole []*station.SlotOutcome // at every slot
	// Of the first run, exactly: the waits, and where evidence ends.
	Waits    station.Waits
	Evidence float64
	// Lost is the share of the work that a finite queue drops.
	Lost float64
}

type replayKey struct {
	service float64
	runs    int
	finite  bool
	limit   station.Limit
}

func (t *Source) Replays(j *stage.Job, service float64) study.Outcome[*Replays] {
	return t.replays.Get(j, study.Glance, replayKey{service, len(t.Runs), j.Queue.Finite, j.Queue.Limit}, func() (*Replays, error) {
		if t.Expected <= 0 {
			return nil, errors.New("there is no traffic to queue")
		}
		r := &Replays{}
		for i, offered := range t.Runs {
			x := station.Admitted(offered, service, j.Queue.Holds())
			if j.Queue.Finite {
				r.Lost += max(0, 1-floats.Sum(x)/max(floats.Sum(offered), math.SmallestNonzeroFloat64)) / float64(len(t.Runs))
			}
			r.Whole = append(r.Whole, station.ServeSlots(x, service))
			if t.Starts == nil {
				r.Runs = append(r.Runs, r.Whole[i].Backlog())
			} else if len(t.Starts[i]) > 0 {
				r.Runs = append(r.Runs, queue.ReplayAt(x, service, t.Starts[i]))
			}
		}
		if !t.Simulated || j.Trace == nil {
			r.Waits, r.Evidence = r.Whole[0].Waits(1), r.Whole[0].Evidence()
		}
		if r.Runs == nil {
			return nil, errors.New("the link is never idle, so no activity period starts; sample the queue at every slot")
		}
		return r, nil
	})
}

func (r *Replays) Longest() (longest float64) {
	for _, d := range r.Runs {
		longest = max(longest, d.Longest)
	}
	return longest
}

// Typical is the run with the median mean queue.
func (r *Replays) Typical() *queue.Distribution {
	sorted := slices.SortedFunc(slices.Values(r.Runs), func(a, b *queue.Distribution) int { return cmp.Compare(a.Mean, b.Mean) })
	return sorted[len(sorted)/2]
}

func (r *Replays) shares(b float64) []float64 {
	shares := make([]float64, len(r.Runs))
	for i, d := range r.Runs {
		shares[i] = d.Above(b)
	}
	return shares
}

func (r *Replays) Above(b float64) float64 { return stat.Mean(r.shares(b), nil) }

// Band is the 95% interval for the mean over the runs, or nil for a single run.
func (r *Replays) Band() func(b float64) (low, high float64) {
	if len(r.Runs) < 2 {
		return nil
	}
	return steady.StudentBand(len(r.Runs), r.shares)
}

// Exactly is the mean over the first runs of P[Q > b], and of the share lost with a buffer of b, or in the finite queue.
func (r *Replays) Exactly(j *stage.Job, count int, b float64) (above, lost float64) {
	runs := r.Whole[:count]
	for _, run := range runs {
		overflow := run.Overflows(station.Buffer{Size: b})[0]
		above += float64(overflow.Late) / float64(run.Backlog().Slots)
		lost += overflow.Lost
	}
	if j.Queue.Finite {
		return above / float64(len(runs)), r.Lost
	}
	return above / float64(len(runs)), lost / float64(len(runs))
}

// Backlog is the mean over the runs of the mean queue, and of the share of work above each buffer.
func (r *Replays) Backlog(buffers []float64) (mean float64, late []float64) {
	runs := r.Whole
	late = make([]float64, len(buffers))
	for _, run := range runs {
		m, shares := run.LateWork(buffers...)
		mean += m / float64(len(runs))
		floats.AddScaled(late, (1-r.Lost)/float64(len(runs)), shares)
	}
	return mean, late
}

// LatestReplays are those at hand, with their rate; nil if there are none of an unlimited queue.
func (t *Source) LatestReplays() (*Replays, float64) {
	if key, last := t.replays.Latest(); last != nil && last.OK() && !key.finite {
		return last.Value, key.service
	}
	return nil, 0
}
