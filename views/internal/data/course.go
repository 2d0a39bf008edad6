package data

import (
	"math"
	"strconv"

	"mfq/analysis"
	"mfq/internal/quantity"
	"mfq/internal/textbook"
)

// figuresJSON are a textbook queue's figures, by formula or as simulated. Times are in seconds if its rates have a unit.
type figuresJSON struct {
	Wait        number   `json:"wait_mean"`
	Waited      number   `json:"waited"`
	Response    number   `json:"response_mean"`
	InSystem    number   `json:"in_system"`
	InQueue     number   `json:"in_queue"`
	Throughput  number   `json:"throughput"`
	Utilisation number   `json:"utilisation"`
	Blocked     number   `json:"blocked"`
	Balked      number   `json:"balked"`
	Abandoned   number   `json:"abandoned"`
	ClassWaits  []number `json:"class_wait_means"`
	States      []number `json:"states"`
}

// newFiguresJSON reads each figure by its key. One that does not bear on the queue is 0.
func newFiguresJSON(q textbook.Queue, s textbook.Solution, value func(textbook.Figure) float64) figuresJSON {
	seconds, hasUnit := quantity.SecondsIn(q.Unit)
	if !hasUnit {
		seconds = 1
	}
	get := func(keys ...textbook.Key) number {
		if s.Unstable != nil {
			return null
		}
		for _, key := range keys {
			if f, bears := s.Figure(key); bears {
				return number(value(f) * map[textbook.Kind]float64{textbook.Number: 1, textbook.Share: 1, textbook.Time: seconds, textbook.Rate: 1 / seconds}[f.Kind])
			}
		}
		return 0
	}
	d := figuresJSON{Wait: get(textbook.Wq), Waited: get(textbook.Waits), Response: get(textbook.W), InSystem: get(textbook.L), InQueue: get(textbook.Lq),
		Throughput: get(textbook.Throughput), Utilisation: get(textbook.Busy, textbook.Rho), Blocked: get(textbook.Blocked), Balked: get(textbook.Balked),
		Abandoned: get(textbook.Abandoned), States: []number{}}
	if _, bears := s.Figure(textbook.Wq1); bears {
		d.ClassWaits = []number{get(textbook.Wq1), get(textbook.Wq2)}
	}
	return d
}

func byFormula(q textbook.Queue, s textbook.Solution) figuresJSON {
	d := newFiguresJSON(q, s, func(f textbook.Figure) float64 {
		if f.Err != nil {
			return math.NaN()
		}
		return f.Value
	})
	for _, p := range s.P {
		d.States = append(d.States, number(p))
	}
	return d
}

// simulationJSON has the ends of each figure's 95% interval in Low and High.
type simulationJSON struct {
	Name string `json:"name"`
	figuresJSON
	Arrivals int         `json:"arrivals"`
	Low      figuresJSON `json:"low"`
	High     figuresJSON `json:"high"`
}

func newSimulationJSON(c *analysis.Course) *simulationJSON {
	if c == nil || !c.Simulation.OK() {
		return nil
	}
	run := c.Simulation.Value
	part := func(of func(textbook.Estimate) float64) figuresJSON {
		d := newFiguresJSON(c.Queue, c.Solution, func(f textbook.Figure) float64 {
			if e, ok := run.Figures[f.Key]; ok {
				return of(e)
			}
			return math.NaN()
		})
		for _, p := range run.P {
			d.States = append(d.States, number(of(p)))
		}
		return d
	}
	return &simulationJSON{Name: c.Queue.Name(), Arrivals: run.Arrivals, figuresJSON: part(func(e textbook.Estimate) float64 { return e.Value }),
		Low: part(func(e textbook.Estimate) float64 { return e.Low }), High: part(func(e textbook.Estimate) float64 { return e.High })}
}

// newKendallJSON is the model of a result that has no traffic.
func newKendallJSON(r *analysis.Result) *modelJSON {
	c := r.Course
	q := c.Queue
	theory := &theoryJSON{Name: q.Name(), figuresJSON: byFormula(q, c.Solution), Late: []number{}, Dropped: []number{}}
	wait, _ := c.Solution.Figure(textbook.Wq)
	theory.Approximate = wait.Approximation != ""
	if err := c.Solution.Unstable; err != nil {
		theory.Unstable = err.Error()
	}
	if c.Late != nil {
		theory.Late = []number{known(*c.Late)}
	}
	if c.Servers != nil && c.Servers.OK() {
		theory.Servers = c.Servers.Value
	}
	params := map[string]number{"lambda": number(q.Lambda), "mu": number(q.Mu)}
	return &modelJSON{specJSON: specJSON{Name: q.Name(), Params: params, Spec: q.String()}, Seed: r.Scenario.RandomSeed(), Runs: 1, Theory: theory, Simulation: newSimulationJSON(c)}
}

// courseRows have the figures in the queue's own unit of time, and then pₙ with n as its place.
func courseRows(c *analysis.Course) (rows [][]string) {
	simulated := func(name, at string, e textbook.Estimate) {
		rows = append(rows, []string{"simulation", name, at, cell(e.Value)}, []string{"simulation", name + ".low", at, cell(e.Low)}, []string{"simulation", name + ".high", at, cell(e.High)})
	}
	for _, f := range c.Solution.Figures {
		if f.Err == nil {
			rows = append(rows, []string{"theory", string(f.Key), "", cell(f.Value)})
		}
		if e, ok := c.Simulation.Value.Figures[f.Key]; ok {
			simulated(string(f.Key), "", e)
		}
	}
	for n, p := range c.Solution.P {
		rows = append(rows, []string{"theory", "p", strconv.Itoa(n), cell(p)})
	}
	for n, p := range c.Simulation.Value.P {
		simulated("p", strconv.Itoa(n), p)
	}
	return rows
}
