package wording

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"mfq/analysis"
	"mfq/internal/notation"
	"mfq/internal/quantity"
	"mfq/internal/textbook"
	"mfq/model"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

// CourseNumber has the four digits that homework asks for.
func CourseNumber(v float64) string {
	if size := math.Abs(v); size != 0 && (size < 1e-4 || size >= 1e9) {
		return strings.Replace(strconv.FormatFloat(v, 'e', 3, 64), "e-0", "e-", 1)
	}
	return strconv.FormatFloat(model.Round(v, 4), 'f', -1, 64)
}

// CourseTime writes a time in the queue's own unit.
func CourseTime(q textbook.Queue, t float64) string {
	switch q.Unit {
	case "":
		return CourseNumber(t)
	case "slot":
		return strings.Replace(" "+CourseNumber(t)+" slots", " 1 slots", " 1 slot", 1)[1:]
	}
	return CourseNumber(t) + " " + q.Unit
}

// CourseRate writes a rate in the queue's own unit.
func CourseRate(q textbook.Queue, rate float64) string {
	if q.Unit == "" {
		return CourseNumber(rate)
	}
	return CourseNumber(rate) + "/" + q.Unit
}

// CourseValue writes a figure of any kind. A share is a probability, as a textbook gives it.
func CourseValue(q textbook.Queue, kind textbook.Kind, v float64) string {
	switch kind {
	case textbook.Time:
		return CourseTime(q, v)
	case textbook.Rate:
		return CourseRate(q, v)
	}
	return CourseNumber(v)
}

// spoken adds the next unit down to a time that is a small part of the queue's own.
func spoken(q textbook.Queue, t float64) string {
	unit, hasUnit := quantity.SecondsIn(q.Unit)
	if !hasUnit || t >= 1 || t == 0 {
		return CourseTime(q, t)
	}
	for _, smaller := range []string{"h", "min", "s", "ms", "µs"} {
		if size, _ := quantity.SecondsIn(smaller); t*unit >= size {
			return fmt.Sprintf("%s (%s %s)", CourseTime(q, t), notation.Number(t*unit/size), smaller)
		}
	}
	return CourseTime(q, t)
}

// CourseInputs are the rates that define a queue.
func CourseInputs(q textbook.Queue) string {
	rates := func(symbol string, one float64, each []float64) string {
		if each == nil {
			return symbol + " = " + CourseRate(q, one)
		}
		var texts []string
		for _, rate := range each[:len(each)-1] {
			texts = append(texts, CourseNumber(rate))
		}
		return symbol + "ₙ = " + strings.Join(append(texts, CourseRate(q, each[len(each)-1])), ", ")
	}
	parts := []string{rates("λ", q.Lambda, q.Lambdas), rates("μ", q.Mu, q.Mus)}
	if q.Population > 0 {
		parts[0] += " each"
	}
	if q.Patience > 0 {
		parts = append(parts, "patience "+CourseTime(q, q.Patience))
	}
	if q.Discipline != "" {
		parts = append(parts, q.Discipline)
	}
	return strings.Join(parts, " · ")
}

// valueOf is a figure by formula or, if there is none, as simulated.
func valueOf(c *analysis.Course, key textbook.Key) (value float64, about string, ok bool) {
	f, bears := c.Solution.Figure(key)
	simulated, wasSimulated := c.Simulation.Value.Figures[key]
	switch {
	case bears && f.Err == nil && f.Approximation == "":
		return f.Value, "", true
	case bears && wasSimulated:
		return simulated.Value, "about ", true
	}
	return f.Value, "roughly ", bears && f.Err == nil
}

