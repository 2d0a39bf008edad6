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

// A plainJob is an arrival in the plain version of the queues. Its times are in slots.
type plainJob struct {
	at, size, left, end float64
	class               uint8
	sender              uint32
	serving, dropped    bool
	patience            float64 // that is left
	abandoned           bool
}

// A plainQueue follows the definitions with no care for speed: it looks at every job at every event.
type plainQueue struct {
	Settings
	rate, quantum, now float64
	buffer             Buffer
	present            []*plainJob
	turns              []uint32
	deficit            map[uint32]float64
}

func (q *plainQueue) sameLine(a, b *plainJob) bool {
	return !(q.discipline().ByClass() && a.class != b.class || q.discipline().BySender && a.sender != b.sender)
}

func (q *plainQueue) where(test func(*plainJob) bool) []*plainJob {
	return slices.DeleteFunc(slices.Clone(q.present), func(j *plainJob) bool { return !test(j) })
}

func (q *plainQueue) hasServerFor(j *plainJob) bool {
	return len(q.where(func(o *plainJob) bool { return o.serving && (q.Discipline != "separate" || o.sender == j.sender) })) < q.Servers
}

func (q *plainQueue) pick() *plainJob {
	waiting := q.where(func(j *plainJob) bool { return !j.serving && q.hasServerFor(j) })
	if q.discipline().ByClass() {
		slices.SortStableFunc(waiting, func(a, b *plainJob) int { return int(a.class) - int(b.class) })
	}
	for q.Discipline == "fair" && len(waiting) > 0 {
		turn := q.turns[0]
		own := q.where(func(j *plainJob) bool { return !j.serving && j.sender == turn })
		if own[0].size > q.deficit[turn] {
			q.deficit[turn] += q.quantum
			q.turns = append(q.turns[1:], turn)
			continue
		}
		q.deficit[turn] -= own[0].size
		if len(own) == 1 {
			q.turns = q.turns[1:]
		}
		return own[0]
	}
	return append(waiting, nil)[0]
}

func (q *plainQueue) advance(until float64) {
	for len(q.present) > 0 {
		for j := q.pick(); j != nil; j = q.pick() {
			j.serving = true
		}
		serving := q.where(func(j *plainJob) bool { return j.serving })
		pace := q.rate / float64(q.Servers)
		if q.Discipline == "ps" {
			pace = q.rate / float64(max(q.Servers, len(serving)))
		}
		step := until - q.now
		for _, j := range serving {
			step = min(step, j.left/pace)
		}
		waiting := q.where(func(j *plainJob) bool { return !j.serving && q.Patience > 0 })
		for _, j := range waiting {
			step = min(step, j.patience)
		}
		q.now += step
		for _, j := range waiting {
			j.patience -= step
			j.abandoned, j.end = j.patience <= 0, q.now
		}
		for _, j := range serving {
			j.left -= step * pace
			j.end = q.now
		}
		before := len(q.present)
		q.present = q.where(func(j *plainJob) bool { return j.left > 1e-7 && !j.abandoned })
		q.turns = slices.DeleteFunc(q.turns, func(sender uint32) bool {
			return len(q.where(func(j *plainJob) bool { return !j.serving && j.sender == sender })) == 0
		})
		if len(q.present) == before {
			break
		}
	}
	q.now = until
}

func (q *plainQueue) offer(j *plainJob) {
	q.advance(j.at)
	free, places, work := q.hasServerFor(j), 1, j.size
	var victim *plainJob // the latest of the last class in service
	for _, o := range q.present {
		if q.Discipline == "preempt" && !free && o.serving && o.class > j.class && (victim == nil || o.class >= victim.class) {
			victim = o
		}
	}
	free = free || victim != nil
	for _, o := range q.where(func(o *plainJob) bool { return q.sameLine(o, j) }) {
		if !o.serving {
			places++
		}
		if !o.serving || q.Servers == 1 || q.Discipline == "ps" {
			work += o.left
		}
	}
	if q.Discipline == "ps" {
		places = len(q.present) + 1 - q.Servers
	}
	if q.buffer.Counted {
		j.dropped = !free && float64(places) > q.buffer.Size
	} else {
		j.dropped = work > q.buffer.Size && !(free && q.Servers > 1)
	}
	if j.dropped {
		return
	}
	if victim != nil {
		victim.serving = false
	}
	j.serving = free || q.Discipline == "ps"
	q.present = append(q.present, j)
	if !j.serving && places == 1 {
		q.turns, q.deficit[j.sender] = append(q.turns, j.sender), q.quantum
	}
}

