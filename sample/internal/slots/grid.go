package slots

import (
	"fmt"
	"math"
	"slices"
	"time"

	"mfq/internal/hugepages"
	"mfq/internal/notation"
)

const (
	// An automatic slot gives at most this many slots, in all and for each record.
	mostAutomatic  = 1 << 18
	slotsPerRecord = 2
	// Until it is chosen, events are counted in cells of a power of ten. With room
	// for this many a slot, the cell always divides the slot of 1, 2 or 5 × 10^k.
	cellsPerSlot = 5
	// Beyond this many, records far from the rest are traffic and not strays.
	mostOutliers = 1024
)

// A grid adds up events in cells of equal width.
type grid struct {
	config    Config
	origin    int64 // where offsets count from
	from, to  int64 // the window, as offsets; to is MostTime if open
	width     int64
	automatic bool  // the width grows tenfold as needed, and the slot is chosen last
	mostCells int64 // before it does
	tick      int64 // of the source's clock
	step      int64 // if not 0, the events are evenly spaced totals

	cells    []float64
	dropped  int64 // cells that have left the live window
	shifted  bool  // cells were added before the first
	seen     extent
	records  int64
	work     float64
	outliers []Record // far from all else, so far
}

// gridOfHeld counts the held records as events, when they are all there is.
func (b *Binner) gridOfHeld(config Config) (*grid, error) {
	core, outliers := withoutStrays(b.held)
	return newGrid(config, core, outliers, 0, min(mostAutomatic, slotsPerRecord*int64(len(core))))
}

// startGrid counts the held records when more are to come.
func (b *Binner) startGrid() (*grid, error) {
	core, outliers := withoutStrays(b.held)
	var step int64
	if b.form.Kind == Unknown && b.config.Slot == 0 && mayBeEven(core) {
		if usual, even := stepOf(sortedByTime(core)); even {
			step = usual
		}
	}
	return newGrid(b.config, core, outliers, step, mostAutomatic)
}

func newGrid(config Config, first, outliers []Record, step, mostSlots int64) (*grid, error) {
	g := &grid{config: config, seen: extentOf(first), tick: tickOf(first), step: step, mostCells: cellsPerSlot * mostSlots, outliers: outliers}
	if config.hasEarliest {
		g.seen.first = min(g.seen.first, config.earliest)
	}
	g.origin, g.width = g.seen.first-step/2, max(int64(config.Slot), step)
	if g.from, g.to = config.offsets(g.width); g.to == 0 {
		g.to = MostTime
	}
	if g.width == 0 {
		g.automatic, g.width = true, 1
		g.widen(g.span())
	}
	return g, g.add(first)
}

func (g *grid) add(records []Record) error {
	for len(records) > 0 {
		records = records[g.addWithin(records):]
		if len(records) == 0 {
			break
		}
		if err := g.addOutside(records[0]); err != nil {
			return err
		}
		records = records[1:]
	}
	return nil
}

// addWithin counts records until one falls outside the usable cells, and
// returns how many that was.
func (g *grid) addWithin(records []Record) int {
	start := g.origin + g.from + g.dropped*g.width
	cells, used := g.usableCells(start), uint64(len(g.cells))
	room := uint64(max(0, min(int64(len(cells))*g.width, g.to-g.from-g.dropped*g.width)))
	if room == 0 || used == 0 {
		return 0
	}
	width, n := uint64(g.width), 0
	for n < len(records) {
		offset := uint64(records[n].At - start)
		if offset >= room || records[n].At < g.seen.first {
			break
		}
		cell := offset / width
		from, to := max(start+int64(cell*width), g.seen.first), start+int64(min(cell*width+width, room))
		n, used = n+g.addToCell(&cells[cell], records[n:], from, uint64(to-from)), max(used, cell+1)
	}
	g.cells, g.records = cells[:used], g.records+int64(n)
	return n
}

// addToCell counts records for as long as they fall in a span of time. On its own, the loop fits the registers.
//
//go:noinline
func (g *grid) addToCell(cell *float64, records []Record, from int64, span uint64) (n int) {
	sum, work, last := *cell, g.work, g.seen.last
	for ; n < len(records) && uint64(records[n].At-from) < span; n++ {
		sum, work, last = sum+records[n].Work, work+records[n].Work, max(last, records[n].At)
	}
	*cell, g.work, g.seen.last = sum, work, last
	return n
}

