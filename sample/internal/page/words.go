package page

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"strings"
	"unsafe"
)

// These read text eight bytes at a time, as a word whose lowest byte comes first.

const everyByte = 0x0101010101010101

// wordAt gives zeros for any bytes past the end.
func wordAt(text string, i int) uint64 {
	if i+8 <= len(text) {
		return binary.LittleEndian.Uint64([]byte(text[i : i+8]))
	}
	if len(text) >= 8 {
		return binary.LittleEndian.Uint64([]byte(text[len(text)-8:])) >> (8 * uint(i+8-len(text)))
	}
	var word uint64
	for end := len(text); end > i; end-- {
		word = word<<8 | uint64(text[end-1])
	}
	return word
}

func ByteAt(text string, i int) byte {
	if i < len(text) {
		return text[i]
	}
	return 0
}

// bytesBelow sets the top bit of the first byte that is less than c, and perhaps of later ones.
func bytesBelow(word, c uint64) uint64 { return (word - c*everyByte) &^ word & (0x80 * everyByte) }

// Find returns where c next stands from i on, or the length of the text. On a short
// cell it measured faster than strings.IndexByte.
func Find(text string, i int, c byte) int {
	all := uint64(c) * everyByte
	if found := bytesBelow(wordAt(text, i)^all, 1); found != 0 {
		return i + bits.TrailingZeros64(found)/8
	}
	if found := bytesBelow(wordAt(text, i+8)^all, 1); found != 0 {
		return i + 8 + bits.TrailingZeros64(found)/8
	}
	if i += 16; i < len(text) {
		if n := strings.IndexByte(text[i:], c); n >= 0 {
			return i + n
		}
	}
	return len(text)
}

// Eight characters XOR ZeroDigits make a word in which digits are the bytes 0 to 9.
const ZeroDigits = 0x3030303030303030

func LeadingDigits(word uint64) int {
	return bits.TrailingZeros64((word+0x7676767676767676|word)&0x8080808080808080) / 8
}

// ValueOfDigits reads a word's first n digits, 1 to 8.
func ValueOfDigits(word uint64, n int) uint64 { return joinDigits(word << (uint(64-8*n) & 63)) }

// joinDigits joins eight digits in pairs, fours and eights.
func joinDigits(word uint64) uint64 {
	word = (word * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
	word = (word * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32
}

// WholeNumber reads the first n characters of a word, if they are from 1 to 8 digits.
func WholeNumber(word uint64, n uint16) (uint64, bool) {
	word = (word ^ ZeroDigits) << (-n * 8 & 63)
	return joinDigits(word), n-1 < 8 && (word+0x7676767676767676|word)&0x8080808080808080 == 0
}

var PowersOfTen = [...]uint64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
}

const MostDigits = 19 // that a uint64 always holds

// DecimalIn reads digits with perhaps a point, as if there were none. It counts no
// digits in any other cell, and its value is wrong past MostDigits.
func DecimalIn(p *Page, cell Span) (value uint64, digits, decimals int) {
	at, point := cell.From, uint16(0)
	for {
		word := p.Word(at) ^ ZeroDigits
		n := LeadingDigits(word)
		if n > 0 {
			value, at, digits = value*PowersOfTen[n]+ValueOfDigits(word, n), at+uint16(n), digits+n
		}
		switch {
		case at == cell.To && point == 0:
			return value, digits, 0
		case at == cell.To:
			return value, digits, int(at - point)
		case at > cell.To:
			return 0, 0, 0
		case n == 8:
		case p.Text[at] != '.' || point > 0:
			return 0, 0, 0
		default:
			at++
			point = at
		}
	}
}

// WholeLines returns the length of text up to and with its last line end.
func WholeLines(text []byte) int { return bytes.LastIndexAny(text, "\r\n") + 1 }

// CutLine splits text after its first LF, CRLF or CR.
func CutLine(text []byte) (line, rest []byte) {
	for i := 0; i < len(text); i += 8 {
		word := wordAt(unsafe.String(&text[0], len(text)), i)
		if found := bytesBelow(word^'\n'*everyByte, 1) | bytesBelow(word^'\r'*everyByte, 1); found != 0 {
			if i += bits.TrailingZeros64(found) / 8; text[i] == '\r' && i+1 < len(text) && text[i+1] == '\n' {
				return text[:i], text[i+2:]
			}
			return text[:i], text[i+1:]
		}
	}
	return text, nil
}
