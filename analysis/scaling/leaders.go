package scaling

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Leaders is the multifractal analysis of the cumulative work by wavelet leaders
// (Wendt, Abry and Jaffard, "Bootstrap for Empirical Multifractal Analysis"). The
// q-th moment of the leaders grows as t^ζ(q), with ζ(q) = c1·q + c2·q²/2 + ….
type Leaders struct {
	C1          Cumulant // the commonest Hölder exponent: H, for a monofractal
	C2          Cumulant // zero for a monofractal, and negative for a multifractal
	Q, Zeta     []float64
	First, Last int // the octaves fitted
}

// A Cumulant is a log-cumulant with its 95% bootstrap interval.
type Cumulant struct{ Value, Low, High float64 }

const (
	// firstLeaderOctave has enough finer octaves below it to take a maximum over.
	firstLeaderOctave = 4
	minLeaders        = 24
	minLeaderOctaves  = 3
	// maxLeaderWeight caps an octave's weight, so that a slope belongs to many
	// octaves and not only to the finest.
	maxLeaderWeight = 2048
	maxLeaderOrder  = 4
	// The bootstrap draws parts of the trace, each with its leaders at every octave.
	bootstrapParts, resamples = 24, 399
)

// logSums holds the count, sum and sum of squares of some values of ln L.
type logSums struct{ count, sum, squares float64 }

// A leaderOctave sums up the leaders L of one octave.
type leaderOctave struct {
	j, count int
	parts    [bootstrapParts]logSums
	moments  [2*maxLeaderOrder + 1]float64 // ln E L^q, from the lowest q up
}

// measureLeaders returns the octaves beyond the last that has many empty leaders. A
// leader is the largest detail at or beside its place, at its octave or any finer
// one, so it is above zero even where many blocks are empty.
func measureLeaders(x []float64, e extent) []leaderOctave {
	var octaves []leaderOctave
	under := make([]float64, len(x)/4) // the largest of all that lie under each detail of the next octave
	for j, details := range waveletDetails(x) {
		if len(details)-2 < minLeaders {
			break
		}
		gain := math.Exp2(float64(j) / 2) // from details of the work to those of its running sum
		largest := details                // over a detail and all that lie under it
		for k, d := range details {
			largest[k] = gain * math.Abs(d)
			if j > 1 {
				largest[k] = max(largest[k], under[k])
			}
		}
		for k := range len(largest)/2 - 1 {
			under[k] = max(largest[2*k+2], largest[2*k+3]) // the middle of the filter's six taps
		}
		if j < firstLeaderOctave {
			continue
		}
		if o, ok := measureLeaderOctave(j, largest, math.Ldexp(e.peak(), j)); ok {
			octaves = append(octaves, o)
		} else {
			octaves = nil
		}
	}
	return octaves
}

// measureLeaderOctave leaves out empty leaders, and fails if they are over a tenth.
// Leaders are taken as shares of unit, which keeps their powers finite.
func measureLeaderOctave(j int, largest []float64, unit float64) (leaderOctave, bool) {
	o, places := leaderOctave{j: j}, len(largest)-2
	logUnit := float64(j) * math.Ln2 // but for a constant, which no slope sees
	for k := range places {
		leader := max(largest[k], largest[k+1], largest[k+2]) / unit
		if leader <= roundoff {
			continue
		}
		o.count++
		log, part := math.Log(leader)+logUnit, &o.parts[k*bootstrapParts/places]
		part.count, part.sum, part.squares = part.count+1, part.sum+log, part.squares+log*log
		power := 1 / square(square(leader))
		for i := range o.moments {
			o.moments[i] += power
			power *= leader
		}
	}
	for i, sum := range o.moments {
		o.moments[i] = math.Log(sum/float64(o.count)) + float64(i-maxLeaderOrder)*logUnit
	}
	return o, 10*o.count >= 9*places
}

// leadersWithin fits the octaves in a range. It gives a reason only where the range is to blame for there being no fit.
func leadersWithin(octaves []leaderOctave, within fitRange) (*Leaders, error) {
	l := fitLeaders(slices.DeleteFunc(slices.Clone(octaves), func(o leaderOctave) bool { return within.excludes(o.j) }))
	if l == nil && len(octaves) >= minLeaderOctaves {
		return nil, within.tooNarrow("c1 and c2", minLeaderOctaves, octaves[0].j, octaves[len(octaves)-1].j)
	}
	return l, nil
}

// fitLeaders returns nil if there are too few octaves.
func fitLeaders(octaves []leaderOctave) *Leaders {
	if len(octaves) < minLeaderOctaves {
		return nil
	}
	l := &Leaders{First: octaves[0].j, Last: octaves[len(octaves)-1].j}
	for i := range octaves[0].moments {
		l.Q = append(l.Q, float64(i-maxLeaderOrder))
		l.Zeta = append(l.Zeta, leaderSlope(octaves, func(o *leaderOctave) float64 { return o.moments[i] }))
	}
	var drawn [bootstrapParts]int
	for i := range drawn {
		drawn[i] = i
	}
	c1, c2 := logCumulants(octaves, drawn)
	var c1s, c2s [resamples]float64
	random := rand.New(rand.NewPCG(1, 2))
	for r := range resamples {
		for i := range drawn {
			drawn[i] = random.IntN(bootstrapParts)
		}
		c1s[r], c2s[r] = logCumulants(octaves, drawn)
	}
	l.C1, l.C2 = withInterval(c1, c1s[:]), withInterval(c2, c2s[:])
	return l
}

// logCumulants returns the slopes of the mean and the variance of ln L in the parts drawn.
func logCumulants(octaves []leaderOctave, drawn [bootstrapParts]int) (c1, c2 float64) {
	pool := func(o *leaderOctave) (mean, variance float64) {
		var s logSums
		for _, i := range drawn {
			s = logSums{s.count + o.parts[i].count, s.sum + o.parts[i].sum, s.squares + o.parts[i].squares}
		}
		// Neighbours share details, so about three leaders count as one.
		return s.sum / s.count, (s.squares - square(s.sum)/s.count) / (s.count - 3)
	}
	return leaderSlope(octaves, func(o *leaderOctave) float64 { mean, _ := pool(o); return mean }),
		leaderSlope(octaves, func(o *leaderOctave) float64 { _, variance := pool(o); return variance })
}

// leaderSlope regresses a measure of each octave on ln t.
func leaderSlope(octaves []leaderOctave, measure func(*leaderOctave) float64) float64 {
	logT, values, weights := make([]float64, len(octaves)), make([]float64, len(octaves)), make([]float64, len(octaves))
	for i := range octaves {
		o := &octaves[i]
		logT[i], values[i], weights[i] = float64(o.j)*math.Ln2, measure(o), float64(min(o.count, maxLeaderWeight))
	}
	_, slope := stat.LinearRegression(logT, values, weights, false)
	return slope
}

// withInterval is the symmetric bootstrap interval: as far to each side as 95% of
// the resamples lie from the estimate.
func withInterval(value float64, resampled []float64) Cumulant {
	for i, v := range resampled {
		resampled[i] = math.Abs(v - value)
	}
	slices.Sort(resampled)
	margin := stat.Quantile(0.95, stat.Empirical, resampled, nil)
	return Cumulant{value, value - margin, value + margin}
}
