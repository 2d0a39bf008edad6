package formats

import (
	"fmt"
	"slices"
	"strings"

	"mfq/sample/internal/page"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/tools"
)

// isLongSarReport tests for the start of sar -A, whose interfaces come far down.
func isLongSarReport(s *source) bool {
	lines := s.lines()
	return len(lines) > 3 && s.text().err == nil && s.ValueCol == "" && strings.HasPrefix(lines[0], "Linux ") &&
		strings.Contains(strings.Join(lines[:min(len(lines), 8)], " "), "%idle")
}

func readLongSarReport(s *source) error {
	banner := []byte(s.lines()[0] + "\n") // it has the date
	for in := s.text(); in.err == nil; {
		in.head = in.head[page.WholeLines(in.head):]
		var err error
		if in, err = readHead(in, nil); err != nil {
			return err
		}
		if d, known := tools.ByLines(in.HeadLines()); known && slices.Contains(d.Names, "IFACE") {
			at := max(0, strings.Index(string(in.head), "rxpck/s")) // start there, to judge from a full head
			in.head = append(banner, in.head[page.WholeLines(in.head[:at]):]...)
			if in, err = readHead(in, nil); err != nil {
				return err
			}
			return s.readTable(in, d)
		}
	}
	return fmt.Errorf("%w: this sar report has no interfaces; print them with sar -n DEV", slots.ErrEmpty)
}

// isOtherSadf tests for sadf -j and -dh, whose columns would be taken for totals in bytes.
func isOtherSadf(s *source) bool {
	const sadfStart = "# hostname;interval;timestamp;"
	return hasKeys("sysstat")(s) || (firstLineStarts(sadfStart+"IFACE;")(s) || firstLineStarts(sadfStart+"DEV;")(s)) && strings.Contains(s.lines()[0], "[...]")
}
