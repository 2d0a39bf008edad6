package views

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/internal/textbook"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

var errNoCourse = errors.New("needs a textbook queue, such as --model M/M/1")

// courseArrangement has the figures first. A wide screen adds their working below, and the plots beside.
func courseArrangement(tiles []tile, width int) arrangement {
	named := func(names ...string) []tile {
		return slices.DeleteFunc(slices.Clone(tiles), func(t tile) bool { return !slices.Contains(names, t.name) })
	}
	if width < 2*readableWidth+tableWidth/2 {
		return arrangement{main: named("figures")}
	}
	return arrangement{main: named("figures", "working"), side: named("states", "waits"), sideWidth: width * 2 / 5}
}

var _ = declare(panel{name: "figures", table: figuresTable, ofCourse: true,
	places: []place{{view: "overview", rank: 2, row: 11, column: 1}}})

// figuresTable sets each formula beside the simulation.
func figuresTable(s Scene) document.Table {
	c := s.Course
	if c == nil {
		return document.Table{Title: "Figures", Note: errNoCourse.Error()}
	}
	t := document.Table{Title: c.Queue.Name() + " in the steady state", Header: []string{"", "formula", "simulated (95%)", ""}, Remarks: true}
	if err := c.Simulation.Err; err != nil && c.Solution.Unstable == nil && !errors.Is(err, analysis.ErrPending) {
		t.Note = err.Error()
	}
	for _, f := range c.Solution.Figures {
		formula, remark := "none", f.Meaning
		if f.Err == nil {
			formula = wording.CourseValue(c.Queue, f.Kind, f.Value)
		} else if c.Solution.Unstable != nil {
			continue
		}
		if f.Approximation != "" {
			formula, t.Note = "≈ "+formula, "≈ is the approximation of "+f.Approximation
		}
		symbol := f.Symbol
		if s.small { // the meanings have no room beside the figures
			symbol, remark = strings.TrimSpace(fmt.Sprintf("%-2s %s", symbol, briefMeanings[f.Key])), ""
		}
		t.Add(symbol, formula, simulatedText(c, f.Key), remark)
	}
	return t
}

var briefMeanings = map[textbook.Key]string{
	textbook.Rho: "offered load", textbook.P0: "empty", textbook.L: "in the system", textbook.Lq: "waiting", textbook.W: "time in all", textbook.Wq: "wait",
	textbook.Busy: "busy", textbook.Throughput: "throughput", textbook.Wq1: "first class", textbook.Wq2: "the rest",
}

func simulatedText(c *analysis.Course, key textbook.Key) string {
	e, ok := c.Simulation.Value.Figures[key]
	switch {
	case errors.Is(c.Simulation.Err, analysis.ErrPending):
		return "…"
	case !ok:
		return ""
	}
	return withError(e)
}

// withError writes an estimate to the second digit of its error.
func withError(e textbook.Estimate) string {
	half := max(e.High-e.Value, e.Value-e.Low)
	switch {
	case half <= 1e-9*math.Abs(e.Value):
		return wording.CourseNumber(e.Value)
	case e.Value == 0:
		return "under " + analysis.Number(e.High)
	}
	decimals := 0
	for scaled := half; scaled < 10 && decimals < 9; scaled *= 10 {
		decimals++
	}
	return fmt.Sprintf("%.*f ± %.*f", decimals, e.Value, decimals, half)
}

var _ = declare(panel{name: "working", table: workingTable, ofCourse: true,
	places: []place{{view: "overview", rank: 2, row: 13, column: 1}}})

// workingTable has each formula with the numbers put in.
func workingTable(s Scene) document.Table {
	t := document.Table{Title: "Working"}
	if s.Course == nil {
		return document.Table{Title: t.Title, Note: errNoCourse.Error()}
	}
	t.Text = wording.Working(s.Course)
	return t
}

var _ = declare(panel{name: "distribution", table: distributionTable, ofCourse: true,
	places: []place{{view: "overview", rank: 2, row: 14, column: 1}}})

// shownStates is how many states a table lists, at most.
const shownStates = 21

// distributionTable lists pₙ, until those above are rare.
func distributionTable(s Scene) document.Table {
	t := document.Table{Title: "The number in the system", Header: []string{"n", "pₙ by formula", "P[N > n]", "pₙ simulated (95%)"}}
	c := s.Course
	if err := whyNoStates(c); err != nil {
		return document.Table{Title: t.Title, Note: err.Error()}
	}
	from, to := likelyStates(c)
	above := 1.0
	for n := range to {
		cells := []string{fmt.Sprint(n), "", "", ""}
		if n < len(c.Solution.P) {
			above -= c.Solution.P[n]
			cells[1], cells[2] = wording.CourseNumber(c.Solution.P[n]), "0"
			if above > 1e-12 {
				cells[2] = wording.CourseNumber(above)
			}
		}
		if n < len(c.Simulation.Value.P) {
			cells[3] = withError(c.Simulation.Value.P[n])
		}
		if n >= from && len(t.Rows) < shownStates {
			t.Add(cells...)
		}
	}
	return t
}

func whyNoStates(c *analysis.Course) error {
	if c == nil {
		return errNoCourse
	}
	if c.Solution.P == nil {
		return cmp.Or(c.Solution.Unstable, c.Simulation.Err)
	}
	return nil
}