func runPlainly(all []arrivals.Arrival, s Settings, service float64, buffer Buffer) (jobs []*plainJob) {
	q := &plainQueue{Settings: s, rate: service, buffer: buffer, deficit: map[uint32]float64{}}
	for _, a := range all {
		q.quantum = max(q.quantum, a.Size)
		jobs = append(jobs, &plainJob{at: float64(a.At) / 1e7, size: a.Size, left: a.Size, class: s.ClassOf[a.Tag], sender: a.Tag})
	}
	for i, j := range jobs {
		j.patience = float64(s.Patience) / 1e7 * unitPatience(0, i)
		q.offer(j)
	}
	q.advance(math.MaxFloat64)
	return jobs
}

func settingsFor(name string, servers int) Settings {
	return Settings{Servers: servers, Discipline: name, ClassOf: []uint8{2, 0, 1, 2, 0, 2}, Classes: 3, SenderOf: []uint32{0, 1, 2, 3, 4, 5}, Senders: 6}
}

func eachQueue(t *testing.T, seeds uint64, check func(t *testing.T, all []arrivals.Arrival, s Settings, random *rand.Rand)) {
	for _, d := range discipline.All {
		for _, servers := range []int{1, 3} {
			for seed := uint64(0); seed < seeds && !(d.Separate && servers > 1); seed++ {
				t.Run(fmt.Sprint(d.Name, servers, "/", seed), func(t *testing.T) {
					random := rand.New(rand.NewPCG(seed, 3))
					check(t, bursty(random, 1+random.IntN(500)), settingsFor(d.Name, servers), random)
				})
			}
		}
	}
}

func TestEachQueueIsItsPlainVersion(t *testing.T) {
	defer func(usual int) { mostKept = usual }(mostKept)
	eachQueue(t, 8, func(t *testing.T, all []arrivals.Arrival, s Settings, random *rand.Rand) {
		mostKept = random.IntN(2) << 20
		traffic := trafficOf(t, all)
		service := Total(traffic.Slots).Mean * (0.9 + random.Float64())
		o := serve(t, New(traffic, s), service)
		jobs := runPlainly(all, s, service, discipline.Unlimited)
		for class, got := range o.Classes() {
			var waits []float64
			var responses float64
			for _, j := range jobs {
				if int(j.class) == class {
					waits = append(waits, max(0, j.end-j.at-j.size*float64(s.Servers)/service))
					responses += j.end - j.at
				}
			}
			slices.Sort(waits)
			if n := len(waits); n > 0 {
				near(t, "the mean response", got.Responses(1).Mean, responses/float64(n))
				near(t, "the median wait", got.Waits(1).Median, waits[n-1-n/2])
				near(t, "the 99% wait", got.Waits(1).P99, waits[n-1-n/100])
				onTime, _ := slices.BinarySearch(waits, 2000.5/service)
				near(t, "the share late", got.Late(Buffer{Size: 2000.5}), float64(n-onTime)/float64(n))
			}
		}
		for _, buffer := range []Buffer{{Size: 4000.5}, {Size: 0, Counted: true}, {Size: 3, Counted: true}} {
			dropped := slices.DeleteFunc(runPlainly(all, s, service, buffer), func(j *plainJob) bool { return !j.dropped })
			if got := o.Overflows(buffer)[0].Dropped; got != len(dropped) {
				t.Errorf("%+v drops %d, want %d", buffer, got, len(dropped))
			}
		}
		checkTrials(t, New(traffic, s), random)
	})
}

// One server that never idles ends each busy period at the same time in any order. Without interruptions,
// Σ size × wait is the same too (Kleinrock's conservation law).
func TestATailIsThatOfTheOutcome(t *testing.T) {
	eachQueue(t, 3, func(t *testing.T, _ []arrivals.Arrival, s Settings, random *rand.Rand) {
		traffic, buffer := trafficOf(t, bursty(random, 10000)), Buffer{Size: 2000.5}
		service := Total(traffic.Slots).Mean * (1.1 + 4*random.Float64())
		for _, s := range []Settings{s, {}} {
			want := Targeted(serve(t, New(traffic, s), service))
			levels, late, err := Tail(t.Context(), New(traffic, s), service, buffer, 1e-2, 1e-3, 0)
			if err != nil {
				t.Fatal(err)
			}
			for i, level := range want.Levels(1e-2, 1e-3, 0) {
				near(t, "a level", levels[i], level)
			}
			near(t, "the share late", late, want.Late(buffer))
		}
	})
}

