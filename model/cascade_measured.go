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
	// windows[j] has the non-empty windows of 2^(j+1) slots.
	windows []sortedWindows
}

// sortedWindows has the least total first. Its guide table spares most of the search for a
// total: those whose bits, less the least's, are i after a shift lie from guide[i] up to guide[i+1].
type sortedWindows struct {
	totals, firstShares []float64
	guide               []int32
	shift               int
}

func sortWindows(found []window) (w sortedWindows) {
	slices.SortFunc(found, func(a, b window) int { return cmp.Or(cmp.Compare(a.total, b.total), a.start-b.start) })
	for _, one := range found {
		w.totals, w.firstShares = append(w.totals, one.total), append(w.firstShares, one.firstShare)
	}
	if len(found) == 0 {
		return w
	}
	w.shift = max(0, bits.Len64(w.cell(found[len(found)-1].total))-bits.Len(uint(len(found))))
	for i, total := range w.totals {
		for uint64(len(w.guide)) <= w.cell(total) {
			w.guide = append(w.guide, int32(i))
		}
	}
	w.guide = append(w.guide, int32(len(found)))
	return w
}

func (w *sortedWindows) cell(total float64) uint64 {
	return (math.Float64bits(total) - math.Float64bits(w.totals[0])) >> w.shift
}

// below counts the windows whose totals are less than x.
func (w *sortedWindows) below(x float64) int {
	switch {
	case x <= w.totals[0]:
		return 0
	case x > w.totals[len(w.totals)-1]:
		return len(w.totals)
	}
	from, to := int(w.guide[w.cell(x)]), int(w.guide[w.cell(x)+1])
	switch { // the two ends first, as a cell often holds only ties
	case w.totals[from] >= x:
		return from
	case w.totals[to-1] < x:
		return to
	}
	return from + sort.SearchFloat64s(w.totals[from:to], x)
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
		s.windows = append(s.windows, sortWindows(found))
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
				share := s.windows[j].drawShare(mass, stream(draws.at(at+k)))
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
func (w *sortedWindows) drawShare(mass float64, random stream) float64 {
	n := len(w.totals)
	if mass <= 0 || n == 0 {
		return 0.5
	}
	place := min(n-1, w.below(mass*(1-rounding)))
	ties, most := 0, mass*(1+rounding)
	if w.totals[place] <= most {
		ties = w.below(math.Nextafter(most, math.Inf(1))) - place
	}
	place += int(random.next() * float64(ties))
	reach := max(2, min(int(math.Sqrt(float64(n))/2), (n-1-place)/4))
	lo, hi := max(0, place-reach), min(n-1, place+reach)
	return w.firstShares[lo+int(random.next()*float64(hi-lo+1))]
}
