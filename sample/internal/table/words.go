package table

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// These read text eight bytes at a time, as a word whose lowest byte comes first.

const everyByte = 0x0101010101010101

// wordAt gives zeros for any bytes past the end.
func wordAt(text string, i int) uint64 {
	all := unsafe.Slice(unsafe.StringData(text), len(text))
	if last := len(all) - 8; last >= 0 {
		from := min(i, last)
		return binary.LittleEndian.Uint64(all[from:]) >> (8 * uint(i-from))
	}
	var word uint64
	for end := len(all); end > i; end-- {
		word = word<<8 | uint64(all[end-1])
	}
	return word
}

func byteAt(text string, i int) byte {
	if i < len(text) {
		return text[i]
	}
	return 0
}

// bytesBelow sets the top bit of the first byte that is less than c, and perhaps of later ones.
func bytesBelow(word, c uint64) uint64 { return (word - c*everyByte) &^ word & (0x80 * everyByte) }

// find returns where c next stands from i on, or the length of the text. On a short
// cell it measured faster than strings.IndexByte.
func find(text string, i int, c byte) int {
	for all := uint64(c) * everyByte; i < len(text); i += 8 {
		if found := bytesBelow(wordAt(text, i)^all, 1); found != 0 {
			return i + bits.TrailingZeros64(found)/8
		}
	}
	return len(text)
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

var powersOfTen = [...]uint64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
}

const mostDigits = 19 // that a uint64 always holds

// plainDecimal reads digits with perhaps a point, as if there were none. It counts no
// digits in any other cell, and its value is wrong past mostDigits.
func plainDecimal(cell string) (value uint64, digits, decimals int) {
	point := -1
	for i := 0; i < len(cell); {
		word := wordAt(cell, i) ^ zeroDigits
		n := leadingDigits(word)
		if n > 0 {
			value, digits, i = value*powersOfTen[n]+valueOfDigits(word, n), digits+n, i+n
		}
		if n < 8 && i < len(cell) {
			if cell[i] != '.' || point >= 0 {
				return 0, 0, 0
			}
			point, decimals, i = i, len(cell)-1-i, i+1
		}
	}
	return value, digits, decimals
}
