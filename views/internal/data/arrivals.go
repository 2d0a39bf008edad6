package data

import (
	"mfq/analysis"
	"mfq/views/plot"
)

type peakJSON struct {
	Window   number `json:"window_seconds"`
	Work     number `json:"work"`
	Resolved bool   `json:"resolved"`
}

type waitJSON struct {
	Mean number `json:"mean"`
	P50  number `json:"p50"`
	P99  number `json:"p99"`
	P999 number `json:"p999"`
	Max  number `json:"max"`
}

type arrivalsJSON struct {
	Noun        string   `json:"noun"`
	Count       int      `json:"count"`
	Bucket      number   `json:"bucket"`
	Wait        waitJSON `json:"wait"`
	Late        []number `json:"late"`
	Dropped     []number `json:"dropped"`
	DroppedWork []number `json:"dropped_work"`
}

// newArrivalsJSON is nil with slots only.
func newArrivalsJSON(src *analysis.Source) *arrivalsJSON {
	a := src.Arrivals.Value
	if !src.Arrivals.OK() {
		return nil
	}
	d := &arrivalsJSON{Noun: src.Noun, Count: a.Count, Bucket: number(a.Bucket),
		Wait: waitJSON{number(a.Wait.Mean), number(a.Wait.Median), number(a.Wait.P99), number(a.Wait.P999), number(a.Wait.Longest)}}
	for _, o := range a.Table {
		d.Late, d.Dropped = append(d.Late, number(a.Share(o.Late))), append(d.Dropped, number(a.Share(o.Dropped)))
		d.DroppedWork = append(d.DroppedWork, number(o.DroppedWork/a.Work))
	}
	return d
}

func (s *sourceJSON) addArrivals(src *analysis.Source) {
	s.Arrivals, s.Peaks, s.QueueMean, s.Rate95 = newArrivalsJSON(src), []peakJSON{}, null, null
	if src.Queue.OK() {
		q := src.Queue.Value
		s.QueueMean, s.LateWork = number(q.Mean), plot.Numbers(q.LateWork)
	}
	if src.Peaks.OK() {
		p := src.Peaks.Value
		for i, window := range p.Windows {
			s.Peaks = append(s.Peaks, peakJSON{number(window), number(p.Work[i]), src.Resolution.Resolves(window, p.Work[i])})
		}
		s.Rate95 = known(p.Rate95)
	}
}
