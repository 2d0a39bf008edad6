package formats

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/table"
)

// mfq's own text form starts with SeriesMark and the number of its format.
const (
	SeriesMark   = "# mfq series, format "
	SeriesFormat = 1
)

// readSeries takes the slot and the unit from the comments that open mfq's own text form.
func readSeries(s *source) error {
	lines := s.lines()
	format, err := strconv.Atoi(strings.TrimSpace(strings.TrimPrefix(lines[0], SeriesMark)))
	if err != nil || format < 1 {
		return table.AtLine(1, fmt.Errorf("%s names no format number", cell.Quote(lines[0])))
	}
	if format > SeriesFormat {
		return newerFormat(format)
	}
	var step time.Duration
	var unit string
	for i, line := range lines[1:] {
		if slot, ok := strings.CutPrefix(line, "# slot:"); ok {
			if step, err = time.ParseDuration(strings.TrimSpace(slot)); err != nil || step <= 0 {
				return table.AtLine(i+2, fmt.Errorf("%s is not a slot; write it like 4ms", cell.Quote(slot)))
			}
			continue
		}
		if stated, ok := strings.CutPrefix(line, "# unit:"); ok {
			unit = strings.TrimSpace(stated)
		}
		if unit != "" || !table.IsComment(line) {
			break // the comments after the unit are free text
		}
	}
	return s.ReadSeries(s.text(), s.name, unit, step, s.sink)
}

func newerFormat(format int) error {
	return fmt.Errorf("a newer mfq wrote this, in format %d, and this one reads up to format %d; update mfq", format, SeriesFormat)
}
