package steady

import (
	"math"
	"math/rand/v2"
	"sort"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	gridScales = 96
	paths      = 1024
	// drawsPerPath reuses each path, which costs far more than a draw.
	drawsPerPath = 8
)

// normals are the common random numbers of every estimate with one seed.
type normals func() *mat.Dense

func newNormals(seed uint64, scales int) normals {
	return sync.OnceValue(func() *mat.Dense {
		random, z := rand.New(rand.NewPCG(seed, 0)), make([]float64, paths*scales)
		for i := range z {
			z[i] = random.NormFloat64()
		}
		return mat.NewDense(paths, scales, z)
	})
}

func survival(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

// grid lists at most n whole time scales, evenly in ln t, over the range in which
// P[K_t > b + ct] is within a factor of some thousands of its greatest.
func (g FGN) grid(headroom, buffer float64, n int) (scales []float64) {
	const longest = 650 // ln t
	centre := min(longest, math.Log(max(1, g.criticalScale(headroom, buffer))))
	limit := math.Hypot(g.depth(headroom, buffer), 3.7)
	edge := func(outer float64) float64 {
		inner := centre
		for range 40 {
			if mid := (inner + outer) / 2; g.level(headroom, buffer, math.Exp(mid)) < limit {
				inner = mid
			} else {
				outer = mid
			}
		}
		return outer
	}
	from, to := edge(0), edge(longest)
	last := math.Floor(math.Exp(from))
	for scales = []float64{last}; len(scales) < n && math.Log(last) < to; scales = append(scales, last) {
		step := (to - math.Log(last)) / float64(n-len(scales))
		last = max(last+1, math.Round(last*math.Exp(step)))
	}
	return scales
}

// correlation is that of K_s and K_t, for s ≤ t.
func correlation(h, s, t float64) float64 {
	r := math.Pow(s/t, h)
	return (r - math.Expm1(2*h*math.Log1p(-s/t))/r) / 2
}

// union estimates P[K_t > b + ct for some t], with its relative standard error (Owen, Maximov
// and Chertkov, Importance sampling the union of rare events). It draws a scale in proportion to
// p_t, puts K_t over its level, draws the others given that, and averages Σp_t over the number of
// scales that are over theirs.
func (g FGN) union(headroom, buffer float64) (p, relativeError float64) {
	z := g.normals()
	scales := g.grid(headroom, buffer, z.RawMatrix().Cols)
	n := len(scales)
	// A path can cross between two scales of the grid, so each level is lowered by β·(gap^H − 1)·sd.
	// For H = ½, β = 0.5826 (Broadie, Glasserman and Kou); its change with H is empirical.
	beta := 0.5826 * math.Pow((1-g.h)/g.h, 0.9)
	levels, chances, rho := make([]float64, n), make([]float64, n), make([]float64, n*n)
	for i, t := range scales {
		before, after := max(0, i-1), min(n-1, i+1)
		gap := max(1, min(t, (scales[after]-scales[before])/float64(max(1, after-before))))
		levels[i] = g.level(headroom, buffer, t) - beta*(math.Pow(gap, g.h)-1)/math.Pow(t, g.h)
		chances[i], rho[i*n+i] = survival(levels[i]), 1+1e-9
		for k, s := range scales[:i] {
			rho[i*n+k] = correlation(g.h, s, t)
			rho[k*n+i] = rho[i*n+k]
		}
	}
	var root mat.Cholesky
	cumulative := floats.CumSum(make([]float64, n), chances)
	total := cumulative[n-1]
	if total == 0 || !root.Factorize(mat.NewSymDense(n, rho)) {
		return floats.Max(chances), 0 // all scales move as one
	}
	var free mat.Dense
	free.Mul(z.Slice(0, paths, 0, n), root.RawU())

	means := make([]float64, paths)
	for path := range means {
		y := free.RawRowView(path)
		for draw := range drawsPerPath {
			// The scale and the excess come from a lattice. Small excesses matter most, so they
			// are drawn more often, as v², and weighted by 2v.
			k := float64(draw*paths+path) + 0.5
			_, v := math.Modf(k * math.Phi)
			j := sort.SearchFloat64s(cumulative, total*k/(paths*drawsPerPath))
			shift := -distuv.UnitNormal.Quantile(max(1e-300, chances[j]*(1-v*v))) - y[j]
			over := 0
			for i, r := range rho[j*n:][:n] {
				over += int(math.Float64bits(levels[i]-y[i]-r*shift) >> 63)
			}
			means[path] += 2 * v / float64(max(1, over)) / drawsPerPath
		}
	}
	mean, sd := stat.MeanStdDev(means, nil)
	return max(survival(g.depth(headroom, buffer)), min(1, total*mean)), sd / mean / math.Sqrt(paths)
}
