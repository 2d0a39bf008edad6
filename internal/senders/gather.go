package senders

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"mfq/internal/arrivals"
	"mfq/internal/flows"
)

// A finder holds what is needed only while the transfers are being found.
type finder struct {
	*Workload
	served   *arrivals.Trace
	source   *arrivals.Source
	givenRTT float64

	pairs  []pair
	pairOf map[pairKey]int32
	events []event
	byPair []int32   // the events' places, pair by pair
	busy   []float32 // for each packet, how long the captured link had been busy
	holds  []float64 // and how long shapers held it; nil if there are none
	counts
}

type endpoint struct {
	host flows.Value
	port uint16
}

// A pairKey has the end that is more likely a server first.
type pairKey struct {
	ends      [2]endpoint
	transport transport
}

// A pair is the packets between two ports. Its sides are numbered by the end that sends.
type pair struct {
	tag            uint32 // of one of its served packets
	flipped        bool   // that packet is from side 1
	transport      transport
	number, events int32
	unserved       int32 // how many of them
	// next is each side's first served packet that is not yet an event, and latest its last; both count from 1.
	next, latest [2]int32
}

// An event is a packet of a pair, whether or not it uses the queue.
type event struct {
	at float64 // as captured, before any shaper
	arrivals.Segment
	bytes  float32 // 0 if unknown
	packet int32   // -1 if it is not served
	pair   int32
	side   uint8
	// data says that it has a payload, and repeat that the payload was seen before.
	data, repeat bool
}

// isBare says that it is surely an ACK alone.
func (e *event) isBare() bool {
	if e.Flags&arrivals.Shown != 0 {
		return e.Length == 0
	}
	return e.bytes <= longestACK
}

func keyOf(f *flows.Flow, kind transport) (key pairKey, side uint8) {
	src, dst := endpoint{f.Src, f.SrcPort}, endpoint{f.Dst, f.DstPort}
	if src.port < dst.port || src.port == dst.port && slices.Compare(src.host.Bytes[:], dst.host.Bytes[:]) <= 0 {
		return pairKey{[2]endpoint{src, dst}, kind}, 0
	}
	return pairKey{[2]endpoint{dst, src}, kind}, 1
}

// A sideIndex gives each tag of a table its pair and side.
type sideIndex struct {
	classifier
	known []int32 // 0 until it is looked up, 1 for none, and otherwise 2 + 2*pair + side
}

func newSideIndex(table *flows.Table) *sideIndex {
	return &sideIndex{newClassifier(table), make([]int32, table.Len())}
}

// lookUp returns nil for a tag that is in no pair. It makes new pairs only if asked to.
func (f *finder) lookUp(index *sideIndex, tag uint32, add bool) (*pair, uint8) {
	if index.known[tag] == 0 {
		index.known[tag] = 1
		if kind := index.transport(tag); kind != unreactive {
			key, side := keyOf(index.table.Flow(tag), kind)
			number, seen := f.pairOf[key]
			if !seen && add {
				number, seen = f.addPair(key, tag, side), true
			}
			if seen {
				index.known[tag] = 2 + 2*number + int32(side)
			}
		}
	}
	if known := index.known[tag]; known > 1 {
		return &f.pairs[known/2-1], uint8(known & 1)
	}
	return nil, 0
}

// addPair also makes, for a table, a pair for the rows between the same hosts that show no ports.
func (f *finder) addPair(key pairKey, tag uint32, side uint8) int32 {
	flow := f.served.Flows.Flow(tag)
	if bare, bareSide := keyOf(&flows.Flow{Src: flow.Src, Dst: flow.Dst}, key.transport); !f.served.Captured && bare != key {
		if _, seen := f.pairOf[bare]; !seen {
			f.addPair(bare, tag, bareSide)
		}
	}
	f.pairOf[key] = int32(len(f.pairs))
	f.pairs = append(f.pairs, pair{number: int32(len(f.pairs)), tag: tag, flipped: side == 1, transport: key.transport})
	return int32(len(f.pairs) - 1)
}

type pairSide struct {
	*pair
	side uint8
}

// latestSides has the side that last sent from one host to another, and showed its ports.
type latestSides map[[2]flows.Value]pairSide

// lend gives that side to a row without ports. Wireshark's list has none for the packets that it calls TLS or HTTP.
func (l latestSides) lend(f *flows.Flow, p *pair, side uint8) (*pair, uint8) {
	hosts := [2]flows.Value{f.Src, f.Dst}
	if f.Known&flows.HasSrcPort != 0 {
		l[hosts] = pairSide{p, side}
	} else if last, ok := l[hosts]; ok && last.transport == p.transport {
		return last.pair, last.side
	}
	return p, side
}

// A link chains the served packets of one side of a pair.
type link struct {
	number int64
	next   int32
}

