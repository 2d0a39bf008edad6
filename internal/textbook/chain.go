package textbook

import (
	"fmt"
	"slices"

	"mfq/internal/theory"
)

// A chain works out the figures that are sums over a known pₙ.
type chain struct {
	*sheet
	law theory.Law
	// tried and entering are the mean rates of those who try and of those let in, as in Little's law.
	tried, entering float64
}

// chain writes every figure as a general sum, and then by the course's closed form where there is one.
func (s *sheet) chain(law theory.Law) {
	c := s.newChain(law)
	c.empty()
	c.numbers()
	c.shares()
	c.closedForms()
	c.little()
}

func (s *sheet) newChain(law theory.Law) chain {
	q := s.q
	c := chain{sheet: s, law: law, tried: q.Lambda * float64(q.batch())}
	if q.variesArrivals() {
		c.tried = law.Mean(q.offered)
	}
	c.entering = c.tried
	if q.Room > 0 || q.Balk > 0 {
		c.entering = law.Mean(q.joining)
	}
	return c
}

func (q *Queue) variesArrivals() bool { return q.Population > 0 || len(q.Lambdas) > 0 }

// fitting is how many of a batch fit into the room with n.
func (q *Queue) fitting(n int) int {
	if q.Room == 0 {
		return q.batch()
	}
	return max(0, min(q.batch(), q.Room-n))
}

// joining is the rate of those let in at state n, counting each of a batch.
func (q *Queue) joining(n int) float64 { return q.admitted(n) * float64(q.fitting(n)) }

// terms writes out Σ f(n)pₙ from state first.
func (c chain) terms(first int, f func(n int) float64) string {
	return series(first, c.q.top(), func(n int) string {
		weight := f(n)
		p := operand(c.law.At(n), operandDigits)
		switch weight {
		case 0:
			return ""
		case 1:
			return p
		}
		return operand(weight, operandDigits) + " × " + p
	})
}

// sum sets a figure to Σ f(n)pₙ, whose terms start at state first.
func (c chain) sum(key Key, formula string, first int, f func(n int) float64) {
	if c.figure(key) != nil {
		c.set(key, c.law.Mean(f), nil, formula, c.terms(first, f))
	}
}

// empty writes p₀.
func (c chain) empty() {
	q := c.q
	p0 := c.law.P[0]
	before := []string{"pₙ = p₀·λ₀λ₁…λₙ₋₁/(μ₁μ₂…μₙ), and they sum to 1."}
	steps := []string{"1/(1 + λ₀/μ₁ + λ₀λ₁/(μ₁μ₂) + …)", "1/(1 + " + c.firstProducts() + ")"}
	if q.batch() > 1 {
		before = []string{"The flows across each level balance, and the pₙ sum to 1:", fmt.Sprintf("μₙpₙ = λ(pₙ₋₁ + … + pₙ₋%s)", subscript(q.Batch))}
		steps = []string{"1/(1 + p₁/p₀ + p₂/p₀ + …)"}
	}
	if p0 > 0 {
		steps = append(steps, "1/("+series(0, q.top(), func(n int) string { return significant(c.law.At(n)/p0, operandDigits) })+")")
	}
	c.set(P0, p0, c.lead(before...), steps...)
}

// lead adds a line on insensitivity to those that lead up to p₀, if service is not exponential.
func (c chain) lead(lines ...string) []string {
	if c.q.CS != 1 {
		return slices.Insert(lines, 0, "Only the mean of the service time matters here.")
	}
	return lines
}

// firstProducts writes λ₀/μ₁ + λ₀λ₁/(μ₁μ₂) + … in numbers.
func (c chain) firstProducts() string {
	rates := func(n int) (lambda, mu string) {
		in, out := c.q.Rates(n)
		return operand(in, operandDigits), operand(out, operandDigits)
	}
	lambda0, _ := rates(0)
	lambda1, mu1 := rates(1)
	_, mu2 := rates(2)
	text := lambda0 + "/" + mu1
	if c.q.top() > 1 {
		text += fmt.Sprintf(" + %s × %s/(%s × %s)", lambda0, lambda1, mu1, mu2)
	}
	if c.q.top() > 2 {
		text += " + …"
	}
	return text
}

// numbers writes the mean numbers present, waiting and in service.
func (c chain) numbers() {
	k := c.q.Servers
	c.sum(L, "Σ n·pₙ", 1, func(n int) float64 { return float64(n) })
	if c.q.canWait() {
		c.sum(Lq, "Σ (n − k)pₙ, over n > k", k+1, func(n int) float64 { return float64(max(0, n-k)) })
	}
	if len(c.q.Mus) > 0 {
		c.sum(Busy, "Σ pₙ·min(n, k)/k", 1, func(n int) float64 { return float64(min(n, k)) / float64(k) })
	}
}

