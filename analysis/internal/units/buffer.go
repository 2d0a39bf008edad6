package units

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"mfq/internal/notation"
	"mfq/internal/quantity"
	"mfq/model"
)

// A Buffer is a queue length as the user wrote it: an amount of work, places to wait, or a delay at
// the service rate. Which of them it is may depend on the trace.
type Buffer struct {
	text           string
	work           quantity.Work
	seconds, slots float64
}

// ParseBuffer reads 64kB, 20ms, 10slots, 100packets, 5places or a number in the trace's unit.
func ParseBuffer(text string) (Buffer, error) {
	b := Buffer{text: strings.ReplaceAll(text, " ", "")}
	v, rest, ok := SplitNumber(text)
	work, isWork := quantity.ParseWork(v, strings.ReplaceAll(rest, " ", ""))
	seconds, isTime := quantity.SecondsIn(rest)
	switch {
	case !ok || !isTime && !isWork:
		return b, fmt.Errorf("%q is not a buffer; %s", text, bufferForms)
	case isTime && quantity.IsTimeSymbol(rest):
		b.seconds = v * seconds
	case isTime: // or work, if the trace is in that unit
		b.seconds, b.work = v*seconds, work
	case work.Unit == "slots":
		b.slots = work.Value
	default:
		b.work = work
	}
	return b, nil
}

const bufferForms = "write 64kB, a delay such as 20ms or 10slots, places such as 100packets, or a number that is not negative"

func (b Buffer) String() string { return b.text }

// on settles what b is on a trace, which leaves only one of its amounts.
func (b Buffer) on(u Units) Buffer {
	b.work = b.work.On(u.Work)
	if b.work.Unit == u.Work && u.Work != "" {
		b.seconds = 0
	} else if _, isTime := quantity.SecondsIn(b.work.Unit); isTime {
		b.work = quantity.Work{}
	}
	return b
}

// IsCounted says whether b is a number of places to wait, and not an amount of work.
// Where rows are counted, a part of an arrival can only be work.
func IsCounted(b Buffer, u Units) bool {
	w := b.on(u).work
	return w.Unit != u.Work && w.CountsArrivals(u.Work) && (isWhole(w.Value) || w.Unit != u.Noun)
}

// isWhole forgives the rounding in 1.1k.
func isWhole(v float64) bool { return math.Abs(v-math.Round(v)) <= 1e-12*v }

// IsDelay says whether b is a time.
func IsDelay(b Buffer, u Units) bool { return b.on(u).seconds+b.slots > 0 }

// Resolve returns the buffer as work, or places, or as a delay in slots; the other is zero.
func Resolve(b Buffer, u Units) (work, delay float64, err error) {
	b = b.on(u)
	switch {
	case b.seconds > 0 && u.Slot == 0:
		return 0, 0, fmt.Errorf("%s: %s, or give a delay such as 10slots", b, quantity.NoClock)
	case b.seconds > 0:
		return 0, b.seconds / u.Slot.Seconds(), nil
	case IsCounted(b, u) && !isWhole(b.work.Value):
		return 0, 0, fmt.Errorf("%s: places to wait are a whole number", b)
	case IsCounted(b, u):
		return math.Round(b.work.Value), 0, nil
	}
	work, err = b.work.In(u.Work)
	if errors.Is(err, quantity.ErrUnknownUnit) {
		return 0, 0, fmt.Errorf("%s: %w; %s", b, quantity.ErrUnknownUnit, bufferForms)
	} else if err != nil {
		return 0, 0, fmt.Errorf("%s: %w", b, err)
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
	b = b.on(u)
	if b.seconds+b.slots == 0 && (b.work.Unit == "" || b.work.Unit == u.Work) {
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

// Moved is b times a factor and then some round steps on, in the same kind of unit.
func Moved(b Buffer, factor float64, steps int) string {
	write := b.show
	if b.work.Unit != "" && !b.work.IsKnown() { // only the trace can say what the word means, so it stays as it is
		b.seconds = 0
		write = func(amount float64) string { return notation.Number(amount) + b.work.Unit }
	}
	if places := math.Round(b.amount() * factor); b.work.CountsArrivals("") && places+float64(steps) < 10 {
		return Typed(write(max(0, places+float64(steps))))
	}
	return Typed(write(ladder(b.amount()*factor, steps)))
}

// OrDefault is b, or the default buffer if b is zero.
func OrDefault(b Buffer, u Units) Buffer {
	if b.amount() == 0 && !b.work.CountsArrivals("") {
		return DefaultBuffer(u)
	}
	return b
}
