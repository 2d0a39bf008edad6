package engine

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/analysis/sizing"
	"mfq/internal/arrivals"
	"mfq/internal/notation"
	"mfq/internal/quantity"
	"mfq/internal/station"
	"mfq/model"
	"mfq/sample"
)

// unitsOf gives the trace's units, or for a model alone what the flags say.
func unitsOf(s study.Scenario, trace *sample.Series) units.Units {
	if trace != nil {
		u := units.Units{Work: trace.Unit, Slot: trace.Slot}
		if trace.Arrivals != nil && trace.Unit == "events" && trace.Noun == "events" { // its rows are counted
			u.Noun = trace.Arrivals.Noun
		}
		return u
	}
	return units.Units{Work: sample.Printable(cmp.Or(s.Input.Unit, "units")), Slot: s.Input.Slot}
}

// checkBareRate doubts a rate such as 20/s for a log in bytes, unless it is enough to carry them.
func checkBareRate(r *study.Result, t *traffic) error {
	rate := r.Scenario.Rate
	if t.packets == nil || t.renewal != nil || r.Units.WorkSymbol() == "" || !quantity.LacksUnit(rate) {
		return nil
	}
	const absurdLoad = 10
	noun := t.packets.read.Noun
	if r.Load < 1 || noun != "requests" && r.Load < absurdLoad {
		return nil
	}
	if noun != "packets" {
		noun = "requests"
	}
	return fmt.Errorf("rate %s: is that %s or %s? Pass --unit %[2]s to count them, or give the rate a unit, as in %[4]s",
		rate, noun, r.Units.Work, strings.Replace(rate.String(), "/", r.Units.WorkSymbol()+"/", 1))
}

// setQueue settles the service rate and the target.
func setQueue(j *job, r *study.Result, all sources) error {
	sc, mean := r.Scenario, all.subject.expected
	r.Load = cmp.Or(sc.Load, study.DefaultLoad)
	r.Service = max(0, mean/r.Load)
	if err := sc.Check(r.Units); err != nil {
		return err
	}
	if sc.Rate.IsSet() {
		r.Service, _ = units.PerSlot(sc.Rate, r.Units)
		r.Load = mean / r.Service
		if err := checkBareRate(r, all.sized); err != nil {
			return err
		}
	}
	if err := setStation(j, r, all.sized); err != nil {
		return err
	}
	r.Target = study.Target{Buffer: units.DefaultBuffer(r.Units), Prob: study.TargetProb(sc), Loss: sc.Loss > 0, Slowdown: study.TargetSlowdown(sc)}
	if p := all.sized.packets; p != nil {
		r.Target.Noun, r.Target.Largest = p.read.Noun, all.sized.largestPacket()
		r.Target.MeanSize = p.read.Work / float64(p.read.Len()) * p.whatIf.Grow
		if renewal := all.sized.renewal; renewal != nil {
			r.Target.MeanSize = renewal.Size
		}
		suited, reason := suitedDelay(p.read)
		if len(sc.Buffers) == 0 && !all.sized.simulated && (j.Wants.Verdict || r.Station.ByArrival) && sc.Per != study.PerSlot {
			r.Target.Buffer, r.Target.Reason = suited, reason
		}
	}
	if r.Station.Reacts {
		r.Target.Buffer, r.Target.Reason = linkBuffer(), "a usual buffer for a link"
	}
	r.Target.ChoseDirection = sc.Direction != j.requested.Scenario.Direction
	r.Target.PerArrival = sc.Per == study.PerArrival || sc.Per == "" && r.Target.Noun != ""
	if len(sc.Buffers) > 0 {
		r.Target.Buffer, r.Target.Reason = sc.Buffers[0], ""
	}
	r.Target.Work = study.Work(r, r.Target.Buffer)
	r.Target.Delay = station.Delay(r.Target.Work, r.Service)
	r.Target.Counted = units.IsCounted(r.Target.Buffer, r.Units)
	r.Target.IsDelay = units.IsDelay(r.Target.Buffer, r.Units)
	return nil
}

// suitedDelay is the target for single arrivals where none is given. Unlike the default for slots, it does not follow --slot.
func suitedDelay(trace *arrivals.Trace) (delay units.Buffer, reason string) {
	const ticks = 5
	wait, reason := 100*time.Millisecond, "a wait that users start to notice"
	if trace.Noun == "packets" {
		wait, reason = 20*time.Millisecond, "about what a voice call can spare"
	}
	if wait < ticks*trace.Tick {
		wait, reason = ticks*trace.Tick, "five ticks of the trace's clock"
	}
	delay, _ = units.ParseBuffer(notation.Flag(wait))
	return delay, reason
}

// addCoarse describes totals that are too coarse for a delay to be the question, unless one was asked about.
func addCoarse(j *job, r *study.Result, all sources) {
	sc, t := j.Scenario, all.sized
	if t.simulated || t.series.Step < time.Second || len(sc.Buffers) > 0 || sc.Prob > 0 || sc.Loss > 0 || sc.Method != "" || t.expected <= 0 {
		return
	}
	r.Coarse = t.coarse.get(j, study.Glance, once{}, func() (*study.CoarseTotals, error) {
		return measure.CoarseTotals(t.series), nil
	}).Value
}

// setTableBuffers takes the user's, or else round sizes that span the replay's tail.
func setTableBuffers(j *job, r *study.Result, subject *traffic) {
	for _, b := range r.Scenario.Buffers {
		places := -1.0
		if buffer := study.StationBuffer(r, b); buffer.Counted {
			places = buffer.Size
		}
		r.Buffers, r.Places = append(r.Buffers, study.Work(r, b)), append(r.Places, places)
	}
	if r.Buffers == nil && r.Station.Reacts {
		r.Buffers, r.Places = []float64{r.Target.Work}, []float64{-1}
	}
	if r.Buffers != nil {
		return
	}
	var longest float64
	if r.Station.NoWait != nil {
		if outcome := subject.getOutcome(j, r.Service); outcome.OK() {
			longest = outcome.Value.Levels(0)[0]
		}
	} else if replayed := subject.getReplays(j, r.Service); replayed.OK() {
		longest = replayed.Value.longest()
	} else {
		return
	}
	top := math.Ceil(math.Log10(max(longest, subject.expected)) * 2)
	for half := top - 5; half <= top; half++ {
		r.Buffers, r.Places = append(r.Buffers, model.Round(math.Pow(10, half/2), 1)), append(r.Places, -1)
	}
}

func capacityTarget(r *study.Result) sizing.Target {
	work, delay, _ := units.Resolve(r.Target.Buffer, r.Units)
	return sizing.Target{Prob: r.Target.Prob, Loss: r.Target.Loss, PerArrival: r.Target.PerArrival, Buffer: work, Delay: delay, Counted: r.Target.Counted}
}

func bufferTarget(r *study.Result) sizing.Target {
	return sizing.Target{Prob: r.Target.Prob, Loss: r.Target.Loss, PerArrival: r.Target.PerArrival, Service: r.Service, Counted: r.Target.Counted}
}
