package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"mfq/internal/notation"
	"mfq/sample/internal/slots"
)

const (
	rowsForLayout = 2000
	previewRows   = 8
)

type row struct {
	line  int // where it ends, from 1
	cells []string
}

func (r row) cell(index int) string {
	if index < len(r.cells) {
		return r.cells[index]
	}
	return ""
}

// A layout is what the first lines show of a table, whatever the options.
type layout struct {
	dialect
	columns  []*column
	rows     []row    // the first with data
	header   []string // as written, to know it if it comes again
	titles   []string // the lines above the data, but for the header
	skip     int      // lines before the data
	rigid    bool     // only numbers and times, so a row of another width is a fault
	preview  []string
	warnings []string

	own bool // written by mfq as a series
}

func layoutIn(d dialect, lines []string) (*layout, error) {
	l := &layout{dialect: d}
	split := splitter{dialect: d}
	var rows []row
	for i := 0; i < len(lines) && len(rows) < rowsForLayout; i++ {
		cells, err := split.next(lines[i], i+1, nil)
		if err != nil {
			return nil, err
		}
		if cells != nil {
			rows = append(rows, row{i + 1, cells})
		}
	}
	l.findShapes(rows)
	start := l.dataStart(rows)
	switch {
	case len(rows) == 0:
		return nil, fmt.Errorf("%w: the input is empty, or only comments", slots.ErrEmpty)
	case start < 0:
		return nil, fmt.Errorf("%w: no row holds a number or a time; line %d is %s", slots.ErrEmpty,
			rows[0].line, quote(lines[rows[0].line-1]))
	case d.separator == 0:
		start = 0
		l.setNames(d.names)
	default:
		if start > 0 {
			l.skip = rows[start-1].line
		}
		l.findHeader(rows[:start], lines[:rows[start].line-1])
		if l.titles = lines[:rows[start].line-1]; l.header != nil {
			l.titles = lines[:rows[start-1].line-1]
		}
	}
	if len(l.columns) > mostColumns {
		return nil, errTooWide
	}
	l.rows = rows[start:]
	for _, r := range rows[max(0, start-1):min(len(rows), start+previewRows-1)] {
		l.preview = append(l.preview, excerpt(lines[r.line-1], 200))
	}
	l.study(l.rows)
	return l, nil
}

const mostColumns = 4096

var errTooWide = errors.New("a row has more than " + notation.Count(mostColumns) + " cells; write one record per line")

// findShapes gives each column the shape of most of its cells, among the rows that
// hold any data.
func (l *layout) findShapes(rows []row) {
	var votes [][shapes]int
	widths := map[int]int{}
	dataRows, width := 0, len(l.names)
	for _, r := range rows {
		if !slices.ContainsFunc(r.cells, isDatum) {
			continue
		}
		dataRows++
		if widths[len(r.cells)]++; l.names == nil && widths[len(r.cells)] > widths[width] {
			width = len(r.cells)
		}
		for i, cell := range r.cells {
			if i == len(votes) {
				votes = append(votes, [shapes]int{})
			}
			votes[i][shapeOf(cell)]++
		}
	}
	l.rigid = l.separator != 0 && widths[width]*3 >= dataRows*2
	votes = append(votes, make([][shapes]int, width)...)
	for i, vote := range votes[:width] {
		c := &column{index: i}
		vote[blankShape] = 0
		for s := textShape; s < shapes; s++ {
			if vote[s] > 0 && vote[s] >= vote[c.shape] {
				c.shape = s
			}
		}
		l.rigid = l.rigid && c.shape != textShape
		l.columns = append(l.columns, c)
	}
}

// fit counts a row's cells that are, and are not, what their columns hold.
func (l *layout) fit(r row) (fitting, clashing int) {
	for _, c := range l.columns {
		switch found := shapeOf(r.cell(c.index)); {
		case c.shape <= textShape || found == blankShape:
		case found.fits(c.shape):
			fitting++
		default:
			clashing++
		}
	}
	return fitting, clashing
}

