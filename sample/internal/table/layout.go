package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"mfq/internal/notation"
	"mfq/sample/internal/cell"
	"mfq/sample/internal/slots"
)

const (
	RowsForLayout = 2000
	PreviewRows   = 8
)

type Row struct {
	line  int // where it ends, from 1
	Cells []string
}

func (r Row) Cell(index int) string {
	if index < len(r.Cells) {
		return r.Cells[index]
	}
	return ""
}

// A Layout is what the first lines show of a table, whatever the options.
type Layout struct {
	Dialect
	Columns []*Column
	Rows    []Row    // the first with data
	Header  []string // as written, to know it if it comes again
	Titles  []string // the lines above the data, but for the header
	Preview []string

	skip       int      // lines before the data
	fixedWidth bool     // only numbers and times, so a row of another width is a fault
	warnings   []string // an empty one is not given
	fields     w3cFields
	own        bool // written by mfq as a series
}

// LayoutIn finds the header and the columns in the first lines of a table.
func LayoutIn(d Dialect, lines []string) (*Layout, error) {
	l := &Layout{Dialect: d}
	split := splitter{Dialect: d}
	var rows []Row
	for i := 0; i < len(lines) && len(rows) < RowsForLayout; i++ {
		cells, err := split.next(lines[i], i+1, nil)
		if err != nil {
			return nil, err
		}
		for row := range slices.Chunk(cells, d.rowWidth(cells)) {
			rows = append(rows, Row{i + 1, row})
		}
	}
	l.fields = w3cFields{first: split.fields.first, hasRows: true}
	l.findShapes(rows)
	start := l.dataStart(rows)
	switch {
	case len(rows) == 0:
		return nil, fmt.Errorf("%w: the input is empty, or only comments", slots.ErrEmpty)
	case start < 0:
		return nil, fmt.Errorf("%w: no row holds a number or a time; line %d is %s", slots.ErrEmpty,
			rows[0].line, cell.Quote(lines[rows[0].line-1]))
	case d.Separator == 0:
		start = 0
		l.SetNames(d.Names)
	default:
		if start > 0 {
			l.skip = rows[start-1].line
		}
		l.findHeader(rows[:start], lines[:rows[start].line-1])
		l.Titles = lines[:rows[start].line-1]
		if l.Header != nil {
			l.Titles = lines[:rows[start-1].line-1]
		}
	}
	if len(l.Columns) > MostColumns {
		return nil, ErrTooWide
	}
	l.Rows = rows[start:]
	for _, r := range rows[max(0, start-1):min(len(rows), start+PreviewRows-1)] {
		l.Preview = append(l.Preview, cell.Excerpt(lines[r.line-1], 200))
	}
	l.study(l.Rows)
	return l, nil
}

// clone returns a copy through which l cannot be changed. Of the dialect it keeps only the separator.
func (l Layout) clone() *Layout {
	l.Dialect, l.Header, l.Titles = Separated(l.Separator), slices.Clone(l.Header), slices.Clone(l.Titles)
	l.Columns, l.Rows, l.Preview = slices.Clone(l.Columns), slices.Clone(l.Rows), slices.Clone(l.Preview)
	for i, c := range l.Columns {
		l.Columns[i] = new(*c)
		l.Columns[i].Cells, l.Columns[i].Numbers = slices.Clone(c.Cells), slices.Clone(c.Numbers)
	}
	for i, r := range l.Rows {
		l.Rows[i].Cells = slices.Clone(r.Cells)
	}
	return &l
}

const MostColumns = 4096

var ErrTooWide = errors.New("a row has more than " + notation.Count(MostColumns) + " cells; write one record per line")

// findShapes gives each column the shape of most of its cells, among the rows that
// hold any data.
func (l *Layout) findShapes(rows []Row) {
	var votes [][cell.Shapes]int
	widths := map[int]int{}
	dataRows, width := 0, len(l.Names)
	for _, r := range rows {
		if !slices.ContainsFunc(r.Cells, cell.IsDatum) {
			continue
		}
		dataRows++
		if widths[len(r.Cells)]++; l.Names == nil && widths[len(r.Cells)] > widths[width] {
			width = len(r.Cells)
		}
		for i, text := range r.Cells {
			if i == len(votes) {
				votes = append(votes, [cell.Shapes]int{})
			}
			votes[i][cell.ShapeOf(text)]++
		}
	}
	l.fixedWidth = l.Separator != 0 && widths[width]*3 >= dataRows*2
	votes = append(votes, make([][cell.Shapes]int, width)...)
	for i, vote := range votes[:width] {
		c := &Column{Index: i}
		vote[cell.BlankShape] = 0
		for s := cell.TextShape; s < cell.Shapes; s++ {
			if vote[s] > 0 && vote[s] >= vote[c.Shape] {
				c.Shape = s
			}
		}
		l.fixedWidth = l.fixedWidth && c.Shape != cell.TextShape
		l.Columns = append(l.Columns, c)
	}
}

// fit counts a row's cells that are, and are not, what their columns hold.
func (l *Layout) fit(r Row) (fitting, clashing int) {
	for _, c := range l.Columns {
		switch found := cell.ShapeOf(r.Cell(c.Index)); {
		case c.Shape <= cell.TextShape || found == cell.BlankShape:
		case found.Fits(c.Shape):
			fitting++
		default:
			clashing++
		}
	}
	return fitting, clashing
}

