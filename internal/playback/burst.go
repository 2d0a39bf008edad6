package playback

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"mfq/analysis"
	"mfq/internal/arrivals"
	"mfq/internal/station"
)

const (
	// BurstStairs is the steps in the whole of a burst.
	BurstStairs = 960
	// A burst is played at burstPace arrivals a second, if it then lasts between these seconds.
	burstPace, shortestShow, longestShow = 5, 6, 45
	// restTime is the seconds between the end of a burst and its repeat.
	restTime = 2
	// mostNamed senders have a letter.
	mostNamed = 26
)

// A Burst plays one busy period of a trace, over and over. Time is in seconds from its first arrival.
type Burst struct {
	Floor
	gearbox
	Stairs Stairs
	// Rank counts from 1, the worst.
	Rank     int
	Of       analysis.Burst
	Length   float64
	Settings station.LiveSettings
	// Senders are the names of the classes, or else of those who sent the most, the largest first.
	Senders []string
	// Most is the greatest number present so far.
	Most int

	bursts   *analysis.Bursts
	senderOf []uint32
	ranks    map[uint32]int // nil if the classes are named
	reader   *arrivals.Reader
	live     *station.Live
	origin   int64
	next     int // the index of the arrival to come
	rested   float64
}

// HasPackets says whether a result is of a trace of single arrivals.
func HasPackets(r *analysis.Result) bool { return r.Trace != nil && r.Trace.Noun != "" }

// followBurst is nil if there is none to play. While the bursts are being found, the old one plays on.
func followBurst(old *Burst, r *analysis.Result) *Burst {
	bursts := r.Bursts.Value
	if !r.Bursts.OK() || bursts == nil {
		return old
	}
	if len(bursts.List) == 0 || bursts.Trace == nil {
		return nil
	}
	rank := max(1, r.Scenario.SelectedBurst(r))
	if old != nil && old.bursts == bursts && old.Rank == rank {
		return old
	}
	b := &Burst{Rank: rank, Of: bursts.List[rank-1], bursts: bursts, reader: bursts.Trace.Reader()}
	b.Of.Records = min(b.Of.Records, bursts.Trace.Len()-b.Of.First)
	if b.Of.Records < 1 {
		return nil
	}
	b.origin = b.reader.At(b.Of.First).At
	b.Length = max(1e-9, (b.Of.End-b.Of.Start)*r.Units.Slot.Seconds())
	b.settle(r)
	b.gear = gearFor(b.Length / max(shortestShow, min(longestShow, float64(b.Of.Records)/burstPace)))
	b.lowest = min(b.gear-3, gearFor(b.Length/float64(b.Of.Records)))
	b.highest = gearFor(b.Length)
	b.restart()
	if old != nil && old.origin == b.origin { // a knob has turned
		b.gear = old.gear
		b.play(min(old.Now, b.Length))
	}
	b.shift(0)
	return b
}

// settle gives the live station the settings in which the burst was found.
func (b *Burst) settle(r *analysis.Result) {
	queue, trace, service := b.bursts.Queue, b.bursts.Trace, b.bursts.Service
	b.Settings = station.LiveSettings{Servers: queue.ServersAt(service), Rate: service / r.Units.Slot.Seconds(),
		Discipline: queue.Discipline, Classes: queue.Classes, Senders: queue.Senders, Largest: trace.Largest}
	if queue.Limit != nil {
		buffer := queue.Limit.At(service)
		b.Settings.Buffer = &buffer
	}
	b.senderOf = queue.SenderOf
	if b.senderOf == nil && trace.Flows != nil {
		b.senderOf, b.Settings.Senders = trace.Flows.Senders()
	}
	b.Senders = r.Station.Classes
	if b.Senders == nil && trace.Flows != nil && len(trace.Flows.Fields()) > 0 {
		b.rankSenders()
	}
}

