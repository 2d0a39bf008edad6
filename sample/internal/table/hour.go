package table

import (
	"strings"
	"time"

	"mfq/sample/internal/page"
)

// An hour is the text around the minutes and seconds of a date and time. Most rows
// share it with the row before, however it is spelt, and need only those read.
type hour struct {
	before, after page.Literal
	date          page.Literal // if that has a column of its own
	start         int64        // in nanoseconds
}

func (h *hour) timeIn(p *page.Page, cell page.Span) (int64, bool) {
	if h.before.Text == "" || cell.To-cell.From > longestStamp || !p.Starts(cell.From, &h.before) || !p.GoesOn(cell.From, &h.before) {
		return 0, false
	}
	past, end := pastTheHour(p, cell.From+uint16(len(h.before.Text)), cell.To)
	return h.start + int64(past), end > 0 && int(end)+len(h.after.Text) == int(cell.To) && p.Starts(end, &h.after) && p.GoesOn(end, &h.after)
}

func (h *hour) isOn(p *page.Page, date page.Span) bool {
	return int(date.To-date.From) == len(h.date.Text) && p.Starts(date.From, &h.date) && p.GoesOn(date.From, &h.date)
}

// learn keeps the hour of a cell, given what it reads as after any date.
func (h *hour) learn(p *page.Page, date string, span page.Span, at int64) {
	cell := string(p.Text[span.From:span.To])
	whole := withDate(date, cell)
	start := clockStart(whole) - (len(whole) - len(cell))
	if start < 0 || expandCompact(plain(whole)) != whole {
		return
	}
	minutes := start + digitsAt(cell, start) + 1
	if past, end := pastTheHour(p, span.From+uint16(minutes), span.To); end > 0 {
		*h = hour{page.LiteralOf(cell[:minutes]), page.LiteralOf(cell[end-span.From:]), page.LiteralOf(strings.Clone(date)), at - int64(past)}
	}
}

func withDate(date, cell string) string {
	if date == "" {
		return cell
	}
	return date + " " + cell
}

// pastTheHour reads MM:SS and up to nine decimals, and returns where they end, or 0.
func pastTheHour(p *page.Page, at, limit uint16) (past time.Duration, end uint16) {
	const zero, room, tops = 0x30303a3030, 0x767a7f767a, 0x8080808080 // room takes 59:59 to just under the top bits
	word := p.Word(at) ^ zero
	if at += 5; (word+room|word)&tops != 0 || at > limit {
		return 0, 0
	}
	word = word*10 + word>>8
	past = time.Duration(word&0xff*60+word>>24&0xff) * time.Second
	if at == limit || p.Text[at] != '.' && p.Text[at] != ',' || !isDigit(p.Text[at+1]) {
		return past, at
	}
	word = p.Word(at+1) ^ zeroDigits
	n := leadingDigits(word)
	fraction := valueOfDigits(word, n) * powersOfTen[9-n]
	if at += uint16(n) + 1; isDigit(p.Text[at]) {
		if fraction, at = fraction+uint64(p.Text[at]-'0'), at+1; isDigit(p.Text[at]) {
			return 0, 0
		}
	}
	return past + time.Duration(fraction), at
}
