package sample

import (
	"cmp"
	"reflect"
	"time"

	"mfq/internal/notation"
)

// Equal says whether two sets of options are the same.
func (o Options) Equal(other Options) bool { return reflect.DeepEqual(o, other) }

// withCutOf returns o with the slot and the window of other.
func (o Options) withCutOf(other Options) Options {
	o.Slot, o.From, o.To, o.FromSlot, o.ToSlot = other.Slot, other.From, other.To, other.FromSlot, other.ToSlot
	o.FromClock, o.ToClock = other.FromClock, other.ToClock
	return o
}

// Recut gives what reading the source again with want would, if that can be had from
// s, which was read with had: a slot that is a multiple of s's, and a window on slot
// borders. It is quick, and reports false if it takes [Series.Rebuild] or another reading.
func (s *Series) Recut(had, want Options) (*Series, bool) {
	if !had.withCutOf(want).Equal(want) || want.Slot == 0 && had.Slot != 0 {
		return nil, false
	}
	if want.Equal(had) {
		return s, true
	}
	had, _ = s.InOffsets(had) // s was read with them
	want, err := s.InOffsets(want)
	if err != nil {
		return nil, false
	}
	if len(want.Pace) > 0 || want.Sizes == "mean" { // what the shaper holds, and the mean, depend on the window
		return nil, false
	}
	cut, slot := *s, cmp.Or(want.Slot, s.Slot)
	if s.Unclocked && slot != s.Slot {
		if s.Slot > 0 { // a rate's values depend on the slot too
			return nil, false
		}
		cut.Slot, cut.Step = slot, slot
	}
	if slot != cut.Slot && had.FromSlot+had.ToSlot > 0 {
		return nil, false
	}
	if !cut.narrow(had, want, slot) {
		return nil, false
	}
	if slot == cut.Slot {
		return &cut, true
	}
	return cut.rebin(slot)
}

// narrow keeps the window that want asks for, in which a slot is of the given length.
func (s *Series) narrow(had, want Options, slot time.Duration) bool {
	exact := true
	index := func(offset time.Duration, slots int) int {
		if s.Slot > 0 {
			offset += time.Duration(slots) * slot
			exact = exact && offset%s.Slot == 0
			return int(offset / s.Slot)
		}
		exact = exact && offset == 0
		return slots
	}
	if had.From == want.From && had.To == want.To && had.FromSlot == want.FromSlot && had.ToSlot == want.ToSlot {
		return true
	}
	start, end := index(had.From, had.FromSlot), index(had.To, had.ToSlot)
	from, to := index(want.From, want.FromSlot), index(want.To, want.ToSlot)
	if !exact || from < start || from-start >= len(s.Values) || end > 0 && (to == 0 || to > end) {
		return false
	}
	if to == 0 || to-start > len(s.Values) {
		to = start + len(s.Values)
	}
	if to <= from {
		return false
	}
	s.Values = s.Values[from-start : to-start]
	s.skip(int64(from - start))
	s.Records = 0 // the slots do not say how many records each held
	if s.Arrivals != nil {
		part := *s.Arrivals
		part.Origin += int64(from-start) * int64(s.Slot)
		part.Log = part.Between(part.Origin, part.Origin+int64(to-from)*int64(s.Slot))
		s.Arrivals, s.Records = &part, int64(part.Len())
		if part.Len() == 0 {
			s.Arrivals = nil
		}
	}
	s.How += "; cut to slots " + notation.Count(int64(from)) + " to " + notation.Count(int64(to))
	return true
}
