package senders

import (
	"slices"
	"sort"
)

// findLink finds the rate of the captured link, and how long that had been busy at each packet.
func (f *finder) findLink() {
	f.busy = make([]float32, len(f.packets))
	trains := f.trainRate()
	stated := f.served.LinkRate / 8 * f.source.WorkPerByte * f.growth()
	f.CapturedRate = trains
	// Trains that are little over the mean rate may be a sender's own pace.
	if stated > 0 && (trains > stated || trains < 1.5*f.meanRate()) {
		f.CapturedRate = stated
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

// trainRate is the highest rate that many runs of large packets share; 0 if there is none.
func (f *finder) trainRate() float64 {
	const length, mostTrains, width = 8, 4096, 1.06
	var rates []float64
	large := f.served.Work / float64(max(1, f.served.Len())) / 2
	for from := 0; from < len(f.packets); from += max(length, len(f.packets)/mostTrains) {
		var start, work float64
		count := 0
		for _, p := range f.packets[from:min(from+4*length, len(f.packets))] {
			if p.size < large {
				continue
			}
			count++
			if count == 1 {
				start = p.at
				continue
			}
			work += p.size
			if count > length && p.at-start > 10*float64(f.served.Tick) {
				rates = append(rates, work/(p.at-start)*1e9)
				break
			}
		}
	}
	slices.Sort(rates)
	// The fullest band among the faster half must hold a fifth of the trains.
	best, most := 0.0, max(8, len(rates)/5)
	for i := len(rates) / 2; i < len(rates); i++ {
		low := sort.SearchFloat64s(rates, rates[i]/width)
		if i-low >= most && len(rates)-i <= len(rates)/4 {
			best, most = rates[(low+i)/2], i-low
		}
	}
	return best
}