// shares writes what becomes of those who try.
func (c chain) shares() {
	q := c.q
	k := q.Servers
	if q.canWait() {
		c.share(Waits, "who find every server busy and join", k-q.batch()+1, func(n int) float64 {
			delayed := max(0, q.fitting(n)-max(0, k-n))
			return float64(delayed) / float64(q.batch()) * (1 - q.Balk)
		})
	}
	c.share(Blocked, "who find no room", q.Room-q.batch()+1, func(n int) float64 {
		return 1 - float64(q.fitting(n))/float64(q.batch())
	})
	c.share(Balked, "who find every server busy and balk", k, func(n int) float64 {
		if n < k || q.isFull(n) {
			return 0
		}
		return q.Balk
	})
}

// share sets a figure from the share of arrivals at each state, from first, to whom something happens.
func (c chain) share(key Key, who string, first int, part func(n int) float64) {
	if c.figure(key) == nil {
		return
	}
	q := c.q
	first = max(0, first)
	before := []string{"sₙ is the share at state n " + who + "."}
	if !q.variesArrivals() {
		formula := "Σ sₙpₙ"
		if q.batch() == 1 && key == Blocked {
			before, formula = nil, "p"+subscript(q.Room)
		}
		if q.batch() == 1 && key == Waits && q.Balk == 0 {
			before, formula = nil, series(first, q.lastAdmitting(), func(n int) string { return "p" + subscript(n) })
		}
		c.set(key, c.law.Mean(part), before, formula, c.terms(first, part))
		return
	}
	// Arrivals see each state in proportion to its rate, and not as pₙ.
	rate := func(n int) float64 { return q.offered(n) * part(n) }
	before = append(before, c.triedWorking()...)
	c.set(key, c.law.Mean(rate)/c.tried, before, "Σ sₙλₙpₙ/λₜ", "("+c.terms(first, rate)+")/"+c.symbols["λₜ"])
}

// lastAdmitting is the last state at which there is room, or Infinite.
func (q *Queue) lastAdmitting() int {
	if q.Room == 0 {
		return Infinite
	}
	return q.Room - 1
}

// triedWorking defines λₜ, the mean rate of those who try.
func (c chain) triedWorking() []string {
	// N − L would lose the digits of L when nearly all are in the system.
	if c.q.Population > 0 && c.values[L] < 0.9*float64(c.q.Population) {
		return c.define("λₜ", c.tried, "{λ}*({N} − {L})")
	}
	c.let("λₜ", c.tried)
	return aside("λₜ", "Σ λₙpₙ, as offered", c.terms(0, c.q.offered), c.symbols["λₜ"])
}

// trying is the formula for the rate of those who try, and the lines that lead up to it.
func (c chain) trying() (formula string, before []string) {
	if c.q.variesArrivals() {
		return "{λₜ}", c.triedWorking()
	}
	return c.q.arriving(), nil
}

// arriving is the formula for a constant rate of arrivals, counting each of a batch.
func (q *Queue) arriving() string {
	if q.batch() > 1 {
		return "({b}*{λ})"
	}
	return "{λ}"
}

// admitting is the formula for the rate of those let in, and the lines that lead up to it.
func (c chain) admitting() (formula string, before []string) {
	formula, before = c.trying()
	lost := ""
	for _, key := range []Key{Blocked, Balked} {
		if f := c.figure(key); f != nil {
			lost += " − {" + f.Symbol + "}"
		}
	}
	switch {
	case lost == "":
		return formula, before
	case c.figure(Balked) != nil && c.entering < 0.1*c.tried:
		c.let("λₑ", c.entering)
		return "{λₑ}", aside("λₑ", "Σ λₙpₙ, as let in", c.terms(0, c.q.joining), c.symbols["λₑ"])
	}
	return "{λₑ}", append(before, c.define("λₑ", c.entering, formula+"*(1"+lost+")")...)
}

// little writes the times by Little's law, and the rates of leaving.
func (c chain) little() {
	q := c.q
	entering, before := c.admitting()
	c.show(W, c.values[L]/c.entering, "{L}/"+entering, before...)
	c.show(Wq, c.values[Lq]/c.entering, "{Lq}/"+entering, before...)
	if c.figure(Abandoned) == nil {
		c.show(Throughput, c.entering, entering, before...)
	} else {
		c.sum(Throughput, "Σ pₙ·(rate of service at n)", 1, q.serving)
		c.let("patience", q.Patience)
		trying, before := c.trying()
		before = append(before, c.define("θ", 1/q.Patience, "1/{patience}")...)
		c.show(Abandoned, c.values[Lq]/q.Patience/c.tried, "{θ}·{Lq}/"+trying, before...)
	}
	if len(q.Mus) == 0 {
		c.show(Busy, c.values[Throughput]/q.serving(Infinite), "{X}/"+q.capacity())
	}
}

// generalRoom writes M/G/1/K, from the chain of what departures leave behind.
func (s *sheet) generalRoom(law theory.Law) {
	c := s.newChain(law)
	before := []string{"πₙ, the chance that a departure leaves n behind, balances the", "steps across each level. Then pₙ = πₙ/(π₀ + ρ) for n < K."}
	c.let("π₀", law.P[0]*c.tried/c.entering)
	c.show(P0, law.P[0], "{π₀}/({π₀} + {ρ})", before...)
	c.numbers()
	c.shares()
	c.little()
}
