package station

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"mfq/internal/arrivals"
	"mfq/internal/discipline"
	"mfq/sample"
)

// plainFates has the plain queue's waits and drops, and the backlog of one FIFO server fed with what it lets in.
func plainFates(all []arrivals.Arrival, s Settings, service float64, buffer Buffer) (done fates) {
	free := 0.0
	for _, j := range runPlainly(all, s, service, buffer) {
		f := fate{at: j.at, size: j.size, start: j.at, end: j.at, class: j.class, sender: j.sender, dropped: j.dropped}
		if !j.dropped {
			f.wait = max(0, j.end-j.at-j.size*float64(s.Servers)/service)
			f.start = max(free, j.at)
			f.end = f.start + j.size/service
			free = f.end
		}
		done = append(done, f)
	}
	return done
}

func TestEachFiniteQueueIsItsPlainVersion(t *testing.T) {
	defer func(usual int) { mostKept = usual }(mostKept)
	limits := []*Limit{{Buffer: Buffer{Size: 4000.5}}, {Buffer: Buffer{Size: 3, Counted: true}}, {Delay: 0.7}, {Buffer: Buffer{Size: 700.5}}, {}}
	eachQueue(t, 8, func(t *testing.T, all []arrivals.Arrival, s Settings, random *rand.Rand) {
		mostKept = random.IntN(2) << 20
		traffic := trafficOf(t, all)
		service := Total(traffic.Slots).Mean * (0.7 + random.Float64())
		depth := New(traffic, s).Depth(service)
		s.Limit = limits[random.IntN(len(limits))]
		station := New(traffic, s)
		simulate := func(b Buffer) fates { return plainFates(all, s, service, b) }
		checkWaits(t, station, service, s.Limit, simulate)
		o, own := serve(t, station, service), simulate(s.Limit.At(service))
		near(t, "the depth", o.Depth(), depth)
		checkWorstWaits(t, o, s, own)
		if s.Servers == 1 && !s.discipline().Separate {
			checkBacklog(t, o, own)
		}
		if senders, _ := SendersAt(t.Context(), station, service, discipline.Unlimited, 6); senders != nil {
			near(t, "the senders' drops", float64(senders.Dropped), float64(own.drops()))
		}
	})
}

// checkWorstWaits holds the wait of each of the worst periods to the longest among its own arrivals.
func checkWorstWaits(t *testing.T, o Outcome, s Settings, all fates) {
	t.Helper()
	for _, p := range o.Worst(3) {
		own := all[p.First : p.First+p.Records].where(func(f fate) bool { return !s.discipline().Separate || f.sender == all[p.First].sender })
		near(t, "a period's start", p.Start, own[0].at)
		near(t, "a period's peak", p.Peak, all[p.First+p.BuildUp-1].at)
		near(t, "a period's work", p.Work, own.served().work())
		near(t, "a period's wait", p.Wait, slices.Max(own.waits()))
	}
}

func TestTheWorstBurstsWaitFollowsTheDiscipline(t *testing.T) {
	eachQueue(t, 8, func(t *testing.T, all []arrivals.Arrival, s Settings, random *rand.Rand) {
		traffic := trafficOf(t, all)
		service := Total(traffic.Slots).Mean * (1.1 + 2*random.Float64())
		checkWorstWaits(t, serve(t, New(traffic, s), service), s, plainFates(all, s, service, discipline.Unlimited))
	})
}

// Ten packets come at once to room for six. The first is served at once, and the next five need 1 to 5 places.
func TestPlacesAreCountedInAQueueLimitedByWork(t *testing.T) {
	traffic := trafficOf(t, slices.Repeat([]arrivals.Arrival{{At: 1e7, Size: 100}}, 10))
	for _, d := range discipline.All {
		s := New(traffic, Settings{Discipline: d.Name, Limit: &Limit{Buffer: Buffer{Size: 600}}})
		near(t, d.Name+": the share late", serve(t, s, 50).Late(Buffer{Size: 2, Counted: true}), 3.0/6)
		near(t, d.Name+": the share that misses", NewTrials(s, Question{Counted: true}).Share(50, 2), 7.0/10)
	}
}

// With room for K in all, an arrival finds n present with a probability in proportion to ρⁿ, and then waits n services.
func TestMM1K(t *testing.T) {
	const load, places, size = 0.8, 5, 1000.0
	random := rand.New(rand.NewPCG(1, 7))
	all, at := make([]arrivals.Arrival, 300_000), 0.0
	for i := range all {
		at += 1e7 * random.ExpFloat64()
		all[i] = arrivals.Arrival{At: int64(at), Size: size * random.ExpFloat64()}
	}
	var admitted, wait float64
	for n := range places + 1 {
		admitted += math.Pow(load, float64(n))
		wait += math.Pow(load, float64(n)) * float64(n) * load
	}
	full, limit := math.Pow(load, places+1), Buffer{Size: places, Counted: true}
	o := serve(t, New(trafficOf(t, all), Settings{Limit: &Limit{Buffer: limit}}), size/load)
	if got, want := o.Overflows(limit)[0].Lost, full/(admitted+full); math.Abs(got/want-1) > 0.03 {
		t.Errorf("it drops %g, want %g", got, want)
	}
	if got, want := o.Waits(1).Mean, wait/admitted; math.Abs(got/want-1) > 0.015 {
		t.Errorf("the mean wait is %g, want %g", got, want)
	}
}

