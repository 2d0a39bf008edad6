package station

// A Question is what a search asks of each trial.
type Question struct {
	// Loss asks for the share that a finite buffer drops, not the share that is late. Otherwise
	// what the station drops misses the target too: the share is (late + dropped)/offered.
	// Those who abandon miss either target.
	Loss bool
	// Counted says that the buffer is places to wait.
	Counted bool
	// FixedBuffer promises that every trial has the same buffer, as work.
	FixedBuffer bool
}

// Trials run the queue again and again while a search closes in on a rate or a buffer. A
// greater rate or buffer can overflow only where a lesser one did, so after a trial that
// fails, Narrow leaves out the rest. The results stay exactly those of a full replay.
type Trials struct {
	Question
	// Episodes is the number of busy periods that overflowed in the latest trial.
	Episodes int

	station      Station
	left, marked []span
}

// A span is the slots or arrivals from one that finds the queue empty, up to to.
type span struct{ from, to int }

// NewTrials starts with all of the traffic.
func NewTrials(s Station, q Question) *Trials {
	return &Trials{Question: q, station: s, left: []span{{0, s.Extent().Count}}}
}

// Share is the share that misses the target.
func (t *Trials) Share(service, buffer float64) float64 {
	t.marked, t.Episodes = t.marked[:0], 0
	return t.station.trial(t, service, buffer)
}

// Narrow promises that no later trial has a lesser rate, or a lesser buffer as work or
// as a delay, than the latest.
func (t *Trials) Narrow() { t.left, t.marked = t.marked, t.left }

// mark notes a span that overflows. One that starts within near of the last is joined to it, which bounds their number.
func (t *Trials) mark(from, to, near int) {
	if last := len(t.marked) - 1; last >= 0 && from < t.marked[last].to+near {
		t.marked[last].to = to
	} else {
		t.marked = append(t.marked, span{from, to})
	}
}
