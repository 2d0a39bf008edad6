package textbook

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"mfq/internal/station"
)

func eventsUntil(r *Run, until float64, kind station.EventKind) (events []station.Event) {
	r.Advance(until, func(e station.Event) {
		if e.Kind == kind {
			events = append(events, e)
		}
	})
	return events
}

func TestARunIsTheSameStepByStep(t *testing.T) {
	for _, c := range simulatedTruths {
		var stepped []station.Event
		r := NewRun(c.queue, 3)
		for range 500 {
			count := len(stepped)
			r.Step(func(e station.Event) { stepped = append(stepped, e) })
			if len(stepped) == count {
				t.Fatal(c.name, "has a step in which nothing happens")
			}
		}
		var whole []station.Event
		NewRun(c.queue, 3).Advance(r.Now(), func(e station.Event) { whole = append(whole, e) })
		if !slices.Equal(stepped, whole) {
			t.Error(c.name, "differs")
		}
	}
}

func TestARunCarriesOnThroughAnyChange(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	r := NewRun(simulatedTruths[0].queue, 1)
	present := 0
	for range 2000 {
		r.Advance(r.Now()+2*random.Float64(), func(e station.Event) {
			present += map[station.EventKind]int{station.Joins: 1, station.Leaves: -1, station.Abandons: -1}[e.Kind]
		})
		r.Change(simulatedTruths[random.IntN(len(simulatedTruths))].queue)
		if listed := len(slices.Concat(r.Present())); listed != present || r.Tally().Time != 0 || !(r.Next() >= r.Now()) {
			t.Fatalf("%d of %d are listed, with %+v", listed, present, r.Tally())
		}
	}
}

func TestATallyComesToTheSteadyStateAfterAChange(t *testing.T) {
	r := NewRun(markov(9, 1, 2, nil), 1)
	r.Advance(10, nil)
	r.Change(markov(4, 3, 1, func(q *Queue) { q.Room = 4 }))
	r.Advance(50_000, nil)
	tally := r.Tally()
	for name, pair := range map[string][2]float64{"L": {tally.L, 2.5557}, "Wq": {tally.Wq, 0.617143}, "p₄": {tally.P[4], 0.327785},
		"Little's law": {tally.W * float64(tally.LetIn) / tally.Time, tally.L}} {
		if math.Abs(pair[0]/pair[1]-1) > 0.03 {
			t.Errorf("%s: got %g, want %g", name, pair[0], pair[1])
		}
	}
}

func TestTurningServiceLeavesTheArrivalsAlone(t *testing.T) {
	before := eventsUntil(NewRun(markov(1, 2, 1, func(q *Queue) { q.CS = 0.5 }), 7), 1000, station.Joins)
	after := eventsUntil(NewRun(markov(1, 3, 2, func(q *Queue) { q.CS = 0.501 }), 7), 1000, station.Joins)
	moved := 0
	for i, e := range before {
		if e.At != after[i].At || math.Abs(e.Size-after[i].Size) > 0.05 {
			moved++
		}
	}
	if moved > 2 {
		t.Errorf("%d of %d arrivals differ", moved, len(before))
	}
}

func TestNobodyWaitsWhereServiceEndsAsTheNextArrives(t *testing.T) {
	r := NewRun(Queue{Lambda: 3 / 0.7, Mu: 1 / 0.7, Servers: 3, Room: 3}, 1)
	if blocked := eventsUntil(r, 10_000, station.Blocked); blocked != nil {
		t.Errorf("%d are blocked", len(blocked))
	}
}

func TestAnUnstableRunIsBounded(t *testing.T) {
	r := NewRun(markov(100, 1, 1, nil), 1)
	r.Advance(100, nil)
	if r.Overwhelmed() {
		t.Error("overwhelmed too soon")
	}
	r.Advance(2000, nil)
	if serving, waiting := r.Count(); !r.Overwhelmed() || serving+waiting > station.MostPresent {
		t.Error(serving, waiting)
	}
}
