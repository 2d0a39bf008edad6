package units

import (
	"fmt"
	"math"
	"strings"
	"time"

	"mfq/internal/notation"
	"mfq/internal/quantity"
	"mfq/model"
)

// A Buffer is a queue length as the user wrote it: an amount of work, or a delay at
// the service rate.
type Buffer struct {
	text           string
	work           quantity.Work
	seconds, slots float64
}

// ParseBuffer reads 64kB, 20ms, 10slots, 100packets or a number in the trace's unit.
func ParseBuffer(text string) (Buffer, error) {
	b := Buffer{text: strings.ReplaceAll(text, " ", "")}
	v, rest, ok := SplitNumber(text)
	if seconds, isTime := quantity.SecondsIn[rest]; isTime {
		b.seconds = v * seconds
	} else if rest == "slot" || rest == "slots" {
		b.slots = v
	} else if ok {
		b.work, ok = quantity.ParseWork(v, rest)
	}
	if !ok {
		return b, fmt.Errorf("%q is not a buffer; write 64kB, a delay such as 20ms or 10slots, places such as 100packets, or a number that is not negative", text)
	}
	return b, nil
}

func (b Buffer) String() string { return b.text }

func (b Buffer) countsArrivals() bool { return b.work.Unit != "" && BitsEach(b.work.Unit) == 0 }

// IsCounted says whether b is a number of places to wait, and not an amount of work.
func IsCounted(b Buffer, u Units) bool { return b.countsArrivals() && b.work.Unit != u.Work }

// Resolve returns the buffer as work, or places, or as a delay in slots; the other is zero.
func Resolve(b Buffer, u Units) (work, delay float64, err error) {
	if b.seconds > 0 && u.Slot == 0 {
		return 0, 0, fmt.Errorf("buffer %s: %s, or give a delay such as 10slots", b, quantity.NoClock)
	}
	if b.seconds > 0 {
		return 0, b.seconds / u.Slot.Seconds(), nil
	}
	if IsCounted(b, u) {
		if b.work.Value != math.Floor(b.work.Value) {
			return 0, 0, fmt.Errorf("buffer %s: places to wait are a whole number", b)
		}
		return b.work.Value, 0, nil
	}
	if work, err = b.work.In(u.Work); err != nil {
		return 0, 0, fmt.Errorf("buffer %s: %w", b, err)
	}
	return work, b.slots, nil
}

// ladder is the value some steps along 1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, ….
func ladder(v float64, steps int) float64 {
	rungs := []float64{1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8}
	at := max(-120, min(170, math.Round(10*math.Log10(v))+float64(steps)))
	decade := math.Floor(at / 10)
	return model.Round(rungs[int(at-10*decade)]*math.Pow(10, decade), 3)
}

func (b Buffer) amount() float64 { return b.seconds + b.slots + b.work.Value }

// show writes an amount in the buffer's own kind of unit.
func (b Buffer) show(amount float64) string {
	switch {
	case b.seconds > 0:
		return notation.Seconds(amount)
	case b.slots > 0:
		return notation.Number(amount) + " slots"
	case b.work.Unit == "":
		return notation.SI(amount, "")
	}
	return Units{Work: b.work.Unit}.Amount(amount)
}

// Describe writes the buffer for a reader.
func (b Buffer) Describe(u Units) string {
	if b.seconds+b.slots == 0 && b.work.Unit == "" {
		return u.Amount(b.amount())
	}
	return b.show(b.amount())
}

// DefaultBuffer is a delay of 20 ms, or of a few slots where slots are too long to show that.
func DefaultBuffer(u Units) Buffer {
	text := "10slots"
	if u.Slot > 0 {
		text = "20ms"
	}
	if u.Slot > 20*time.Millisecond {
		text = Typed(notation.Seconds(5 * u.Slot.Seconds()))
	}
	b, _ := ParseBuffer(text)
	return b
}

// IsDelay says whether b was given as a time.
func IsDelay(b Buffer, _ Units) bool { return b.seconds+b.slots > 0 }

// Moved is b times a factor and then some round steps on, in the same kind of unit.
func Moved(b Buffer, factor float64, steps int) string {
	if places := math.Round(b.amount() * factor); b.countsArrivals() && places+float64(steps) < 10 {
		return Typed(b.show(max(0, places+float64(steps))))
	}
	return Typed(b.show(ladder(b.amount()*factor, steps)))
}

// OrDefault is b, or the default buffer if b is zero.
func OrDefault(b Buffer, u Units) Buffer {
	if b.amount() == 0 && !b.countsArrivals() {
		return DefaultBuffer(u)
	}
	return b
}
