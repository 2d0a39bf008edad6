package findings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/internal/station"
	"mfq/internal/theory"
)

var errNoExactForm = errors.New("no exact form is known")

func exact(value float64, known bool) study.Outcome[float64] {
	if !known || math.IsInf(value, 0) {
		return study.Outcome[float64]{Err: errNoExactForm}
	}
	return study.Outcome[float64]{Value: value}
}

// addTextbook gives a model of single arrivals its closed forms, and their curve.
func addTextbook(j *stage.Job, t *traffic.Source, r *study.Result) {
	if t.Renewal == nil || r.Service <= 0 || !r.Model.Queue.OK() || r.Station.Patience > 0 {
		return
	}
	q, order := t.TextbookQueue(r.Station.Servers, r.Service), j.Queue.Discipline
	tail := q.Tail()
	limit := j.Queue.Holds().At(r.Service)
	overflow := func(work, places float64) study.TextbookOverflow {
		switch {
		case order == "" && limit.Counted:
			return study.TextbookOverflow{Late: exact(0, false), Dropped: exact(q.Dropped(int(limit.Size)))}
		case r.Station.Finite:
		case order == "" && places >= 0:
			return study.TextbookOverflow{Late: exact(q.Full(int(places))), Dropped: exact(q.Dropped(int(places)))}
		case order == "" && tail != nil:
			return study.TextbookOverflow{Late: exact(tail(station.Delay(work, r.Service)), true), Dropped: exact(0, false)}
		}
		return study.TextbookOverflow{Late: exact(0, false), Dropped: exact(0, false)}
	}
	book := textbookMeans(q, order, t.Renewal.Urgent)
	if r.Station.Finite {
		book = &study.Textbook{Name: q.Name(), Wait: exact(0, false), Waited: exact(0, false), Response: exact(0, false), InSystem: exact(0, false)}
	}
	book.AtTarget = overflow(r.Target.Work, -1)
	if r.Target.Counted {
		book.AtTarget = overflow(0, j.Question.At(r.Target.Buffer, r.Service).Size)
	}
	if places := j.Question.At(cmp.Or(r.Station.Limit, r.Target.Buffer), r.Service); places.Counted {
		book.FiniteName = fmt.Sprintf("%s/%.0f", book.Name, places.Size+float64(r.Station.Servers))
	}
	for i, work := range r.Buffers {
		book.Table = append(book.Table, overflow(work, r.Places[i]))
	}
	r.Model.Textbook = book

	c := formulaCurve(j, t, &study.Method{Name: study.TheoryCurve})
	switch {
	case r.Station.Finite:
		c.Err = question.ErrUnlimited
	case q.Load() >= 1:
		c.Err = errOverload
	case order != "":
		c.Err = errors.New("has a tail only for first in, first out")
	case tail == nil:
		c.Err = fmt.Errorf("%w for this tail", errNoExactForm)
	default:
		c.At = func(buffer float64) float64 { return tail(station.Delay(buffer, r.Service)) }
		c.AtTarget, c.EvidenceBuffer, c.Note = c.At(r.Target.Work), math.MaxFloat64, "exact, of arrivals"
		for _, work := range r.Buffers {
			c.Table = append(c.Table, c.At(work))
		}
	}
	queue := r.Model.Queue.Value
	queue.Curves = slices.Insert(queue.Curves, 1, c)
}

func textbookMeans(q theory.Queue, order string, urgent float64) *study.Textbook {
	book := &study.Textbook{Name: q.Name(), Wait: exact(0, false), Waited: exact(0, false)}
	switch order {
	case "", "priority": // the classes have the same sizes, so priority moves the wait about and keeps its mean
		wait, isExact := q.MeanWait()
		book.Wait, book.Exact, book.Waited = exact(wait, true), isExact, exact(q.Late(0))
	case "preempt": // which keeps the mean only if what an interrupted arrival has left is as good as new
		wait, isExact := q.MeanWait()
		book.Wait, book.Exact = exact(wait, q.CS == 1), isExact && q.CS == 1
	case "ps":
		response, known := q.SharedResponse()
		book.Wait, book.Exact = exact(response-q.Service, known), known
	}
	if waits, known := q.PriorityWaits(urgent, 1-urgent); known && order == "priority" && urgent > 0 && q.Load() < 1 {
		book.ClassWaits = waits
	}
	book.Response = exact(book.Wait.Value+q.Service, book.Wait.OK())
	book.InSystem = exact(q.Rate*book.Response.Value, book.Wait.OK()) // Little's law
	return book
}
