package data

import (
	"math"
	"strconv"

	"mfq/analysis"
	"mfq/internal/textbook"
)

type courseJSON struct {
	Name     string                      `json:"name"`
	TimeUnit string                      `json:"time_unit"`
	Lambda   number                      `json:"lambda"`
	Mu       number                      `json:"mu"`
	Unstable string                      `json:"unstable,omitempty"`
	Figures  map[textbook.Key]figureJSON `json:"figures"`
	P        []figureJSON                `json:"p"`
	Arrivals int                         `json:"simulated_arrivals"`
	Late     number                      `json:"late"`
	Servers  number                      `json:"servers_needed"`
}

type figureJSON struct {
	Formula       number   `json:"formula"`
	Approximation string   `json:"approximation,omitempty"`
	Simulated     number   `json:"simulated"`
	Low           number   `json:"low"`
	High          number   `json:"high"`
	Working       []string `json:"working,omitempty"`
}

func newFigureJSON(formula float64, e textbook.Estimate, simulated bool) figureJSON {
	if !simulated {
		return figureJSON{Formula: number(formula), Simulated: null, Low: null, High: null}
	}
	return figureJSON{Formula: number(formula), Simulated: number(e.Value), Low: number(e.Low), High: number(e.High)}
}

func newCourseJSON(c *analysis.Course) *courseJSON {
	if c == nil {
		return nil
	}
	q, run := c.Queue, c.Simulation.Value
	d := &courseJSON{Name: q.Name(), TimeUnit: q.Unit, Lambda: number(q.Lambda), Mu: number(q.Mu), Figures: map[textbook.Key]figureJSON{}, P: []figureJSON{},
		Arrivals: run.Arrivals, Late: null, Servers: null}
	if err := c.Solution.Unstable; err != nil {
		d.Unstable = err.Error()
	}
	for _, f := range c.Solution.Figures {
		if f.Err != nil {
			f.Value = math.NaN()
		}
		e, simulated := run.Figures[f.Key]
		figure := newFigureJSON(f.Value, e, simulated)
		figure.Approximation, figure.Working = f.Approximation, f.Working
		d.Figures[f.Key] = figure
	}
	for n := range max(len(c.Solution.P), len(run.P)) {
		formula, e := math.NaN(), textbook.Estimate{}
		if n < len(c.Solution.P) {
			formula = c.Solution.P[n]
		}
		if n < len(run.P) {
			e = run.P[n]
		}
		d.P = append(d.P, newFigureJSON(formula, e, n < len(run.P)))
	}
	if c.Late != nil && c.Late.OK() {
		d.Late = number(c.Late.Value)
	}
	if c.Servers != nil && c.Servers.OK() {
		d.Servers = number(c.Servers.Value)
	}
	return d
}

// courseRows have the figures, and then pₙ with n as its place.
func courseRows(c *analysis.Course) (rows [][]string) {
	d := newCourseJSON(c)
	add := func(name, at string, f figureJSON) {
		rows = append(rows, []string{"formula", name, at, f.Formula.String()}, []string{"simulated", name, at, f.Simulated.String()},
			[]string{"simulated", name + ".low", at, f.Low.String()}, []string{"simulated", name + ".high", at, f.High.String()})
	}
	for _, f := range c.Solution.Figures {
		add(string(f.Key), "", d.Figures[f.Key])
	}
	for n, p := range d.P {
		add("p", strconv.Itoa(n), p)
	}
	return rows
}
