package theory

// Batches is the steady state of Poisson batches of one size, before exponential servers that empty state n at the
// rate leaving(n). As much of a batch is let in as fits under top. The rate of leaving must not fall, and is constant
// and above the arrivals' after state steady, if that is reached.
//
// The flows across each level balance: μₙpₙ = λ(pₙ₋₁ + … + pₙ₋ₛ) for a size s.
func Batches(rate float64, size int, leaving func(n int) float64, top, steady int) Law {
	const large = 1e100
	// By this many batches past steady, all but the leading root of the recursion have died away.
	const settling = 60
	law := Law{P: []float64{1}}
	// The window is the end of one block of states and the start of the next, so nothing is ever subtracted.
	ends := make([]float64, size+1)
	start, peak, first := 0.0, 1.0, 0
	for n := 1; n <= top; n++ {
		start += law.P[n-1]
		if n%size == 0 {
			for i := size - 1; i >= 0; i-- {
				ends[i] = ends[i+1] + law.P[n-size+i]
			}
			start = 0
		}
		p := rate * (ends[n%size] + start) / leaving(n)
		if p < peak/large/large {
			break
		}
		if n-settling*size > steady {
			// Each step's ratio may still swing a little at a light load, where the tail is nothing anyway.
			law.Ratio = min(p/law.P[n-1], 1-1e-16)
			break
		}
		law.P = extend(law.P, p)
		peak = max(peak, p)
		if p > large {
			divide(law.P[first:], p)
			divide(ends, p)
			start /= p
			peak = 1
			for law.P[first] == 0 {
				first++
			}
		}
	}
	law.normalise()
	return law
}