// dataStart returns the first row below any title and header, or -1.
func (l *Layout) dataStart(rows []Row) int {
	const titleRows = 8
	first := slices.IndexFunc(l.Columns, func(c *Column) bool { return c.Shape > cell.TextShape })
	for i, r := range rows {
		fitting, clashing := l.fit(r)
		if fitting == 0 {
			continue
		}
		// A title may hold a number, but then a header follows. A row of data with
		// a bad cell must stay, to be reported.
		sound := clashing == 0 && len(r.Cells) >= len(l.Columns)
		headerFollows := slices.ContainsFunc(rows[i+1:min(len(rows)-1, i+titleRows)+1], func(r Row) bool {
			return l.isHeader(r) && r.line != rows[len(rows)-1].line
		})
		mayBeData := clashing == 0 || cell.ShapeOf(r.Cell(first)).Fits(l.Columns[first].Shape) ||
			clashing == 1 && (isSpoiltNumber(r.Cell(first)) || i > 0 && l.isHeader(rows[i-1]) && l.Columns[first].Shape == cell.NumberShape)
		if sound || !headerFollows && mayBeData {
			return i
		}
	}
	return -1
}

func (l *Layout) isHeader(r Row) bool {
	fitting, clashing := l.fit(r)
	return fitting == 0 && clashing > 1
}

func isSpoiltNumber(cell string) bool {
	return strings.ContainsAny(cell, "0123456789") || slices.Contains(spreadsheetErrors, cell)
}

// study fills the columns from rows.
func (l *Layout) study(rows []Row) {
	var table cell.MarkVote
	votes := make([]cell.MarkVote, len(l.Columns))
	for i, c := range l.Columns {
		c.Cells = nil
		for _, r := range rows {
			if text := r.Cell(i); c.Shape != cell.BlankShape && cell.ShapeOf(text).Fits(c.Shape) {
				c.Cells = append(c.Cells, text)
			}
		}
		votes[i] = c.vote()
		table.Point, table.Comma = table.Point+votes[i].Point, table.Comma+votes[i].Comma
	}
	for i, c := range l.Columns {
		if (l.Separator != 0 || l.AnyMark) && !l.own {
			c.chooseMark(votes[i], table, l.Separator)
		}
		c.measure()
	}
}

// Find returns the column that a flag names.
func (l *Layout) Find(flag, name string) (*Column, error) {
	name = strings.TrimSpace(name)
	number, err := strconv.Atoi(name)
	bare := func(c *Column) string {
		return strings.TrimSpace(c.Name[:strings.IndexAny(c.Name+"[", "[(")])
	}
	for _, matches := range []func(*Column) bool{
		func(c *Column) bool { return err == nil && c.Index == number-1 },
		func(c *Column) bool { return c.Name == name },
		func(c *Column) bool { return squeeze(c.Name) == squeeze(name) },
		func(c *Column) bool { return squeeze(bare(c)) == squeeze(name) },
	} {
		if i := slices.IndexFunc(l.Columns, matches); i >= 0 && squeeze(name) != "" {
			return l.Columns[i], nil
		}
	}
	return nil, fmt.Errorf("%s: there is no column %s; the columns are: %s", flag, cell.Quote(name),
		cell.Excerpt(strings.Join(l.labels(l.Columns), ", "), 400))
}

var nameSeparators = strings.NewReplacer(" ", "", "_", "", "-", "")

func squeeze(name string) string { return nameSeparators.Replace(strings.ToLower(name)) }

// labels names columns so that find gets each back.
func (l *Layout) labels(columns []*Column) []string {
	var labels []string
	for _, c := range columns {
		label := c.label()
		first := slices.IndexFunc(l.Columns, func(other *Column) bool { return other.Name == c.Name })
		unprintable := strings.ContainsFunc(label, func(r rune) bool { return !strconv.IsGraphic(r) })
		if first != c.Index || unprintable || label == NoColumn || cell.IsNumber(label) || squeeze(label) == "" {
			label = strconv.Itoa(c.Index + 1)
		}
		labels = append(labels, label)
	}
	return labels
}

func (l *Layout) ask(question, flag string, choices ...string) error {
	return &Choice{Question: question, Flag: flag, Choices: choices, Preview: l.Preview}
}

// Where returns the columns for which holds is true.
func (l *Layout) Where(holds func(*Column) bool) []*Column {
	return slices.DeleteFunc(slices.Clone(l.Columns), func(c *Column) bool { return !holds(c) })
}

func (l *Layout) Has(names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return l.Named(name) == nil })
}

// Named returns the column that a tool's entry names, or nil.
func (l *Layout) Named(names string) *Column {
	for name := range strings.SplitSeq(names, "|") {
		if i := slices.IndexFunc(l.Columns, func(c *Column) bool { return name != "" && strings.EqualFold(c.Name, name) }); i >= 0 {
			return l.Columns[i]
		}
	}
	return nil
}

// allNamed returns those of the named columns that the table has.
func (l *Layout) allNamed(names []string) []*Column {
	var found []*Column
	for _, name := range names {
		if c := l.Named(name); c != nil {
			found = append(found, c)
		}
	}
	return found
}
