package engine

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/internal/arrivals"
	"mfq/internal/discipline"
	"mfq/internal/station"
	"mfq/sample"
)

// A queueKey is a queue's settings, apart from its rate. The zero value is one FIFO server.
type queueKey struct {
	servers    int
	each       float64
	discipline string
	classes    string // one pattern a line
	// Senders that react meet a buffer, and as much more as is served in a delay.
	reacts bool
	rtt    time.Duration
	buffer station.Buffer
	delay  float64
}

// setStation settles the queue and, where it comes in whole servers, the rate.
func setStation(j *job, r *study.Result, t *traffic) (err error) {
	sc := r.Scenario
	s := study.Station{Servers: max(1, sc.Servers), Discipline: discipline.Named(sc.Discipline)}
	j.queue = queueKey{classes: strings.Join(sc.Classes, "\n")}
	if s.Discipline != discipline.All[0] {
		j.queue.discipline = s.Discipline.Name
	}
	if study.CountsServers(sc) {
		if err := countServers(r, &s, t.expected); err != nil {
			return err
		}
		j.queue.each = s.Each
	} else if s.Servers > 1 {
		j.queue.servers = s.Servers
	}
	if sc.ModelsSenders() {
		s.Reacts, j.queue.reacts, j.queue.rtt = true, true, sc.RTT
		link := append(slices.Clip(sc.Buffers), linkBuffer())[0]
		j.queue.buffer.Counted = units.IsCounted(link, r.Units)
		j.queue.buffer.Size, j.queue.delay, _ = units.Resolve(link, r.Units)
	}
	if t.packets != nil {
		s.Classes = classNames(sc.Classes, t.packets.read)
	}
	counted := func(b units.Buffer) bool { return units.IsCounted(b, r.Units) }
	s.ByArrival = j.queue != queueKey{} || s.Classes != nil || len(sc.Buffers) > 0 && counted(sc.Buffers[0])
	s.Chosen = t.packets != nil && (t.simulated && r.Spec.Takes("ca") || j.queue != queueKey{} || sc.Servers > 0 || sc.Discipline != "")
	switch {
	case s.Reacts:
		s.NoBacklog = errors.New("describes traffic that does not slow down")
	case s.Separate():
		s.NoBacklog = errors.New("describes one queue for all senders")
	case s.Servers > 1:
		s.NoBacklog = errors.New("describes one server")
	case j.queue.discipline != "":
		s.NoWait = errors.New("the total backlog is a wait only first in, first out")
	}
	if s.NoBacklog != nil {
		s.NoWait = s.NoBacklog
	}
	r.Station = s
	if err := checkSenders(j, r, t); err != nil {
		return err
	}
	if !s.ByArrival && !slices.ContainsFunc(sc.Buffers, counted) {
		return nil
	}
	return checkStation(j, r, t)
}

// countServers takes their number from the scenario, or else the fewest that give its rate or load.
func countServers(r *study.Result, s *study.Station, mean float64) (err error) {
	sc := r.Scenario
	s.Each = r.Units.Slot.Seconds() // a second of work a second
	if sc.Each.IsSet() {
		if s.Each, err = units.PerSlot(sc.Each, r.Units); err != nil {
			return fmt.Errorf("--each: %w", err)
		}
	}
	needed := math.Ceil(r.Service / s.Each * (1 - 1e-12))
	switch {
	case sc.Servers > 0 && (sc.Rate.IsSet() || sc.Load > 0):
		return errors.New("--servers and the rate of each already fix the rate; leave out --rate or --load")
	case sc.Servers > 0:
	case !(needed <= study.MaxServers):
		return fmt.Errorf("this takes over a million servers of %s each; check --each and the trace's unit", r.Units.NamedRate(s.Each))
	default:
		s.Servers = max(1, int(needed))
	}
	r.Service = float64(s.Servers) * s.Each
	r.Load = mean / r.Service
	return nil
}

// checkStation refuses what only single arrivals, or their senders, could answer.
func checkStation(j *job, r *study.Result, t *traffic) error {
	const what = "several servers, a discipline, classes and a counted buffer"
	s, sc := r.Station, r.Scenario
	switch {
	case t.packets == nil && t.renewal != nil:
		return errors.New(what + " need single arrivals, which a model makes only without a trace, and with at least one in its run and at most millions in a slot")
	case t.packets == nil && t.simulated:
		return errors.New(what + " need single arrivals, and this model makes only totals in slots; use --model gg or poisson, or a trace")
	case t.packets == nil:
		return errors.New(what + " need single arrivals, and this trace has only totals in slots; read a capture or a list of requests, or pass --kind events if each row is one")
	case s.ByArrival && sc.Per == study.PerSlot:
		return errors.New(what + " have no answer for a share of time; leave out --per slot")
	case s.ByArrival && !isReplay(sc.Method) && sc.Method != study.Simulated:
		return fmt.Errorf("--method %s is for one FIFO server, with no classes and a buffer of work; leave it out to size by replay", sc.Method)
	case s.Separate() && (s.Servers > 1 || s.Each > 0):
		return errors.New("--discipline separate gives each sender one server at the whole rate; leave out --servers and --each")
	case s.Discipline.BySender && t.simulated && s.Classes == nil:
		return fmt.Errorf("--discipline %s needs senders, and a model has none; the two classes of --model gg:urgent=0.25 can stand for them", s.Discipline.Name)
	case s.Discipline.Name == "priority" && s.Classes == nil:
		return errors.New("--discipline priority needs a first class, such as --class protocol=udp or --model gg:urgent=0.25")
	}
	_, err := t.packets.getSettings(j)
	return err
}