// likelyStates span all but a thousandth of the time at each end. A short range starts at 0, and a small room is shown whole.
func likelyStates(c *analysis.Course) (from, to int) {
	p := c.Solution.P
	if p == nil {
		for _, e := range c.Simulation.Value.P {
			p = append(p, e.Value)
		}
	}
	for sum := 0.0; to < len(p) && sum < 1-1e-3; to++ {
		if sum += p[to]; sum < 1e-3 {
			from = to + 1
		}
	}
	if most := max(c.Queue.Room, c.Queue.Population); most > 0 && len(p) <= shownStates {
		to = len(p)
	}
	if from < shownStates/2 {
		from = 0
	}
	return from, to
}

var (
	predictedLook = plot.Curve{Name: "predicted", Ink: canvas.Green, Marker: '◆', About: "by formula, for the steady state."}
	simulatedLook = plot.Curve{Name: "simulated", Ink: canvas.Orange, Marker: '■', Shape: plot.Points, Measured: true, About: "measured on one long run of the queue."}
)

var _ = declare(panel{name: "states", summary: "a textbook queue's pₙ, predicted and simulated", figure: statesFigure, ofCourse: true,
	places: []place{{view: "overview", rank: 2, row: 12, column: 1}}})

func statesFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Number in the system", X: plot.Axis{Name: "n", Counts: true}, Y: plot.Axis{Name: "pₙ"}}
	c := s.Course
	if err := whyNoStates(c); err != nil {
		return empty(f, err.Error())
	}
	const mostPoints = 200
	from, to := likelyStates(c)
	predicted, simulated := predictedLook, simulatedLook
	if c.Solution.P != nil { // markers along its line would stand between the states
		predicted.Marker = 0
	}
	for n := from; n < to; n += 1 + (to-from)/mostPoints {
		if n < len(c.Solution.P) {
			predicted.X, predicted.Y = append(predicted.X, float64(n)), append(predicted.Y, c.Solution.P[n])
		}
		if n < len(c.Simulation.Value.P) && !(s.inFamily && c.Solution.P != nil) {
			simulated.X, simulated.Y = append(simulated.X, float64(n)), append(simulated.Y, c.Simulation.Value.P[n].Value)
		}
	}
	f.Curves = slices.DeleteFunc([]plot.Curve{predicted, simulated}, func(c plot.Curve) bool { return c.Y == nil })
	xs, ys := []float64{float64(from), float64(max(to-1, from+1))}, slices.Concat(predicted.Y, simulated.Y, []float64{0})
	f.X, f.Y = s.frame("states", f.X.Spanning(xs), f.Y.Spanning(ys), xs, ys)
	return f
}

var _ = declare(panel{name: "waits", summary: "a textbook queue's mean wait against the rate of arrivals", figure: waitsFigure, ofCourse: true, wants: analysis.Wants{Waits: true},
	places: []place{{view: "overview", rank: 2, row: 12, column: 2}}})

func waitsFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Mean wait", X: plot.Axis{Name: "λ"}, Y: plot.Axis{Name: "Wq"}}
	c := s.Course
	if c == nil {
		return empty(f, errNoCourse.Error())
	}
	if len(c.Waits) == 0 {
		return empty(f, "no formula gives this queue's wait against one rate of arrivals")
	}
	if unit := c.Queue.Unit; unit != "" {
		f.X.Name, f.Y.Name = "λ, per "+unit, "Wq, "+unit
	}
	predicted := predictedLook
	for _, w := range c.Waits {
		predicted.X, predicted.Y = append(predicted.X, w.Lambda), append(predicted.Y, w.Wait)
	}
	f.Curves = []plot.Curve{predicted}
	if wait, ok := c.Simulation.Value.Figures[textbook.Wq]; ok && !s.inFamily {
		f.Curves = append(f.Curves, through(simulatedLook, []float64{c.Queue.Lambda}, []float64{wait.Value}))
	}
	f.Guides = []plot.Guide{{At: c.Queue.Lambda, Label: "λ = " + wording.CourseRate(c.Queue, c.Queue.Lambda), Ink: canvas.Muted}}
	xs := append([]float64{0, c.Queue.Lambda}, predicted.X...)
	f.X, f.Y = s.frame("waits", f.X.Spanning(xs), f.Y.Spanning([]float64{0}, predicted.Y), xs, predicted.Y)
	return f
}

// courseBlocks are the report of a textbook queue. Its working is given on request.
func courseBlocks(r *analysis.Result, withWorking bool) []document.Block {
	s := Scene{Result: r}
	figures := figuresTable(s)
	figures.Title += ": " + wording.CourseInputs(r.Course.Queue)
	blocks := []document.Block{wording.Course(r), figures}
	if withWorking {
		blocks = append(blocks, document.Heading("Working"), document.Verbatim{Lines: wording.Working(r.Course)})
	}
	if whyNoStates(r.Course) == nil {
		blocks = append(blocks, distributionTable(s), s.figureBlock("states", 14))
	}
	if !withWorking {
		blocks = append(blocks, document.Statements{{Long: "--full shows each formula with the numbers put in, and --view watch plays the queue.", Ink: canvas.Muted}})
	}
	return blocks
}
