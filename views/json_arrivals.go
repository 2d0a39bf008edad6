package views

import (
	"cmp"

	"mfq/analysis"
	"mfq/views/plot"
)

type peakJSON struct {
	Window number `json:"window_seconds"`
	Work   number `json:"work"`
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
	if q := src.Queue.Value; src.Queue.OK() {
		s.QueueMean, s.LateWork = number(q.Mean), plot.Numbers(q.LateWork)
	}
	if p := src.Peaks.Value; src.Peaks.OK() {
		for i, window := range p.Windows {
			s.Peaks = append(s.Peaks, peakJSON{number(window), number(p.Work[i])})
		}
		s.Rate95 = known(p.Rate95)
	}
}

func known(o analysis.Outcome[float64]) number {
	if !o.OK() {
		return null
	}
	return number(o.Value)
}

type linkJSON struct {
	Service number `json:"service_per_slot"`
	Load    number `json:"load"`
	Wait99  number `json:"wait_p99_slots"`
	Late    number `json:"late"`
	Buffer  number `json:"buffer"`
}

// needsJSON is the answer that --per names, and the others beside it.
type needsJSON struct {
	*answerJSON
	PerArrival *answerJSON            `json:"per_arrival"`
	Directions map[string]*answerJSON `json:"directions"`
	Links      []linkJSON             `json:"links"`
}

func newNeedsJSON(r *analysis.Result) *needsJSON {
	d := &needsJSON{newAnswerJSON(r, r.Need, per(r)), newAnswerJSON(r, r.Needs.PerArrival, "arrival"), map[string]*answerJSON{}, []linkJSON{}}
	for _, need := range r.Needs.Directions {
		a := newAnswerJSON(r, need.Outcome, "arrival")
		if d.Directions[need.Direction] = a; a != nil {
			a.Low, a.High = null, null
		}
	}
	for _, l := range r.Links.Value {
		d.Links = append(d.Links, linkJSON{number(l.Service), number(l.Load), number(l.Wait99), number(l.Late), known(l.Buffer)})
	}
	return d
}

func per(r *analysis.Result) string { return cmp.Or(r.Scenario.Per, "slot") }

// sizedBucket is the depth at the rate that the size command was given, if it was given one.
func sizedBucket(r *analysis.Result) number {
	if !r.SolvesBuffer() {
		return null
	}
	return known(analysis.Outcome[float64]{Value: r.Bucket.Value.Depth, Err: r.Bucket.Err})
}
