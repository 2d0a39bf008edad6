package senders

import (
	"cmp"
	"slices"
)

// longestHold bounds the time that a packet spent in shapers.
func (f *finder) longestHold() (longest float64) {
	for _, paced := range f.served.Paced {
		longest += paced.Longest * 1e9
	}
	return longest
}

// findHolds compares the packets' times with those in the source. A packet of no pair is known there only by its number.
func (f *finder) findHolds(links []link) {
	longest := f.longestHold()
	if longest == 0 {
		return
	}
	f.holds = make([]float64, len(f.packets))
	paired := make([]bool, len(f.packets))
	for i := range f.events {
		if e := &f.events[i]; e.packet >= 0 {
			f.holds[e.packet], paired[e.packet] = f.packets[e.packet].at-e.at, true
		}
	}
	others := map[int64]int{}
	for i := range f.packets {
		if !paired[i] {
			others[links[i+1].number] = i
		}
	}
	first, last := f.packets[0].at-longest-1, f.packets[len(f.packets)-1].at+1
	for some := range f.source.Reader().Arrivals(f.source.Search(f.served.First+int64(first)), f.source.Search(f.served.First+int64(last))) {
		for _, a := range some {
			if i, ok := others[a.Number]; ok {
				// Each file has its own numbers, so a packet at an impossible time is another one.
				if hold := f.packets[i].at - float64(a.At-f.served.First); hold >= 0 && hold <= longest+float64(len(f.served.Paced)) {
					f.holds[i] = hold
				}
			}
		}
	}
}

// capturedAt is a packet's time before any shaper.
func (f *finder) capturedAt(packet int32) float64 {
	if f.holds == nil {
		return f.packets[packet].at
	}
	return f.packets[packet].at - f.holds[packet]
}

// asCaptured gives the packets their times and order in the capture. Places are where they are now; nil if none has moved.
func (f *finder) asCaptured() (packets []packet, places []int) {
	if f.holds == nil {
		return f.packets, nil
	}
	for i := range f.packets {
		places = append(places, i)
	}
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(f.capturedAt(int32(a)), f.capturedAt(int32(b))) })
	packets = make([]packet, len(places))
	for i, place := range places {
		packets[i] = f.packets[place]
		packets[i].at = f.capturedAt(int32(place))
	}
	return packets, places
}

// holdBack notes each transfer's captured time, and moves its segments to when they leave the shapers.
// Once one is held, no link can have the rest any sooner.
func (f *finder) holdBack() {
	for i := range f.transfers {
		t := &f.transfers[i]
		t.captured, t.end = t.end-t.start, f.packets[t.last].at
		held := false
		for k := t.from; k < t.to && f.holds != nil; k++ {
			s := &f.segments[k]
			held = held || f.holds[s.packet] > 0
			if held {
				s.at, s.lead, s.gain = f.packets[s.packet].at, 0, 0
			}
		}
	}
}
