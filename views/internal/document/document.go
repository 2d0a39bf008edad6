// Package document is a report as blocks, and their rendering as text. The explorer draws
// the same statements and tables. The package knows nothing of traffic.
package document

import (
	"mfq/views/canvas"
	"mfq/views/plot"
)

// A Block is one part of a document: a Heading, Statements, a Table, a Figure or Verbatim.
type Block interface {
	text(theme canvas.Theme, width int) string
}

// A Heading names the blocks that follow. Text leaves it out, since labels and titles do that job there.
type Heading string

// Statements stand one under another. Those before the first label are sentences, and the rest have their labels in a column.
type Statements []Statement

// A Statement is a sentence, or a labelled line of plain words.
type Statement struct {
	Label string
	// The longest of these that fits is shown; only long is required.
	Long, Middle, Short, Least string
	Ink                        canvas.Ink
	More                       string // at the right edge: how to see the rest
	Wraps                      bool   // long may take several lines where there is room
	Rows                       int    // the lines that it takes where there is no room to spare, if more than one
	Minor                      bool   // shown only where there is room
	InDetails                  bool   // the details dialog has the whole text, should it be cut here
}

// A Table is columns of text. The first is set left, the last too if the table has
// a remark column, and the others right.
type Table struct {
	Title   string
	Header  []string
	Rows    []Row
	Remarks bool
	// Text follows the rows. Its lines keep their indents.
	Text []string
	Note string
}

// A Row is one entry of a Table.
type Row struct {
	Cells []string
	Key   string // a legend sample before the first cell
	Ink   canvas.Ink
	Mark  bool // the row to look at
	Minor bool // set after the others on the screen
	Burst int  // the rank of the burst that a click selects
	// reason replaces every cell after the first.
	Reason string
}

// Add appends a plain row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, Row{Cells: cells}) }

// A Figure is a plot, with how it is drawn as text.
type Figure struct {
	plot.Figure
	Style  plot.Style
	Height int // in lines
}

// Verbatim is flags, a filter or a command to be copied, so its lines are never wrapped.
// With a label, it goes on from the statements before it.
type Verbatim struct {
	Label string
	Lines []string
}
