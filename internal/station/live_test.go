package station

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"mfq/internal/arrivals"
	"mfq/internal/discipline"
)

// liveSettingsOf has time in slots.
func liveSettingsOf(t Traffic, s Settings, service float64) LiveSettings {
	buffer := s.Limit.At(service)
	return LiveSettings{Servers: s.Servers, Rate: service, Discipline: s.Discipline, Buffer: &buffer, Classes: s.Classes, Senders: s.Senders,
		Largest: t.Arrivals.Largest, Patience: float64(s.Patience) / float64(t.Slot)}
}

func liveArrival(all []arrivals.Arrival, s Settings, i int) Arrival {
	a := all[i]
	return Arrival{At: float64(a.At) / 1e7, ID: i, Class: s.ClassOf[a.Tag], Sender: s.SenderOf[a.Tag], Size: a.Size}
}

func workIn(l *Live) (work float64) {
	for _, c := range slices.Concat(l.Present()) {
		work += c.Left
	}
	return work
}

// A witness holds events to their order, and to what can follow what.
type witness struct {
	t       *testing.T
	now     float64
	last    map[int]EventKind
	serving int
	most    int
	events  []Event
}

func (w *witness) see(e Event) {
	before, known := w.last[e.ID]
	waits := known && (before == Joins || before == Preempted)
	served := known && before == Starts
	legal := map[EventKind]bool{Joins: !known, Blocked: !known, Starts: waits, Abandons: waits, Preempted: served, Leaves: served}
	if e.At < w.now || !legal[e.Kind] {
		w.t.Fatalf("%+v after %v at %g", e, before, w.now)
	}
	w.serving += map[EventKind]int{Starts: 1, Preempted: -1, Leaves: -1}[e.Kind]
	w.most = max(w.most, w.serving)
	w.now = e.At
	w.last[e.ID] = e.Kind
	w.events = append(w.events, e)
}

func (w *witness) of(kind EventKind) []Event {
	return slices.DeleteFunc(slices.Clone(w.events), func(e Event) bool { return e.Kind != kind })
}

func TestLiveEventsAreThoseOfServe(t *testing.T) {
	eachQueue(t, 12, func(t *testing.T, all []arrivals.Arrival, s Settings, random *rand.Rand) {
		s.Limit = []*Limit{nil, {Buffer: Buffer{Size: 4000.5}}, {Buffer: Buffer{Size: 3, Counted: true}}}[random.IntN(3)]
		if s.discipline().Abandons && random.IntN(2) == 0 {
			s.Patience = 8 * time.Millisecond
		}
		traffic := trafficOf(t, all)
		service := Total(traffic.Slots).Mean * (0.8 + random.Float64())
		live, w := NewLive(liveSettingsOf(traffic, s, service)), &witness{t: t, last: map[int]EventKind{}}
		for i := range all {
			live.Offer(liveArrival(all, s, i), w.see)
		}
		live.Advance(math.Inf(1), w.see)

		o := serve(t, New(traffic, s), service)
		lost := o.Overflows(s.Limit.At(service))[0]
		near(t, "those blocked", float64(len(w.of(Blocked))), float64(lost.Dropped))
		near(t, "those who abandon", float64(len(w.of(Abandons))), float64(lost.Abandoned))
		for class, want := range o.Classes() {
			var count, waits, responses, longest float64
			for _, e := range w.of(Leaves) {
				if int(e.Class) == class {
					count++
					waits += e.Waited
					responses += e.At - e.Arrived
					longest = max(longest, e.Waited)
				}
			}
			near(t, "those served", count, float64(want.Count()))
			near(t, "the mean wait", waits/max(1, count), want.Waits(1).Mean)
			near(t, "the longest wait", longest, want.Waits(1).Longest)
			near(t, "the mean response", responses/max(1, count), want.MeanResponse())
		}
		if s.Discipline != "ps" && !s.discipline().Separate && w.most > s.Servers {
			t.Errorf("%d are served at once", w.most)
		}
	})
}

func TestThoseWhoWaitAreListedAsTheyWillStart(t *testing.T) {
	eachQueue(t, 4, func(t *testing.T, all []arrivals.Arrival, s Settings, _ *rand.Rand) {
		traffic := trafficOf(t, all)
		live := NewLive(liveSettingsOf(traffic, s, 0.7*Total(traffic.Slots).Mean))
		for i := range all {
			live.Offer(liveArrival(all, s, i), nil)
		}
		_, waiting := live.Present()
		live.Advance(math.Inf(1), func(e Event) {
			if e.Kind != Starts {
				return
			}
			if e.ID != waiting[0].ID {
				t.Fatalf("%d starts, and %d is listed", e.ID, waiting[0].ID)
			}
			waiting = waiting[1:]
		})
		if len(waiting) > 0 {
			t.Errorf("%d never start", len(waiting))
		}
	})
}

func TestAChangeLosesNobodyAndNoWork(t *testing.T) {
	eachQueue(t, 4, func(t *testing.T, all []arrivals.Arrival, s Settings, random *rand.Rand) {
		traffic := trafficOf(t, all)
		mean := Total(traffic.Slots).Mean
		live, w := NewLive(liveSettingsOf(traffic, s, mean)), &witness{t: t, last: map[int]EventKind{}}
		for i := range all {
			live.Offer(liveArrival(all, s, i), w.see)
			if random.IntN(5) > 0 {
				continue
			}
			other := settingsFor(discipline.All[random.IntN(len(discipline.All))].Name, 1+random.IntN(4))
			other.Limit = []*Limit{nil, {Buffer: Buffer{Size: 1, Counted: true}}}[random.IntN(2)]
			other.Patience = time.Duration(random.IntN(2)) * 50 * time.Millisecond
			work, present := workIn(live), live.present
			live.Change(liveSettingsOf(traffic, other, mean*(0.5+random.Float64())), w.see)
			near(t, "the work", workIn(live), work)
			if serving, waiting := live.Count(); serving != w.serving || serving+waiting != present {
				t.Fatalf("%d and %d of %d are left, and events show %d served", serving, waiting, present, w.serving)
			}
		}
		live.Advance(math.Inf(1), w.see)
		if gone := len(w.of(Leaves)) + len(w.of(Blocked)) + len(w.of(Abandons)); gone != len(all) {
			t.Errorf("%d of %d have gone", gone, len(all))
		}
	})
}
