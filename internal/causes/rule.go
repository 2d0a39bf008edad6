// Package causes says who is behind a burst, and whether bursts recur.
//
// A pattern's excess is its work in the burst's build-up, less what its own mean rate over
// the trace would bring in that time. Its share is that over the excess of all traffic. The
// cause is the pattern with the most fixed fields whose share is at least 2/3. Ranking by
// work would blame a steady heavy flow, and adding up each flow's own excess would blame a
// background of short flows.
package causes

import (
	"cmp"
	"maps"
	"slices"

	"mfq/internal/flows"
)

const (
	majority = 2.0 / 3
	// leastShare is the smallest contributor worth naming, and mostNext how many are named.
	leastShare = 0.05
	mostNext   = 3
	// nearlyAll is the part of some traffic that passes for the whole of it.
	nearlyAll = 0.9
)

// A Part is the traffic that matches a pattern, within one build-up.
type Part struct {
	Pattern flows.Pattern
	Share   float64 // at most 1
	Flows   int     // 0 if they are too many to have been told apart
	// Work is in the build-up, and Total over the trace.
	Work, Total float64
	// Broad parts have several flows, and are only a protocol or nearly all of the trace.
	Broad bool

	key key
	// surges says that it sent at over four times its own mean.
	surges bool
}

// A Finding is who is behind one burst.
type Finding struct {
	Cause *Part // nil if there is no single one
	// Next are the largest parts beside the cause or, if that is broad, within it.
	Next []Part
	// Plain says that shares are of work, because the build-up is most of the trace or has no excess.
	Plain bool
}

// lead is the part to act on: the cause or, where that is broad or missing, a large sender that surges.
func (f Finding) lead() *Part {
	if (f.Cause == nil || f.Cause.Broad) && len(f.Next) > 0 && f.Next[0].surges && f.Next[0].Share >= majority/2 {
		return &f.Next[0]
	}
	return f.Cause
}

// An item is a flow's work in a build-up.
type item struct {
	tag  uint32
	work float64
}

// A buildUp is what shares are measured against.
type buildUp struct {
	*Index
	items   []item
	portion float64 // of the trace's time; 0 for plain shares
	excess  float64
}

// Explain applies the rule to the arrivals from index first through peak.
func (x *Index) Explain(first, peak int) (f Finding) {
	b, work := x.gather(first, peak)
	if b.portion > 0.5 || b.excess < work/1000 {
		f.Plain, b.portion, b.excess = true, 0, work
	}
	if work <= 0 {
		return f
	}
	// A pattern's work is no less than its excess, so light ones need not be looked at.
	least := min(majority*b.excess, max(leastShare*b.excess, work/300)) * (1 - 1e-9)
	whole := b.heavy(b.items, least)
	rest, room := b.items, 1.0
	f.Cause = b.mostFixed(whole, majority)
	if f.Cause != nil && !f.Cause.Broad {
		rest, room = b.besides(rest, f.Cause.key), 1-f.Cause.Share
	}
	var sum float64
	for len(f.Next) < mostNext && room >= leastShare {
		// Of the patterns that leave out those already named, take the most fixed that is near the largest.
		apart, largest := b.heavy(rest, least), 0.0
		for pattern, work := range apart {
			if work < nearlyAll*whole[pattern] || b.singlesOutLittle(pattern) {
				delete(apart, pattern)
			} else {
				largest = max(largest, b.share(pattern, work))
			}
		}
		next := b.mostFixed(apart, max(leastShare, majority*largest))
		if next == nil {
			break
		}
		f.Next, sum, rest = append(f.Next, *next), sum+next.Share, b.besides(rest, next.key)
	}
	// Shares pass 1 where other traffic was below its mean. The cause keeps its own.
	for i := range f.Next {
		f.Next[i].Share *= min(1, room/sum)
	}
	slices.SortStableFunc(f.Next, func(p, q Part) int { return cmp.Compare(q.Share, p.Share) })
	return f
}

