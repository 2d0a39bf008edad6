package slots

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"mfq/internal/notation"
)

// A lane is rows that follow one another at one step. Those of several hosts or jobs run
// side by side, and the gap from one's row to another's says nothing of how long either lasts.
type lane struct {
	rows []Record
	step int64 // 0 if the rows are too few to show it
}

func areAlike(a, b int64) bool { return abs(a-b) <= min(a, b)/4 }

// lanes sorts the held rows within an extent into as few lanes as will hold them.
func (b *Binner) lanes(within extent, result *Result) (lanes []lane) {
	if b.form.Kind != Rate && b.form.Kind != Series || b.dropped > 0 || b.fold.offset > 0 {
		return nil
	}
	var runs [][]Record
	for i, start := range b.starts {
		rows := b.held[start:append(b.starts, len(b.held))[i+1]]
		jobs := [][]Record{rows}
		if b.form.Kind == Rate {
			jobs = splitAtRestarts(rows)
		}
		if len(jobs) > 1 {
			result.warn(fmt.Sprintf("the times start again, so the rows were taken as %d jobs or hosts, and their rates were added", len(jobs)))
		}
		for _, job := range jobs {
			if e := extentOf(job); e.first < within.first || e.last > within.last {
				job = slices.DeleteFunc(slices.Clone(job), func(r Record) bool { return within.distance(r.At) > 0 })
			}
			runs = append(runs, b.splitAtNewSteps(sortedByTime(job))...)
		}
	}
	runs = slices.DeleteFunc(runs, func(run []Record) bool { return len(run) == 0 })
	if len(runs) < 2 {
		return nil
	}
	slices.SortStableFunc(runs, func(x, y []Record) int { return cmp.Compare(x[0].At, y[0].At) })
	for _, run := range runs {
		step, _ := stepOf(run)
		at := slices.IndexFunc(lanes, func(l lane) bool {
			isOneStep := b.form.Kind == Series || min(len(l.rows), len(run)) < 3 || areAlike(l.step, step)
			return l.rows[len(l.rows)-1].At <= run[0].At && isOneStep
		})
		if at < 0 {
			at, lanes = len(lanes), append(lanes, lane{})
		}
		lanes[at] = lane{append(lanes[at].rows, run...), cmp.Or(lanes[at].step, step)}
	}
	return lanes
}

// splitAtRestarts cuts where the time falls most of the way back, as when fio logs one job after another.
func splitAtRestarts(rows []Record) (jobs [][]Record) {
	const fewestRows = 3
	start := 0
	for i := 1; i+fewestRows <= len(rows); i++ {
		first, last := rows[start].At, rows[i-1].At
		if i-start >= fewestRows && last > first && rows[i].At < first+(last-first)/2 && rows[i+1].At > rows[i].At && rows[i+1].At <= last {
			jobs, start = append(jobs, rows[start:i]), i
		}
	}
	return append(jobs, rows[start:])
}

// splitAtNewSteps cuts where a monitor settles at another interval, which would otherwise pass for missing rows.
func (b *Binner) splitAtNewSteps(rows []Record) (runs [][]Record) {
	gapBefore := func(i int) int64 { return rows[i].At - rows[i-1].At }
	var step int64
	start := 0
	for i := 1; b.form.Polled && i+2 < len(rows); i++ {
		gap := gapBefore(i)
		if gap == 0 || areAlike(gap, step) || !areAlike(gap, gapBefore(i+1)) || !areAlike(gap, gapBefore(i+2)) {
			continue
		}
		if step > 0 {
			end := i
			if !areAlike(gapBefore(i-1), step) { // the monitor had stopped
				end--
			}
			runs, start = append(runs, rows[start:end]), end
		}
		step = gap
	}
	return append(runs, rows[start:])
}

// stretchesOfLanes gives each row its time in its own lane. A lane that nearly keeps to the slots is moved onto them.
func (b *Binner) stretchesOfLanes(lanes []lane, longest int64, result *Result) (all []stretch, err error) {
	startOf := func(l lane) int64 {
		if b.form.Polled {
			return l.rows[0].At - cmp.Or(l.step, longest)
		}
		return l.rows[0].At
	}
	origin := startOf(slices.MinFunc(lanes, func(x, y lane) int { return cmp.Compare(startOf(x), startOf(y)) }))
	for _, l := range lanes {
		step, even := stepOf(l.rows)
		step = cmp.Or(step, longest)
		offset := startOf(l) - origin
		stretches, err := b.stretchesOf(l.rows, step, even, result)
		if err != nil || offset > MostTime/2 {
			return nil, cmp.Or(err, fmt.Errorf("the rows span %s; check --time-unit", notation.Duration(time.Duration(offset))))
		}
		if nearest := (offset + step/2) / step * step; abs(nearest-offset) <= step/20 {
			offset = nearest
		}
		for _, s := range stretches {
			all = append(all, stretch{s.start + offset, s.end + offset, s.work})
		}
		if !areAlike(step, longest) {
			result.warn(fmt.Sprintf("some rows come every %s and some every %s; each counts for its own interval, in slots no finer than the longer",
				notation.Duration(time.Duration(step)), notation.Duration(time.Duration(longest))))
		}
	}
	result.Warnings = slices.Compact(result.Warnings)
	return all, nil
}
