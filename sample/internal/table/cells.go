package table

import (
	"fmt"
	"strconv"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/slots"
)

// timeOf returns a row's timestamp, or its gap, in nanoseconds.
func (r *rowReader) timeOf(current Row) (int64, error) {
	if r.time == nil {
		return 0, nil
	}
	text := current.Cell(r.time.Index)
	switch {
	case cell.IsMissing(text) && r.time.Index < len(current.Cells):
		return 0, errBlank
	case r.date != nil && r.DatesFirstRow:
		if day := current.Cell(r.date.Index); day != r.day {
			r.day = day
			r.clock.BeginDay(day)
		}
		return r.stampIn(text)
	case r.date != nil:
		return r.stampIn(current.Cell(r.date.Index) + " " + text)
	case r.timeUnit == 0:
		return r.stampIn(text)
	}
	at, err := r.time.nanosecondsIn(text, r.timeUnit)
	if err != nil || r.fraction == nil {
		return at, err
	}
	part, err := r.fraction.nanosecondsIn(current.Cell(r.fraction.Index), r.fractionUnit)
	return max(-slots.MostTime, min(at+part, slots.MostTime)), err
}

func (p *plan) hasTimesOfDay() bool {
	return p.time != nil && p.timeUnit == 0 && (p.date == nil || p.DatesFirstRow) && p.time.Shape == cell.ClockShape
}

func (r *rowReader) stampIn(text string) (int64, error) {
	s, ok := cell.ParseStamp(text)
	if ok && r.form.Kind == slots.Gaps && !s.HasDate {
		return int64(s.SinceMidnight), nil
	}
	if ok && s.HasDate != r.hasTimesOfDay() {
		if at, ok := r.clock.Timestamp(s); ok {
			return at, nil
		}
	}
	return 0, r.time.notATime(text)
}

// Windows counts time in ticks since 1601.
const fileTimeTick, fileTimeOf1970 = 100 * time.Nanosecond, 116444736000000000

func (c *Column) nanosecondsIn(text string, unit time.Duration) (int64, error) {
	if unit == fileTimeTick {
		if ticks, err := strconv.ParseInt(text, 10, 64); err == nil && ticks >= fileTimeOf1970 {
			text = strconv.FormatInt(ticks-fileTimeOf1970, 10)
		}
	}
	number, suffix, ok := cell.SplitNumber(text, c.decimalComma)
	if ok && suffix != "" {
		unit, ok = cell.ParseTimeUnit(suffix)
	}
	if !ok || cell.IsNotFinite(number) {
		return 0, c.notATime(text)
	}
	at, ok := cell.ToNanoseconds(number, unit)
	if !ok {
		return 0, fmt.Errorf("the time %s is out of range, read in %s; check --time-unit", cell.Quote(text), cell.TimeUnitName(unit))
	}
	return at, nil
}

func (c *Column) notATime(text string) error {
	return fmt.Errorf("%s in %s is not a time that mfq can read; correct or remove the line, or pass --time-col", cell.Quote(text), c.title())
}

// combines reports whether a row's work takes more than the value's own cell.
func (p *plan) combines() bool { return len(p.addends) > 0 || p.sampling != nil || p.unitVaries }

// workColumns are those that a combined value is made from.
func (p *plan) workColumns() []*Column {
	if !p.combines() {
		return nil
	}
	return append([]*Column{p.value, p.sampling, p.unitColumn}, p.addends...)
}

// workOf returns a row's value in the unit of its column.
func (p *plan) workOf(current Row) (work float64, err error) {
	switch {
	case p.value == nil:
		work = 1
	case p.unitVaries:
		work, err = p.amountIn(p.value, cell.UnitInLabel(current.Cell(p.unitColumn.Index)).OrPer(p.valueUnit.Per), current.Cell(p.value.Index))
	default:
		work, err = p.workIn(current.Cell(p.value.Index))
	}
	for i, c := range p.addends {
		more, fault := p.amountIn(c, p.addendUnits[i], current.Cell(c.Index))
		if fault != errBlank && (err == nil || err == errBlank) {
			work, err = work+more, fault
		}
	}
	if p.sampling != nil {
		work *= samplingFactor(p.sampling.AmountIn(current))
	}
	return work, err
}

func (p *plan) workIn(text string) (float64, error) {
	if p.service != nil {
		return p.serviceIn(text)
	}
	return p.amountIn(p.value, p.valueUnit, text)
}

// amountIn converts a cell of c to the value's unit. It is in the given unit unless it states its own.
func (p *plan) amountIn(c *Column, u cell.Unit, text string) (float64, error) {
	if cell.IsMissing(text) {
		return 0, errBlank
	}
	number, suffix, ok := cell.SplitNumber(text, c.decimalComma)
	work := cell.ToFloat(number)
	if ok && suffix != "" {
		u, ok = cell.ParseUnit(suffix)
	}
	if ok && u != p.valueUnit {
		factor, convertible := cell.Conversion(u.Word, p.valueUnit.Word)
		ok = convertible && (u.Per == p.valueUnit.Per || u.Per == 0)
		work *= factor * u.Scale / p.valueUnit.Scale
	}
	var trouble string
	switch {
	case !ok:
		trouble = "is not a number of " + p.valueUnit.Word
	case !cell.IsFinite(work):
		trouble = "is not a finite number"
	case work < 0 && p.mirrored:
		return -work, nil
	case work < 0 && !p.signed:
		trouble = "is negative, and traffic cannot be"
	default:
		return work, nil
	}
	return 0, fmt.Errorf("%s in %s %s; correct or remove the line, or pass --value-col", cell.Quote(text), c.title(), trouble)
}
