package queue

import (
	"errors"
	"math"
)

// Multifractal is eq. 4 of Dang, Molnár and Maricza:
//
//	ln P ≈ min over q of ln c(q) + τ₀ ln[bτ₀ / (s(q − τ₀))] − q ln[bq / (q − τ₀)]
//
// with s = c for raw moments and s = c − m for centred ones.
type Multifractal struct {
	q, tau0 []float64
	fixed   []float64 // the terms that hold neither b nor s
	centre  float64
}

// NewMultifractal takes the scaling function at rising orders q. centre is the
// mean for centred moments and 0 for raw ones.
func NewMultifractal(q, tau0, logC []float64, centre float64) (*Multifractal, error) {
	m := &Multifractal{centre: centre}
	for i, tau := range tau0 {
		if gap := q[i] - tau; gap > 1e-9 && tau > 0 {
			m.q, m.tau0 = append(m.q, q[i]), append(m.tau0, tau)
			m.fixed = append(m.fixed, logC[i]+tau*math.Log(tau/gap)-q[i]*math.Log(q[i]/gap))
		}
	}
	if len(m.q) == 0 {
		return nil, errors.New("no order has q > τ₀(q) > 0")
	}
	return m, nil
}

// An Optimum is where eq. 4 has its minimum.
type Optimum struct {
	LogP   float64 // at most 0
	Q      float64
	Scale  float64 // the time scale bτ₀ / (s(q − τ₀)), in slots
	AtEdge bool    // the best q is the first or last on offer
}

// Objective is the curve over q that eq. 4 minimises.
func (m *Multifractal) Objective(service, buffer float64) (q, logP []float64) {
	return m.objective(service, buffer, nil)
}

func (m *Multifractal) objective(service, buffer float64, logP []float64) (_, _ []float64) {
	if buffer <= 0 || service <= m.centre {
		return nil, nil
	}
	logB, logS := math.Log(buffer), math.Log(service-m.centre)
	for i, tau := range m.tau0 {
		logP = append(logP, m.fixed[i]+(tau-m.q[i])*logB-tau*logS)
	}
	return m.q, logP
}

// Optimum minimises eq. 4, with a parabola between the orders on offer.
func (m *Multifractal) Optimum(service, buffer float64) Optimum {
	q, logP := m.objective(service, buffer, make([]float64, 0, 512)) // on the stack
	if q == nil {
		return Optimum{Q: m.q[0], AtEdge: true}
	}
	i := 0
	for k, v := range logP {
		if v < logP[i] {
			i = k
		}
	}
	best, tau := Optimum{LogP: logP[i], Q: q[i], AtEdge: i == 0 || i == len(q)-1}, m.tau0[i]
	if !best.AtEdge {
		left, right := (logP[i]-logP[i-1])/(q[i]-q[i-1]), (logP[i+1]-logP[i])/(q[i+1]-q[i])
		bend := (right - left) / (q[i+1] - q[i-1])
		move := -(left + bend*(q[i]-q[i-1])) / (2 * bend)
		best.Q, best.LogP = q[i]+move, logP[i]-bend*move*move
		side := i + 1
		if move < 0 {
			side = i - 1
		}
		tau += move * (m.tau0[side] - tau) / (q[side] - q[i])
	}
	best.LogP = min(0, best.LogP)
	best.Scale = buffer * tau / ((service - m.centre) * (best.Q - tau))
	return best
}

// Tail is P[Q > buffer].
func (m *Multifractal) Tail(service, buffer float64) float64 {
	return math.Exp(m.Optimum(service, buffer).LogP)
}

// CriticalScale is the time scale of the best q.
func (m *Multifractal) CriticalScale(service, buffer float64) float64 {
	return m.Optimum(service, buffer).Scale
}
