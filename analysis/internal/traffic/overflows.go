package traffic

import (
	"math"
	"slices"

	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/internal/station"
)

type atBuffer struct {
	atRate
	buffer station.Buffer
}

// markFigures take further runs of the queue, with the buffer at the question's mark.
type markFigures struct {
	Overflows []station.Overflow // of each of the outcome's parts
	Senders   *station.Senders
	Names     []string
}

// Parts are all of the traffic, and then each class.
func (s served) Parts() []station.Waiting {
	return append([]station.Waiting{s.Outcome}, s.Classes()...)
}

// AtMark is what the question's mark does to an outcome.
func (p *Packets) AtMark(j *stage.Job, outcome served) markFigures {
	q, needs := j.Question, p.Needs()
	if _, last := p.atMark.Latest(); q.Station.ByArrival && p.count() > GlanceArrivals/16 && last != nil {
		needs = study.Full
	}
	buffer := q.At(q.Mark.Buffer, q.Service)
	return p.atMark.Get(j, needs, atBuffer{atRate{j.Queue, outcome.Service}, buffer}, func() (f markFigures, err error) {
		for _, part := range outcome.Parts() {
			f.Overflows = append(f.Overflows, Overflows(j, part, outcome.Service, buffer)[0])
		}
		if j.Queue.Finite {
			buffer = j.Queue.Limit.At(outcome.Service)
		}
		f.Senders, f.Names, err = p.SendersAt(j, outcome.Service, buffer)
		return f, err
	}).Value
}

// Overflows says what each buffer does. Where the queue has a limit of its own, a buffer only says what is late.
func Overflows(j *stage.Job, part station.Waiting, service float64, buffers ...station.Buffer) []station.Overflow {
	if !j.Queue.Finite || j.Question.Mark.IsLimit {
		return part.Overflows(buffers...)
	}
	all := slices.Repeat(part.Overflows(j.Queue.Limit.At(service)), len(buffers))
	for i, b := range buffers {
		all[i].Buffer, all[i].Late = b.Size, int(math.Round(part.Late(b)*float64(part.Count())))
	}
	return all
}
