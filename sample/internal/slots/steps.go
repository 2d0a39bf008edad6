package slots

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"mfq/internal/doubt"
	"mfq/internal/notation"
)

var stepNotes = map[Kind]string{Unknown: "totals per ", Series: "totals per ", Rate: "rates over ", Counter: "counter read every "}

// finishSteps fills result from records that each cover a stretch of time. It
// reports false for records of Unknown kind that are better counted as events.
func (b *Binner) finishSteps(result *Result) (done bool, err error) {
	kind := b.form.Kind
	if kind == Unknown && !mayBeEven(b.held) {
		return false, nil
	}
	core, strays := withoutStrays(b.held)
	rows := sortedByTime(core)
	step, even := stepOf(rows)
	lanes := b.lanes(extentOf(rows), result)
	if len(lanes) > 1 {
		step, even = slices.MaxFunc(lanes, func(x, y lane) int { return cmp.Compare(x.step, y.step) }).step, true
	}
	step = cmp.Or(step, int64(b.config.Slot))
	_, fits := Multiple(b.config.Slot, time.Duration(step))
	fits = fits || b.config.Slot == 0
	// Rows at exact steps are even however many are missing. A few rows of unknown
	// kind may be nearly even by chance, and must not move across a border.
	const rowsToTrustJitter = 8
	if step > 0 && (kind != Unknown && !even || kind == Unknown && even && b.config.Slot > 0 && len(rows) < rowsToTrustJitter) {
		even = !slices.ContainsFunc(rows, func(r Record) bool { return (r.At-rows[0].At)%step != 0 })
	}
	if even || kind != Unknown {
		result.Step = time.Duration(step)
	}
	if kind == Unknown && (!even || !fits) {
		if ratio := float64(b.config.Slot) / float64(step); even && ratio < 10 {
			result.warn(fmt.Sprintf("the rows come every %s and were counted at their timestamps; "+
				"to avoid false bursts, pass a --slot that is a multiple of %s", notation.Duration(time.Duration(step)), notation.Flag(time.Duration(step))))
		}
		return false, nil
	}
	if step == 0 {
		return true, fmt.Errorf("%w: one timestamp does not show how long a row lasts; pass --slot", ErrEmpty)
	}
	if !fits && float64(b.config.Slot) < 0.95*float64(step) {
		return true, fmt.Errorf("there is one row every %s, which cannot be split; pass --slot %s or more",
			notation.Duration(time.Duration(step)), notation.Flag(time.Duration(step)))
	}
	warnStrays(result, strays, extentOf(rows))
	var stretches []stretch
	if len(lanes) > 1 {
		stretches, err = b.stretchesOfLanes(lanes, step, result)
	} else {
		stretches, err = b.stretchesOf(rows, step, even, result)
	}
	if err != nil {
		return true, err
	}
	// Slots that are no multiple of the step take their share of each row.
	width := step
	if !fits || b.fold.offset > 0 && b.config.Slot > 0 {
		width = int64(b.config.Slot)
	}
	result.First = rows[0].At - b.fold.offset
	if err := b.spread(stretches, width, result); err != nil {
		return true, err
	}
	result.How = stepNotes[kind] + notation.Duration(time.Duration(step))
	if !fits || !even && len(rows) > 2 {
		result.warn("the rows do not line up with the slots, so each was spread evenly over the time it covers")
	}
	warnSilence(result)
	return true, nil
}