// rankSenders goes by the start of a very long burst.
func (b *Burst) rankSenders() {
	work, tagOf := map[uint32]float64{}, map[uint32]uint32{}
	for some := range b.reader.Arrivals(b.Of.First, b.Of.First+min(b.Of.Records, mostEvents)) {
		for _, a := range some {
			work[b.senderOf[a.Tag]] += a.Size
			tagOf[b.senderOf[a.Tag]] = a.Tag
		}
	}
	senders := slices.SortedFunc(maps.Keys(work), func(x, y uint32) int { return cmp.Or(cmp.Compare(work[y], work[x]), cmp.Compare(x, y)) })
	b.ranks = map[uint32]int{}
	for rank, sender := range senders[:min(len(senders), mostNamed)] {
		b.ranks[sender] = rank
		b.Senders = append(b.Senders, b.bursts.Trace.Flows.SenderWords(tagOf[sender]))
	}
}

// Mark is an arrival's place in Senders; −1 if it has none.
func (b *Burst) Mark(class uint8, sender uint32) int {
	if b.ranks == nil && int(class) < len(b.Senders) {
		return int(class)
	}
	if rank, ok := b.ranks[sender]; ok {
		return rank
	}
	return -1
}

// Arrived is how many of the burst have come.
func (b *Burst) Arrived() int { return b.next - b.Of.First }

// Queued is the work that is present.
func (b *Burst) Queued() (work float64) {
	for _, s := range b.Seats {
		work += s.Left
	}
	for _, c := range b.Waiting {
		work += c.Left
	}
	return work
}

func (b *Burst) restart() {
	b.Floor = Floor{Clock: b.Clock, Slow: b.Slow}
	b.Stairs = Stairs{Width: b.Length / BurstStairs, peaks: true}
	b.live = station.NewLive(b.Settings)
	b.next = b.Of.First
	b.rested = 0
}

func (b *Burst) shift(gears int) bool {
	moved := b.move(gears)
	b.Slow = float64(b.Of.Records)/b.Length*b.Speed() <= followable
	return moved
}

func (b *Burst) see(e station.Event) {
	old := b.present
	b.note(e)
	b.Most = max(b.Most, b.present)
	b.Stairs.record(e.At, old, b.present)
}

// coming is the next arrival, which is at +Inf after the last.
func (b *Burst) coming() station.Arrival {
	if b.Arrived() == b.Of.Records {
		return station.Arrival{At: math.Inf(1)}
	}
	a := b.reader.At(b.next)
	coming := station.Arrival{At: float64(a.At-b.origin) / 1e9, ID: b.next, Size: a.Size}
	if classOf := b.bursts.Queue.ClassOf; classOf != nil {
		coming.Class = classOf[a.Tag]
	}
	if b.senderOf != nil {
		coming.Sender = b.senderOf[a.Tag]
	}
	return coming
}

func (b *Burst) isOver() bool { return b.Arrived() == b.Of.Records && b.present == 0 }

// play goes as far towards a time as one frame may.
func (b *Burst) play(until float64) {
	see := b.see
	for b.events = 0; b.events < mostEvents; b.next++ {
		a := b.coming()
		if a.At > until {
			b.live.Advance(until, see)
			break
		}
		b.live.Offer(a, see)
	}
	b.Now = b.live.Now()
	if b.isOver() {
		b.Now = b.Recent[len(b.Recent)-1].At
	}
	serving, waiting := b.live.Present()
	b.seat(serving, waiting, b.Settings.Servers)
	b.Stairs.record(b.Now, b.present, b.present)
}

func (b *Burst) advance(seconds float64) {
	b.Clock += seconds
	if !b.isOver() {
		b.play(b.Now + seconds*b.Speed())
		return
	}
	b.rested += seconds
	if b.rested >= restTime {
		b.restart()
	}
}

func (b *Burst) step() {
	if b.isOver() {
		b.restart()
	}
	b.Clock += WalkTime
	b.play(min(b.coming().At, b.live.Next()))
	b.Clock += WalkTime
}
