package slots

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"mfq/internal/notation"
)

// A fold is the earlier rows of a series too long to hold, in the slot and the window
// that were asked for.
type fold struct {
	values    []float64 // of a clockless input
	stretches []stretch // of any other
	offset    int64     // where the rows that are still held start
	rows      int64
	warnings  []string
}

func (b *Binner) tooManyRows() error {
	advice := "pass a longer --slot, or pick a part with --from and --to"
	if b.form.Clockless && b.form.Step == 0 {
		advice = fmt.Sprintf("pick a part, as with --to %dslots", b.config.mostRows)
	}
	return fmt.Errorf("the rows make more than the limit of %s slots; %s", notation.Count(int64(b.config.mostRows)), advice)
}

// foldRows cuts the clockless rows so far into slots, and keeps those of the last.
func (b *Binner) foldRows() error {
	var notes Result
	cut, err := b.cutRows(b.rows, &notes)
	if err != nil && !errors.Is(err, ErrEmpty) {
		return err
	}
	used := len(b.rows) - 2
	if err == nil {
		if cut.End >= len(b.rows)-1 {
			factor, _ := Multiple(cut.Slot, notes.Step)
			cut.Values = cut.Values[:len(cut.Values)-1]
			cut.End = cut.Start + len(cut.Values)*int(max(factor, 1))
			used = cut.End
		}
		if used < len(b.rows)/2 && cut.Start == 0 || len(b.fold.values)+len(cut.Values) > b.config.mostRows {
			return b.tooManyRows()
		}
		b.fold.values, b.fold.rows = append(b.fold.values, cut.Values...), b.fold.rows+int64(cut.End-cut.Start)
	}
	b.fold.warnings = append(b.fold.warnings, notes.Warnings...)
	b.rows, b.dropped = slices.Delete(b.rows, 0, used), b.dropped+int64(used)
	return nil
}

// foldSteps merges the timed rows so far into slots, and keeps the last few.
func (b *Binner) foldSteps() error {
	const kept = 3 // enough to show the step
	rows := sortedByTime(b.held)
	step, even := stepOf(rows)
	width := cmp.Or(int64(b.config.Slot), step)
	if step == 0 || width < step {
		return b.tooManyRows()
	}
	if b.late > 0 {
		return fmt.Errorf("there are more than %s rows, and they are out of time order; sort them, oldest first", notation.Count(int64(b.config.mostRows)))
	}
	var notes Result
	stretches, err := b.stretchesOf(rows, step, even, &notes)
	if err != nil {
		return err
	}
	used := len(rows) - kept
	start, end := b.fold.offset, stretches[used].start
	from, to := b.config.offsets(width)
	from = from / width * width
	start, to = from+max(0, start-from)/width*width, min(end, cmp.Or(to, end))
	if (to-from)/width > int64(b.config.mostRows) {
		return b.tooManyRows()
	}
	b.fold.stretches = append(b.fold.stretches, merged(cutAt(stretches[:used], to), start, to, width)...)
	b.fold.offset, b.fold.warnings = end, append(b.fold.warnings, notes.Warnings...)
	b.fold.rows += max(0, to-max(from, start)) / step
	b.held = append(b.held[:0], rows[used:]...)
	return nil
}