func (x *Index) gather(first, peak int) (b buildUp, work float64) {
	b.Index = x
	reader := x.trace.Reader()
	for some := range reader.Arrivals(first, peak+1) {
		for _, a := range some {
			if x.sums[a.Tag] == 0 && a.Size > 0 {
				b.items = append(b.items, item{tag: a.Tag})
			}
			x.sums[a.Tag] += a.Size
			work += a.Size
		}
	}
	for i, it := range b.items {
		b.items[i].work, x.sums[it.tag] = x.sums[it.tag], 0
	}
	b.portion = 1
	if x.span > 0 {
		b.portion = float64(reader.At(peak).At-reader.At(first).At) / x.span
	}
	b.excess = work - b.portion*x.trace.Work
	return b, work
}

// heavy finds the work of each pattern that has at least so much among the items. It fixes one
// field at a time, and goes on only with the values that are heavy enough (Beyer and
// Ramakrishnan, "Bottom-up computation of sparse and iceberg cubes").
func (x *Index) heavy(items []item, least float64) map[key]float64 {
	found := map[key]float64{}
	var refine func(pattern key, items []item, from int)
	refine = func(pattern key, items []item, from int) {
		for field := from; field < len(x.columns); field++ {
			for _, it := range items {
				x.sums[x.keys[it.tag][field]] += it.work
			}
			var narrower []key
			for _, it := range items {
				k := pattern
				k[field] = x.keys[it.tag][field]
				if k[field] != 0 && x.sums[k[field]] >= least {
					found[k], narrower = x.sums[k[field]], append(narrower, k)
				}
				x.sums[k[field]] = 0
			}
			for _, k := range narrower {
				matching := 0 // go to the front
				for i, it := range items {
					if x.keys[it.tag][field] == k[field] {
						items[i], items[matching] = items[matching], it
						matching++
					}
				}
				refine(k, items[:matching], field+1)
			}
		}
	}
	refine(key{}, items, 0)
	return found
}

func (b *buildUp) share(pattern key, work float64) float64 {
	return (work - b.portion*b.total(pattern)) / b.excess
}

// mostFixed picks among the patterns with at least a share. The larger share breaks a tie.
func (b *buildUp) mostFixed(works map[key]float64, least float64) (best *Part) {
	const rounding = 1e-12
	for _, k := range slices.SortedFunc(maps.Keys(works), func(p, q key) int { return cmp.Or(q.fixed()-p.fixed(), slices.Compare(q[:], p[:])) }) {
		if best != nil && k.fixed() < best.key.fixed() {
			break
		}
		if share := b.share(k, works[k]); share >= least-rounding && (best == nil || share > best.Share+rounding) {
			best = &Part{key: k, Share: share, Work: works[k]}
		}
	}
	if best != nil {
		best.Pattern, best.Share, best.Total, best.Flows = b.pattern(best.key), min(1, best.Share), b.total(best.key), b.countFlows(best.key)
		best.surges = best.Work > 4*b.portion*best.Total
		best.Broad = best.Flows != 1 && b.singlesOutLittle(best.key)
	}
	return best
}

// countFlows counts those that differ in a field. Tags may differ in less, such as the interface.
func (b *buildUp) countFlows(pattern key) int {
	var matching []uint32
	for _, it := range b.items {
		if pattern.matches(&b.keys[it.tag]) {
			if b.trace.Flows.Approximate && b.keys[it.tag].fixed() < len(b.columns) {
				return 0
			}
			matching = append(matching, it.tag)
		}
	}
	slices.SortFunc(matching, func(p, q uint32) int { return slices.Compare(b.keys[p][:], b.keys[q][:]) })
	return len(slices.CompactFunc(matching, func(p, q uint32) bool { return b.keys[p] == b.keys[q] }))
}

func (x *Index) besides(items []item, pattern key) []item {
	return slices.DeleteFunc(slices.Clone(items), func(it item) bool { return pattern.matches(&x.keys[it.tag]) })
}

// singlesOutLittle says whether a pattern is only a protocol, or is nearly all of the trace and not one flow.
func (x *Index) singlesOutLittle(pattern key) bool {
	protocol := slices.Index(x.trace.Flows.Fields(), "protocol")
	return pattern.fixed() == 1 && protocol >= 0 && pattern[protocol] != 0 ||
		pattern.fixed() < len(x.columns) && x.total(pattern) >= nearlyAll*x.trace.Work
}
