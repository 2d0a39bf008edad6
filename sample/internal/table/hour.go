package table

import (
	"strings"
	"time"
)

// An hour is the text around the minutes and seconds of a date and time. Most rows
// share it with the row before, however it is spelt, and need only those read.
type hour struct {
	before, after string
	start         int64 // in nanoseconds
}

func (h *hour) timeIn(cell string) (int64, bool) {
	if h.before == "" || len(cell) > longestStamp || !strings.HasPrefix(cell, h.before) {
		return 0, false
	}
	past, rest, ok := pastTheHour(cell[len(h.before):])
	return h.start + int64(past), ok && rest == h.after
}

// learn reads a cell whose meaning depends on no other, and keeps its hour.
func (h *hour) learn(cell string) (int64, bool) {
	s, ok := parseStamp(cell)
	if !ok || !s.hasDate || s.unordered {
		return 0, false
	}
	at, ok := new(clock).timestamp(s)
	if start := clockStart(cell); ok && start >= 0 && expandCompact(plain(cell)) == cell {
		minutes := start + digitsAt(cell, start) + 1
		if past, rest, ok := pastTheHour(cell[minutes:]); ok {
			*h = hour{strings.Clone(cell[:minutes]), strings.Clone(rest), at - int64(past)}
		}
	}
	return at, ok
}

// pastTheHour reads MM:SS and up to nine decimals.
func pastTheHour(text string) (past time.Duration, rest string, ok bool) {
	if len(text) < 5 || text[0]-'0' > 5 || !isDigit(text[1]) || text[2] != ':' || text[3]-'0' > 5 || !isDigit(text[4]) {
		return 0, "", false
	}
	past = (time.Duration(text[0]-'0')*600 + time.Duration(text[1]-'0')*60 + time.Duration(text[3]-'0')*10 + time.Duration(text[4]-'0')) * time.Second
	if rest = text[5:]; len(rest) < 2 || rest[0] != '.' && rest[0] != ',' || !isDigit(rest[1]) {
		return past, rest, true
	}
	word := wordAt(rest, 1) ^ zeroDigits
	n := leadingDigits(word)
	fraction := valueOfDigits(word, n)
	if isDigit(byteAt(rest, 1+n)) {
		fraction, n = fraction*10+uint64(rest[1+n]-'0'), n+1
	}
	return past + time.Duration(fraction*powersOfTen[9-n]), rest[1+n:], !isDigit(byteAt(rest, 1+n))
}
