package senders

import (
	"slices"
	"sort"
)

// findLink finds the rate of the captured link, and how long that had been busy at each packet.
func (f *finder) findLink() {
	f.busy = make([]float32, len(f.packets))
	f.CapturedRate = f.served.LinkRate / 8 * f.source.WorkPerByte * f.growth()
	// A slower link may lie before the stated one. But trains that are little over the mean rate may be a sender's own pace.
	if trains := f.trainRate(); trains > 1.5*f.meanRate() && (f.CapturedRate == 0 || trains < 0.9*f.CapturedRate) {
		f.CapturedRate = trains
	}
	if f.CapturedRate == 0 {
		return
	}
	// Timestamps jitter, so a packet may come one packet's time late and still be in the train.
	perWork, start, free := 1e9/f.CapturedRate, 0.0, 0.0
	for i, p := range f.packets {
		if i == 0 || p.at > free+2*p.size*perWork {
			start, free = p.at, p.at
		}
		free = max(free+p.size*perWork, p.at)
		free = min(free, p.at+4*f.served.Largest*perWork)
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

// train gives the rate of about eight full packets from one on, if they are evenly spaced. It passes over ACKs.
func (f *finder) train(packets []packet) (rate float64, ok bool) {
	const length = 8
	large := f.served.Work / float64(f.served.Len()) / 2
	var start, previous, work, longest float64
	gaps := -1.0
	for _, p := range packets[:min(4*length, len(packets))] {
		if p.size < large {
			continue
		}
		gaps++
		if gaps == 0 {
			start, previous = p.at, p.at
			continue
		}
		work += p.size
		longest, previous = max(longest, p.at-previous), p.at
		merged := gaps >= 2 && f.source.WorkPerByte > 0 && work > length*fullPacket*f.source.WorkPerByte
		if span, tick := p.at-start, float64(f.served.Tick); (gaps >= length || merged) && span > 10*tick {
			return work / span * 1e9, longest <= 1.8*span/gaps+tick
		}
	}
	return 0, false
}

// trainRate is the rate that the fastest trains share; 0 if there is none.
func (f *finder) trainRate() float64 {
	const mostTrains, width = 4096, 1.06
	var rates []float64
	for from := 0; from < len(f.packets); from += max(3, len(f.packets)/mostTrains) {
		if rate, ok := f.train(f.packets[from:]); ok {
			rates = append(rates, rate)
		}
	}
	slices.Sort(rates)
	// A link's rate is the fullest band that few trains far exceed.
	best, most := 0.0, max(8, len(rates)/20)
	for i, top := range rates {
		low, faster := sort.SearchFloat64s(rates, top/width), len(rates)-sort.SearchFloat64s(rates, 1.3*top)
		if i-low >= most && 10*faster <= i-low {
			best, most = rates[(low+i)/2], i-low
		}
	}
	return best
}
