package data

import (
	"cmp"
	"errors"
	"time"

	"mfq/analysis"
	"mfq/internal/textbook"
)

// theoryJSON has its times in seconds, like the arrivals, or in slots where there is no clock.
type theoryJSON struct {
	Name string `json:"name"`
	figuresJSON
	Approximate bool     `json:"approximate"`
	Late        []number `json:"late"`
	Dropped     []number `json:"dropped"`
	Unstable    string   `json:"unstable,omitempty"`
	Servers     int      `json:"servers_needed,omitempty"`
}

func newTheoryJSON(r *analysis.Result, src *analysis.Source) *theoryJSON {
	book, slot := src.Textbook, number(cmp.Or(r.Units.Slot, time.Second).Seconds())
	if book == nil {
		return nil
	}
	d := &theoryJSON{Name: book.Name, Approximate: book.Wait.OK() && !book.Exact}
	d.figuresJSON = byFormula(textbook.Queue{}, textbook.Solution{Unstable: errors.ErrUnsupported})
	if c := r.Course; c != nil && book.Wait.OK() { // a --buffer is then no limit to the queue that these keys describe
		unlimited := c.Queue
		unlimited.Room = 0
		d.figuresJSON = byFormula(unlimited, textbook.Solve(unlimited))
	} else if c != nil {
		d.figuresJSON = byFormula(c.Queue, c.Solution)
	}
	if book.Wait.OK() || r.Course == nil {
		d.Wait, d.Waited, d.Response, d.InSystem, d.ClassWaits = known(book.Wait)*slot, known(book.Waited), known(book.Response)*slot, known(book.InSystem), nil
		for _, wait := range book.ClassWaits {
			d.ClassWaits = append(d.ClassWaits, number(wait)*slot)
		}
	}
	for _, o := range book.Table {
		d.Late, d.Dropped = append(d.Late, known(o.Late)), append(d.Dropped, known(o.Dropped))
	}
	return d
}
