package flows

import (
	"cmp"
	"slices"
)

// nearlyAll is the share of the arrivals that a mark or an address must be on.
const nearlyAll = 0.9

// Sides say which flows are sent and which received. Whatever is not sent reached the
// interface, and so counts as received; the two then add up to the whole.
type Sides struct {
	Told   bool   // the directions can be told apart
	TwoWay bool   // and there is traffic in both
	Host   string // the address that they are relative to; "" if the capture marks them
	Tied   bool   // Host is one of two that are each on nearly all the packets
	sent   []bool
}

// IsSent reports the direction of a tag, if the directions can be told.
func (s *Sides) IsSent(tag uint32) bool { return s.sent[tag] }

// ends picks one layer's addresses from a flow.
type ends func(*Flow) (src, dst Value)

func networkEnds(f *Flow) (src, dst Value) {
	if f.Src.Kind == MAC {
		return Value{}, Value{}
	}
	return f.Src, f.Dst
}

func linkEnds(f *Flow) (src, dst Value) { return OfMAC(f.SrcMAC), OfMAC(f.DstMAC) }

// A header picks a flow itself, or that of the tunnel around it.
type header func(*Flow) *Flow

// sides takes the first rule that finds both directions, or else the first that holds at all.
// Where most packets are in tunnels, it tries their inner headers before the outer.
func (b *Builder) sides(t *Table) (found Sides) {
	total := b.sum(func(*Flow) bool { return true })
	headers := []header{func(f *Flow) *Flow { return cmp.Or(t.outer(f), f) }}
	if len(t.tunnels) > 0 && 2*b.sum(func(f *Flow) bool { return t.outer(f) != nil }) > total {
		headers = slices.Insert(headers, 0, func(f *Flow) *Flow { return f })
	}
	rules := []func() Sides{func() Sides { return b.byMarks(total) }}
	for _, of := range headers {
		sample := b.sample(total, of)
		rules = append(rules, func() Sides { return b.byNetwork(t, sample, of) }, func() Sides { return b.byLink(t, sample, of) })
	}
	for _, rule := range rules {
		if s := rule(); s.TwoWay {
			return s
		} else if !found.Told {
			found = s
		}
	}
	return found
}

func (b *Builder) sum(counts func(*Flow) bool) (arrivals int64) {
	for tag := range uint32(b.count) {
		if e := b.entry(tag); counts(&e.Flow) {
			arrivals += e.arrivals
		}
	}
	return arrivals
}

// sample returns the flows of some thousand evenly spread arrivals, in the order that they first came.
func (b *Builder) sample(total int64, of header) (sample []*Flow) {
	step, ahead := total/4096+1, int64(0)
	for tag := range uint32(b.count) {
		for ahead += b.entry(tag).arrivals; ahead > 0; ahead -= step {
			sample = append(sample, of(&b.entry(tag).Flow))
		}
	}
	return sample
}

func (b *Builder) split(isSent func(*Flow) bool) Sides {
	s := Sides{Told: true, sent: make([]bool, b.count)}
	var someSent, someReceived bool
	for tag := range s.sent {
		e := b.entry(uint32(tag))
		s.sent[tag] = isSent(&e.Flow)
		someSent, someReceived = someSent || s.sent[tag], someReceived || !s.sent[tag] && e.arrivals > 0
	}
	s.TwoWay = someSent && someReceived
	return s
}

func (b *Builder) byMarks(total int64) Sides {
	if float64(b.sum(func(f *Flow) bool { return f.Way != Unmarked })) < nearlyAll*float64(total) {
		return Sides{}
	}
	return b.split(func(f *Flow) bool { return f.Way == Sent })
}

// byNetwork goes by an IP address or a name. What the host sends without it, such as ARP
// or another version of IP, is known by its MAC address.
func (b *Builder) byNetwork(t *Table, sample []*Flow, of header) Sides {
	host, tied := hostOf(sample, networkEnds, func(v Value) int {
		if v.IP().IsPrivate() {
			return 0
		}
		return 1
	})
	if host.Kind == Unknown {
		return Sides{}
	}
	var mac [6]byte
	if at := slices.IndexFunc(sample, func(f *Flow) bool { return f.Src == host }); at >= 0 {
		mac = sample[at].SrcMAC
	}
	ownMAC := mac != [6]byte{} && !slices.ContainsFunc(sample, func(f *Flow) bool { return f.Dst == host && f.SrcMAC == mac })
	s := b.split(func(f *Flow) bool {
		f = of(f)
		return f.Src == host || ownMAC && f.SrcMAC == mac && f.Dst != host
	})
	s.Host, s.Tied = t.Name(host), tied
	return s
}

// byLink goes by a MAC address. Of a host and its router, the host has fewer senders behind it.
func (b *Builder) byLink(t *Table, sample []*Flow, of header) Sides {
	host, tied := hostOf(sample, linkEnds, func(v Value) int {
		behind := map[Value]bool{}
		for _, f := range sample {
			if OfMAC(f.SrcMAC) == v {
				behind[f.Src] = true
			}
		}
		return len(behind)
	})
	if host.Kind == Unknown {
		return Sides{}
	}
	s := b.split(func(f *Flow) bool { return of(f).SrcMAC == [6]byte(host.Bytes[:]) })
	s.Host, s.Tied = t.Name(host), tied
	return s
}

// hostOf finds the address that is on nearly every packet, leaving aside other hosts' broadcasts.
// Of two that are as common it takes the less remote, and then the one that spoke first.
func hostOf(sample []*Flow, layer ends, remoteness func(Value) int) (host Value, tied bool) {
	var order []Value
	seen, unicast, paired := map[Value]int{}, 0, false
	for _, f := range sample {
		src, dst := layer(f)
		if f.Dst.isGroup() || f.isSubnetBroadcast() {
			continue
		}
		unicast++
		paired = paired || src.Kind != Unknown && dst.Kind != Unknown
		for _, v := range [...]Value{src, dst} {
			if v.Kind != Unknown && src != dst {
				seen[v]++
				if seen[v] == 1 {
					order = append(order, v)
				}
			}
		}
	}
	order = slices.DeleteFunc(order, func(v Value) bool { return float64(seen[v]) < nearlyAll*float64(unicast) })
	if len(order) == 0 || !paired {
		return Value{}, false
	}
	slices.SortStableFunc(order, func(x, y Value) int { return cmp.Or(seen[y]-seen[x], remoteness(x)-remoteness(y)) })
	return order[0], len(order) > 1
}
