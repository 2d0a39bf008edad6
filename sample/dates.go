package sample

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"mfq/internal/notation"
	"mfq/internal/quantity"
	"mfq/sample/internal/cell"
	"mfq/sample/internal/slots"
)

// earliestDate is in 1980, which times counted from the start of a trace do not reach.
const earliestDate = 10 * 365 * 24 * int64(time.Hour)

// An extent is all of a source, whatever part of it is in the slots.
type extent struct {
	start  time.Time     // where offsets count from; zero without dates
	length time.Duration // 0 without a clock
}

// date gives s the times of its first slot and of its source.
func (s *Series) date(result *slots.Result, summary slots.Summary) {
	if result.Last > result.First {
		s.extent.length = time.Duration(result.Last + 1 - result.First)
	}
	if summary.Undated || result.First <= earliestDate {
		return
	}
	zone := time.UTC
	if summary.Zone != 0 {
		zone = time.FixedZone("", int(summary.Zone.Seconds()))
	}
	s.Start = time.Unix(0, result.Origin).Add(-summary.Ahead).In(zone)
	s.extent.start = time.Unix(0, result.First).Add(-summary.Ahead).In(zone)
}

// skip moves the start on by some slots.
func (s *Series) skip(slots int64) {
	if !s.Start.IsZero() {
		s.Start = s.Start.Add(time.Duration(slots) * s.Slot)
	}
}

// A moment is a date, a time of day, or a time before the end.
type moment struct {
	stamp     cell.Stamp
	beforeEnd time.Duration
}

func parseMoment(flag, text string) (m moment, err error) {
	var ok bool
	if length, fromEnd := strings.CutPrefix(text, "-"); fromEnd {
		m.beforeEnd, ok = parseLength(length)
	} else if m.stamp, ok = cell.ParseStamp(text); m.stamp.HasDate {
		ok = ok && cell.DigitsAt(text, 0) == 4 // the year first, so that day and month are in no doubt
	}
	if !ok || m.stamp.SinceMidnight+m.stamp.Zone > cell.Day {
		return m, fmt.Errorf("%s %q: use an offset like 30s, a date like 2026-11-01 or 2026-11-01T09:30, a time like 09:30, or -7d from the end", flag, text)
	}
	return m, nil
}

func parseLength(text string) (time.Duration, bool) {
	if d, err := time.ParseDuration(text); err == nil {
		return d, d > 0
	}
	number, unit, isNumber := cell.SplitNumber(text, false)
	size, isTime := quantity.SecondsIn(strings.TrimSpace(unit))
	if !isNumber || !isTime {
		return 0, false
	}
	seconds := cell.ToFloat(number) * size
	return time.Duration(seconds * 1e9), seconds >= 1e-9 && seconds < 9e9
}

func (o Options) byClock() bool { return o.FromClock != "" || o.ToClock != "" }

func (o Options) validateClock() (err error) {
	if o.FromClock != "" && (o.From > 0 || o.FromSlot > 0) || o.ToClock != "" && (o.To > 0 || o.ToSlot > 0) {
		return errors.New("give each of --from and --to by the clock or as an offset, not both")
	}
	if o.FromClock != "" {
		_, err = parseMoment("--from", o.FromClock)
	}
	if o.ToClock != "" && err == nil {
		_, err = parseMoment("--to", o.ToClock)
	}
	return err
}

// InOffsets returns o with FromClock and ToClock turned into From and To, for the source of s.
func (s *Series) InOffsets(o Options) (Options, error) {
	if !o.byClock() {
		return o, nil
	}
	var err error
	if o.FromClock != "" {
		if o.From, err = s.extent.offsetOf("--from", o.FromClock, 0); err != nil {
			return o, err
		}
	}
	if o.ToClock != "" {
		if o.To, err = s.extent.offsetOf("--to", o.ToClock, o.From); err != nil {
			return o, err
		}
	}
	o.FromClock, o.ToClock = "", ""
	return o, o.Validate()
}

// offsetOf places a moment in the source. A time of day is the first such after an offset.
func (e extent) offsetOf(flag, text string, after time.Duration) (time.Duration, error) {
	m, err := parseMoment(flag, text)
	isEnd := flag == "--to"
	switch {
	case err != nil:
		return 0, err
	case m.beforeEnd > 0 && e.length == 0:
		return 0, fmt.Errorf("%s %s counts back from the end, but the trace has no timestamps; give an offset, like 100slots", flag, text)
	case m.beforeEnd >= e.length && m.beforeEnd > 0 && isEnd:
		return 0, fmt.Errorf("--to %s leaves nothing, as the trace lasts only %s", text, notation.Duration(e.length))
	case m.beforeEnd > 0:
		return max(0, e.length-m.beforeEnd), nil
	case e.start.IsZero():
		return 0, fmt.Errorf("%s %s is by the clock, but the trace has no dates; give an offset from its start, like 30s or 100slots", flag, text)
	}
	// A day or a minute that the trace covers only in part may still be named.
	slack := time.Minute
	if !strings.Contains(text, ":") {
		slack = cell.Day
	}
	offset := m.stamp.On(e.start).Sub(e.start)
	if !m.stamp.HasDate {
		earliest := 1 - slack
		if isEnd {
			earliest = after + 1
		}
		offset = earliest + ((offset-earliest)%cell.Day+cell.Day)%cell.Day
	}
	if isEnd && (offset <= 0 || offset > e.length+slack) || !isEnd && (offset <= -slack || offset >= e.length) {
		return 0, fmt.Errorf("%s %s is outside the trace, which runs from %s to %s", flag, text, notation.Moment(e.start, 60), notation.Moment(e.start.Add(e.length), 60))
	}
	return max(0, offset), nil
}

// loadByClock reads all of a source to learn its dates. It then reads files again, and cuts what came through a pipe.
func loadByClock(paths []string, opt Options, readMeter *meter) (*Series, error) {
	_, canReread := totalSize(paths)
	all := opt.withoutSteps().withCutOf(Options{Slot: opt.Slot})
	all.SlotsOnly = canReread
	if canReread {
		all.Slot, all.Segments = 0, false // a slot that suits the window may be too fine for the whole
	}
	whole, err := load(paths, all, &meter{ctx: readMeter.ctx, progress: readMeter.progress})
	if err != nil {
		return nil, err
	}
	if opt, err = whole.InOffsets(opt); err != nil {
		return nil, errorIn(whole.Name, err)
	}
	if canReread {
		return load(paths, opt, readMeter)
	}
	opt.SlotsOnly = false
	part, err := whole.Rebuild(readMeter.ctx, all, opt)
	if part == nil {
		err = cmp.Or(err, errorIn(whole.Name, errors.New("--from and --to fall inside its rows, and it cannot be read again; give the times of rows, or save it to a file")))
	}
	return part, err
}

var errLiveClock = errors.New("the dates and the end of a live source are not known yet; give --from and --to as offsets, like 30s, or save it to a file")
