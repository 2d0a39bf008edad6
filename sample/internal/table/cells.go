package table

import (
	"fmt"
	"time"

	"mfq/sample/internal/slots"
)

// timeOf returns a row's timestamp, or its gap, in nanoseconds.
func (r *rowReader) timeOf(current row) (int64, error) {
	if r.time == nil {
		return 0, nil
	}
	cell := current.cell(r.time.index)
	switch {
	case isMissing(cell) && r.time.index < len(current.cells):
		return 0, errBlank
	case r.date != nil:
		return r.stampIn(current.cell(r.date.index) + " " + cell)
	case r.timeUnit == 0:
		return r.stampIn(cell)
	}
	at, err := r.time.nanosecondsIn(cell, r.timeUnit)
	if err != nil || r.fraction == nil {
		return at, err
	}
	part, err := r.fraction.nanosecondsIn(current.cell(r.fraction.index), r.fractionUnit)
	return max(-slots.MostTime, min(at+part, slots.MostTime)), err
}

func (p *plan) hasTimesOfDay() bool {
	return p.time != nil && p.timeUnit == 0 && p.date == nil && p.time.shape == clockShape
}

func (r *rowReader) stampIn(cell string) (int64, error) {
	s, ok := parseStamp(cell)
	if ok && r.form.Kind == slots.Gaps && !s.hasDate {
		return int64(s.sinceMidnight), nil
	}
	if ok && s.hasDate != r.hasTimesOfDay() {
		if at, ok := r.clock.timestamp(s); ok {
			return at, nil
		}
	}
	return 0, r.time.notATime(cell)
}

func (c *column) nanosecondsIn(cell string, unit time.Duration) (int64, error) {
	number, suffix, ok := splitNumber(cell, c.decimalComma)
	if ok && suffix != "" {
		unit, ok = ParseTimeUnit(suffix)
	}
	if !ok || isNotFinite(number) {
		return 0, c.notATime(cell)
	}
	at, ok := toNanoseconds(number, unit)
	if !ok {
		return 0, fmt.Errorf("the time %s is out of range, read in %s; check --time-unit", quote(cell), timeUnitName(unit))
	}
	return at, nil
}

func (c *column) notATime(cell string) error {
	return fmt.Errorf("%s in %s is not a time that mfq can read; correct or remove the line, or pass --time-col", quote(cell), c.title())
}

// workOf returns a row's value in the unit of its column.
func (p *plan) workOf(current row) (float64, error) {
	if p.value == nil {
		return 1, nil
	}
	return p.workIn(current.cell(p.value.index))
}

func (p *plan) workIn(cell string) (float64, error) {
	if isMissing(cell) {
		return 0, errBlank
	}
	number, suffix, ok := splitNumber(cell, p.value.decimalComma)
	work := toFloat(number)
	if ok && suffix != "" {
		u, isUnit := parseUnit(suffix)
		factor, convertible := conversion(u.word, p.valueUnit.word)
		ok = isUnit && convertible && (u.per == p.valueUnit.per || u.per == 0)
		work *= factor * u.scale / p.valueUnit.scale
	}
	var trouble string
	switch {
	case !ok:
		trouble = "is not a number of " + p.valueUnit.word
	case !isFinite(work):
		trouble = "is not a finite number"
	case work < 0 && p.mirrored:
		return -work, nil
	case work < 0 && !p.signed:
		trouble = "is negative, and traffic cannot be"
	default:
		return work, nil
	}
	return 0, fmt.Errorf("%s in %s %s; correct or remove the line, or pass --value-col", quote(cell), p.value.title(), trouble)
}
