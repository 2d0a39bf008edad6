package lesson

import (
	"maps"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"mfq/analysis"
	"mfq/sample"
)

// A sheet is one student's copy of a step: the values that were drawn, and the traffic that the step reads.
type sheet struct {
	drawn map[string]string
	trace *sample.Series
	// run is the first run of the step's model.
	run []float64
}

// number is a drawn value without its unit.
func (s sheet) number(name string) float64 {
	v, _ := strconv.ParseFloat(strings.TrimRight(s.drawn[name], "MkBbitms/"), 64)
	return v
}

// A truth is an answer from outside mfq, in the units in which the key is held: slots, or the queue's own.
type truth struct {
	value func(s sheet) float64
	// within is how far the key may be from it. It is 0 for a rough check, which the step's own tolerance must pass.
	within float64
}

const exactly = 1e-6

var truths = map[string]truth{
	"queue/2": {func(s sheet) float64 { return 6 / s.number("mu") }, exactly},
	"queue/3": {func(s sheet) float64 { return s.number("lambda") / (s.number("mu") - s.number("lambda")) }, exactly},
	"queue/4": {func(s sheet) float64 { return 1 / (s.number("mu") - s.number("lambda")) }, exactly},
	"queue/5": {func(s sheet) float64 { return s.number("load") / s.number("mu") / (1 - s.number("load")) }, exactly},

	"load/1": {func(s sheet) float64 { return mm1Wait(s.number("load")) }, exactly},
	"load/2": {func(s sheet) float64 { return s.number("load") / (1 - s.number("load")) }, exactly},
	"load/3": {func(s sheet) float64 { return mm1kFull(s.number("load"), s.number("places")) }, exactly},

	"room/2": {func(s sheet) float64 { return mm1kFull(s.number("lambda")/12, s.number("K")) }, exactly},
	"room/3": {func(s sheet) float64 { return mm1kStay(s.number("lambda"), 12, s.number("K")) }, exactly},
	"room/4": {func(s sheet) float64 { return mm1kFull(s.number("rush")/12, s.number("K")) }, exactly},

	"population/2": {func(s sheet) float64 { return repairerIdle(s, 3) }, exactly},
	"population/3": {func(s sheet) float64 { return 3/(s.number("mu")*(1-repairerIdle(s, 3))) - 1/s.number("lambda") }, exactly},
	"population/4": {func(s sheet) float64 { return s.number("mu") * (1 - repairerIdle(s, s.number("N"))) }, exactly},

	"variability/1": {func(s sheet) float64 { return mm1Wait(s.number("load")) / 2 }, exactly},
	"variability/2": {func(s sheet) float64 { return mm1Wait(s.number("load")) * (1 + math.Pow(s.number("cs"), 2)) / 2 }, exactly},
	"variability/3": {func(s sheet) float64 { return gammaM1Wait(s.number("load"), 2) }, exactly},

	"servers/1": {func(s sheet) float64 { return 2 * math.Pow(s.number("load"), 2) / (1 + s.number("load")) }, exactly},
	"servers/2": {func(s sheet) float64 { return 2 * s.number("load") / (1 - math.Pow(s.number("load"), 2)) }, exactly},
	"servers/3": {func(s sheet) float64 { return erlangB(2, 2*s.number("load")) }, exactly},

	"priority/1": {func(s sheet) float64 { return math.Pow(s.number("load"), 2) / (1 - s.number("load")/4) }, exactly},
	"priority/2": {func(s sheet) float64 { return mm1Wait(s.number("load")) / (1 - s.number("load")/4) }, exactly},
	"priority/3": {func(s sheet) float64 { return s.number("load") / (1 - s.number("load")) }, exactly},

	"bursts/3": {func(s sheet) float64 {
		return shareAbove(s.trace.Values, meanOfAll(s.trace.Values)/s.number("load"), 20e3)
	}, 0.01},
	"bursty/1": {func(s sheet) float64 {
		return mm1Wait(s.number("load")) * float64(len(s.trace.Values)) / float64(len(packetsOf(s.trace)))
	}, 0.01},
	"bursty/2": {func(s sheet) float64 {
		return meanOfAll(packetWaits(s.trace, meanOfAll(s.trace.Values)/s.number("load")))
	}, 0.01},
	"poisson/2": {func(s sheet) float64 {
		service := meanOfAll(s.trace.Values) / 0.8
		return shareAbove(s.trace.Values, service, service*slotsIn(s.trace, 0.004))
	}, 0.01},
	"slots/1": {func(s sheet) float64 { return shareAbove(s.trace.Values, meanOfAll(s.trace.Values)/0.3, 10e3) }, 0.01},

	"memory/3":       {func(s sheet) float64 { return norros(0.85, 5, 10/s.number("load")-10, 300) }, exactly},
	"short-runs/2":   {func(s sheet) float64 { return fgnShareAbove(0.8, 5, 10/0.95-10, s.number("buffer")) }, 0.2},
	"cascade/2":      {func(s sheet) float64 { return cascadeShareAbove(meanOfAll(s.run), 0.5, 0.3, 10) }, 0.05},
	"burstiness/1":   {func(sheet) float64 { return -math.Log2(betaMoment(1, 2)) / 2 }, 0},
	"multifractal/2": {func(sheet) float64 { return cascadeBound(15, 20, 2, 1000) }, 0.01},
	"marginals/1":    {func(s sheet) float64 { return shareAbove(s.run, 10, 100) }, 0},
	"connections/2":  {func(sheet) float64 { return liuBaras(2, 0.002, 20, 16*0.2, 100) }, exactly},

	"sizing/2":  {func(s sheet) float64 { return poissonNeed(s.trace, slotsIn(s.trace, s.number("delay")/1e3), 1e-3) }, 0.01},
	"packets/1": {func(s sheet) float64 { return shareLate(s.trace, bytesASlot(s.trace, s.number("rate")), 0.02) }, 0.01},
	"causes/1":  {func(s sheet) float64 { return packetNeed(s.trace, 0.02, 1e-3) }, 0.01},
	// No short loop stands for TCP, so these are the times to send a full buffer, and four packets.
	"bufferbloat/2": {func(s sheet) float64 { return 1e3 * s.number("deep") / bytesASlot(s.trace, s.number("rate")) }, 0},
	"bufferbloat/3": {func(s sheet) float64 { return 4 * 1500 / bytesASlot(s.trace, s.number("rate")) }, 0},
}

