package model

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// Measured is the cascade whose multipliers come from a trace. It is not in All, since
// it makes no traffic until its Spec has Splits.
var Measured = &Model{
	Name:    "cascade-measured",
	Summary: "cascade that resamples the trace's own splits",
	Formula: "multiscale",
	Params: []Param{
		{Name: "spread", Symbol: "spread", Min: 0, Max: 2, Step: 0.05, Default: 1,
			Meaning: "multiplies how far each split strays from ½; 1 is as measured"},
		meanParam(1),
	},
	build: func(s Spec, _ int) *Process {
		return &Process{Mean: s.Get("mean"), Cost: measuredCost, generate: func(ctx context.Context, out []float64, seed uint64) error {
			if s.Splits == nil {
				return ErrNeedsTrace
			}
			return s.Splits.fill(ctx, out, s.Get("mean"), s.Get("spread"), stream(seed))
		}}
	},
}

// ErrNeedsTrace is what Measured gives without a trace.
var ErrNeedsTrace = errors.New("cascade-measured takes its splits from a trace; name one, or choose another model such as cascade-pd")

const (
	measuredCost = 120
	// A longer trace has its windows thinned to between this many at a scale and twice that.
	mostWindows = 1 << 17
	// Totals that differ by less than this share are ties.
	rounding = 1e-9
)

// Splits holds how a trace divides its work between the halves of a window, by scale and by total.
type Splits struct {
	trace []float64
	// windows[j] lists the non-empty windows of 2^(j+1) slots, the least total first.
	windows [][]window
}

type window struct {
	total, firstShare float64
	start             int
}

// rootLevels is the depth of the trees of which 16 to 32 cover the slots.
func rootLevels(slots int) int { return max(0, bits.Len(uint(slots))-5) }

// MeasureSplits takes the windows of 2t slots, one every max(1, t/2). It keeps the trace, which must not change.
func MeasureSplits(trace []float64) *Splits {
	s := &Splits{trace: trace}
	blocks := trace // sums over max(1, t/2) slots
	for j := range rootLevels(len(trace)) {
		if j >= 2 {
			pairs := make([]float64, len(blocks)/2)
			for k := range pairs {
				pairs[k] = blocks[2*k] + blocks[2*k+1]
			}
			blocks = pairs
		}
		half := min(2, j+1)
		step := len(blocks)/mostWindows | 1 // odd, to meet every phase of the tree
		var found []window
		for k := 0; k+2*half <= len(blocks); k += step {
			first, second := floats.Sum(blocks[k:k+half]), floats.Sum(blocks[k+half:k+2*half])
			if total := first + second; total > 0 {
				found = append(found, window{total, first / total, k})
			}
		}
		slices.SortFunc(found, func(a, b window) int { return cmp.Or(cmp.Compare(a.total, b.total), a.start-b.start) })
		s.windows = append(s.windows, found)
	}
	return s
}

// fill grows a tree from the total of each of the trace's blocks, in order. A longer run goes
// round the trace again, and a shorter one takes smaller blocks, evenly spaced over it.
func (s *Splits) fill(ctx context.Context, out []float64, mean, spread float64, random stream) error {
	lap := min(len(out), len(s.trace))
	for at := 0; at < len(out) && lap > 0; {
		if err := ctx.Err(); err != nil {
			return err
		}
		left := min(lap-at%lap, len(out)-at)
		levels := min(rootLevels(lap), bits.Len(uint(left))-1)
		start := int(int64(at%lap) * int64(len(s.trace)) / int64(lap))
		nodes := out[at : at+1<<levels]
		nodes[0] = floats.Sum(s.trace[start : start+len(nodes)])
		for j := levels - 1; j >= 0; j-- {
			draws := random.fork(j)
			for k := 0; k < len(nodes); k += 2 << j {
				mass := nodes[k]
				share := drawShare(s.windows[j], mass, stream(draws.at(at+k)))
				nodes[k] = mass * max(0, min(1, 0.5+spread*(share-0.5)))
				nodes[k+1<<j] = mass - nodes[k]
			}
		}
		at += len(nodes)
	}
	if total := floats.Sum(out); total > 0 {
		floats.Scale(mean*float64(len(out))/total, out)
	}
	return nil
}

// drawShare picks one of the N windows within √N/2 places of the mass. Near the top, where
// totals lie far apart, it keeps within a quarter of the places that are left.
func drawShare(windows []window, mass float64, random stream) float64 {
	n := len(windows)
	if mass <= 0 || n == 0 {
		return 0.5
	}
	place := sort.Search(n-1, func(i int) bool { return windows[i].total >= mass*(1-rounding) })
	ties, most := 0, mass*(1+rounding)
	if windows[place].total <= most {
		ties = sort.Search(n-place, func(i int) bool { return windows[place+i].total > most })
	}
	place += int(random.next() * float64(ties))
	reach := max(2, min(int(math.Sqrt(float64(n))/2), (n-1-place)/4))
	lo, hi := max(0, place-reach), min(n-1, place+reach)
	return windows[lo+int(random.next()*float64(hi-lo+1))].firstShare
}
