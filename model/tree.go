package model

import (
	"context"
	"math/bits"
)

// A tree makes traffic by splitting each root, which covers 2^levels slots, in
// two again and again. A long run is a row of independent trees.
type tree struct {
	levels int
	root   func(bits uint64) float64
	// tables[j] gives the split of a node of 2^(j+1) slots.
	tables []*halfTable
	// additive trees split K into K/2 ± gains[j]·draw; the others into K·r and K·(1 − r).
	additive bool
	gains    []float64
}

const treeCost = 3

// blockLevels is the depth of a subtree that fits in the first-level cache.
const blockLevels = 12

// LevelsFor is the depth of the smallest tree that covers the given slots.
func LevelsFor(slots int) int { return max(1, bits.Len(uint(slots-1))) }

func (t tree) fill(ctx context.Context, out []float64, seed uint64) error {
	const block = 1 << blockLevels
	random := stream(seed)
	var tops []float64
	if t.levels > blockLevels {
		tops = make([]float64, (len(out)+block-1)/block)
		t.plant(tops, 0, t.levels-blockLevels, random)
		t.descend(tops, 0, t.levels, blockLevels, random)
	}
	return inChunks(ctx, len(out), block, func(lo, hi int) {
		if tops != nil {
			out[lo] = tops[lo/block]
		} else {
			t.plant(out[lo:hi], lo, t.levels, random)
		}
		t.descend(out[lo:hi], lo, min(t.levels, blockLevels), 0, random)
	})
}

// plant puts at the front of nodes the roots that lie depth levels above them.
func (t tree) plant(nodes []float64, first, depth int, random stream) {
	draws := random.fork(0)
	for k := range (len(nodes)-1)>>depth + 1 {
		nodes[k] = t.root(draws.at(first>>depth + k))
	}
}

// descend splits in place from scale 2^from down to scale 2^to, where nodes[0] is
// node number first. Draws are keyed by depth, so one more level refines a run.
func (t tree) descend(nodes []float64, first, from, to int, random stream) {
	for j := from - 1; j >= to; j-- {
		children := nodes[:(len(nodes)-1)>>(j-to)+1]
		draws, offset := random.fork(t.levels-j), first>>(j-to+1)
		last := len(children) / 2
		if len(children)%2 == 1 {
			pair := []float64{children[last], 0}
			t.split(pair, j, draws, offset+last)
			children[2*last] = pair[0]
		}
		t.split(children, j, draws, offset)
	}
}

// split replaces the parents in the first half of nodes by their children.
func (t tree) split(nodes []float64, j int, draws stream, offset int) {
	table := t.tables[j]
	if t.additive {
		gain := t.gains[j]
		for k := len(nodes)/2 - 1; k >= 0; k-- {
			half, detail := nodes[k]/2, gain*table.signed(draws.at(offset+k))
			nodes[2*k], nodes[2*k+1] = half+detail, half-detail
		}
		return
	}
	for k := len(nodes)/2 - 1; k >= 0; k-- {
		draw, mass := draws.at(offset+k), nodes[k]
		small, side := mass*table.lower(draw), int(draw&1)
		nodes[2*k+side], nodes[2*k+1-side] = small, mass-small
	}
}
