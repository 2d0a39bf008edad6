package data

import (
	"mfq/analysis"
	"mfq/internal/station"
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
	Noun        string         `json:"noun"`
	Count       int            `json:"count"`
	Bucket      number         `json:"bucket"`
	Wait        waitJSON       `json:"wait"`
	Late        []number       `json:"late"`
	Dropped     []number       `json:"dropped"`
	DroppedWork []number       `json:"dropped_work"`
	Abandoned   number         `json:"abandoned"`
	Waited      number         `json:"waited"`
	InSystem    number         `json:"in_system"`
	Response    waitJSON       `json:"response"`
	Classes     []classJSON    `json:"classes"`
	Senders     *sendersJSON   `json:"senders"`
	Transfers   *transfersJSON `json:"transfers"`
}

type classJSON struct {
	Pattern   string   `json:"pattern"`
	Count     int      `json:"count"`
	Wait      waitJSON `json:"wait"`
	Response  waitJSON `json:"response"`
	Late      []number `json:"late"`
	Dropped   []number `json:"dropped"`
	Abandoned number   `json:"abandoned"`
}

type sendersJSON struct {
	Count   int             `json:"count"`
	Refused int             `json:"refused"`
	Dropped int             `json:"dropped"`
	Deepest []bucketJSON    `json:"deepest"`
	Bursts  []allowanceJSON `json:"bursts"`
}

type allowanceJSON struct {
	Burst        number `json:"burst"`
	Refused      int    `json:"refused"`
	Dropped      int    `json:"dropped"`
	OnlyOutliers bool   `json:"only_outliers"`
}

type bucketJSON struct {
	Sender  string `json:"sender"`
	Count   int    `json:"count"`
	Bucket  number `json:"bucket"`
	Dropped int    `json:"dropped"`
}

func newWaitJSON(w station.Waits) waitJSON {
	return waitJSON{number(w.Mean), number(w.Median), number(w.P99), number(w.P999), number(w.Longest)}
}

// newSendersJSON is nil unless each sender has a queue of its own.
func newSendersJSON(r *analysis.Result) *sendersJSON {
	if r.Senders == nil {
		return nil
	}
	d := &sendersJSON{r.Senders.Count, r.Senders.Refused, r.Senders.Dropped, []bucketJSON{}, []allowanceJSON{}}
	for _, a := range r.Senders.Allowances {
		d.Bursts = append(d.Bursts, allowanceJSON{number(a.Burst), a.Refused, a.Dropped, a.Parts})
	}
	for i, sender := range r.Senders.Deepest {
		d.Deepest = append(d.Deepest, bucketJSON{r.SenderNames[i], sender.Arrivals, number(sender.Depth), sender.Dropped})
	}
	return d
}

// ofWork are figures from slots at each of the result's buffers, which say nothing of a counted one.
func ofWork(r *analysis.Result, values []float64) []number {
	numbers := plot.Numbers(values)
	for k := range numbers {
		if r.Places[k] >= 0 {
			numbers[k] = null
		}
	}
	return numbers
}

// newArrivalsJSON is nil with slots only.
func newArrivalsJSON(r *analysis.Result, src *analysis.Source) *arrivalsJSON {
	a := src.Arrivals.Value
	if !src.Arrivals.OK() {
		return nil
	}
	d := &arrivalsJSON{Noun: src.Noun, Count: a.Count, Bucket: number(a.Bucket),
		Wait: newWaitJSON(a.Wait), Response: newWaitJSON(a.Response), Abandoned: number(a.Share(a.Abandoned)), Waited: number(a.Waited), InSystem: number(a.InSystem),
		Classes: []classJSON{}, Senders: newSendersJSON(r), Transfers: newTransfersJSON(r)}
	for i, c := range a.Classes {
		class := classJSON{Pattern: r.Station.Classes[i], Count: c.Count, Wait: newWaitJSON(c.Wait), Response: newWaitJSON(c.Response), Abandoned: number(c.Share(c.Abandoned))}
		for _, o := range c.Table {
			class.Late, class.Dropped = append(class.Late, number(c.Share(o.Late))), append(class.Dropped, number(o.Lost))
		}
		d.Classes = append(d.Classes, class)
	}
	for _, o := range a.Table {
		d.Late, d.Dropped = append(d.Late, number(a.Share(o.Late))), append(d.Dropped, number(o.Lost))
		d.DroppedWork = append(d.DroppedWork, number(o.DroppedWork/a.Work))
	}
	return d
}

func (s *sourceJSON) addArrivals(r *analysis.Result, src *analysis.Source) {
	s.Arrivals, s.Peaks, s.QueueMean, s.Rate95 = newArrivalsJSON(r, src), []peakJSON{}, null, null
	if src.Queue.OK() && r.Station.NoBacklog == nil {
		q := src.Queue.Value
		s.QueueMean, s.LateWork = number(q.Mean), ofWork(r, q.LateWork)
	}
	if src.Peaks.OK() {
		p := src.Peaks.Value
		for i, window := range p.Windows {
			s.Peaks = append(s.Peaks, peakJSON{number(window), number(p.Work[i]), src.Resolution.Resolves(window, p.Work[i])})
		}
		s.Rate95 = known(p.Rate95)
	}
}

// givenBuffers are the result's, each as work or as places.
func givenBuffers(r *analysis.Result) []number {
	buffers := plot.Numbers(r.Buffers)
	for k, places := range r.Places {
		if places >= 0 {
			buffers[k] = number(places)
		}
	}
	return buffers
}
