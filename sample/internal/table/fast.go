package table

import (
	"encoding/binary"
	"math/bits"
	"strconv"
	"strings"

	"mfq/sample/internal/slots"
)

// A fastScanner reads lines whose time and value are plain unsigned decimals,
// without making cells. It gives exactly what a rowReader would, and stops at any
// line it is not sure of.
type fastScanner struct {
	jobs      []job
	separator byte
	decimals  int // of a time that make a nanosecond
}

type job uint8

const (
	skipCell job = iota
	readTime
	readValue
)

var powersOfTen = [...]uint64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
}

const mostDigits = 19 // that a uint64 always holds

func fastScannerFor(p *plan) *fastScanner {
	if p.separator == 0 || len(p.filters) > 0 || p.watch != nil || p.fraction != nil || p.lasting != nil || p.addend != nil || p.form.Kind == slots.Gaps {
		return nil
	}
	f := &fastScanner{jobs: make([]job, len(p.columns)), separator: p.separator}
	if p.time != nil {
		var decimal bool
		if f.decimals, decimal = decimalsOf(p.timeUnit); !decimal || p.time.decimalComma {
			return nil
		}
		f.jobs[p.time.index] = readTime
	} else if len(p.columns) > 1 {
		return nil // any other cell could mark a row of totals
	}
	if p.value != nil {
		if p.value.decimalComma {
			return nil
		}
		f.jobs[p.value.index] = readValue
	}
	return f
}

// scan appends one record a line, and returns the length of the lines it read.
func (f *fastScanner) scan(text []byte, records []slots.Record) ([]slots.Record, int) {
	isPair := len(f.jobs) == 2 && f.jobs[0] == readTime && f.jobs[1] == readValue
	for start := 0; ; {
		if isPair {
			records, start = f.scanPairs(text, start, records)
		}
		record, i := slots.Record{Work: 1}, start
		for column, job := range f.jobs {
			if column > 0 {
				if i == len(text) || text[i] != f.separator && (f.separator != spaces || text[i] != '\t') {
					return records, start
				}
				i++
			}
			for i < len(text) && (text[i] == ' ' || text[i] == '\t' && f.separator == spaces) {
				i++
			}
			if job == skipCell {
				end := f.skip(text, i)
				if end < 0 || column == 0 && isTotal(strings.Trim(string(text[i:end]), " '")) {
					return records, start
				}
				i = end
				continue
			}
			first := i
			whole, digits := digitRun(text, i)
			var fraction uint64
			var decimals int
			if i += digits; i < len(text) && text[i] == '.' {
				fraction, decimals = digitRun(text, i+1)
				i += 1 + decimals
			}
			ok := digits > 0
			switch {
			case !ok:
			case job == readTime:
				record.At, ok = f.nanoseconds(whole, digits, fraction, decimals)
			case digits+decimals > 15:
				var err error
				record.Work, err = strconv.ParseFloat(string(text[first:i]), 64)
				ok = err == nil
			case decimals == 0:
				record.Work = float64(int64(whole))
			default: // both operands are exact, so the quotient is rounded correctly
				record.Work = float64(int64(whole*powersOfTen[decimals]+fraction)) / float64(int64(powersOfTen[decimals]))
			}
			if !ok {
				return records, start
			}
		}
		for i < len(text) && text[i] == ' ' {
			i++
		}
		if i < len(text) && text[i] == '\r' {
			i++
		}
		if i == len(text) || text[i] != '\n' {
			return records, start
		}
		records, start = append(records, record), i+1
	}
}

// scanPairs is scan for the commonest lines, a time and a short whole size.
func (f *fastScanner) scanPairs(text []byte, start int, records []slots.Record) ([]slots.Record, int) {
	const view, last = 64, 63
	separator, scale := f.separator, f.decimals
	for ; start+view+8 <= len(text); start++ {
		// Masking an index spares its check. A line too long for the view ends the
		// loops and fails the last test.
		line, i := (*[view + 8]byte)(text[start:]), 0
		for i < last && line[i&last] == ' ' {
			i++
		}
		var at uint64
		first := i
		for ; i < last && isDigit(line[i&last]); i++ {
			at = at*10 + uint64(line[i&last]-'0')
		}
		digits, decimals, point, whole := i-first, 0, i, at
		if line[i&last] == '.' {
			i++
			word := binary.LittleEndian.Uint64(line[i&last:]) ^ zeroDigits
			if decimals = leadingDigits(word); decimals == 0 {
				break
			}
			at = at*powersOfTen[decimals] + valueOfDigits(word, decimals)
			if i += decimals; isDigit(line[i&last]) { // nanoseconds
				at, i, decimals = at*10+uint64(line[i&last]-'0'), i+1, decimals+1
			}
		}
		if digits == 0 || digits+scale > mostDigits || decimals > scale || line[i&last] != separator {
			break
		}
		for i++; i < last && line[i&last] == ' '; {
			i++
		}
		word := binary.LittleEndian.Uint64(line[i&last:]) ^ zeroDigits
		n := leadingDigits(word)
		for i += n; i < last && line[i&last] == ' '; {
			i++
		}
		if line[i&last] == '\r' {
			i++
		}
		at *= powersOfTen[scale-decimals]
		if n == 0 || i >= last || line[i&last] != '\n' || at > slots.MostTime {
			break
		}
		records = append(records, slots.Record{At: int64(at), Work: float64(int64(valueOfDigits(word, n)))})
		start += i
		if decimals > 0 && decimals <= 8 && point < 16 && line[(point+2+decimals)&last] != ' ' && (whole+1)*powersOfTen[scale] <= slots.MostTime {
			second := newSecond(line[:16], point, decimals, separator, whole*powersOfTen[scale], powersOfTen[scale-decimals])
			records, start = second.scan(text, start+1, records)
			start--
		}
	}
	return records, start
}

