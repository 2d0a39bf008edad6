package senders

import (
	"cmp"
	"slices"
	"sort"
)

// findLink finds the rate of the captured link, and how long that had been busy at each packet.
func (f *finder) findLink() {
	packets, places := f.asCaptured()
	f.busy = make([]float32, len(f.packets))
	f.CapturedRate = f.served.LinkRate / 8 * f.source.WorkPerByte * f.growth()
	// A slower link may lie before the stated one.
	if trains := f.trainRate(packets); trains > 0 && (f.CapturedRate == 0 || trains < 0.9*f.CapturedRate) {
		f.CapturedRate = trains
	}
	if f.CapturedRate == 0 {
		return
	}
	// Timestamps jitter, so a packet may come one packet's time late and still be in the train.
	perWork, start, free := 1e9/f.CapturedRate, 0.0, 0.0
	for i, p := range packets {
		if i == 0 || p.at > free+2*p.size*perWork {
			start, free = p.at, p.at
		}
		free = max(free+p.size*perWork, p.at)
		free = min(free, p.at+4*f.served.Largest*perWork)
		if places != nil {
			i = places[i]
		}
		f.busy[i] = float32(p.at - start)
	}
}

func (f *finder) meanRate() float64 {
	return f.served.Work / float64(max(1, f.served.Last-f.served.First)) * 1e9
}

// growth is the size of the served packets over their size as read.
func (f *finder) growth() float64 {
	var served, read float64
	for i := range f.events {
		if e := &f.events[i]; e.packet >= 0 && e.bytes > 0 {
			served += f.packets[e.packet].size
			read += float64(e.bytes) * f.source.WorkPerByte
		}
	}
	if read == 0 {
		return 1
	}
	return served / read
}

// A train is about eight full packets that are evenly spaced.
type train struct {
	rate  float64
	mixed bool // it has several flows
}

// trainAt reads the train that starts with some packets, if there is one. It passes over ACKs.
func (f *finder) trainAt(packets []packet) (t train, ok bool) {
	const length = 8
	large := f.served.Work / float64(f.served.Len()) / 2
	var first, previous packet
	var work, longest float64
	gaps := -1.0
	for _, p := range packets[:min(4*length, len(packets))] {
		if p.size < large {
			continue
		}
		gaps++
		if gaps == 0 {
			first, previous = p, p
			continue
		}
		work += p.size
		longest, previous = max(longest, p.at-previous.at), p
		t.mixed = t.mixed || p.tag != first.tag
		merged := gaps >= 2 && f.source.WorkPerByte > 0 && work > length*fullPacket*f.source.WorkPerByte
		if span, tick := p.at-first.at, float64(f.served.Tick); (gaps >= length || merged) && span > 10*tick {
			t.rate = work / span * 1e9
			return t, longest <= 1.8*span/gaps+tick
		}
	}
	return t, false
}

// trainRate is the rate of the fullest band of trains that few far exceed; 0 if there is none.
func (f *finder) trainRate(packets []packet) float64 {
	const mostTrains, width, enough = 4096, 1.06, 8
	var trains []train
	for from := 0; from < len(packets); from += max(3, len(packets)/mostTrains) {
		if t, ok := f.trainAt(packets[from:]); ok {
			trains = append(trains, t)
		}
	}
	slices.SortFunc(trains, func(a, b train) int { return cmp.Compare(a.rate, b.rate) })
	below := func(rate float64) int {
		return sort.Search(len(trains), func(i int) bool { return trains[i].rate >= rate })
	}
	var band []train
	for i, top := range trains {
		some, faster := trains[below(top.rate/width):i+1], len(trains)-below(1.3*top.rate)
		if len(some) > max(len(band), enough, len(trains)/20) && 10*faster <= len(some) {
			band = some
		}
	}
	if band == nil {
		return 0
	}
	// A rate little over the mean may be the senders' own pace, unless it is the same for one flow as for several.
	rate, mixed := band[len(band)/2].rate, 0
	for _, t := range band {
		if t.mixed {
			mixed++
		}
	}
	if rate < 1.5*f.meanRate() && min(mixed, len(band)-mixed) < enough {
		return 0
	}
	return rate
}