// usableCells are those that exist, and the unused ones that a record can reach without
// being a stray, widening the cells or moving a live window.
func (g *grid) usableCells(start int64) []float64 {
	if g.config.Window > 0 {
		return g.cells
	}
	usable := min(int64(cap(g.cells)), MostSlots, (g.seen.last-start+strayGap)/g.width)
	if g.automatic {
		usable = min(usable, g.mostCells)
	}
	return g.cells[:max(usable, int64(len(g.cells)))]
}

func (g *grid) addOutside(r Record) error {
	if !g.seen.isFar(r.At) {
		return g.place(r)
	}
	g.outliers = append(g.outliers, r)
	if len(g.outliers) <= mostOutliers {
		return nil
	}
	// The traffic has moved on. Strays among the outliers stay there.
	moved, strays := withoutStrays(g.outliers)
	g.outliers = strays
	for _, r := range moved {
		if err := g.place(r); err != nil {
			return err
		}
	}
	return nil
}

// place counts one record, making room for it.
func (g *grid) place(r Record) error {
	g.seen = extent{min(g.seen.first, r.At), max(g.seen.last, r.At)}
	if g.seen.first < g.origin && g.config.CanReread {
		return nil // the second pass will count it
	}
	if r.At < g.origin && g.from == 0 && g.to == MostTime && g.dropped == 0 {
		if err := g.extendBack(r.At); err != nil {
			return err
		}
	}
	offset := r.At - g.origin
	if offset < g.from || offset >= g.to {
		return nil
	}
	if err := g.reach(offset - g.from); err != nil {
		return err
	}
	if cell := (offset-g.from)/g.width - g.dropped; cell >= 0 {
		g.cells[cell] += r.Work
	}
	g.records++
	g.work += r.Work
	return nil
}

// reach makes the cell at offset exist.
func (g *grid) reach(offset int64) error {
	if offset < int64(len(g.cells))*g.width {
		return nil
	}
	g.widen(offset)
	need := offset/g.width + 1 - g.dropped
	if window := int64(g.config.Window); window > 0 && need > 2*window {
		g.cells = slices.Delete(g.cells, 0, int(min(need-window, int64(len(g.cells)))))
		g.dropped, need = g.dropped+need-window, window
	}
	if need > MostSlots {
		return tooManySlots(offset, g.width)
	}
	if int(need) > len(g.cells) {
		if int(need) > cap(g.cells) {
			had := int64(len(g.cells))
			room := min(max(2*had, min(16*had, 1<<17)), MostSlots) // few steps while it is small, since each new page is costly
			if g.automatic && need > g.mostCells/16 {
				room = g.mostCells // it will never need more, and a copy costs more than pages not yet used
			}
			g.cells = append(hugepages.Make[float64](int(max(need, room)))[:0], g.cells...)
		}
		g.cells = g.cells[:need] // spare capacity is always zero
	}
	return nil
}

func (g *grid) widen(span int64) {
	for g.automatic && span/g.width >= g.mostCells {
		merged := Merge(g.cells, 10)
		clear(g.cells)
		g.cells, g.width = append(g.cells[:0], merged...), g.width*10
	}
}

// extendBack moves the origin back by whole cells, to at or before it.
func (g *grid) extendBack(at int64) error {
	g.widen(g.seen.last - at)
	if (g.seen.last-at)/g.width >= MostSlots {
		return tooManySlots(g.seen.last-at, g.width)
	}
	// Extra cells keep a run of ever earlier records from costing a copy each.
	more := (g.origin-at+g.width-1)/g.width + int64(len(g.cells)/4)
	more = min(more, (g.origin+MostTime)/g.width)
	g.cells = append(make([]float64, more, int(more)+len(g.cells)), g.cells...)
	g.origin, g.shifted = g.origin-more*g.width, true
	return nil
}

// tooManySlots is raised before the whole trace has been seen, so the slot that it
// suggests would do for an hour at least.
func tooManySlots(span, slot int64) error {
	return fmt.Errorf("%s in slots of %s is more than the limit of %s slots; pass a longer --slot, such as %s, or pick a part with --from and --to",
		notation.Duration(time.Duration(span)), notation.Duration(time.Duration(slot)), notation.Count(MostSlots),
		notation.Flag(time.Duration(roundUp(max(2*span, int64(time.Hour))/MostSlots))))
}

// span is the last offset from the window's start that the trace covers.
func (g *grid) span() int64 { return min(g.seen.last-g.origin, g.to-1) - g.from }

