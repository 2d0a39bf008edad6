package engine

import (
	"cmp"
	"errors"
	"time"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/internal/quantity"
	"mfq/internal/textbook"
)

var errNoTail = errors.New("no formula is known for the share that waits so long in this queue")

// addTarget answers --delay, and finds the servers for --prob or --loss.
func addTarget(c *study.Course, sc study.Scenario) error {
	missed := lost
	if sc.Delay.String() != "" {
		unit, ok := quantity.SecondsIn(c.Queue.Unit)
		if !ok { // with no unit of time, a second stands for one
			unit = 1
		}
		_, c.Delay, _ = units.Resolve(sc.Delay, units.Units{Slot: time.Duration(unit * float64(time.Second))}) // it has a clock
		late := func(q textbook.Queue) (float64, bool) { return q.Late(c.Delay) }
		c.Late = &study.Outcome[float64]{Err: cmp.Or(c.Solution.Unstable, errNoTail)}
		if share, ok := late(c.Queue); ok && c.Solution.Unstable == nil {
			c.Late = &study.Outcome[float64]{Value: share}
		}
		if sc.Loss == 0 {
			missed = late
		}
	} else if sc.Prob > 0 {
		return errors.New("--prob is the share that may wait longer than --delay; give that too, or --loss for the share that is turned away")
	}
	if share := cmp.Or(sc.Loss, sc.Prob); share > 0 {
		c.Servers = new(fewestServers(c.Queue, share, missed))
	}
	return nil
}

// lost is the share that is never served.
func lost(q textbook.Queue) (share float64, known bool) {
	solution := textbook.Solve(q)
	for _, key := range []textbook.Key{textbook.Blocked, textbook.Balked, textbook.Abandoned} {
		if f, ok := solution.Figure(key); ok {
			share, known = share+f.Value, f.Err == nil
		}
	}
	return share, known
}

// fewestServers keeps the places to wait as they are, so that a queue with none stays Erlang's loss system.
func fewestServers(q textbook.Queue, share float64, missed func(textbook.Queue) (float64, bool)) study.Outcome[int] {
	const most = 1 << 17
	places, unknown := q.Room-q.Servers, false
	meets := func(servers int) bool {
		tried := q
		tried.Servers = servers
		if q.Room > 0 {
			tried.Room = servers + places
		}
		if tried.Check() != nil || textbook.Solve(tried).Unstable != nil {
			return false
		}
		got, known := missed(tried)
		unknown = unknown || !known
		return got <= share || !known
	}
	enough := 1
	for enough <= most && !meets(enough) {
		enough *= 2
	}
	for tooFew := enough / 2; enough <= most && enough-tooFew > 1; {
		if middle := (tooFew + enough) / 2; meets(middle) {
			enough = middle
		} else {
			tooFew = middle
		}
	}
	if unknown || enough > most || q.Mus != nil {
		return study.Outcome[int]{Err: errors.New("no formula gives the servers that this queue needs for that target")}
	}
	return study.Outcome[int]{Value: enough}
}
