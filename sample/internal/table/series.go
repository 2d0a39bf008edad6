package table

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// mfq's own text form starts with SeriesMark and the number of its format.
const (
	SeriesMark   = "# mfq series, format "
	SeriesFormat = 1
)

func readSeries(s *source) error {
	l, err := seriesLayout(s.lines())
	if err != nil {
		return err
	}
	l.name = s.name
	return s.readRows(s.text(), l)
}

// seriesLayout reads the comments that open mfq's own text form.
func seriesLayout(lines []string) (*layout, error) {
	format, err := strconv.Atoi(strings.TrimSpace(strings.TrimPrefix(lines[0], SeriesMark)))
	if err != nil || format < 1 {
		return nil, atLine(1, fmt.Errorf("%s names no format number", quote(lines[0])))
	}
	if format > SeriesFormat {
		return nil, newerFormat(format)
	}
	values := &column{shape: numberShape, role: amountRole}
	l := &layout{dialect: separated(wholeLine), columns: []*column{values}, own: true, rigid: true}
	for i, line := range lines[1:] {
		if slot, ok := strings.CutPrefix(line, "# slot:"); ok {
			if l.step, err = time.ParseDuration(strings.TrimSpace(slot)); err != nil || l.step <= 0 {
				return nil, atLine(i+2, fmt.Errorf("%s is not a slot; write it like 4ms", quote(slot)))
			}
			continue
		}
		if unit, ok := strings.CutPrefix(line, "# unit:"); ok {
			values.name = strings.TrimSpace(unit)
		}
		if values.name != "" || !isComment(line) {
			break // the comments after the unit are free text
		}
	}
	return l, nil
}

func newerFormat(format int) error {
	return fmt.Errorf("a newer mfq wrote this, in format %d, and this one reads up to format %d; update mfq", format, SeriesFormat)
}
