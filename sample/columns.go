package sample

import (
	"errors"
	"slices"

	"mfq/internal/doubt"
	"mfq/sample/internal/cell"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

// Columns says what part each column of a table plays, and what the choices of time,
// value, unit and kind rest on. Its texts are safe to print.
type Columns = table.Explanation

// A Decision is one of those choices.
type Decision = table.Decision

// A ColumnPart is one of those columns.
type ColumnPart = table.ColumnPart

// ColumnsBehind returns how far the reading of a table had got when [Load] gave an error, or nil.
func ColumnsBehind(err error) *Columns {
	if choice, ok := errors.AsType[*ChoiceError](err); ok {
		return choice.columns
	}
	if fault, ok := errors.AsType[*sourceError](err); ok {
		return fault.columns
	}
	return nil
}

func withColumns(err error, columns *Columns) error {
	switch err := err.(type) {
	case *ChoiceError:
		err.columns = columns
	case *sourceError:
		err.columns = columns
	}
	return err
}

func (t *trace) explain(c *Columns) {
	c.Format, c.Doubt = Printable(c.Format), Printable(c.Doubt)
	for i := range c.Decisions {
		d := &c.Decisions[i]
		d.Value, d.Why, d.Options = Printable(d.Value), Printable(d.Why), printableAll(d.Options)
	}
	for i := range c.Columns {
		column := &c.Columns[i]
		column.Name, column.Why, column.Cells = Printable(column.Name), Printable(column.Why), printableAll(column.Cells)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.columns == nil || t.columns.Doubt == "" && c.Doubt != "" {
		t.columns = c
	}
}

// tableDoubts are what was guessed in reading a table, and then any sign in the result that the reading is wrong.
func (t *trace) tableDoubts(result *slots.Result) (doubts doubt.List) {
	const mostBytesPerSecond, mostSeconds = 1e13, 20 * 365 * 86400 // more than any one link carries, or any log lasts
	if t.columns.Doubt != "" {
		doubts = append(doubts, doubt.New(doubt.Guess, t.columns.Doubt))
	}
	total, seconds := 0.0, result.Slot.Seconds()*float64(len(result.Values))
	for _, value := range result.Values {
		total += value
	}
	switch {
	case t.opt.ValueCol == "" && len(t.columns.Columns) > 2 && !slices.ContainsFunc(result.Values, func(value float64) bool { return value != 0 }):
		doubts = append(doubts, doubt.New(doubt.Reading, "every value is zero; if the traffic is in another column, pass --value-col"))
	case cell.IsData(result.Unit) && seconds > 0 && total/seconds > mostBytesPerSecond:
		doubts = append(doubts, doubt.New(doubt.Reading, "the mean rate is beyond any link's; check --value-col, --kind and --time-unit"))
	case t.opt.TimeUnit == "" && !result.Unclocked && seconds > mostSeconds:
		doubts = append(doubts, doubt.New(doubt.Reading, "the trace lasts for decades; check --time-col and --time-unit"))
	}
	return doubts
}