func TestWorkIsConserved(t *testing.T) {
	eachQueue(t, 10, func(t *testing.T, all []arrivals.Arrival, s Settings, _ *rand.Rand) {
		if s.Servers > 1 || s.discipline().Separate {
			return
		}
		measure := func(s Settings) (end, weighted float64) {
			q := arrivalsOf(trafficOf(t, all)).scheduled(s)
			_ = q.run(t.Context(), 9000, discipline.Unlimited, func(j *discipline.Job, wait, response float64) {
				end = max(end, j.At/1e7+response/9000)
				weighted += j.Size * wait
			}, ignoreDrop)
			return end, weighted
		}
		end, weighted := measure(s)
		fifoEnd, fifoWeighted := measure(Settings{})
		near(t, "the end of the last service", end, fifoEnd)
		if !s.discipline().Preempts && math.Abs(weighted-fifoWeighted) > 1e-8*fifoWeighted {
			t.Errorf("Σ size × wait is %g, and %g first in, first out", weighted, fifoWeighted)
		}
	})
}

func TestBothFormsOfOneFIFOServerAgree(t *testing.T) {
	for seed := range uint64(10) {
		traffic := trafficOf(t, bursty(rand.New(rand.NewPCG(seed, 4)), 9000))
		tuned, scheduled := serve(t, New(traffic, Settings{}), 11000), serve(t, New(traffic, settingsFor("fifo", 1)), 11000)
		near(t, "the 99.9% response", tuned.Responses(1).P999, scheduled.Responses(1).P999)
		near(t, "the median response", tuned.Responses(1).Median, scheduled.Responses(1).Median)
		near(t, "the mean response", tuned.MeanResponse(), scheduled.MeanResponse())
		near(t, "the share that waits", tuned.Late(Buffer{}), scheduled.Late(Buffer{}))
		for _, b := range []Buffer{{Size: 9000}, {Size: 9, Counted: true}} {
			if got, want := scheduled.Overflows(b)[0], tuned.Overflows(b)[0]; got != want {
				t.Errorf("got %+v, want %+v", got, want)
			}
		}
	}
}

// Seven requests a second, served at seven a second, leave nothing for the next second's to find, even a week on.
func TestTiesAreNotLate(t *testing.T) {
	var all []arrivals.Arrival
	for i := range 7000 {
		all = append(all, arrivals.Arrival{At: int64(i/7+min(1, i/70)*600000) * 1e9, Size: 1})
	}
	traffic := Traffic{Slots: []float64{1}, Slot: 1e9, Arrivals: logged(t, all)}
	for _, name := range []string{"fifo", "priority", "fair", "separate"} {
		got := serve(t, New(traffic, settingsFor(name, 1)), 7).Overflows(Buffer{}, Buffer{Size: 6}, Buffer{Size: 7}, Buffer{Size: 6, Counted: true})
		if got[0].Late != 6000 || got[1].Late != 0 || got[1].Dropped != 1000 || got[2].Dropped != 0 || got[3].Dropped != 0 {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestAnOverwhelmedQueueStops(t *testing.T) {
	defer func(usual int) { mostHeld = usual }(mostHeld)
	mostHeld = 1000
	traffic := trafficOf(t, bursty(rand.New(rand.NewPCG(1, 5)), 9000))
	for name, stops := range map[string]bool{"fifo": false, "separate": false, "fair": true, "ps": true} {
		if _, err := New(traffic, settingsFor(name, 1)).Serve(t.Context(), 100); (err != nil) != stops {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func BenchmarkMillion(b *testing.B) {
	traffic := trafficOf(b, bursty(rand.New(rand.NewPCG(2, 1)), 1e6))
	for _, s := range []Settings{{}, {Servers: 4}, {Servers: 43}, settingsFor("priority", 1), settingsFor("fair", 1), settingsFor("ps", 1), settingsFor("separate", 1)} {
		b.Run(fmt.Sprint(s.Discipline, s.Servers), func(b *testing.B) {
			for b.Loop() {
				serve(b, New(traffic, s), Total(traffic.Slots).Mean/0.7).Waits(1)
			}
		})
	}
}