// stretchesOf gives each row its time. Evenly spaced rows are moved to whole steps.
func (b *Binner) stretchesOf(rows []Record, step int64, even bool, result *Result) ([]stretch, error) {
	if (rows[len(rows)-1].At - rows[0].At) > MostTime/2 {
		return nil, fmt.Errorf("the rows span %s; check --time-unit", notation.Duration(time.Duration(rows[len(rows)-1].At-rows[0].At)))
	}
	stretches := make([]stretch, len(rows))
	kind, start := b.form.Kind, b.fold.offset
	var missing, repeated int64
	for i, row := range rows {
		gap := step
		if i+1 < len(rows) {
			gap = rows[i+1].At - row.At
		}
		steps := (gap + step/2) / step
		if even {
			gap = steps * step
		}
		length := gap
		switch {
		case gap == 0:
			repeated++
			length = step
		case steps > 1 && (even || steps > 2):
			missing += steps - 1
			if kind != Counter {
				length = step
			}
		}
		stretches[i] = stretch{start, start + length, row.Work}
		if kind == Rate {
			stretches[i].work *= time.Duration(length).Seconds()
		}
		start += gap
	}
	if kind != Counter {
		warnMissing(result, missing, "zero")
		if repeated > 0 {
			result.warn(fmt.Sprintf("%s in the same step as another, added to it; if they are different series, pick one with --where",
				notation.Counted(repeated, "rows")))
		}
		return stretches, nil
	}
	if repeated*10 > int64(len(rows)) {
		return nil, fmt.Errorf("%s share a timestamp, so this is several counters; pick one with --where", notation.Counted(repeated, "rows"))
	}
	readings := make([]float64, len(rows))
	for i, row := range rows {
		readings[i] = row.Work
	}
	c := counter{readings: readings, at: func(i int) int64 { return stretches[i].start }, step: time.Duration(step), neverWraps: b.form.NeverWraps}
	work, err := c.rises(result)
	for i := range work {
		stretches[i].work = work[i]
	}
	warnMissing(result, missing, "an even share of the counter's rise")
	return stretches[:len(work)], err
}

// spread shares the stretches among cells of the given width, then applies the
// slot and the window.
func (b *Binner) spread(stretches []stretch, width int64, result *Result) error {
	config, span := b.config, int64(0)
	for _, s := range stretches {
		span = max(span, s.end)
	}
	cells, skipped := (span+width-1)/width, int64(0)
	from, to := config.offsets(max(width, int64(config.Slot)))
	if to > 0 {
		cells = min(cells, to/width+2)
	}
	skipped = min(from/width, cells)
	if config.Window > 0 {
		skipped = max(skipped, cells-2*int64(config.Window))
	}
	if cells-skipped > int64(config.mostRows) {
		return fmt.Errorf("%s in steps of %s is more than the limit of %s slots; pick a part with --from and --to, or pass --kind events",
			notation.Duration(time.Duration(span)), notation.Duration(time.Duration(width)), notation.Count(MostSlots))
	}
	values := make([]float64, cells-skipped)
	shareOut(b.fold.stretches, skipped*width, width, values)
	shareOut(stretches, skipped*width, width, values)
	cut, err := reshape(values, skipped, time.Duration(width), config)
	if err != nil {
		return err
	}
	for _, s := range stretches {
		if cell := s.start/width - skipped; cell >= int64(cut.Start) && cell < int64(cut.End) {
			result.Records++
		}
	}
	result.Records += b.fold.rows
	if b.form.Kind == Counter {
		result.Records++ // the reading that closes the last step
	}
	result.Values, result.Slot = cut.Values, cut.Slot
	result.Origin, result.Last = result.First+(skipped+int64(cut.Start))*width, result.First+span-1
	result.Warnings = append(result.Warnings, cut.Warnings...)
	return nil
}

func warnMissing(result *Result, missing int64, treatment string) {
	if missing > 0 {
		result.Missing = fmt.Sprintf("%s missing from the regular series, counted as %s", notation.Counted(missing, "rows"), treatment)
		result.warn(result.Missing)
	}
}

// Blank is the kind of a reader's doubt about rows that it left out, and which may then be missing.
const Blank doubt.Kind = "blank"

// DoubtsAfter lists a reader's doubts and then the result's. Blank rows and the gaps that they leave are told as one, of the kind Reading.
func (r *Result) DoubtsAfter(read doubt.List) doubt.List {
	all, warnings := slices.Clone(read), slices.Clone(r.Warnings)
	missing := slices.Index(warnings, r.Missing)
	for i, d := range all {
		if d.Kind != Blank {
			continue
		}
		if missing >= 0 {
			d.Text += "; in all, that leaves " + r.Missing
			warnings, missing = slices.Delete(warnings, missing, missing+1), -1
		}
		all[i] = doubt.New(doubt.Reading, d.Text)
	}
	for _, text := range warnings {
		all = append(all, doubt.New(doubt.Reading, text))
	}
	return all
}