// A second is the start of a line, up to its decimal point. In a busy trace thousands
// of lines share it, and need only their fraction and size read.
type second struct {
	head, mask      [2]uint64
	point, decimals uint
	separator       byte
	at, tick        uint64 // in nanoseconds: the whole part, and the last decimal
}

func newSecond(line []byte, point, decimals int, separator byte, at, tick uint64) second {
	s := second{point: uint(point), decimals: uint(decimals), separator: separator, at: at, tick: tick}
	for i := range s.head {
		s.mask[i] = 1<<(8*max(0, point+1-8*i)) - 1
		s.head[i] = binary.LittleEndian.Uint64(line[8*i:]) & s.mask[i]
	}
	return s
}

func (s *second) scan(text []byte, start int, records []slots.Record) ([]slots.Record, int) {
	fractionAt, separatorAt := (s.point+1)&31, (s.point+1+s.decimals)&31
	for start+64 <= len(text) {
		line := (*[64]byte)(text[start:])
		fraction := binary.LittleEndian.Uint64(line[fractionAt:]) ^ zeroDigits
		size := binary.LittleEndian.Uint64(line[separatorAt+1:]) ^ zeroDigits
		digits := leadingDigits(size)
		end := separatorAt + 1 + uint(digits)&15
		if binary.LittleEndian.Uint64(line[:])&s.mask[0] != s.head[0] || binary.LittleEndian.Uint64(line[8:])&s.mask[1] != s.head[1] ||
			uint(leadingDigits(fraction)) != s.decimals || line[separatorAt] != s.separator || digits == 0 || line[end] != '\n' {
			break
		}
		records = append(records, slots.Record{At: int64(s.at + valueOfDigits(fraction, int(s.decimals))*s.tick), Work: float64(int64(valueOfDigits(size, digits)))})
		start += int(end) + 1
	}
	return records, start
}

// skip returns the end of a cell that has no quote, bracket or comment in it, or -1.
func (f *fastScanner) skip(text []byte, start int) int {
	i := start
	for ; i < len(text); i++ {
		switch c := text[i]; {
		case c == f.separator || c == '\n' || c == '\r' || c == '\t' && f.separator == spaces:
			if i == start && f.separator == spaces {
				return -1
			}
			return i
		case c == '"' || c == '[' || c == '#' || c == '%' || c == '`' || c == '\t' || i == start && (c == '/' || c >= 0x80):
			return -1
		}
	}
	return i
}

func (f *fastScanner) nanoseconds(whole uint64, digits int, fraction uint64, decimals int) (int64, bool) {
	if digits+f.decimals > mostDigits || decimals > mostDigits-1 {
		return 0, false
	}
	if decimals <= f.decimals {
		fraction *= powersOfTen[f.decimals-decimals]
	} else {
		divisor := powersOfTen[decimals-f.decimals]
		fraction = (fraction + divisor/2) / divisor
	}
	ns := whole*powersOfTen[f.decimals] + fraction
	return int64(ns), ns <= slots.MostTime
}

// digitRun reads the digits at i, eight at a time. Its value is wrong past
// mostDigits.
func digitRun(text []byte, i int) (value uint64, count int) {
	for ; i+8 <= len(text); i += 8 {
		word := binary.LittleEndian.Uint64(text[i:]) ^ zeroDigits
		n := leadingDigits(word)
		if n == 0 {
			return value, count
		}
		value, count = value*powersOfTen[n]+valueOfDigits(word, n), count+n
		if n < 8 {
			return value, count
		}
	}
	for ; i < len(text) && isDigit(text[i]); i++ {
		value, count = value*10+uint64(text[i]-'0'), count+1
	}
	return value, count
}

// Eight characters XOR zeroDigits make a word in which digits are the bytes 0 to 9.
const zeroDigits = 0x3030303030303030

func leadingDigits(word uint64) int {
	return bits.TrailingZeros64((word+0x7676767676767676|word)&0x8080808080808080) / 8
}

// valueOfDigits joins a word's first n digits, 1 to 8, in pairs, fours and eights.
func valueOfDigits(word uint64, n int) uint64 {
	word <<= uint(64-8*n) & 63
	word = (word * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
	word = (word * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32
}
