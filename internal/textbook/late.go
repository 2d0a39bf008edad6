package textbook

import (
	"math"

	"mfq/internal/theory"
)

// Late is the share of those let in who wait longer than a time, until they are served or abandon.
// It is false where no exact form is known, or there is no steady state.
func (q Queue) Late(wait float64) (float64, bool) {
	switch {
	case !(wait >= 0) || q.Check() != nil || q.instability() != nil:
		return 0, false
	case q.Discipline == Sharing || q.isReordered():
		return 0, false
	case !q.canWait() || math.IsInf(wait, 1):
		return 0, true
	case q.isOpen() && q.batch() == 1:
		return q.plain().Late(wait)
	case !q.isChain() || len(q.Mus) > 0:
		return 0, false
	}
	law, _ := q.law()
	return q.lateInChain(law, wait)
}

// lateInChain sums, over j, the chance that j places come free within the wait, times the share let in behind j or more
// who are waiting. Places come free as a Poisson count, or a negative binomial one with abandonment (Riordan).
func (q *Queue) lateInChain(law theory.Law, wait float64) (float64, bool) {
	const mostTerms = 3 * mostPlaces
	capacity := q.serving(Infinite)
	theta, span := 0.0, wait
	if q.Patience > 0 {
		theta = 1 / q.Patience
		span = -math.Expm1(-theta*wait) / theta
	}
	behind := q.joiningBehind(law)
	share := behind[0]
	logChance := -(capacity + theta) * wait
	late := 0.0
	for j := range mostTerms {
		late += math.Exp(logChance) * share
		step := (capacity + float64(j)*theta) * span / float64(j+1)
		logChance += math.Log(step)
		share *= law.Ratio
		if j+1 < len(behind) {
			share = behind[j+1]
		}
		if share < 1e-300 || step < 1 && logChance < -700 {
			return min(1, late), true
		}
	}
	return 0, false
}

// joiningBehind is the share of those let in who find every server busy and at least 0, 1, … waiting.
// Each later one is the law's Ratio times the last. As many join in place n as leave state n.
func (q *Queue) joiningBehind(law theory.Law) []float64 {
	total := law.Mean(q.leaving)
	beyond := max(len(law.P), q.Servers+1)
	behind := make([]float64, beyond-q.Servers)
	sum := law.At(beyond) * q.leaving(beyond) / (1 - law.Ratio)
	for j := len(behind) - 1; j >= 0; j-- {
		behind[j] = sum / total
		sum += law.At(q.Servers+j) * q.leaving(q.Servers+j)
	}
	return behind
}
