package knobs

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"mfq/analysis/internal/study"
	"mfq/internal/calendar"
	"mfq/internal/notation"
	"mfq/model"
	"mfq/sample"
)

// nextSlot is the slot some steps along the round lengths. For totals over a step it
// keeps to whole multiples, since anything else would make false bursts.
func nextSlot(slot, step time.Duration, steps int) time.Duration {
	var rungs []time.Duration
	for decade := time.Microsecond; decade < time.Second; decade *= 10 {
		rungs = append(rungs, decade, 2*decade, 4*decade)
	}
	for _, seconds := range []time.Duration{1, 2, 4, 10, 20, 60, 120, 300, 600, 1200, 3600, 7200, 21600, 86400} {
		rungs = append(rungs, seconds*time.Second)
	}
	if step > 0 {
		rungs = slices.DeleteFunc(rungs, func(rung time.Duration) bool { return rung%step != 0 })
		for multiple := step; multiple <= 2*step || len(rungs) < 10 && multiple < 1<<50; multiple *= 2 {
			rungs = append(rungs, multiple)
		}
	}
	rungs = slices.Compact(slices.Sorted(slices.Values(append(rungs, slot))))
	return rungs[max(0, min(len(rungs)-1, slices.Index(rungs, slot)+steps))]
}

func slotKnob(s study.Scenario, r *study.Result) Knob {
	series, now := r.Subject().Series, cmp.Or(s.Input.Slot, r.Units.Slot)
	k := Knob{Name: "slot", Label: "slot", Text: "none", Position: -1, Enter: entering(s, "slot"),
		Meaning: "this traffic has no clock; Enter takes the length of one slot, such as 4ms",
		Turn:    func(int) study.Scenario { return s }}
	if now > 0 {
		k.Text = notation.Seconds(now.Seconds())
	}
	if now > 0 && !series.Unclocked && r.Trace != nil {
		k.Meaning = "the time over which work is summed; a long slot hides short queues"
		k.Turn = func(steps int) study.Scenario {
			if next := nextSlot(now, series.Step, max(-3, min(3, steps))); next != now {
				return study.With(s, "slot", notation.Flag(next))
			}
			return s
		}
	}
	return k
}

func analysisKnobs(s study.Scenario, r *study.Result) []Knob {
	subject := r.Subject()
	moments := "raw"
	if subject.Centred {
		moments = "centred"
	}
	knobs := []Knob{slotKnob(s, r), choiceKnob(s, "moments", "moments", cmp.Or(s.Moments, moments),
		"raw moments suit cascades; centred ones, taken about the mean, suit Gaussian traffic", []string{"raw", "centred"})}
	knobs = append(knobs, fitRangeKnobs(s, r)...)
	if s.Cycle != (calendar.Choice{}) || r.Trace != nil && calendar.Candidates(len(subject.Series.Values), subject.Series.Slot) != nil {
		knobs = append(knobs, cycleKnob(s, subject.Series))
	}
	if r.Trace == nil {
		slots := cmp.Or(s.Slots, len(subject.Series.Values))
		knobs = append(knobs, Knob{Name: "slots", Label: "slots", Text: notation.Count(int64(slots)), Position: -1, Enter: entering(s, "slots"),
			Meaning: "length of a run; each doubling gives a cascade one more level",
			Turn: func(steps int) study.Scenario {
				return study.With(s, "slots", strconv.Itoa(1<<max(1, min(22, model.LevelsFor(slots)+steps))))
			}})
	}
	return append(knobs, Knob{Name: "seed", Label: "seed", Text: strconv.FormatUint(s.RandomSeed(), 10), Position: -1, Enter: entering(s, "seed"),
		Meaning: "another seed gives another draw of the same model",
		Turn:    func(steps int) study.Scenario { return study.With(s, "seed", strconv.Itoa(int(s.RandomSeed())+steps)) }})
}

// cycleKnob offers the periods that the series is long enough for, and one that was typed.
func cycleKnob(s study.Scenario, series *sample.Series) Knob {
	choices, now := []string{"auto", "none"}, s.Cycle.String()
	for _, period := range calendar.Candidates(len(series.Values), series.Slot) {
		choices = append(choices, calendar.Choice{Period: period}.String())
	}
	if !slices.Contains(choices, now) {
		choices = append(choices, now)
	}
	return choiceKnob(s, "cycle", "cycle", now, "the cycle to take out before H is estimated; the queue still sees it. Enter takes a period", choices)
}

func fitRangeKnobs(s study.Scenario, r *study.Result) []Knob {
	lo, hi := s.ScaleLo, s.ScaleHi
	f := r.Subject().Scaling()
	if hi == 0 {
		lo, hi = max(1, f.Value.Lo), max(2, f.Value.Hi)
	}
	top := max(2, 1<<model.LevelsFor(len(r.Subject().Series.Values)+1)/4)
	end := func(name, label string, at int, place func(int) (int, int)) Knob {
		set := func(slots int) string {
			lo, hi := place(slots)
			return fmt.Sprintf("%d:%d", lo, hi)
		}
		return Knob{Name: name, Label: label, Text: r.Units.Time(float64(at)), Position: -1,
			Meaning: "the time scales that τ₀(q) is fitted over and, once you set them, H and c2; type a number of slots",
			Turn: func(steps int) study.Scenario {
				return study.With(s, "scales", set(int(math.Ldexp(float64(at), steps))))
			},
			Enter: func(text string) (study.Scenario, error) {
				slots, err := strconv.Atoi(text)
				if err != nil {
					return entering(s, "scales")(text)
				}
				return entering(s, "scales")(set(slots))
			}}
	}
	return []Knob{
		end("fit-from", "fit from", lo, func(at int) (int, int) { return max(1, min(at, hi/2)), hi }),
		end("fit-to", "fit to", hi, func(at int) (int, int) { return lo, max(2*lo, min(at, top)) }),
	}
}
