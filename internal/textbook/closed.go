package textbook

import (
	"fmt"
	"math"
)

// closedForms reworks the figures of the queues that a course gives formulas for. The values stay those of the sum,
// which does not cancel or overflow. Where a formula would do so on a calculator, the sum's working stays too.
func (c chain) closedForms() {
	const mostServers = 100
	q := c.q
	rho := q.Load()
	if q.isOutright() || q.Balk > 0 || q.Patience > 0 || c.law.P[0] < 1e-100 {
		return
	}
	switch {
	case q.batch() > 1:
		if q.Servers == 1 && q.isOpen() {
			c.restate(P0, "1 − {ρ}")
			c.restate(Lq, "{ρ}*(2*{ρ} + {b} − 1)/(2*(1 − {ρ}))")
			c.restate(L, "{ρ}*({b} + 1)/(2*(1 − {ρ}))")
			c.restate(Waits, "1 − (1 − {ρ})/{b}")
		}
	case q.Population > 0:
		c.population()
	case q.Servers == Infinite:
		c.restate(P0, "e^(−{ρ})", "pₙ = e^(−ρ)·ρⁿ/n!, whatever the shape of service.")
		c.restate(L, "{λ}/{μ}")
	case q.Servers == 1 && q.Room == 0:
		c.single()
	case q.Servers > mostServers:
	case q.Room == 0:
		c.several()
	case q.Room == q.Servers:
		c.loss()
	case q.Servers == 1 && rho == 1:
		c.restate(P0, "1/({K} + 1)", "At ρ = 1, every pₙ is the same.")
		c.restate(L, "{K}/2")
		c.restate(Lq, "{L} − (1 − {p₀})")
	case rho < 0.1 || math.Abs(1-rho) < 1e-3 || q.Room > 1000:
	case q.Servers == 1:
		c.singleWithRoom()
	default:
		c.severalWithRoom()
	}
}

// restate gives a figure that has a value another working.
func (c chain) restate(key Key, formula string, before ...string) {
	if value, ok := c.values[key]; ok {
		c.show(key, value, formula, before...)
	}
}

// single is M/M/1.
func (c chain) single() {
	c.restate(P0, "1 − {ρ}", c.lead("pₙ = (1 − ρ)ρⁿ")...)
	c.restate(L, "{ρ}/(1 − {ρ})")
	c.restate(Lq, "{ρ}²/(1 − {ρ})")
	c.restate(Waits, "{ρ}")
}

// singleWithRoom is M/M/1/K.
func (c chain) singleWithRoom() {
	c.letBase("ρ", c.q.Load(), c.q.Room)
	c.restate(P0, "(1 − {ρ})/(1 − {ρ}^({K} + 1))", c.lead("pₙ = p₀ρⁿ for n ≤ K")...)
	c.restate(L, "{ρ}/(1 − {ρ}) − ({K} + 1)*{ρ}^({K} + 1)/(1 − {ρ}^({K} + 1))")
	c.restate(Lq, "{L} − (1 − {p₀})")
	c.restate(Blocked, "{p₀}*{ρ}^{K}")
}

// offeredLoad defines a, which is raised to at most the power of the last state with a formula of its own.
func (c chain) offeredLoad() []string {
	c.letBase("a", c.q.Lambda/c.q.Mu, max(c.q.Servers, c.q.Room))
	return aside("a", "λ/μ", c.numeric("{λ}/{μ}"), c.symbols["a"])
}

// poissonTerms writes Σ aⁿ/n! up to last in numbers.
func (c chain) poissonTerms(last int) string {
	return series(0, last, func(n int) string {
		switch n {
		case 0:
			return "1"
		case 1:
			return c.symbols["a"]
		}
		return fmt.Sprintf("%s^%d/%d!", c.symbols["a"], n, n)
	})
}

