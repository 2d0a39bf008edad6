// Package page searches and reads a short text quickly. The bytes that a reader stops at
// are marked beforehand, 64 at a time, so that finding the next takes a shift and no loop
// (after Langdale and Lemire, "Parsing Gigabytes of JSON per Second").
package page

import (
	"encoding/binary"
	"math/bits"
)

const (
	// Size is the most text that a Page holds. It stays in a core's fastest cache.
	Size  = 16 << 10
	block = 64
)

// A Page is a copy of some text, with a line feed after it. It has room for any
// position that a uint16 holds, so that no index needs a check.
type Page struct {
	Text  [1<<16 + 16]byte
	marks [sets][1<<13 + 8]byte
}

// A Span is a part of a page's text.
type Span struct{ From, To uint16 }

// A Set is some bytes to stop at, always with CR and LF.
type Set struct {
	rows   [16]byte // bit i of rows[j] stands for the ASCII character 16i + j
	invert uint64   // all ones, if the set is every byte but those
}

const (
	lineEnds = 2
	sets     = 3
)

// Sets are what a reader stops at. [Page.Next] takes an index into them.
type Sets [lineEnds]Set

var onlyLineEnds = Of("")

// Of returns the set of some ASCII characters.
func Of(chars string) Set { return Set{rows: rowsOf(chars + "\r\n")} }

// AllBut returns the set of all bytes but some printable ASCII characters.
func AllBut(chars string) Set { return Set{rowsOf(chars), ^uint64(0)} }

func rowsOf(chars string) (rows [16]byte) {
	for _, c := range []byte(chars) {
		rows[c&15] |= 1 << (c >> 4)
	}
	return rows
}

func markPortable(text, marks []byte, set *Set) {
	for i := 0; i < len(text); i += block {
		var word uint64
		for j, c := range text[i : i+block] {
			word |= uint64(set.rows[c&15]>>(c>>4)&1) << j
		}
		binary.LittleEndian.PutUint64(marks[i/8:], word^set.invert)
	}
}

// Load takes as much of text as fits, and appends up to most of its whole lines, which end
// in LF, CRLF or CR. It also returns how much of the text they use.
func (p *Page) Load(text string, stops *Sets, lines []Span, most int) (_ []Span, used int) {
	n := copy(p.Text[:Size], text)
	p.Text[n] = '\n'
	blocks := p.Text[:(n+block)&^(block-1)]
	mark(blocks, p.marks[0][:], &stops[0])
	mark(blocks, p.marks[1][:], &stops[1])
	mark(blocks, p.marks[lineEnds][:], &onlyLineEnds)
	last := n
	if n < len(text) {
		last -= 2 // a CR at the very end may have its LF to come
	}
	at := 0
	for most += len(lines); at < n && len(lines) < most; {
		end := p.Next(lineEnds, uint16(at))
		if int(end) > last {
			break
		}
		lines = append(lines, Span{uint16(at), end})
		at = int(end) + 1
		if p.Text[end] == '\r' && p.Text[end+1] == '\n' {
			at++
		}
	}
	return lines, min(at, n)
}

// Next returns where the first byte of a set stands, from a position in a line on.
func (p *Page) Next(set int, at uint16) uint16 {
	for ; ; at += 56 {
		if word := binary.LittleEndian.Uint64(p.marks[set][at>>3:]) >> (at & 7); word != 0 {
			return at + uint16(bits.TrailingZeros64(word))
		}
	}
}

// Is reports whether the byte at a position is in a set.
func (p *Page) Is(set int, at uint16) bool { return p.marks[set][at>>3]>>(at&7)&1 != 0 }

// Word returns eight bytes, the first of them lowest.
func (p *Page) Word(at uint16) uint64 { return binary.LittleEndian.Uint64(p.Text[at:]) }

// A Literal is a text made ready for comparison. It must hold no line end.
type Literal struct {
	Text        string
	words, mask [2]uint64
}

// LiteralOf keeps text, which must not change.
func LiteralOf(text string) Literal {
	l := Literal{Text: text}
	for i := range min(len(text), 16) {
		l.words[i/8] |= uint64(text[i]) << (i % 8 * 8)
		l.mask[i/8] |= 0xff << (i % 8 * 8)
	}
	return l
}

// Literal returns up to 16 bytes of the page, for use with [Page.Starts] alone.
func (p *Page) Literal(from, to uint16) Literal {
	n := uint(to - from)
	mask := [2]uint64{1<<(8*n) - 1, 1<<(8*(max(n, 8)-8)) - 1}
	return Literal{words: [2]uint64{p.Word(from) & mask[0], p.Word(from+8) & mask[1]}, mask: mask}
}

// Starts reports whether the first 16 bytes of a literal stand at a position. It is apart
// from [Page.GoesOn] so that the compiler inlines both.
func (p *Page) Starts(at uint16, l *Literal) bool {
	return p.Word(at)&l.mask[0] == l.words[0] && p.Word(at+8)&l.mask[1] == l.words[1]
}

// Begins is [Page.Starts] for a text that is in no page.
func (l *Literal) Begins(text *[64]byte) bool {
	return binary.LittleEndian.Uint64(text[:])&l.mask[0] == l.words[0] && binary.LittleEndian.Uint64(text[8:])&l.mask[1] == l.words[1]
}

// GoesOn reports whether the rest of a literal follows.
func (p *Page) GoesOn(at uint16, l *Literal) bool {
	return len(l.Text) <= 16 || len(l.Text) <= Size && string(p.Text[at:][:len(l.Text)]) == l.Text
}