// automaticSlot returns the finest round slot that the events can support.
func (g *grid) automaticSlot() int64 {
	span := g.span()
	if g.shifted {
		span = g.seen.last - g.seen.first
	}
	if span <= 0 {
		return max(int64(time.Second), g.width)
	}
	slot := roundUp(max(span/min(mostAutomatic, slotsPerRecord*max(g.records, 1))+1, g.tick, g.width))
	// A slot of a few ticks and a part would beat against the clock.
	for slot%g.tick != 0 && slot/4 < g.tick && slot < span {
		slot = roundUp(slot + 1)
	}
	return slot
}

// finishEvents fills result from the grid.
func (b *Binner) finishEvents(running *grid, result *Result) error {
	g := *running
	g.cells = b.release(g.cells)
	g.config.CanReread = false
	var strays []Record
	for _, r := range g.outliers {
		if g.seen.isFar(r.At) {
			strays = append(strays, r)
		} else if err := g.place(r); err != nil {
			return err
		}
	}
	if g.span() < 0 {
		return emptyWindow(g.seen.last-g.origin, g.from >= g.to)
	}
	if err := g.reach(g.span()); err != nil {
		return err
	}
	result.Origin = g.origin + g.from + g.dropped*g.width
	if g.shifted {
		unused := max(0, (g.seen.first-g.origin)/g.width-g.dropped)
		g.cells, result.Origin = g.cells[unused:], result.Origin+unused*g.width
	}
	slot := g.width
	result.Values, result.Records = g.cells, g.records
	if g.automatic {
		slot = g.automaticSlot()
		if b.share > 0 && g.to == MostTime && !g.config.countsSlots() {
			slot = max(slot, roundUp(int64(min(float64(g.span())/b.share, MostTime))/mostAutomatic))
		}
		result.Values = Merge(g.cells, slot/g.width)
		cut, err := Reshape(result.Values, 0, Config{FromSlot: g.config.FromSlot, ToSlot: g.config.ToSlot})
		if err != nil {
			return err
		}
		result.Values, result.Origin = cut.Values, result.Origin+int64(cut.Start)*slot
	}
	result.Events, result.Tick = g.step == 0 && result.Step == 0, time.Duration(g.tick)
	result.First, result.Last, result.End = g.seen.first, g.seen.last, g.origin+g.from+g.span()+1
	if (result.End-result.Origin)/slot >= int64(len(result.Values)) {
		result.End = result.Origin + int64(len(result.Values))*slot
	}
	result.Slot = time.Duration(slot)
	if g.step > 0 {
		result.Origin += g.step / 2 // a total starts at its timestamp, in the middle of its cell
		result.Last += g.step - 1
		result.How = "totals per " + notation.Duration(time.Duration(g.step))
		warnMissing(result, int64(len(g.cells))+g.dropped-g.records, "zero")
	} else if g.records > 0 {
		result.ItemSize = g.work / float64(g.records)
	}
	warnStrays(result, strays, g.seen)
	b.warnEvents(&g, result)
	return nil
}

func (b *Binner) warnEvents(g *grid, result *Result) {
	if b.late > 0 && !b.form.Backdated {
		result.fault(fmt.Sprintf("%s out of time order, placed by timestamp", notation.Counted(b.late, result.Noun)))
	}
	if g.shifted || g.seen.first < g.origin {
		result.warn("the earliest timestamp came too late in the pipe for slots to start exactly there; " +
			"read the trace from a file to avoid this")
	}
	const recordsToJudgeClock = 100
	if int64(result.Slot) < g.tick && g.records >= recordsToJudgeClock && len(result.Warnings)+len(result.Faults) == 0 {
		result.warn(fmt.Sprintf("the slot is finer than the file's clock, which ticks every %s, so bursts are exaggerated; "+
			"pass a longer --slot", notation.Duration(time.Duration(g.tick))))
	}
	warnSilence(result)
}

func emptyWindow(span int64, backwards bool) error {
	if backwards {
		return fmt.Errorf("%w: --to is not later than --from", ErrEmpty)
	}
	return fmt.Errorf("%w: --from is past the end of the trace, which lasts %s", ErrEmpty, notation.Duration(time.Duration(span)))
}

// roundUp returns the least 1, 2 or 5 × 10^k that is at least ns.
func roundUp(ns int64) int64 {
	for power := int64(1); ; power *= 10 {
		for _, digit := range [...]int64{1, 2, 5} {
			if digit*power >= ns || digit*power > math.MaxInt64/2 {
				return digit * power
			}
		}
	}
}
