package table

import (
	"mfq/internal/flows"
	"mfq/sample/internal/sender"
	"mfq/sample/internal/slots"
)

// A marker gives a table's records their row numbers and senders.
type marker struct {
	flows   *flows.Builder // nil if no marks are wanted
	senders sender.Reader

	senderCells []string
	marks       []slots.Mark // of the first so many records that wait to be sent
	skipped     int64        // rows of data that made no record
}

func markerFor(p *plan) (marker, error) {
	who, err := sendersFor(p)
	if err != nil || p.opt.Flows == nil || p.form.Clockless || p.form.Kind >= slots.Series {
		return marker{}, err
	}
	if who.By != nil {
		p.opt.Flows.GoBy(who.By)
	}
	return marker{flows: p.opt.Flows, senders: who}, nil
}

// mark adds the next record's mark.
func (r *rowReader) mark() *slots.Mark {
	r.marks = append(r.marks, slots.Mark{Number: r.sent + r.skipped + int64(len(r.marks)) + 1})
	return &r.marks[len(r.marks)-1]
}

// markRest numbers the records that have no mark yet.
func (r *rowReader) markRest() {
	for r.flows != nil && len(r.marks) < len(r.records) {
		r.mark()
	}
}

// skipRow keeps later rows' numbers right when a row is left out.
func (r *rowReader) skipRow() {
	r.markRest()
	r.skipped++
}

func (r *rowReader) markRow(current Row) {
	if len(r.senders.Columns) > 0 {
		r.senderCells = appendSenderCells(r.senderCells[:0], r.senders.Columns, current)
		r.senders.Identify(r.mark(), r.senderCells)
	}
}

// markRun marks the records of a run, before they join those that wait to be sent.
func (r *rowReader) markRun(run run) {
	if r.flows == nil || len(r.senders.Columns) == 0 && len(run.records) == run.lines {
		return
	}
	r.markRest()
	for i := range run.records {
		mark := r.mark()
		if len(r.filters) > 0 {
			mark.Number += int64(run.rejectedBefore[i])
		}
		if n := len(r.senders.Columns); n > 0 {
			r.senders.Identify(mark, run.senderCells[i*n:][:n])
		}
	}
}
