package lesson

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"

	"mfq/analysis"
	"mfq/analysis/internal/study"
	"mfq/internal/textbook"
)

// figureKinds has every figure of a textbook queue but pₙ.
var figureKinds = map[textbook.Key]kind{
	textbook.Rho: courseNumber, textbook.Busy: courseShare, textbook.L: courseNumber, textbook.Lq: courseNumber,
	textbook.W: courseTime, textbook.Wq: courseTime, textbook.Wq1: courseTime, textbook.Wq2: courseTime, textbook.Throughput: courseRate,
	textbook.Waits: courseShare, textbook.Blocked: courseShare, textbook.Balked: courseShare, textbook.Abandoned: courseShare,
}

var (
	courseNumber = kind{writeFigure(textbook.Number), readNumber}
	courseShare  = kind{writeFigure(textbook.Share), readProbability}
	courseTime   = kind{writeFigure(textbook.Time), readFigure(textbook.Time, "time")}
	courseRate   = kind{writeFigure(textbook.Rate), readFigure(textbook.Rate, "rate")}
)

func writeFigure(of textbook.Kind) func(*analysis.Result, float64) string {
	return func(r *analysis.Result, v float64) string { return r.Course.Queue.Write(of, v) }
}

func readFigure(of textbook.Kind, noun string) func(*analysis.Result, string) (float64, error) {
	return func(r *analysis.Result, text string) (float64, error) {
		q := r.Course.Queue
		v, err := q.Read(of, text)
		if err != nil {
			return 0, fmt.Errorf("%q is not a %s here; write it like %s", text, noun, q.Write(of, 2.5))
		}
		return v, nil
	}
}

var stateName = regexp.MustCompile(`^p\d{1,7}$`)

// figureNamed is the quantity for a textbook's figure or for pₙ: as simulated, or by "theory".
func figureNamed(name string) (quantity, bool) {
	written, ok := figureKinds[textbook.Key(name)]
	if stateName.MatchString(name) {
		written, ok = courseShare, true
	}
	return quantity{kind: written, value: func(r *analysis.Result, which string) float64 {
		return known(r.Course != nil, func() float64 { return figure(r.Course, textbook.Key(name), which == study.TheoryCurve) })
	}}, ok
}

// figure is NaN if the queue has none.
func figure(c *analysis.Course, key textbook.Key, byFormula bool) float64 {
	f, bears := c.Solution.Figure(key)
	simulated, wasSimulated := c.Simulation.Value.Figures[key]
	switch {
	case bears && byFormula:
		return known(f.Err == nil, func() float64 { return f.Value })
	case bears:
		return known(wasSimulated, func() float64 { return simulated.Value })
	case stateName.MatchString(string(key)):
		n, _ := strconv.Atoi(string(key[1:]))
		return state(c, n, byFormula)
	}
	return math.NaN()
}

// state is pₙ, which is 0 past those that are listed.
func state(c *analysis.Course, n int, byFormula bool) float64 {
	switch solved, simulated := c.Solution.P, c.Simulation.Value.P; {
	case byFormula && solved == nil || !byFormula && simulated == nil:
		return math.NaN()
	case byFormula && n < len(solved):
		return solved[n]
	case !byFormula && n < len(simulated):
		return simulated[n].Value
	}
	return 0
}

// parameters are the numbers that define a queue, by the names of their knobs. An absent limit is 0.
func parameters(q textbook.Queue) map[string]float64 {
	return map[string]float64{"lambda": q.Lambda, "mu": q.Mu, "k": float64(q.Servers), "K": float64(q.Room), "N": float64(q.Population),
		"ca": q.CA, "cs": q.CS, "patience": q.Patience, "balk": q.Balk, "batch": float64(max(1, q.Batch)), "urgent": q.Urgent}
}

func parameter(name string, written kind) quantity {
	return quantity{kind: written, value: func(r *analysis.Result, _ string) float64 {
		if r.Course == nil {
			return math.NaN()
		}
		v, ok := parameters(r.Course.Queue)[name]
		return known(ok, func() float64 { return v })
	}}
}

func queueName(r *analysis.Result, _ string) string {
	if r.Course == nil {
		return ""
	}
	return r.Course.Queue.Name()
}

// figureOf gives the figure that a name for single arrivals stands for.
var figureOf = map[string]textbook.Key{"wait": textbook.Wq, "wait:1": textbook.Wq1, "wait:2": textbook.Wq2,
	"response": textbook.W, "present": textbook.L, "waited": textbook.Waits, "dropped": textbook.Blocked}

// synonym is the figure that {name:argument} stands for, if there is one.
func synonym(name, argument string) (key textbook.Key, ok bool) {
	if argument != "" && argument != study.TheoryCurve {
		name += ":" + argument
	}
	key, ok = figureOf[name]
	return key, ok
}

// fromCourse answers a name for single arrivals from the textbook's queue, and keeps its units.
// The traffic answers for what that queue does not have, such as the drops from a buffer of so much work.
func fromCourse(q quantity, key textbook.Key) quantity {
	ofTraffic := q.value
	q.value = func(r *analysis.Result, which string) float64 {
		c, byFormula := r.Course, which == study.TheoryCurve
		v := figure(c, key, byFormula)
		f, _ := c.Solution.Figure(key)
		pending := !byFormula && errors.Is(c.Simulation.Err, study.ErrPending)
		switch {
		case math.IsNaN(v) && c.Queue.Room == 0 && !pending:
			return ofTraffic(r, which)
		case f.Kind == textbook.Time && c.Queue.Unit == "s":
			return v / r.Units.Slot.Seconds()
		}
		return v
	}
	return q
}

// withoutTraffic is what a name means for a queue in Kendall's notation. Most have no value there.
func withoutTraffic(name, argument string) quantity {
	key, isFigure := synonym(name, argument)
	switch {
	case isFigure:
		q, _ := figureNamed(string(key))
		return q
	case name == "load":
		return quantity{kind: courseNumber, value: func(r *analysis.Result, _ string) float64 { return figure(r.Course, textbook.Rho, true) }}
	case name == "param":
		timed := map[string]*kind{"lambda": &courseRate, "mu": &courseRate, "patience": &courseTime}
		return parameter(argument, *cmp.Or(timed[argument], &courseNumber))
	}
	return quantity{value: func(*analysis.Result, string) float64 { return math.NaN() }}
}
