package engine

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"mfq/analysis/internal/study"
	"mfq/analysis/queue"
	"mfq/internal/fifo"
)

// replays holds the queue of each run at one service rate.
type replays struct {
	runs  []*queue.Distribution // as sampled
	whole []*queue.Distribution // at every slot
	// Of the first run, exactly: the queue at delayProbs, and where evidence ends.
	percentiles []float64
	evidence    float64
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
			if r.whole = append(r.whole, queue.Replay(x, service)); t.starts == nil {
				r.runs = r.whole
			} else if len(t.starts[i]) > 0 {
				r.runs = append(r.runs, queue.ReplayAt(x, service, t.starts[i]))
			}
		}
		if !t.simulated || j.Trace == nil {
			r.percentiles, r.evidence = r.whole[0].Examine(t.runs[0], delayProbs...)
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

// band is Student's 95% interval for the mean over the runs, or nil for a single run.
// It is taken on the log scale, since far out a few runs hold all of the tail and a
// symmetric interval would go below zero.
func (r *replays) band() func(b float64) (low, high float64) {
	n := float64(len(r.runs))
	if n < 2 {
		return nil
	}
	reach := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) / math.Sqrt(n)
	return func(b float64) (low, high float64) {
		mean, sd := stat.MeanStdDev(r.shares(b), nil)
		if mean == 0 {
			return 0, 0
		}
		factor := math.Exp(reach * sd / mean)
		return mean / factor, min(1, mean*factor)
	}
}

// exactly is the mean over the runs of P[Q > b], and of the share lost with a buffer of b.
func (r *replays) exactly(runs [][]float64, b float64) (above, lost float64) {
	for i, x := range runs {
		share, loss := r.whole[i].Overflow(x, b)
		above, lost = above+share, lost+loss
	}
	return above / float64(len(runs)), lost / float64(len(runs))
}

// backlog is the mean over the runs of the mean queue, and of the share of work above each buffer.
func backlog(runs [][]float64, service float64, buffers []float64) (mean float64, late []float64) {
	late = make([]float64, len(buffers))
	for _, x := range runs {
		m, shares := fifo.Backlog(x, service, buffers...)
		mean += m / float64(len(runs))
		floats.AddScaled(late, 1/float64(len(runs)), shares)
	}
	return mean, late
}
