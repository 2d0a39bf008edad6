package wording

import (
	"cmp"
	"fmt"

	"mfq/analysis"
	"mfq/views/internal/document"
)

// byTheory is the method of an answer from the exact tail.
const byTheory = "theory"

// closedForms sets the closed forms of a model alone beside its simulation, the main figure first.
func closedForms(r *analysis.Result) (lines document.Statements) {
	book, u := r.Subject().Textbook, r.Units
	if book == nil {
		return nil
	}
	var wait, lost string
	var classWaits [2]string
	if simulated := r.Subject().Arrivals; simulated.OK() {
		a := simulated.Value
		wait, lost = ArrivalTime(r, a.Wait.Mean), analysis.Percent(a.Share(a.AtTarget.Dropped))
		for i, class := range a.Classes {
			classWaits[i] = ArrivalTime(r, class.Wait.Mean)
		}
	}
	say := func(text, check string) {
		s := document.Statement{Long: text, Short: text}
		if check != "" {
			s.Long += " (simulated: " + check + ")"
		}
		lines = append(lines, s)
	}
	if dropped := book.AtTarget.Dropped; dropped.OK() {
		say(book.FiniteName+" drops "+analysis.Percent(dropped.Value), lost)
	}
	switch {
	case r.Station.Finite:
	case r.Load >= 1:
		say(book.Name+" has no steady state at a load of 1 or more", "")
	case !book.Wait.OK():
		say(book.Name+" has no closed form in this order of service", "")
	case !book.Exact:
		say(book.Name+" has a mean wait of roughly "+u.Time(book.Wait.Value)+", by Allen and Cunneen's approximation", wait)
		lines[len(lines)-1].Short = book.Name + " has a mean wait of roughly " + u.Time(book.Wait.Value)
	default:
		say(book.Name+" has a mean wait of "+u.Time(book.Wait.Value), wait)
		text := fmt.Sprintf("the mean response is %s, with %s in the system", u.Time(book.Response.Value), analysis.Number(book.InSystem.Value))
		if book.Waited.OK() {
			text = analysis.Percent(book.Waited.Value) + " wait at all; " + text
		}
		if r.Station.NoWait == nil {
			text += "; the mean work queued is " + u.Amount(book.Wait.Value*r.Service)
		}
		say(text, "")
	}
	for i, wait := range book.ClassWaits {
		say(fmt.Sprintf("class %d waits %s on average", i+1, u.Time(wait)), classWaits[i])
	}
	return lines
}

// queueName is the model's queue in Kendall's notation.
func queueName(r *analysis.Result) string {
	if book := r.Model.Textbook; r.Station.Finite {
		return cmp.Or(book.FiniteName, book.Name+" with a limit")
	}
	return r.Model.Textbook.Name
}
