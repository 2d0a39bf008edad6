// Package fitting chooses a model's parameters so that it behaves like a trace.
package fitting

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"mfq/analysis/queue"
	"mfq/analysis/scaling"
	"mfq/internal/hugepages"
	"mfq/model"
)

// fitLoads are the light, medium and heavy loads that one fit must match together
// (Gao and Rubin, §5).
var fitLoads = []float64{0.3, 0.5, 0.7}

// probabilities are where the buffer quantiles are compared.
var probabilities = []float64{1e-1, 3.16e-2, 1e-2, 3.16e-3, 1e-3}

// MaxSlots bounds a simulation that stands for a trace.
const MaxSlots = 1 << 20

const minSlots = 16

// A Target is a trace to fit to. It is safe for concurrent use.
type Target struct {
	x              []float64
	mean, variance float64
	itemSize       float64
	loads          []float64

	quantiles     func() [][]float64 // [load][probability]
	variances     func() (scaling.Variances, error)
	hurst         func() (*scaling.Hurst, error)
	tailIndex     func() float64
	cascadeLevels func() float64
	splits        func() *model.Splits
	multipliers   func() ([]splitSums, error)
	coarser       func() *Target
}

// NewTarget prepares x, whose arrivals carry itemSize work each, to be matched at loads 0.3, 0.5 and 0.7.
func NewTarget(x []float64, itemSize float64) (*Target, error) {
	if len(x) < minSlots {
		return nil, errors.New("the trace is too short to fit a model to; it needs 16 slots or more")
	}
	t := newTarget(x, itemSize, fitLoads)
	if t.mean <= 0 {
		return nil, errors.New("the trace holds no work to fit a model to")
	}
	return t, nil
}

// AlsoAt is the target with one more load to match. It ignores a load that it has, or one not between 0 and 1.
func (t *Target) AlsoAt(load float64) *Target {
	if !(load > 0 && load < 1) || slices.ContainsFunc(t.loads, func(l float64) bool { return math.Abs(l-load) < 0.005 }) {
		return t
	}
	return newTarget(t.x, t.itemSize, append(slices.Clip(t.loads), load))
}

func newTarget(x []float64, itemSize float64, loads []float64) *Target {
	t := &Target{x: x, itemSize: itemSize, loads: loads}
	t.mean, t.variance = stat.PopMeanVariance(x, nil)
	t.quantiles = sync.OnceValue(func() [][]float64 { return logQuantiles(x, t.mean, loads) })
	t.variances = sync.OnceValues(func() (scaling.Variances, error) { return scaling.VarianceTime(x) })
	t.hurst = sync.OnceValues(func() (*scaling.Hurst, error) { return scaling.Estimate(x) })
	t.tailIndex = sync.OnceValue(t.inferTailIndex)
	t.cascadeLevels = sync.OnceValue(t.chooseCascadeLevels)
	t.splits = sync.OnceValue(func() *model.Splits { return model.MeasureSplits(x) })
	t.multipliers = sync.OnceValues(func() ([]splitSums, error) { return sumSplits(x) })
	t.coarser = sync.OnceValue(t.sumPairs)
	return t
}

// sumPairs halves the slots, and again for as long as no fit could use so many.
func (t *Target) sumPairs() *Target {
	room := hugepages.Borrow(len(t.x))
	defer hugepages.Return(room)
	x := t.x
	for len(x) == len(t.x) || len(x) > thoroughCascadeSlots {
		for k := range len(x) / 2 {
			room[k] = x[2*k] + x[2*k+1]
		}
		x = room[:len(x)/2]
	}
	return newTarget(slices.Clone(x), t.itemSize, t.loads)
}

// Slots is the length of a simulation that stands for the trace.
func (t *Target) Slots() int { return min(MaxSlots, 1<<model.LevelsFor(len(t.x))) }

// logQuantiles is ln(1 + b/m) for the buffer b at each load and probability. The
// added mean slot keeps an empty queue comparable.
func logQuantiles(x []float64, mean float64, loads []float64) [][]float64 {
	table := make([][]float64, len(loads))
	for i, load := range loads {
		d := queue.Replay(x, mean/load)
		for _, p := range probabilities {
			table[i] = append(table[i], math.Log1p(d.Level(p)/mean))
		}
	}
	return table
}

// A trial says how a candidate is simulated.
type trial struct {
	runs, slots int
	firstSeed   uint64
	only        int     // the one load to compare at, counted from 1; 0 for all
	sweeps      []sweep // one for each run, while a dial of connections is turned
}

// A misfit compares the median quantiles of a model's runs with the trace's.
type misfit struct {
	size float64 // mean |ln ratio|
	bias float64 // mean ln ratio: positive if the model is burstier
	// scatter is the size that the model's own runs typically have: what chance alone gives.
	scatter float64
}

func (t *Target) try(ctx context.Context, spec model.Spec, how trial) (misfit, error) {
	loads, want := t.loads, t.quantiles()
	if how.only > 0 {
		loads, want = loads[how.only-1:how.only], want[how.only-1:how.only]
	}
	process := spec.Build(how.slots)
	tables := make([][][]float64, how.runs)
	var errs [2]error
	var wg sync.WaitGroup
	for lane := range min(len(errs), how.runs) {
		wg.Go(func() {
			x := make([]float64, how.slots)
			for r := lane; r < how.runs && errs[lane] == nil; r += len(errs) {
				if seed := how.firstSeed + uint64(r); how.sweeps != nil {
					errs[lane] = how.sweeps[r].fill(ctx, process.Flows, x, seed)
				} else {
					errs[lane] = process.Fill(ctx, x, seed)
				}
				tables[r] = logQuantiles(x, process.Mean, loads)
			}
		})
	}
	wg.Wait()
	for _, err := range errs {
		if err != nil {
			return misfit{}, err
		}
	}
	var gaps []float64
	values, strays := make([]float64, how.runs), make([]float64, how.runs)
	for i := range loads {
		for k := range probabilities {
			for r, table := range tables {
				values[r] = table[i][k]
			}
			slices.Sort(values)
			median := values[len(values)/2]
			gaps = append(gaps, median-want[i][k])
			for r, table := range tables {
				strays[r] += math.Abs(table[i][k] - median)
			}
		}
	}
	count := float64(len(gaps))
	return misfit{size: floats.Norm(gaps, 1) / count, bias: stat.Mean(gaps, nil), scatter: stat.Mean(strays, nil) / count}, nil
}

// Score is the factor by which a complete spec misses the trace's buffer quantiles
// on average, over the target's loads and P from 1e-1 to 1e-3. It uses seeds that no search does.
func (t *Target) Score(ctx context.Context, spec model.Spec) (float64, error) {
	m, err := t.score(ctx, spec)
	return math.Exp(m.size), err
}

func (t *Target) score(ctx context.Context, spec model.Spec) (misfit, error) {
	how := trial{runs: min(31, max(3, 1<<21/t.Slots()|1)), slots: t.Slots(), firstSeed: 1 << 32}
	if spec.Model == model.Measured { // a longer run would hold the trace's start twice
		how.slots = min(how.slots, len(t.x))
	}
	return t.try(ctx, spec, how)
}
