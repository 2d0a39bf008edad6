package station

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"mfq/internal/arrivals"
	"mfq/internal/discipline"
)

// The rules of three disciplines that break the usual promises. Times are in nanoseconds.
const (
	// "codel" drops the job at the head once waits have been above a target for an interval.
	codelTarget, codelInterval = 2.1e6, 3.3e6
	// "policer" drops a job that finds too few tokens, which come at a share of the rate.
	policerShare, policerDepth = 0.9, 6000.5
	// "shaper" holds every job for a while, and rests after each for a share of its service.
	shaperHold, shaperRest = 1.3e6, 0.25
)

// WithRules registers those disciplines for one test.
func WithRules(t *testing.T) (names []string) {
	usual := discipline.All
	t.Cleanup(func() { discipline.All = usual })
	for name, promised := range map[string]discipline.Promise{"codel": discipline.WorkConserving, "policer": 0, "shaper": discipline.TailDrop} {
		discipline.All = append(slices.Clip(discipline.All), &discipline.Discipline{Name: name, Promised: promised, New: func(c discipline.Config) discipline.Queue {
			return &ruledQueue{Config: c, rule: name, tokens: policerDepth, dropAt: math.Inf(1)}
		}})
	}
	return []string{"codel", "policer", "shaper"}
}

// A ruledQueue is one FIFO server with one of the rules.
type ruledQueue struct {
	discipline.Config
	rule                   string
	line                   []discipline.Job
	busyUntil, restUntil   float64
	tokens, filled, dropAt float64
}

func (q *ruledQueue) Held() int { return len(q.line) }

func (q *ruledQueue) Next() float64 {
	switch {
	case len(q.line) == 0:
		return math.Inf(1)
	case q.rule == "shaper":
		return max(q.restUntil, q.line[0].At+shaperHold)
	}
	return max(q.busyUntil, q.line[0].At)
}

func (q *ruledQueue) Advance(now float64) {
	for start := q.Next(); len(q.line) > 0 && start <= now; start = q.Next() {
		j := q.line[0]
		q.line = q.line[1:]
		switch {
		case q.rule != "codel" || start-j.At < codelTarget:
			q.dropAt = math.Inf(1)
		case start >= q.dropAt:
			q.dropAt = start + codelInterval
			q.Drop(&j, discipline.ByRule)
			continue
		default:
			q.dropAt = min(q.dropAt, start+codelInterval)
		}
		service := j.Size / q.Rate
		q.busyUntil, q.restUntil = start+service, start+service*(1+shaperRest)
		q.Done(&j, start-j.At, start-j.At+service)
	}
}

func (q *ruledQueue) Offer(j *discipline.Job) {
	q.Advance(j.At)
	q.tokens, q.filled = min(policerDepth, q.tokens+policerShare*q.Rate*(j.At-q.filled)), j.At
	work := j.Size + max(0, q.busyUntil-j.At)*q.Rate
	for _, ahead := range q.line {
		work += ahead.Size
	}
	switch {
	case q.rule == "policer" && q.tokens < j.Size:
		q.Drop(j, discipline.ByRule)
	case work > q.Buffer.Size:
		q.Drop(j, discipline.NoRoom)
	default:
		q.tokens -= j.Size
		q.line = append(q.line, *j)
		q.Advance(j.At)
	}
}

// byRule works out each arrival's fate from those before it, with no events.
func byRule(all []arrivals.Arrival, rule string, service, buffer float64) (done fates) {
	const slot = 1e7
	var free, conforms float64 // conforms is the theoretical arrival time of the generic cell rate algorithm
	aboveSince := math.NaN()
	for _, a := range all {
		at := float64(a.At) / slot
		f := fate{at: at, size: a.Size, start: at, end: at, dropped: true}
		next := max(conforms, at) + a.Size/(policerShare*service)
		if rule == "policer" && next-at > policerDepth/(policerShare*service) || done.backlog(at)+a.Size > buffer {
			done = append(done, f)
			continue
		}
		conforms, f.start = next, max(at, free)
		if rule == "shaper" {
			f.start = max(at+shaperHold/slot, free)
		}
		f.wait, f.end = f.start-at, f.start
		f.dropped = rule == "codel" && f.wait >= codelTarget/slot && f.start-aboveSince >= codelInterval/slot
		if f.wait < codelTarget/slot {
			aboveSince = math.NaN()
		} else if f.dropped || math.IsNaN(aboveSince) {
			aboveSince = f.start
		}
		if !f.dropped {
			f.end += a.Size / service
			free = f.end
		}
		if rule == "shaper" {
			free += shaperRest * a.Size / service
		}
		done = append(done, f)
	}
	return done
}

func TestADisciplineThatPromisesLessIsItsPlainVersion(t *testing.T) {
	for _, rule := range WithRules(t) {
		drops := 0
		for seed := range uint64(12) {
			t.Run(fmt.Sprint(rule, "/", seed), func(t *testing.T) {
				random := rand.New(rand.NewPCG(seed, 6))
				all := bursty(random, 1+random.IntN(400))
				traffic := trafficOf(t, all)
				service := Total(traffic.Slots).Mean * (1 + 2*random.Float64())
				limit := []*Limit{nil, {Buffer: Buffer{Size: 5000.5}}}[seed%2]
				s := New(traffic, Settings{Discipline: rule, Limit: limit})
				simulate := func(b Buffer) fates { return byRule(all, rule, service, b.Size) }
				checkWaits(t, s, service, limit, simulate)
				checkBacklog(t, serve(t, s, service), simulate(limit.At(service)))
				unlimited := simulate(discipline.Unlimited)
				near(t, "the depth", s.Depth(service), unlimited.periods()[0].Backlog)
				drops += unlimited.drops()
			})
		}
		if (drops == 0) != (rule == "shaper") {
			t.Errorf("%s drops %d without a limit", rule, drops)
		}
	}
}

// Three bursts a second apart each keep a queue busy for a tenth of that.
func TestEachBurstIsOneEpisodeUnderAnyRule(t *testing.T) {
	var all []arrivals.Arrival
	for i := range 150 {
		all = append(all, arrivals.Arrival{At: int64(i/50)*1e9 + int64(i%50)*1e6, Size: 1000})
	}
	for _, rule := range WithRules(t) {
		trials := NewTrials(New(trafficOf(t, all), Settings{Discipline: rule}), Question{})
		if share := trials.Share(5000, 1500); share == 0 || trials.Episodes != 3 {
			t.Errorf("%s: %g miss, in %d episodes", rule, share, trials.Episodes)
		}
	}
}
