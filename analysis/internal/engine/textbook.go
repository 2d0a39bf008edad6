package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/whatif"
	"mfq/analysis/sizing"
	"mfq/internal/station"
	"mfq/internal/theory"
	"mfq/model"
)

var errNoExactForm = errors.New("no exact form is known")

func exact(value float64, known bool) study.Outcome[float64] {
	if !known || math.IsInf(value, 0) {
		return study.Outcome[float64]{Err: errNoExactForm}
	}
	return study.Outcome[float64]{Value: value}
}

// changedRenewal is a model's arrivals after the what-ifs; nil if they are no longer a renewal process.
func changedRenewal(r *model.Renewal, w whatif.Change) *model.Renewal {
	if r == nil || r.CA != 1 && (w.Copies > 1 || w.Shuffle > 0) {
		return nil
	}
	changed := *r
	changed.Rate *= float64(w.Copies)
	changed.Size *= w.Grow
	return &changed
}

func (t *traffic) textbookQueue(servers int, service float64) theory.Queue {
	r := t.renewal
	return theory.Queue{Rate: r.Rate, Service: r.Size * float64(max(1, servers)) / service, Servers: servers, CA: r.CA, CS: r.CS}
}

// addTextbook gives a model of single arrivals its closed forms, and their curve.
func (t *traffic) addTextbook(j *job, r *study.Result) {
	if t.renewal == nil || r.Service <= 0 || !r.Model.Queue.OK() {
		return
	}
	q, order := t.textbookQueue(r.Station.Servers, r.Service), j.queue.discipline
	tail := q.Tail()
	overflow := func(work, places float64) study.TextbookOverflow {
		switch {
		case order == "" && places >= 0:
			return study.TextbookOverflow{Late: exact(q.Full(int(places))), Dropped: exact(q.Dropped(int(places)))}
		case order == "" && tail != nil:
			return study.TextbookOverflow{Late: exact(tail(station.Delay(work, r.Service)), true), Dropped: exact(0, false)}
		}
		return study.TextbookOverflow{Late: exact(0, false), Dropped: exact(0, false)}
	}
	book := textbookMeans(q, order, t.renewal.Urgent)
	book.AtTarget = overflow(r.Target.Work, -1)
	if r.Target.Counted {
		book.AtTarget = overflow(0, study.StationBuffer(r, r.Target.Buffer).Size)
	}
	for i, work := range r.Buffers {
		book.Table = append(book.Table, overflow(work, r.Places[i]))
	}
	r.Model.Textbook = book

	c := t.formulaCurve(j, &study.Method{Name: study.TheoryCurve})
	switch {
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

// solveExactly meets a target for a share of arrivals by the exact tail; false where there is none.
func (t *traffic) solveExactly(j *job, target sizing.Target) (sizing.Answer, bool) {
	servers := j.queue.servers
	if t.renewal == nil || j.queue != (queueKey{servers: servers}) || target.Loss || target.Counted || t.textbookQueue(servers, 2*t.expected).Tail() == nil {
		return sizing.Answer{}, false
	}
	target.PerArrival = false // the tail already counts them
	a, err := sizing.Solve(func(service, buffer float64) float64 {
		late, known := t.textbookQueue(servers, service).Late(station.Delay(buffer, service))
		if !known {
			return 1
		}
		return late
	}, t.expected, target)
	a.Method = study.TheoryCurve
	a.Low = a.Service
	if target.Service > 0 {
		a.Low = a.Buffer
	}
	a.High = a.Low
	return a, cmp.Or(err, j.ctx.Err()) == nil
}
