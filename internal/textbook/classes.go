package textbook

// classes writes the wait of each of two classes, from the mean wait of all.
func (s *sheet) classes() {
	q := s.q
	all := s.figure(Wq)
	if s.figure(Wq1) == nil || all.Err != nil {
		return
	}
	switch {
	case !q.isReordered():
		const alike = "In order of arrival, the classes wait alike."
		s.show(Wq1, all.Value, "{Wq}", alike)
		s.show(Wq2, all.Value, "{Wq}", alike)
	case !q.isOpen() || q.CA != 1 || q.batch() > 1:
	case q.Discipline == Priority:
		s.cobham(all.Value)
	case q.CS == 1:
		s.preemptiveExponential(all.Value)
	}
	s.approximate(all.Approximation, Wq1, Wq2)
}

// urgentLoad defines ρ₁.
func (s *sheet) urgentLoad() []string {
	return s.define("ρ₁", s.q.Urgent*s.q.Load(), "{u}*{ρ}")
}

// cobham is priority that never interrupts a service.
func (s *sheet) cobham(wait float64) {
	q := s.q
	waits, _ := q.plain().PriorityWaits(q.Urgent, 1-q.Urgent)
	before := append([]string{"Cobham's formula, with a share u urgent:"}, s.urgentLoad()...)
	before = append(before, s.define("W₀", wait*(1-q.Load()), "{Wq}·(1 − {ρ})")...)
	s.show(Wq1, waits[0], "{W₀}/(1 − {ρ₁})", before...)
	s.show(Wq2, waits[1], "{W₀}/((1 − {ρ₁})*(1 − {ρ}))", before...)
}

// preemptiveExponential is M/M/k. The urgent never meet the others, and the mean of all is as in order of arrival.
func (s *sheet) preemptiveExponential(wait float64) {
	q := s.q
	urgent := q.plain()
	urgent.Rate *= q.Urgent
	first, _ := urgent.MeanWait()
	before := append([]string{"The urgent, a share u, see a queue of their own."}, s.urgentLoad()...)
	if q.Servers == 1 {
		s.show(Wq1, first, "{ρ₁}/({μ}*(1 − {ρ₁}))", before...)
	} else {
		s.let("C₁", urgent.ErlangC())
		s.show(Wq1, first, "{C₁}/({k}*{μ}*(1 − {ρ₁}))", append(before, "C₁ is Erlang's C formula at that load.")...)
	}
	s.show(Wq2, (wait-q.Urgent*first)/(1-q.Urgent), "({Wq} − {u}·{Wq₁})/(1 − {u})")
}

// preemptiveResume is M/G/1, where interruptions change the mean of all too.
func (s *sheet) preemptiveResume() {
	q := s.q
	rho := q.Load()
	rho1 := q.Urgent * rho
	residual := (1 + q.CS*q.CS) / (2 * q.Mu)
	first := rho1 * residual / (1 - rho1)
	second := (rho*residual/(1-rho) + rho1/q.Mu) / (1 - rho1)
	before := append([]string{"Pre-emptive resume, with a share u urgent:"}, s.urgentLoad()...)
	before = append(before, s.define("R", residual, "(1 + {cs}²)/(2*{μ})")...)
	s.show(Wq1, first, "{ρ₁}*{R}/(1 − {ρ₁})", before...)
	s.show(Wq2, second, "({ρ}*{R}/(1 − {ρ}) + {ρ₁}/{μ})/(1 − {ρ₁})", before...)
	s.show(Wq, q.Urgent*first+(1-q.Urgent)*second, "{u}·{Wq₁} + (1 − {u})*{Wq₂}")
}
