package table

import (
	"encoding/binary"

	"mfq/sample/internal/slots"
)

// scanPairs reads the commonest lines, a time and a short whole size, without making
// cells. It stops at any other line, and returns where that starts.
func (s *scanner) scanPairs(text []byte, start int, records []slots.Record) ([]slots.Record, int) {
	const view, last = 64, 63
	separator, scale := s.separator, s.decimals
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
