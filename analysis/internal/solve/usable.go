package solve

import (
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/sizing"
	"mfq/internal/notation"
	"mfq/internal/station"
)

// madeUsable turns the least value that meets a target into one that can be acted on as it is printed.
func madeUsable(j *stage.Job, t *traffic.Source, target sizing.Target, a sizing.Answer) (sizing.Answer, error) {
	if a.Method == study.Replay {
		a.Method = j.Queue.Method()
	}
	if a.Settle > 0 {
		length := t.Units().Time(a.Settle * float64(len(t.Series.Values)))
		a.AtLeast += "; a trace of " + length + " would settle it"
	}
	if largest := t.LargestPacket(); target.Service > 0 && j.Queue.IsPlain() && !target.Counted {
		a.Buffer, a.Low, a.High = max(a.Buffer, largest), max(a.Low, largest), max(a.High, largest)
	}
	isWhole := j.Queue.Each > 0 && target.Service == 0 || target.Counted && target.Service > 0
	if (target.Loss || !j.Queue.IsPlain()) && !isWhole && target.PerArrival && t.Packets != nil && (a.Method == study.Replay || a.Method == study.TCP) {
		return metAsPrinted(j, t, target, a)
	}
	return a, nil
}

// metAsPrinted raises an answer until its rounded figure meets the target. A little more room can
// drop more arrivals, by letting in a large one that shuts out several small ones. A little more rate can change their order.
func metAsPrinted(j *stage.Job, t *traffic.Source, target sizing.Target, a sizing.Answer) (sizing.Answer, error) {
	s, err := t.Station(j, true)
	if err != nil {
		return a, err
	}
	trials := station.NewTrials(s, station.Question{Loss: target.Loss, Counted: target.Counted})
	factor, _ := t.Units().RateScale()
	for nudge := 1.0; j.Ctx.Err() == nil; nudge = 1.0001 {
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
	return a, j.Ctx.Err()
}
