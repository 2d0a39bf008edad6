package table

import (
	"encoding/binary"
	"math/bits"
	"strconv"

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
	if p.separator == 0 || len(p.filters) > 0 || p.form.Kind == slots.Gaps {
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
	for start := 0; ; {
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
				if i = f.skip(text, i); i < 0 {
					return records, start
				}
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
		word := binary.LittleEndian.Uint64(text[i:]) ^ 0x3030303030303030
		// A byte's top bit is set unless it held a digit.
		n := bits.TrailingZeros64((word+0x7676767676767676|word)&0x8080808080808080) / 8
		if n == 0 {
			return value, count
		}
		word <<= uint(64-8*n) & 63
		word = (word * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
		word = (word * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
		value, count = value*powersOfTen[n]+word*(10000<<32+1)>>32, count+n
		if n < 8 {
			return value, count
		}
	}
	for ; i < len(text) && isDigit(text[i]); i++ {
		value, count = value*10+uint64(text[i]-'0'), count+1
	}
	return value, count
}
