package cell

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// A Stamp is a date, a time of day, or both.
type Stamp struct {
	HasDate, hasClock bool
	HasZone           bool
	Year, month, day  int
	unordered         bool          // month and day are as written, and may be the other way round
	SinceMidnight     time.Duration // less the zone's offset
	Zone              time.Duration // that offset
	Yearless          bool
}

var monthNames = []string{
	"january", "february", "march", "april", "may", "june", "july",
	"august", "september", "october", "november", "december",
}

var dayNames = []string{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}

// zoneHours holds universal time and the zones that change with the seasons. Any other
// name is the same all through a file, and so cancels out.
var zoneHours = map[string]float64{
	"UTC": 0, "GMT": 0, "WET": 0, "BST": 1, "WEST": 1, "CET": 1, "CEST": 2, "MET": 1, "MEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3,
	"ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "NST": -3.5, "NDT": -2.5, "AST": -4, "ADT": -3,
	"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10, "HDT": -9,
}

const longestStamp = 80

// ParseStamp reads the usual spellings of a date and a time. It measured about as
// fast as time.Parse, but needs no layout in advance (there are hundreds) and can
// leave the order of day and month open until the rest of the file settles it.
func ParseStamp(cell string) (Stamp, bool) {
	if len(cell) < 4 || len(cell) > longestStamp {
		return Stamp{}, false
	}
	date := expandCompact(plain(cell))
	var s Stamp
	if at := clockStart(date); at >= 0 {
		rest, ok := s.readClock(date[at:])
		if !ok {
			return s, false
		}
		year, ok := s.readZone(rest)
		if !ok {
			return s, false
		}
		date = date[:at]
		if year != "" {
			date += " " + year
		}
		if date == "" {
			return s, true
		}
	}
	ok := s.readDate(date)
	return s, ok
}

// expandCompact spells out 20260101, 20260101115955 and 20260101T115955.
func expandCompact(text string) string {
	digits := DigitsAt(text, 0)
	if digits != 8 && digits != 14 || text[:2] != "19" && text[:2] != "20" {
		return text
	}
	date, clock := text[:4]+"-"+text[4:6]+"-"+text[6:8], strings.TrimLeft(text[8:], "T_- ")
	if DigitsAt(clock, 0) == 6 {
		clock = clock[:2] + ":" + clock[2:4] + ":" + clock[4:]
	}
	return date + " " + clock
}

// clockStart returns where the one or two digits of an hour begin, or -1.
func clockStart(text string) int {
	for i := 0; i < len(text); i++ {
		digits := DigitsAt(text, i)
		if (digits == 1 || digits == 2) && strings.HasPrefix(text[i+digits:], ":") {
			return i
		}
		i += digits
	}
	return -1
}

func cutDigits(text string) (value, count int, rest string) {
	count = DigitsAt(text, 0)
	for _, c := range []byte(text[:min(count, 9)]) {
		value = value*10 + int(c-'0')
	}
	return value, count, text[count:]
}

func (s *Stamp) readClock(text string) (rest string, ok bool) {
	hour, _, rest := cutDigits(text)
	minute, count, rest := cutDigits(rest[1:])
	ok = count == 2 && minute < 60
	var second, nanosecond int
	if strings.HasPrefix(rest, ":") {
		second, count, rest = cutDigits(rest[1:])
		ok = ok && count == 2 && second <= 60
		if len(rest) > 1 && (rest[0] == '.' || rest[0] == ',') && IsDigit(rest[1]) {
			for nanosecond, count, rest = cutDigits(rest[1:]); count < 9; count++ {
				nanosecond *= 10
			}
		}
	}
	rest = strings.TrimLeft(rest, " ")
	if len(rest) >= 2 && rest[1]|0x20 == 'm' && (rest[0]|0x20 == 'a' || rest[0]|0x20 == 'p') {
		hour %= 12
		if rest[0]|0x20 == 'p' {
			hour += 12
		}
		rest = rest[2:]
	}
	s.hasClock = true
	s.SinceMidnight = time.Duration((hour*60+minute)*60+second)*time.Second + time.Duration(nanosecond)
	return rest, ok
}