// emptyOfSeveral writes p₀ with k servers, given the formula for the states at which all are busy.
func (c chain) emptyOfSeveral(allBusy string) {
	before := c.lead(append(c.offeredLoad(), "pₙ = p₀aⁿ/n! for n ≤ k, and each later one is ρ times the last.")...)
	c.set(P0, c.law.P[0], before,
		"1/(Σ aⁿ/n! + "+symbolic(allBusy)+"), over n < k",
		"1/("+c.poissonTerms(c.q.Servers-1)+" + "+c.numeric(allBusy)+")")
}

// several is M/M/k, with Erlang's C formula.
func (c chain) several() {
	c.emptyOfSeveral("{a}^{k}/({k}!*(1 − {ρ}))")
	c.restate(Waits, "{p₀}*{a}^{k}/({k}!*(1 − {ρ}))", append(c.offeredLoad(), "Erlang's C formula:")...)
	c.restate(Lq, "{p₀}*{a}^{k}·{ρ}/({k}!*(1 − {ρ})²)", c.offeredLoad()...)
	if c.q.canWait() {
		c.restate(L, "{Lq} + {λ}/{μ}")
	}
}

// loss is M/G/k/k, with Erlang's B formula.
func (c chain) loss() {
	before := c.lead(append(c.offeredLoad(), "pₙ = p₀aⁿ/n!")...)
	c.set(P0, c.law.P[0], before, "1/(Σ aⁿ/n!), over n ≤ k", "1/("+c.poissonTerms(c.q.Servers)+")")
	c.restate(Blocked, "{p₀}*{a}^{k}/{k}!", append(c.offeredLoad(), "Erlang's B formula:")...)
	c.restate(L, "{a}*(1 − {P(block)})", c.offeredLoad()...)
}

// severalWithRoom is M/M/k/K.
func (c chain) severalWithRoom() {
	q := c.q
	c.letBase("ρ", q.Load(), q.Room)
	c.emptyOfSeveral("{a}^{k}·(1 − {ρ}^({K} − {k} + 1))/({k}!*(1 − {ρ}))")
	c.restate(Blocked, "{p₀}*{a}^{k}·{ρ}^({K} − {k})/{k}!", c.offeredLoad()...)
	if !q.canWait() {
		return
	}
	before := append(c.offeredLoad(), c.define("m", float64(q.Room-q.Servers), "{K} − {k}")...)
	c.restate(Lq, "{p₀}*{a}^{k}·{ρ}·(1 − {ρ}^{m} − {m}*(1 − {ρ})*{ρ}^{m})/({k}!*(1 − {ρ})²)", before...)
	c.restate(L, "{Lq} + {a}*(1 − {P(block)})", c.offeredLoad()...)
}

// population writes p₀ for N sources.
func (c chain) population() {
	p0 := c.law.P[0]
	before := c.define("a", c.q.Lambda/c.q.Mu, "{λ}/{μ}")
	switch {
	case c.q.Servers == 1:
		before = append(before, "pₙ = p₀aⁿ·N!/(N − n)!")
	case c.q.Servers >= c.q.top():
		before = append(before, "pₙ = p₀aⁿ·N!/((N − n)! n!)")
	default:
		before = append(before, "pₙ = p₀aⁿ·N!/((N − n)! n!) for n ≤ k", "pₙ = p₀aⁿ·N!/((N − n)! k! kⁿ⁻ᵏ) for n > k")
	}
	// The coefficient of aⁿ is ∏ (N − i + 1)/min(i, k), and series asks for the terms in order.
	coefficient := 1.0
	terms := series(1, c.q.top(), func(n int) string {
		coefficient *= float64(c.q.Population-n+1) / float64(min(n, c.q.Servers))
		term := significant(coefficient, operandDigits) + " × " + c.symbols["a"]
		if n == 1 {
			return term
		}
		return fmt.Sprintf("%s^%d", term, n)
	})
	c.set(P0, p0, c.lead(before...), "1/(1 + p₁/p₀ + p₂/p₀ + …)", "1/(1 + "+terms+")")
}
