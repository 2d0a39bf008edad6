package data

import (
	"cmp"
	"time"

	"mfq/analysis"
)

// theoryJSON has its times in seconds, like the arrivals, or in slots where there is no clock.
type theoryJSON struct {
	Name        string   `json:"name"`
	Wait        number   `json:"wait_mean"`
	Approximate bool     `json:"approximate"`
	Waited      number   `json:"waited"`
	Response    number   `json:"response_mean"`
	InSystem    number   `json:"in_system"`
	ClassWaits  []number `json:"class_wait_means"`
	Late        []number `json:"late"`
	Dropped     []number `json:"dropped"`
}

func newTheoryJSON(r *analysis.Result, src *analysis.Source) *theoryJSON {
	book, slot := src.Textbook, number(cmp.Or(r.Units.Slot, time.Second).Seconds())
	if book == nil {
		return nil
	}
	d := &theoryJSON{Name: book.Name, Wait: known(book.Wait) * slot, Approximate: book.Wait.OK() && !book.Exact, Waited: known(book.Waited),
		Response: known(book.Response) * slot, InSystem: known(book.InSystem)}
	for _, wait := range book.ClassWaits {
		d.ClassWaits = append(d.ClassWaits, number(wait)*slot)
	}
	for _, o := range book.Table {
		d.Late, d.Dropped = append(d.Late, known(o.Late)), append(d.Dropped, known(o.Dropped))
	}
	return d
}
