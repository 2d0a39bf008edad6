package discipline

import "slices"

// roundRobin is Shreedhar and Varghese's deficit round robin, with a quantum of one largest job.
type roundRobin struct {
	senders []senderLine
	quantum float64
	// The senders with jobs waiting form a ring, in which the turn belongs to the one after last.
	last   uint32
	active int
}

type senderLine struct {
	line
	deficit       float64
	before, after uint32
}

func newFair(c Config) Queue {
	return withPatience(newServers(c, &roundRobin{senders: make([]senderLine, c.Senders), quantum: c.Largest}))
}

func (o *roundRobin) lineOf(j *Job) *line { return &o.senders[j.Sender].line }

func (o *roundRobin) joined(j *Job) {
	s := &o.senders[j.Sender]
	s.deficit, s.before, s.after = o.quantum, j.Sender, j.Sender
	if o.active > 0 {
		s.before, s.after = o.last, o.senders[o.last].after
		o.senders[s.after].before = j.Sender
		o.senders[o.last].after = j.Sender
	}
	o.last = j.Sender
	o.active++
}

func (o *roundRobin) emptied(j *Job) {
	s := &o.senders[j.Sender]
	o.senders[s.before].after = s.after
	o.senders[s.after].before = s.before
	if o.last == j.Sender {
		o.last = s.before
	}
	o.active--
}

func (o *roundRobin) clone() order {
	c := *o
	c.senders = slices.Clone(o.senders)
	return &c
}

func (o *roundRobin) next(p *pool) *Job {
	for {
		turn := o.senders[o.last].after
		s := &o.senders[turn]
		if p.first(&s.line).Size > s.deficit {
			s.deficit += o.quantum
			o.last = turn
			continue
		}
		j := p.pop(&s.line)
		s.deficit -= j.Size
		if s.count == 0 {
			o.senders[o.last].after = s.after
			o.senders[s.after].before = o.last
			o.active--
		}
		return j
	}
}