// readZone reads what follows the time: a zone by name or offset, and perhaps a year.
func (s *Stamp) readZone(text string) (year string, ok bool) {
	var offset time.Duration
	numeric := false
	for word := range strings.FieldsSeq(text) {
		name := word
		if sign := strings.IndexAny(word, "+-"); sign >= 0 {
			if offset, numeric = parseOffset(word[sign:]); !numeric {
				return "", false
			}
			name = word[:sign]
		}
		switch {
		case len(name) == 4 && DigitsAt(name, 0) == 4:
			year = name
		case len(name) > 5 || strings.Trim(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZz") != "":
			// Windows spells zones out, as in "W. Europe Standard Time".
			if !strings.HasSuffix(text, " Time") && !strings.HasSuffix(text, " Time)") {
				return "", false
			}
		case !numeric && name != "Z":
			offset = time.Duration(zoneHours[name] * float64(time.Hour))
		}
		_, isKnown := zoneHours[name]
		s.HasZone = s.HasZone || numeric || isKnown || name == "Z"
	}
	s.SinceMidnight -= offset
	s.Zone = offset
	return year, true
}

// parseOffset reads +01, +0100 or +01:00.
func parseOffset(text string) (time.Duration, bool) {
	hours, count, rest := cutDigits(text[1:])
	minutes := 0
	if count == 4 {
		hours, minutes = hours/100, hours%100
	} else if strings.HasPrefix(rest, ":") {
		minutes, _, rest = cutDigits(rest[1:])
	}
	offset := time.Duration(hours)*time.Hour + time.Duration(minutes)*time.Minute
	if text[0] == '-' {
		offset = -offset
	}
	return offset, count > 0 && rest == "" && hours <= 14 && minutes < 60
}

func (s *Stamp) readDate(text string) bool {
	const yearIfNone = 2000 // a leap year, so that every day exists
	var store [3]string
	numbers, ok := s.dateNumbers(text, store[:0])
	if !ok {
		return false
	}
	var year, month, day string
	switch named := s.month > 0; {
	case named && len(numbers) == 1 && s.hasClock:
		year, day = strconv.Itoa(yearIfNone), numbers[0]
		s.Yearless = true
	case named && len(numbers) == 2 && len(numbers[0]) == 4:
		year, day = numbers[0], numbers[1]
	case named && len(numbers) == 2:
		day, year = numbers[0], numbers[1]
	case named || len(numbers) != 3:
		return false
	case len(numbers[0]) == 4:
		year, month, day = numbers[0], numbers[1], numbers[2]
	case strings.Count(text, ".") == 2 && len(numbers[1]) <= 2:
		day, month, year = numbers[0], numbers[1], numbers[2]
	case strings.Count(text, "/") == 2 || strings.Count(text, "-") == 2:
		month, day, year = numbers[0], numbers[1], numbers[2]
		s.unordered = true
	}
	s.Year, _, _ = cutDigits(year)
	s.day, _, _ = cutDigits(day)
	if month != "" {
		s.month, _, _ = cutDigits(month)
	}
	if len(year) == 2 {
		s.Year = 1970 + (s.Year+30)%100
	}
	s.HasDate = true
	_, asWritten := s.midnight(false)
	_, swapped := s.midnight(true)
	return (len(year) == 2 || len(year) == 4) && len(day) <= 2 && len(month) <= 2 && (asWritten || swapped)
}

// dateNumbers appends a date's numbers to into, and notes a month given by name.
func (s *Stamp) dateNumbers(text string, into []string) ([]string, bool) {
	for i := 0; i < len(text); {
		end := i + DigitsAt(text, i)
		switch {
		case end > i && len(into) == cap(into):
			return nil, false
		case end > i:
			into = append(into, text[i:end])
		case strings.IndexByte("-/., :_@", text[i]) >= 0, text[i] == 'T' && i == len(text)-1:
			end++
		default:
			for end < len(text) && text[end]|0x20-'a' < 26 {
				end++
			}
			word := strings.ToLower(text[i:end])
			if month := abbreviationOf(word, monthNames); month >= 0 {
				s.month = month + 1
			} else if abbreviationOf(word, dayNames) < 0 {
				return nil, false
			}
		}
		i = end
	}
	return into, true
}

func abbreviationOf(word string, names []string) int {
	return slices.IndexFunc(names, func(name string) bool { return len(word) >= 3 && strings.HasPrefix(name, word) })
}

// On is the moment that s names. It takes the day and the zone from another, where it has none.
func (s Stamp) On(other time.Time) time.Time {
	year, month, day := other.Date()
	if s.HasDate {
		year, month, day = s.Year, time.Month(s.month), s.day
	}
	zone := other.Location()
	if s.HasZone {
		zone = time.UTC
	}
	return time.Date(year, month, day, 0, 0, 0, 0, zone).Add(s.SinceMidnight)
}

// midnight returns the start of the stamp's day in Unix seconds, if the day exists.
func (s Stamp) midnight(dayFirst bool) (int64, bool) {
	month, day := s.month, s.day
	if s.unordered && dayFirst {
		month, day = day, month
	}
	date := time.Date(s.Year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return date.Unix(), month >= 1 && month <= 12 && date.Day() == day
}
