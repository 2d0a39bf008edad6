package engine

import (
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/analysis/sizing"
	"mfq/internal/notation"
	"mfq/internal/station"
)

func (t *traffic) units() units.Units { return units.Units{Work: t.series.Unit, Slot: t.series.Slot} }

// madeUsable turns the least value that meets a target into one that can be acted on as it is printed.
func (t *traffic) madeUsable(j *job, target sizing.Target, a sizing.Answer) (sizing.Answer, error) {
	if j.queue.reacts {
		a.Method = study.TCP
	}
	if a.Settle > 0 {
		length := t.units().Time(a.Settle * float64(len(t.series.Values)))
		a.AtLeast += "; a trace of " + length + " would settle it"
	}
	if largest := t.largestPacket(); target.Service > 0 && j.queue == (queueKey{}) && !target.Counted {
		a.Buffer, a.Low, a.High = max(a.Buffer, largest), max(a.Low, largest), max(a.High, largest)
	}
	isWhole := j.queue.each > 0 && target.Service == 0 || target.Counted && target.Service > 0
	if (target.Loss || j.queue != queueKey{}) && !isWhole && target.PerArrival && t.packets != nil && (a.Method == study.Replay || a.Method == study.TCP) {
		return t.metAsPrinted(j, target, a)
	}
	return a, nil
}

// metAsPrinted raises an answer until its rounded figure meets the target. A little more room can
// drop more arrivals, by letting in a large one that shuts out several small ones. A little more rate can change their order.
func (t *traffic) metAsPrinted(j *job, target sizing.Target, a sizing.Answer) (sizing.Answer, error) {
	s, err := t.getStation(j, true)
	if err != nil {
		return a, err
	}
	trials := station.NewTrials(s, station.Question{Loss: target.Loss, Counted: target.Counted})
	factor, _ := t.units().RateScale()
	for nudge := 1.0; j.ctx.Err() == nil; nudge = 1.0001 {
		printed := a
		if target.Service > 0 {
			printed.Buffer = notation.Up(a.Buffer * nudge)
		} else {
			printed.Service = notation.Up(a.Service*nudge*factor) / factor
			printed.Buffer = target.Buffer + target.Delay*printed.Service
		}
		met := trials.Share(printed.Service, printed.Buffer) <= target.Prob
		if met && nudge == 1 {
			return a, nil
		}
		a = printed
		if met {
			break
		}
	}
	if target.Service > 0 {
		a.High = max(a.High, a.Buffer)
	} else {
		a.High = max(a.High, a.Service)
	}
	return a, j.ctx.Err()
}
