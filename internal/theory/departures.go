package theory

import "math"

// Present is the law of the number in M/G/1 with so much room, or in M/G/1 or G/M/1 if the room is 0
// and the load is below 1. It is false where no exact form is known.
func (q Queue) Present(room int) (Law, bool) {
	load := q.Load()
	if room == 0 && q.CS == 1 && q.servers() == 1 {
		sigma := q.Sigma()
		return Law{P: []float64{1 - load, load * (1 - sigma)}, Ratio: sigma}, true
	}
	last := room - 1
	if room == 0 {
		last = math.MaxInt
	}
	ratio, known, ok := q.departureRatios(last)
	if !ok {
		return Law{}, false
	}
	if room == 0 {
		return BirthDeath(ratio, known, known), ratio(known) < 1
	}
	law := BirthDeath(func(n int) float64 {
		if n > last {
			return 0
		}
		return ratio(n)
	}, known, room)
	// Those let in see what departures leave, πₙ, and are 1/(π₀ + ρ) of all who try.
	admitted := 1 / (law.P[0] + load)
	for n := range law.P {
		law.P[n] *= admitted
	}
	if full, ok := precise(1-admitted, true); ok && len(law.P) == room {
		law.P = append(law.P, full)
	}
	return law, true
}

// departureRatios gives πₙ/πₙ₋₁ for n up to last, where πₙ is the chance that a departure from M/G/1 leaves n behind.
// It balances the steps across each level, in time n², until the ratio settles at state known.
func (q Queue) departureRatios(last int) (ratio func(n int) float64, known int, ok bool) {
	const most, large = 4000, 1e100
	if q.CA != 1 || q.servers() > 1 {
		return nil, 0, false
	}
	none, more := q.arrivalsInService(min(last, most))
	if none < 1/large {
		return nil, 0, false
	}
	var ratios []float64
	chance := []float64{1}
	for n := 1; n <= last && !hasSettled(ratios); n++ {
		if n > most {
			return nil, 0, false
		}
		up := 0.0
		if n <= len(more) {
			up = chance[0] * more[n-1]
		}
		for i := max(1, n+1-len(more)); i < n; i++ {
			up += chance[i] * more[n-i]
		}
		chance = append(chance, up/none)
		ratios = append(ratios, chance[n]/chance[n-1])
		if chance[n] < 1/large {
			break
		}
		if chance[n] > large {
			divide(chance, chance[n])
		}
	}
	return func(n int) float64 { return ratios[min(n, len(ratios))-1] }, len(ratios), true
}

func hasSettled(ratios []float64) bool {
	n := len(ratios) - 1
	return n > 8 && math.Abs(ratios[n]-ratios[n-1])+math.Abs(ratios[n]-ratios[n-8]) < 1e-13*ratios[n]
}

// arrivalsInService is the chance of no arrivals during one service, and of more than j, for j up to last or until
// it vanishes. Their number is negative binomial, or Poisson if service is constant.
func (q Queue) arrivalsInService(last int) (none float64, more []float64) {
	load, spread := q.Load(), q.CS*q.CS
	none = real(gammaTransform(complex(load, 0), q.CS))
	exactly, left := none, 1-none
	// Summing from the far end keeps the small chances precise, so go far enough for the rest to be nothing.
	for j := 0.0; j < float64(last)+2000 && (j <= load || exactly > 1e-40); j++ {
		exactly *= load * (1 + spread*j) / ((1 + spread*load) * (j + 1))
		more = append(more, exactly)
		left -= exactly
	}
	if left < 1e-13 {
		left = 0
	}
	for j := len(more) - 1; j >= 0; j-- {
		left += more[j]
		more[j] = left
	}
	return none, more
}
