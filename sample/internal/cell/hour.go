package cell

import (
	"strings"
	"time"

	"mfq/sample/internal/page"
)

// An HourPrefix is the text around the minutes and seconds of a date and time. Most rows
// share it with the row before, however it is spelt, and need only those read.
type HourPrefix struct {
	before, after page.Literal
	date          page.Literal // if that has a column of its own
	start         int64        // in nanoseconds
}

func (h *HourPrefix) TimeIn(p *page.Page, cell page.Span) (int64, bool) {
	if h.before.Text == "" || cell.To-cell.From > longestStamp || !p.Starts(cell.From, &h.before) || !p.GoesOn(cell.From, &h.before) {
		return 0, false
	}
	past, end := pastTheHour(p, cell.From+uint16(len(h.before.Text)), cell.To)
	return h.start + int64(past), end > 0 && int(end)+len(h.after.Text) == int(cell.To) && p.Starts(end, &h.after) && p.GoesOn(end, &h.after)
}

func (h *HourPrefix) IsOn(p *page.Page, date page.Span) bool {
	return int(date.To-date.From) == len(h.date.Text) && p.Starts(date.From, &h.date) && p.GoesOn(date.From, &h.date)
}

// Learn keeps the hour of a cell, given what it reads as after any date.
func (h *HourPrefix) Learn(p *page.Page, date string, span page.Span, at int64) {
	cell := string(p.Text[span.From:span.To])
	whole := WithDate(date, cell)
	start := clockStart(whole) - (len(whole) - len(cell))
	if start < 0 || expandCompact(plain(whole)) != whole {
		return
	}
	minutes := start + DigitsAt(cell, start) + 1
	if past, end := pastTheHour(p, span.From+uint16(minutes), span.To); end > 0 {
		*h = HourPrefix{page.LiteralOf(cell[:minutes]), page.LiteralOf(cell[end-span.From:]), page.LiteralOf(strings.Clone(date)), at - int64(past)}
	}
}

func WithDate(date, cell string) string {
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
	if at == limit || p.Text[at] != '.' && p.Text[at] != ',' || !IsDigit(p.Text[at+1]) {
		return past, at
	}
	word = p.Word(at+1) ^ page.ZeroDigits
	n := page.LeadingDigits(word)
	fraction := page.ValueOfDigits(word, n) * page.PowersOfTen[9-n]
	if at += uint16(n) + 1; IsDigit(p.Text[at]) {
		fraction, at = fraction+uint64(p.Text[at]-'0'), at+1
		if IsDigit(p.Text[at]) {
			return 0, 0
		}
	}
	return past + time.Duration(fraction), at
}