// checkSenders refuses to time transfers where there are none, or where the quick estimate does not hold.
func checkSenders(j *job, r *study.Result, t *traffic) error {
	sc := r.Scenario
	switch {
	case !sc.ModelsSenders() && sc.Slowdown == 0:
		return nil
	case t.packets.reactingShare(j) == 0:
		return fmt.Errorf("timing transfers %w; leave out --senders and --slowdown", errNothingReacts)
	case !sc.ModelsSenders() && j.queue != queueKey{}:
		return errors.New("the quick estimate of a slowdown is for one FIFO server; use --senders tcp")
	case r.Station.Each > 0:
		return errors.New("--senders tcp sizes a rate, not a number of servers; leave out --each")
	case sc.Method != "" && sc.Method != "auto":
		return errors.New("--method is for a delay or a loss in a replay; leave it out with --senders tcp or --slowdown")
	case units.BitsEach(r.Units.Work) == 0:
		return fmt.Errorf("timing transfers needs the packets' sizes, and these are counted in %s; count bytes", r.Units.Work)
	}
	return nil
}

func classNames(patterns []string, trace *arrivals.Trace) (names []string) {
	if patterns == nil {
		return trace.ClassNames
	}
	for _, pattern := range patterns {
		names = append(names, sample.Printable(pattern))
	}
	if !slices.Contains(patterns, study.RestClass) {
		names = append(names, study.RestClass)
	}
	return names
}

func (p *packets) getSettings(j *job) (station.Settings, error) {
	s := p.settings.get(j, study.Glance, j.queue, func() (station.Settings, error) { return p.newSettings(j, j.queue) })
	return s.Value, s.Err
}

func (p *packets) newSettings(j *job, queue queueKey) (station.Settings, error) {
	s, err := queue.settings(p.read)
	if err != nil || !queue.reacts {
		return s, err
	}
	w := p.getWorkload(j)
	s.Reacting, s.Limit = w.Value, &station.Limit{Buffer: queue.buffer, Delay: queue.delay}
	return s, w.Err
}

var errNoSendersToServe = errors.New("needs to know who sent what, and the trace does not say; name a table's columns with --by")

func (k queueKey) settings(trace *arrivals.Trace) (s station.Settings, err error) {
	s = station.Settings{Servers: k.servers, Each: k.each, Discipline: k.discipline}
	bySender := discipline.Named(k.discipline).BySender
	switch {
	case trace.ClassNames != nil && k.classes == "":
		s.Classes, s.Senders = len(trace.ClassNames), len(trace.ClassNames)
		for class := range trace.ClassNames {
			s.ClassOf, s.SenderOf = append(s.ClassOf, uint8(class)), append(s.SenderOf, uint32(class))
		}
		return s, nil
	case k.classes == "" && !bySender:
		return s, nil
	case (trace.Flows == nil || len(trace.Flows.Fields()) == 0) && bySender:
		return s, fmt.Errorf("--discipline %s %w", k.discipline, errNoSendersToServe)
	case trace.Flows == nil || len(trace.Flows.Fields()) == 0:
		return s, fmt.Errorf("--class %w", errNoSendersToServe)
	}
	if bySender {
		s.SenderOf, s.Senders = trace.Flows.Senders()
	}
	if k.classes != "" {
		s.ClassOf, s.Classes, err = classify(strings.Split(k.classes, "\n"), trace)
	}
	return s, err
}

// classify gives each tag the first class whose pattern it matches.
func classify(patterns []string, trace *arrivals.Trace) (classOf []uint8, count int, err error) {
	if !slices.Contains(patterns, study.RestClass) {
		patterns = append(patterns, study.RestClass)
	}
	if len(patterns) == 1 {
		return nil, 0, errors.New("--class rest places what no other class matches; add one, such as --class protocol=udp")
	}
	classOf = slices.Repeat([]uint8{uint8(slices.Index(patterns, study.RestClass))}, trace.Flows.Len())
	for class, pattern := range slices.Backward(patterns) {
		if pattern == study.RestClass {
			continue
		}
		matches, err := trace.Flows.Select(pattern)
		if err != nil {
			return nil, 0, fmt.Errorf("--class %s: %w", pattern, err)
		}
		for tag := range classOf {
			if matches(uint32(tag)) {
				classOf[tag] = uint8(class)
			}
		}
	}
	return classOf, len(patterns), nil
}