var drawInText = regexp.MustCompile(`(?m)^draw: \$(\w+) from (.*)$`)

// everyDraw lists each combination of a lesson's drawn values, as places in their lists.
func everyDraw(l *Lesson) (all []map[string]int, lists map[string][]string) {
	all, lists = []map[string]int{{}}, map[string][]string{}
	for _, line := range drawInText.FindAllStringSubmatch(l.text, -1) {
		name := line[1]
		lists[name] = strings.Fields(line[2])
		var longer []map[string]int
		for _, places := range all {
			for i := range lists[name] {
				with := map[string]int{name: i}
				maps.Copy(with, places)
				longer = append(longer, with)
			}
		}
		all = longer
	}
	return all, lists
}

func TestEveryKeyAgainstAnOutsideTruth(t *testing.T) {
	lessons, _ := BuiltIn()
	for _, l := range lessons {
		all, lists := everyDraw(l)
		if testing.Short() {
			all = all[:1]
		}
		for i, step := range l.Steps {
			if name := l.Name + "/" + strconv.Itoa(i+1); step.Question != nil {
				t.Run(name, func(t *testing.T) { checkKeys(t, l, i, truths[name], all, lists) })
			}
		}
	}
}

func checkKeys(t *testing.T, l *Lesson, index int, want truth, all []map[string]int, lists map[string][]string) {
	if want.value == nil {
		t.Fatal("this key has no truth")
	}
	var learner student
	checked := map[string]bool{}
	for _, places := range all {
		own, err := parseWith(l.path, l.text, func(label string, _ int) int { return places[label[strings.Index(label, "$")+1:]] })
		if err != nil {
			t.Fatal(err)
		}
		step := own.Steps[index]
		if checked[step.After.Command()] {
			continue
		}
		checked[step.After.Command()] = true
		wants := step.Wants()
		wants.Spare = true
		q, effort := step.Question, analysis.Final
		if q.argument == "theory" && step.After.Traces == nil { // a formula needs no long run
			effort = analysis.Glance
		}
		after := learner.analyse(t, step.After, effort, wants)
		s := sheet{drawn: map[string]string{}, trace: learner.trace}
		for name, i := range places {
			s.drawn[name] = lists[name][i]
		}
		if after.Model != nil {
			s.run = after.Model.Series.Values
		}
		asked := quantityIn(after, q.name, q.argument)
		key, outside := asked.value(after, q.argument), want.value(s)
		t.Logf("%v: the key is %.6g, and the truth %.6g", s.drawn, key, outside)
		if want.within > 0 && !(math.Abs(key/outside-1) <= want.within) {
			t.Errorf("%v: the key is %g, want %g", s.drawn, key, outside)
		}
		if right, reply := q.Check(asked.kind.write(after, outside), after); !right {
			t.Errorf("%v: the key is %s, and %s", s.drawn, q.Answer(after), reply)
		}
	}
}