// realTraffic reads a trace in the folder of test data.
func realTraffic(t *testing.T, name string, options sample.Options) Traffic {
	dir := os.Getenv("MFQ_TESTDATA")
	if dir == "" {
		t.Skip("MFQ_TESTDATA is not set")
	}
	series, err := sample.Load(t.Context(), []string{filepath.Join(dir, name)}, options, nil)
	if err != nil {
		t.Fatal(err)
	}
	return Traffic{Slots: series.Values, Slot: series.Slot, Arrivals: series.Arrivals}
}

func TestBellcoreInAFiniteQueue(t *testing.T) {
	const rate = 3e6 / 8
	traffic, limit := realTraffic(t, "traces/BC-pAug89-first100k.TL", sample.Options{}), Buffer{Size: 30000}
	s, service := New(traffic, Settings{Limit: &Limit{Buffer: limit}}), rate*traffic.Slot.Seconds()
	o := serve(t, s, service)
	got := o.Overflows(limit, Buffer{Size: 0.02 * rate})
	if got[0].Dropped != 1217 || got[0].DroppedWork != 1383910 || o.Count() != 100001-1217 || got[1].Late != 21225 {
		t.Errorf("%d are let in: %+v", o.Count(), got)
	}
	if mean := o.Waits(1000 * traffic.Slot.Seconds()).Mean; math.Abs(mean-12.9719) > 5e-5 {
		t.Errorf("the mean wait is %g ms", mean)
	}
	near(t, "the share that misses 20 ms", NewTrials(s, Question{}).Share(service, 0.02*rate), (21225+1217)/100001.0)
	worst := o.Worst(1)[0]
	if peak := traffic.Arrivals.Reader().At(worst.First + worst.BuildUp - 1); worst.Backlog > limit.Size || arrivalsOf(traffic).inSlots(peak.At) != worst.Peak {
		t.Errorf("the worst period is %+v", worst)
	}
}

// plainSlots gives the queue after each slot, and the work that each loses.
func plainSlots(x []float64, service, limit float64) (queued, lost []float64) {
	q := 0.0
	for _, work := range x {
		q = max(0, q+work-service)
		lost = append(lost, max(0, q-limit))
		q = min(q, limit)
		queued = append(queued, q)
	}
	return queued, lost
}

func TestFiniteSlotsAreTheirPlainVersion(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 8))
		x := trafficOf(t, bursty(random, 1+random.IntN(20000))).Slots
		limit := []*Limit{{Buffer: Buffer{Size: 9000.1}}, {Delay: 0.9}, {Buffer: Buffer{Size: 2000.1}}, {}}[seed%4]
		bySlot, byWork := New(Traffic{Slots: x}, Settings{Limit: limit}), New(Traffic{Slots: x, ByWork: true}, Settings{Limit: limit})
		slotTrials, workTrials, lossTrials := NewTrials(bySlot, Question{}), NewTrials(byWork, Question{}), NewTrials(bySlot, Question{Loss: true})
		service, buffer, total := Total(x).Mean*0.9, 3000.5, Total(x).Work
		for range 4 {
			full := limit.At(service)
			queued, lost := plainSlots(x, service, full.Size)
			admitted := Admitted(x, service, limit)
			var late, missed, lateWork float64
			for k, q := range queued {
				near(t, "the work let in", admitted[k], x[k]-lost[k])
				lateWork += min(x[k]-lost[k], max(0, q-buffer))
				if q > buffer {
					late++
				}
				if q > buffer || lost[k] > 0 {
					missed++
				}
			}
			slots, lostWork := float64(len(x)), Total(lost).Work
			_, lostToBuffer := plainSlots(x, service, buffer)
			near(t, "the slots that miss", slotTrials.Share(service, buffer), missed/slots)
			near(t, "the work that misses", workTrials.Share(service, buffer), (lateWork+lostWork)/total)
			near(t, "a trial of loss", lossTrials.Share(service, buffer), Total(lostToBuffer).Work/total)

			o := serve(t, bySlot, service)
			near(t, "the share lost", o.Overflows(full)[0].Lost, lostWork/total)
			near(t, "the share above the limit", o.Late(full), 0)
			near(t, "the share late", o.Late(Buffer{Size: buffer}), late/slots)
			near(t, "the late work", serve(t, byWork, service).Late(Buffer{Size: buffer}), lateWork/(total-lostWork))
			unlimited, _ := plainSlots(x, service, math.Inf(1))
			near(t, "the depth", o.Depth(), slices.Max(unlimited))
			levels, _, _ := Tail(t.Context(), bySlot, service, full, 0)
			near(t, "the longest queue", levels[0], slices.Max(queued))

			slotTrials.Narrow()
			workTrials.Narrow()
			service *= 1 + random.Float64()/3
			buffer *= 1.5
		}
	}
}
