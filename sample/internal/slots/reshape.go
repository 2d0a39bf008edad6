package slots

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"mfq/internal/notation"
)

// Multiple returns how many steps make slot, if that is a whole number. A step
// such as 1/30 s is no whole number of nanoseconds, so it may be off by a few.
func Multiple(slot, step time.Duration) (int64, bool) {
	if slot <= 0 || step <= 0 {
		return 0, false
	}
	if slot%step == 0 {
		return int64(slot / step), true
	}
	factor := math.Round(float64(slot) / float64(step))
	rounded := step > time.Millisecond && step%time.Microsecond != 0
	return int64(factor), rounded && factor >= 1 && math.Abs(float64(slot)/factor-float64(step)) <= 1e-6*float64(step)
}

// Merge returns the sums of each factor values, the last perhaps of fewer.
func Merge(values []float64, factor int64) []float64 {
	size := int(max(1, min(factor, int64(len(values)))))
	sums := make([]float64, (len(values)+size-1)/size)
	for i := range sums {
		sum := 0.0
		for _, value := range values[i*size : min((i+1)*size, len(values))] {
			sum += value
		}
		sums[i] = sum
	}
	return sums
}

// A Cut is a part of a series, in the slot that was asked for.
type Cut struct {
	Values     []float64
	Slot       time.Duration
	Start, End int // the steps it was made from
	Warnings   []string
}

// Reshape applies a Config's slot and window to values of one step each. A step of
// 0 is unknown, and the slot then names it.
func Reshape(values []float64, step time.Duration, config Config) (Cut, error) {
	return reshape(values, 0, step, config)
}

// reshape is Reshape for values that begin skipped steps into the series.
func reshape(values []float64, skipped int64, step time.Duration, config Config) (Cut, error) {
	cut := Cut{Slot: cmp.Or(config.Slot, step)}
	step = cmp.Or(step, cut.Slot)
	factor, ok := Multiple(cut.Slot, step)
	switch {
	case step == 0 && (config.From > 0 || config.To > 0):
		return cut, errors.New("the trace has no clock; give --from and --to in slots, like 100slots, or give a row's length with --slot")
	case step == 0:
		factor = 1
	case !ok:
		return cut, fmt.Errorf("the trace holds totals per %s, which cannot be split; pass a --slot that is a multiple of %s",
			notation.Duration(step), notation.Flag(step))
	}
	inSteps := func(offset time.Duration, slots int) float64 {
		if offset == 0 {
			return float64(slots) * float64(factor)
		}
		if whole, ok := Multiple(offset, step); ok {
			return float64(whole)
		}
		return math.Ceil(float64(offset) / float64(step))
	}
	start, end := inSteps(config.From, config.FromSlot), inSteps(config.To, config.ToSlot)
	if behind := float64(skipped) - start; behind > 0 {
		start += math.Ceil(behind/float64(factor)) * float64(factor)
	}
	if length := float64(skipped) + float64(len(values)); end == 0 || end > length {
		end = length
	}
	if start >= end {
		return cut, fmt.Errorf("%w between --from and --to; the trace has %s", ErrEmpty,
			notation.Counted((skipped+int64(len(values))+factor-1)/factor, "slots"))
	}
	if _, whole := Multiple(config.From, step); config.From > 0 && !whole {
		cut.Warnings = []string{fmt.Sprintf("--from falls inside a step of %s, so the series starts at the next step", notation.Duration(step))}
	}
	cut.Start, cut.End = int(int64(start)-skipped), int(int64(end)-skipped)
	cut.Values = values[cut.Start:cut.End]
	if factor > 1 {
		cut.Values = Merge(cut.Values, factor)
	}
	return cut, nil
}

// finishRows fills result from an input with no clock.
func (b *Binner) finishRows(result *Result) error {
	result.Unclocked = b.form.Step == 0
	cut, err := b.cutRows(b.release(b.rows), result)
	if len(b.fold.values) > 0 && (err == nil || errors.Is(err, ErrEmpty)) {
		cut.Values, err = append(b.fold.values, cut.Values...), nil
	}
	if err != nil {
		return err
	}
	if len(cut.Values) > b.config.mostRows {
		return b.tooManyRows()
	}
	result.Values, result.Slot, result.Records = cut.Values, cut.Slot, b.fold.rows+int64(cut.End-cut.Start)
	result.Warnings = append(result.Warnings, cut.Warnings...)
	return nil
}

// cutRows turns clockless rows into work in the slot and the window.
func (b *Binner) cutRows(values []float64, result *Result) (Cut, error) {
	step := b.form.Step
	switch b.form.Kind {
	case Counter:
		c := counter{readings: values, step: cmp.Or(step, b.config.Slot), neverWraps: b.form.NeverWraps}
		var err error
		if values, err = c.rises(result); err != nil {
			return Cut{}, err
		}
		result.How = "running counter"
	case Rate:
		step = cmp.Or(step, b.config.Slot)
		result.How = "rates over " + notation.Duration(step)
		if step == 0 {
			step, result.How = time.Second, "rates, each row assumed to last "+notation.Duration(time.Second)
		}
		values = slices.Clone(values)
		for i := range values {
			values[i] *= step.Seconds()
		}
	}
	cut, err := reshape(values, b.dropped, step, b.config)
	result.Step = cmp.Or(step, cut.Slot)
	return cut, err
}
