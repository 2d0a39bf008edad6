package scaling

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

func leadersOf(x []float64) *Leaders { return fitLeaders(measureLeaders(x, extentOf(x))) }

// A cascade with r ~ Beta(α, α) has c1 = −E log₂ r, c2 = −Var ln r / ln 2 and ζ(q) = −log₂ E r^q.
func TestLeadersMatchClosedForms(t *testing.T) {
	const alpha, seeds = 15.0, 20
	for _, c := range []struct {
		name                 string
		source               source
		c1, c2, zetaMinusTwo float64
	}{
		{"fGn", fgn(0.7), 0.7, 0, -1.4},
		{"cascade", beta15, (mathext.Digamma(2*alpha) - mathext.Digamma(alpha)) / math.Ln2,
			(mathext.Zeta(2, 2*alpha) - mathext.Zeta(2, alpha)) / math.Ln2,
			(mathext.Lbeta(alpha, alpha) - mathext.Lbeta(alpha-2, alpha)) / math.Ln2},
	} {
		var c1, c2, zeta float64
		covered := 0
		for seed := range uint64(seeds) {
			l := leadersOf(c.source(t, 1<<15, seed+101))
			c1, c2, zeta = c1+l.C1.Value/seeds, c2+l.C2.Value/seeds, zeta+l.Zeta[slices.Index(l.Q, -2)]/seeds
			for truth, got := range map[float64]Cumulant{c.c1: l.C1, c.c2: l.C2} {
				if got.Low <= truth && truth <= got.High {
					covered++
				}
			}
		}
		checkNear(t, c.name+" c1", c1, c.c1, 0.01)
		checkNear(t, c.name+" c2", c2, c.c2, 0.005)
		checkNear(t, c.name+" ζ(−2)", zeta, c.zetaMinusTwo, 0.04)
		if covered < 2*seeds*8/10 {
			t.Errorf("%s: %d of %d intervals hold the truth", c.name, covered, 2*seeds)
		}
	}
}

// Poisson counts have ζ(q) = q/2 once a leader spans many arrivals.
func TestLeadersServeNegativeOrdersWhereSlotsAreEmpty(t *testing.T) {
	x := fromModel("poisson:mean=0.5")(t, 1<<16, 1)
	clear(x[5000:6000])
	for name, x := range map[string][]float64{"sparse": x[6000:], "with an outage": x} {
		l := leadersOf(x)
		checkNear(t, name+" c1", l.C1.Value, 0.5, 0.06)
		if name == "sparse" {
			checkNear(t, "ζ(−2)", l.Zeta[slices.Index(l.Q, -2)], -1, 0.15)
		}
	}
}