// gather reads the served packets, and then what the source shows of their pairs.
func (f *finder) gather(ctx context.Context) error {
	f.packets = make([]packet, 0, f.To-f.From)
	links := make([]link, 1, 1+f.To-f.From)
	for some := range f.served.Reader().Arrivals(f.From, f.To) {
		for _, a := range some {
			f.packets = append(f.packets, packet{at: float64(a.At - f.served.First), size: a.Size, tag: a.Tag})
			links = append(links, link{number: a.Number})
		}
	}
	if f.served.Flows == nil || f.served.Noun == "requests" {
		return f.served.Err()
	}
	index := newSideIndex(f.served.Flows)
	f.prepare(index)
	var reacting, all float64
	for i := range f.packets {
		all += f.packets[i].size
		if p, side := f.lookUp(index, f.packets[i].tag, true); p != nil {
			reacting += f.packets[i].size
			place := int32(i + 1)
			links[p.latest[side]].next = place
			p.next[side], p.latest[side] = cmp.Or(p.next[side], place), place
			f.unmatched++
		}
	}
	if len(f.pairs) == 0 {
		return f.served.Err()
	}
	f.Reacting = reacting / cmp.Or(all, 1)
	if f.source.Flows != f.served.Flows {
		index = newSideIndex(f.source.Flows)
	}
	return cmp.Or(f.gatherEvents(ctx, index, links), f.served.Err(), f.source.Err())
}

// prepare makes room for the pairs. In a flood of flows of one packet, which have no time to react, it leaves those to be replayed.
func (f *finder) prepare(index *sideIndex) {
	const flood = 1 << 14
	seen := make([]uint8, len(index.known))
	for i := range f.packets {
		seen[f.packets[i].tag] = min(2, seen[f.packets[i].tag]+1)
	}
	count := bytes.Count(seen, []byte{2})
	if lone := bytes.Count(seen, []byte{1}); lone < flood {
		count += lone
	} else {
		for tag, packets := range seen {
			if packets == 1 && index.transport(uint32(tag)) != unreactive {
				index.known[tag] = 1
				f.lone++
			}
		}
	}
	f.pairs, f.pairOf = make([]pair, 0, count), make(map[pairKey]int32, count)
}

func (f *finder) gatherEvents(ctx context.Context, index *sideIndex, links []link) error {
	const enoughACKs = 12 // to time a round trip
	// The request for the first packets came before them, and so did the packets that a shaper held.
	first, last := f.packets[0].at, f.packets[len(f.packets)-1].at
	first -= min(1e9, (last-first)/4+1e8)
	first -= f.longestHold()
	from, to := f.source.Search(f.served.First+int64(first)), f.source.Search(f.served.First+int64(last)+1)
	var headerReader *arrivals.Reader
	if f.source.Headers != nil {
		headerReader = f.source.Headers.Reader()
	}
	latest := latestSides{}
	room := min(to-from-f.unmatched, 3*f.unmatched/2+mostEstimated) // for packets that are not served
	f.events = make([]event, 0, f.unmatched+max(0, room)/2)
	for some := range f.source.Reader().Arrivals(from, to) {
		var headers []arrivals.Arrival
		if headerReader != nil {
			for headers = range headerReader.Arrivals(from, from+len(some)) { // one piece, as the logs are cut alike
			}
		}
		from += len(some)
		for i, a := range some {
			p, side := f.lookUp(index, a.Tag, false)
			if p == nil {
				continue
			}
			e := event{at: float64(a.At - f.served.First), packet: -1, side: side}
			if f.source.PerByte > 0 {
				e.bytes = float32(a.Size / f.source.PerByte)
			}
			if headers != nil {
				e.Segment = arrivals.SegmentOf(headers[i])
			}
			if e.Flags&arrivals.SYN != 0 {
				p.unserved = 0
			}
			switch next := p.next[side]; {
			case next > 0 && links[next].number == a.Number:
				e.packet = next - 1
				p.next[side] = links[next].next
				f.unmatched--
			case p.latest[side] > 0 || room <= 0, f.served.Captured && p.unserved > enoughACKs && e.isBare():
				continue
			default:
				room--
				p.unserved++
			}
			if !f.served.Captured {
				p, e.side = latest.lend(index.table.Flow(a.Tag), p, side)
			}
			e.pair = p.number
			p.events++
			f.events = append(f.events, e)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	f.sortByPair()
	f.findHolds(links)
	if f.source.Headers != nil {
		return f.source.Headers.Err()
	}
	return nil
}

// sortByPair is a counting sort.
func (f *finder) sortByPair() {
	next := make([]int32, len(f.pairs))
	for i := 1; i < len(next); i++ {
		next[i] = next[i-1] + f.pairs[i-1].events
	}
	f.byPair = make([]int32, len(f.events))
	for i := range f.events {
		place := &next[f.events[i].pair]
		f.byPair[*place] = int32(i)
		*place++
	}
}