// dataStart returns the first row below any title and header, or -1.
func (l *layout) dataStart(rows []row) int {
	const titleRows = 8
	first := slices.IndexFunc(l.columns, func(c *column) bool { return c.shape > textShape })
	for i, r := range rows {
		fitting, clashing := l.fit(r)
		if fitting == 0 {
			continue
		}
		// A title may hold a number, but then a header follows. A row of data with
		// a bad cell must stay, to be reported.
		sound := clashing == 0 && len(r.cells) >= len(l.columns)
		headerFollows := slices.ContainsFunc(rows[i+1:min(len(rows)-1, i+titleRows)+1], func(r row) bool {
			return l.isHeader(r) && r.line != rows[len(rows)-1].line
		})
		mayBeData := clashing == 0 || shapeOf(r.cell(first)).fits(l.columns[first].shape) ||
			clashing == 1 && (isSpoiltNumber(r.cell(first)) || i > 0 && l.isHeader(rows[i-1]) && l.columns[first].shape == numberShape)
		if sound || !headerFollows && mayBeData {
			return i
		}
	}
	return -1
}

func (l *layout) isHeader(r row) bool {
	fitting, clashing := l.fit(r)
	return fitting == 0 && clashing > 1
}

func isSpoiltNumber(cell string) bool {
	return strings.ContainsAny(cell, "0123456789") || slices.Contains(spreadsheetErrors, cell)
}

// study fills the columns from rows.
func (l *layout) study(rows []row) {
	var table markVote
	votes := make([]markVote, len(l.columns))
	for i, c := range l.columns {
		c.cells = nil
		for _, r := range rows {
			if cell := r.cell(i); c.shape != blankShape && shapeOf(cell).fits(c.shape) {
				c.cells = append(c.cells, cell)
			}
		}
		votes[i] = c.vote()
		table.point, table.comma = table.point+votes[i].point, table.comma+votes[i].comma
	}
	for i, c := range l.columns {
		if (l.separator != 0 || l.anyMark) && !l.own {
			c.chooseMark(votes[i], table, l.separator)
		}
		c.measure()
	}
}

// find returns the column that a flag names.
func (l *layout) find(flag, name string) (*column, error) {
	name = strings.TrimSpace(name)
	number, err := strconv.Atoi(name)
	bare := func(c *column) string {
		return strings.TrimSpace(c.name[:strings.IndexAny(c.name+"[", "[(")])
	}
	for _, matches := range []func(*column) bool{
		func(c *column) bool { return err == nil && c.index == number-1 },
		func(c *column) bool { return c.name == name },
		func(c *column) bool { return squeeze(c.name) == squeeze(name) },
		func(c *column) bool { return squeeze(bare(c)) == squeeze(name) },
	} {
		if i := slices.IndexFunc(l.columns, matches); i >= 0 && squeeze(name) != "" {
			return l.columns[i], nil
		}
	}
	return nil, fmt.Errorf("%s: there is no column %s; the columns are: %s", flag, quote(name),
		excerpt(strings.Join(l.labels(l.columns), ", "), 400))
}

var nameSeparators = strings.NewReplacer(" ", "", "_", "", "-", "")

func squeeze(name string) string { return nameSeparators.Replace(strings.ToLower(name)) }

// labels names columns so that find gets each back.
func (l *layout) labels(columns []*column) []string {
	var labels []string
	for _, c := range columns {
		label := c.label()
		first := slices.IndexFunc(l.columns, func(other *column) bool { return other.name == c.name })
		unprintable := strings.ContainsFunc(label, func(r rune) bool { return !strconv.IsGraphic(r) })
		if first != c.index || unprintable || label == noColumn || isNumber(label) || squeeze(label) == "" {
			label = strconv.Itoa(c.index + 1)
		}
		labels = append(labels, label)
	}
	return labels
}

func (l *layout) ask(question, flag string, choices ...string) error {
	return &Choice{Question: question, Flag: flag, Choices: choices, Preview: l.preview}
}

// where returns the columns for which holds is true.
func (l *layout) where(holds func(*column) bool) []*column {
	return slices.DeleteFunc(slices.Clone(l.columns), func(c *column) bool { return !holds(c) })
}