// Course answers a textbook queue: its target if it has one, and then the waits, the numbers present and the losses.
func Course(r *analysis.Result) document.Statements {
	c := r.Course
	lines := courseTarget(r)
	if err := c.Solution.Unstable; err != nil {
		return document.Sentences(lines, document.Statements{{Long: err.Error(), Ink: canvas.Warning, Rows: 3, Wraps: true}})
	}
	wait, about, ok := valueOf(c, textbook.Wq)
	present, aboutPresent, _ := valueOf(c, textbook.L)
	waiting, _, _ := valueOf(c, textbook.Lq)
	lead := document.Statement{Long: "no formula is known for this queue, so it is being simulated", Rows: 2, Wraps: true}
	if _, canWait := c.Solution.Figure(textbook.Wq); !canWait {
		stay, aboutStay, known := valueOf(c, textbook.W)
		if known {
			lead.Long = fmt.Sprintf("nobody waits to start: each stays %s%s, and on average %s%s are in service", aboutStay, spoken(c.Queue, stay), aboutPresent, CourseNumber(present))
		}
	} else if ok {
		lead.Long = fmt.Sprintf("the mean wait is %s%s, and on average %s%s are in the system, %s of them waiting", about, spoken(c.Queue, wait), aboutPresent, CourseNumber(present), CourseNumber(waiting))
	}
	if lines == nil {
		lead.Ink = canvas.Strong
	}
	var shares []string
	for _, share := range []struct {
		key  textbook.Key
		verb string
	}{{textbook.Waits, "wait"}, {textbook.Blocked, "are blocked"}, {textbook.Balked, "balk"}, {textbook.Abandoned, "give up"}} {
		if v, about, ok := valueOf(c, share.key); ok {
			shares = append(shares, about+analysis.Percent(v)+" "+share.verb)
		}
	}
	fates := document.Statement{}
	if last := len(shares) - 1; last >= 0 {
		fates.Short = strings.TrimPrefix(strings.Join(shares[:last], ", ")+" and "+shares[last], " and ")
		fates.Long = "of those who come, " + fates.Short
	}
	lines = append(lines, lead, fates)
	if first, about, ok := valueOf(c, textbook.Wq1); ok {
		rest, _, _ := valueOf(c, textbook.Wq2)
		classes := document.Statement{Long: fmt.Sprintf("the first class waits %s%s, and the rest %s", about, CourseTime(c.Queue, first), CourseTime(c.Queue, rest))}
		if c.Queue.Discipline == "" {
			classes.Long = "both classes wait alike until the order is changed"
		}
		lines = append(lines, classes)
	}
	return document.Sentences(lines)
}

// workingOrder puts each figure after those that its formula uses.
var workingOrder = []textbook.Key{textbook.Rho, textbook.P0, textbook.Blocked, textbook.Balked, textbook.Waits, textbook.Lq, textbook.Abandoned,
	textbook.L, textbook.Throughput, textbook.Busy, textbook.Wq, textbook.W, textbook.Wq1, textbook.Wq2}

// Working is each formula with the numbers put in, with a blank line between two. A step is written only once.
func Working(c *analysis.Course) (lines []string) {
	var written []string
	for _, key := range workingOrder {
		f, _ := c.Solution.Figure(key)
		own := slices.IndexFunc(f.Working, func(line string) bool { return strings.HasPrefix(line, f.Symbol+" ") })
		if f.Working != nil && lines != nil {
			lines = append(lines, "")
		}
		for step := range steps(f.Working[:max(0, own)]) {
			if text := strings.Join(step, "\n"); !slices.Contains(written, text) {
				lines, written = append(lines, step...), append(written, text)
			}
		}
		lines = append(lines, f.Working[max(0, own):]...)
	}
	return lines
}

// steps groups each line with the indented ones that go on from it.
func steps(lines []string) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		for from, to := 0, 1; to <= len(lines); to++ {
			if to == len(lines) || !strings.HasPrefix(lines[to], " ") {
				if !yield(lines[from:to]) {
					return
				}
				from = to
			}
		}
	}
}

func courseTarget(r *analysis.Result) (lines document.Statements) {
	c, sc := r.Course, r.Scenario
	delay := sc.Delay.Describe(analysis.Units{})
	if c.Servers != nil {
		need := document.Statement{Ink: canvas.Strong, Rows: 2, Wraps: true}
		switch servers := analysis.Counted(int64(c.Servers.Value), "servers"); {
		case !c.Servers.OK():
			need.Long = c.Servers.Err.Error()
		case sc.Loss > 0:
			need.Long = fmt.Sprintf("it needs %s to serve all but %s of those who come", servers, analysis.Percent(sc.Loss))
		default:
			need.Long = fmt.Sprintf("it needs %s to keep the wait under %s for all but %s of those let in", servers, delay, analysis.Percent(sc.Prob))
		}
		lines = append(lines, need)
	}
	if late := c.Late; late != nil && late.OK() {
		share := analysis.Percent(late.Value) + " wait over " + delay
		lines = append(lines, document.Statement{Long: fmt.Sprintf("in %s, %s of those let in wait over %s", c.Queue.Name(), analysis.Percent(late.Value), delay), Short: share})
	} else if late != nil && c.Solution.Unstable == nil {
		lines = append(lines, document.Statement{Long: late.Err.Error()})
	}
	return lines
}
