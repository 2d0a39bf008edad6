package textbook

import (
	"cmp"
	"math"
	"slices"
)

// A sheet is a solution being worked out.
type sheet struct {
	Solution
	q *Queue
	// symbols are the numbers so far, as they are put into formulas.
	symbols map[string]string
	values  map[Key]float64
}

// newSheet lists the figures that bear on a queue, none of which has a value yet.
func newSheet(q Queue, unstable error) *sheet {
	s := &sheet{q: &q, symbols: map[string]string{}, values: map[Key]float64{}}
	s.Unstable = unstable
	add := func(bears bool, key Key, symbol, meaning string, kind Kind) {
		if bears {
			s.Figures = append(s.Figures, Figure{Key: key, Symbol: symbol, Meaning: meaning, Kind: kind, Err: cmp.Or(unstable, ErrNoFormula)})
		}
	}
	finite := q.Servers < Infinite
	loadMeaning := "offered load of each server"
	if !finite {
		loadMeaning = "offered load"
	}
	waitsMeaning := "share that wait"
	if q.isPreemptive() {
		waitsMeaning = "share that find all servers busy"
	}
	add(q.Load() > 0, Rho, "ρ", loadMeaning, Number)
	add(finite && !q.isOpen(), Busy, "U", "share of time a server is busy", Share)
	add(true, P0, "p₀", "share of time empty", Share)
	add(true, L, "L", "mean number in the system", Number)
	add(q.canWait(), Lq, "Lq", "mean number waiting", Number)
	add(true, W, "W", "mean time in the system", Time)
	add(q.canWait(), Wq, "Wq", "mean wait", Time)
	add(true, Throughput, "X", "throughput", Rate)
	add(q.canWait(), Waits, "P(wait)", waitsMeaning, Share)
	add(q.Room == q.top() && q.Offered(q.Room) > 0, Blocked, "P(block)", "share turned away", Share)
	add(q.Balk > 0 && finite && q.top() >= q.Servers && !q.isFull(q.Servers) && q.Offered(q.Servers) > 0, Balked, "P(balk)", "share that balk", Share)
	add(q.Patience > 0 && q.canWait(), Abandoned, "P(abandon)", "share that abandon", Share)
	add(q.Urgent > 0 && q.canWait(), Wq1, "Wq₁", "mean wait of the urgent", Time)
	add(q.Urgent > 0 && q.canWait(), Wq2, "Wq₂", "mean wait of the others", Time)

	s.let("λ", q.Lambda)
	s.let("μ", q.Mu)
	s.let("k", float64(q.Servers))
	s.let("K", float64(q.Room))
	s.let("N", float64(q.Population))
	s.let("b", float64(q.batch()))
	s.let("ca", q.CA)
	s.let("cs", q.CS)
	s.let("u", q.Urgent)
	return s
}

// figure is the one with a key, or nil if it does not bear on the queue.
func (s *sheet) figure(key Key) *Figure {
	i := slices.IndexFunc(s.Figures, func(f Figure) bool { return f.Key == key })
	if i < 0 {
		return nil
	}
	return &s.Figures[i]
}

// let gives a symbol its number.
func (s *sheet) let(symbol string, value float64) { s.symbols[symbol] = operand(value, operandDigits) }

// define gives a symbol its number, and returns the working for it.
func (s *sheet) define(symbol string, value float64, formula string) []string {
	s.let(symbol, value)
	return aside(symbol, symbolic(formula), s.numeric(formula), s.symbols[symbol])
}

// letBase is let for a number that is raised to a power, which needs the more digits the higher that is.
func (s *sheet) letBase(symbol string, value float64, power int) {
	s.symbols[symbol] = operand(value, operandDigits+int(math.Log10(float64(power))))
}

// show sets a figure, worked by a formula after some lines that lead up to it.
func (s *sheet) show(key Key, value float64, formula string, before ...string) {
	s.set(key, value, before, symbolic(formula), s.numeric(formula))
}

// set gives a figure its value, and the steps that equal it. One that does not bear on the queue is only noted.
func (s *sheet) set(key Key, value float64, before []string, steps ...string) {
	s.values[key] = value
	f := s.figure(key)
	if f == nil {
		s.let(string(key), value)
		return
	}
	if f.Kind == Share {
		value = min(value, 1)
	}
	s.let(f.Symbol, value)
	f.Value = value
	f.Err = nil
	f.Working = slices.Concat(before, equation(f.Symbol, append(steps, s.q.written(value, f.Kind))...))
}

// approximate names the authors of the figures that have values.
func (s *sheet) approximate(authors string, keys ...Key) {
	for _, key := range keys {
		if f := s.figure(key); f != nil && f.Err == nil {
			f.Approximation = authors
		}
	}
}
