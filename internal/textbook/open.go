package textbook

const allenCunneen = "Allen–Cunneen"

// open writes a queue that serves all who come, and is not a chain. The mean wait gives the rest by Little's law.
func (s *sheet) open() {
	q := s.q
	rate := q.Lambda * float64(q.batch())
	s.show(Throughput, rate, q.arriving())
	if q.Servers == Infinite {
		s.show(W, 1/q.Mu, "1/{μ}")
		s.show(L, rate/q.Mu, q.arriving()+"*{W}")
		return
	}
	if q.Servers == 1 {
		s.show(P0, max(0, 1-q.Load()), "1 − {ρ}")
	}
	approximation, known := s.meanWait()
	if !known {
		return
	}
	wait := s.values[Wq]
	if q.canWait() {
		s.show(W, wait+1/q.Mu, "{Wq} + 1/{μ}")
	} else {
		s.let("D", wait)
		s.show(W, wait+1/q.Mu, "{D} + 1/{μ}", "D is the mean wait in order of arrival, which gives the same W.")
	}
	s.show(Lq, rate*wait, q.arriving()+"*{Wq}")
	s.show(L, rate*s.values[W], q.arriving()+"*{W}")
	s.approximate(approximation, L, Lq, W, Wq)
}

// meanWait writes Wq, and the share that wait where that comes with it.
func (s *sheet) meanWait() (approximation string, known bool) {
	q := s.q
	poissonAtOne := q.CA == 1 && q.Servers == 1
	switch {
	case q.CA == 0 && q.CS == 0 && q.batch() == 1:
		s.set(Wq, 0, []string{"Each service ends by the time that its server is needed again."})
		s.set(Waits, 0, nil)
	case poissonAtOne && q.batch() == 1 && q.isPreemptive():
		s.preemptiveResume()
		s.show(Waits, q.Load(), "{ρ}")
	case !q.isAsFIFO(), q.batch() > 1 && !poissonAtOne:
		return "", false
	case q.batch() > 1:
		rho := q.Load()
		batch := float64(q.Batch)
		wait := (rho*(1+q.CS*q.CS) + batch - 1) / (2 * q.Mu * (1 - rho))
		s.show(Wq, wait, "({ρ}*(1 + {cs}²) + {b} − 1)/(2*{μ}*(1 − {ρ}))", "Pollaczek–Khinchine, with the wait behind one's own batch:")
		s.show(Waits, 1-(1-rho)/batch, "1 − (1 − {ρ})/{b}")
	default:
		return s.singleArrivals(), true
	}
	return "", true
}

// singleArrivals writes the wait in M/G/1, G/M/1 or G/G/k.
func (s *sheet) singleArrivals() (approximation string) {
	q := s.q
	plain := q.plain()
	wait, _ := plain.MeanWait()
	switch {
	case q.Servers == 1 && q.CA == 1:
		s.show(Wq, wait, "{ρ}*(1 + {cs}²)/(2*{μ}*(1 − {ρ}))", "Pollaczek–Khinchine:")
		s.show(Waits, q.Load(), "{ρ}")
	case q.Servers == 1 && q.CS == 1:
		s.let("σ", plain.Sigma())
		transform := "(1 + {ca}²*(1 − {σ})/{ρ})^(−1/{ca}²)"
		if q.CA == 0 {
			transform = "e^(−(1 − {σ})/{ρ})"
		}
		root := append([]string{"σ is the root below 1 of"}, equation("σ", symbolic(transform), s.numeric(transform), s.symbols["σ"])...)
		s.show(Wq, wait, "{σ}/({μ}*(1 − {σ}))", root...)
		s.show(Waits, plain.Sigma(), "{σ}", root...)
	default:
		s.let("C", plain.ErlangC())
		s.show(Wq, wait, "{C}·({ca}² + {cs}²)/(2*{k}*{μ}*(1 − {ρ}))",
			"Allen and Cunneen's approximation, where C is the share that", "would wait in M/M/k (Erlang's C formula):")
		return allenCunneen
	}
	return ""
}
