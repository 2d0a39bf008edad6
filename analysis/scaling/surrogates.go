package scaling

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// The test for multifractality works on wavelet details d, which ignore the mean
// and any trend. An octave's evenness is log₂[(E|d|)² / E d²]. Its slope against
// the octave is the bend 2τ₀(1) − τ₀(2): zero for a monofractal, where all scales
// look alike, and positive for a cascade, which gets spikier at finer scales.

const (
	surrogateCount = 99
	// minShapeDetails is the fewest details from which an octave's shape is judged.
	minShapeDetails = 24
	// maxShapeDetails caps an octave's weight, and its size in a surrogate, so
	// that the bend belongs to many octaves and not only to the finest.
	maxShapeDetails = 2048
	// minShapeOctaves is the fewest octaves on which the test is run.
	minShapeOctaves = 4
)

// A shape describes the details of one octave, apart from their size.
type shape struct {
	j, count   int
	evenness   float64
	clustering float64 // correlation between nearby details being large
}

// A score is a statistic, with its distance above the surrogates' mean in their
// standard deviations.
type score struct {
	value, z float64
	beaten   int // surrogates with a lower value
}

// intermittency is the evidence that a trace is multifractal.
type intermittency struct {
	bend             score // over all octaves, against Gaussian surrogates
	coarseBend       score // over the coarser half
	clustering       score // over the octaves that scale, against shuffled details
	coarseClustering score
}

// A shapeTable holds the shapes of a trace's octaves, and of the same octaves in each surrogate.
type shapeTable struct {
	measured   []shape
	surrogates [surrogateCount][]shape
}

func measureShapes(ctx context.Context, x []float64, e extent) (*shapeTable, error) {
	s := new(shapeTable)
	for j, details := range waveletDetails(x) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if len(details) >= minShapeDetails && extentOf(details).peak() > roundoff*e.peak()*math.Exp2(float64(j)/2) {
			s.measured = append(s.measured, shape{j, min(len(details), maxShapeDetails), evenness(details), clustering(details)})
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range s.surrogates {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.surrogates[i] = gaussianShapes(s.measured, random)
	}
	return s, nil
}

// testIntermittency compares the trace with monofractal surrogates. It returns nil if the
// range has too few octaves. Clustering counts only from the octave at which the trace scales:
// below that, any source that switches between a calm and a busy state shows it.
func (s *shapeTable) testIntermittency(within fitRange, scalesFrom int) *intermittency {
	inRange := func(all []shape) []shape {
		return slices.DeleteFunc(slices.Clone(all), func(o shape) bool { return within.excludes(o.j) })
	}
	measured := inRange(s.measured)
	if len(measured) < minShapeOctaves {
		return nil
	}
	coarse := (len(measured) - 1) / 2
	scaling := 0
	for scaling < len(measured)-1 && measured[scaling].j < scalesFrom {
		scaling++
	}
	var bends, coarseBends [surrogateCount]float64
	for i, all := range s.surrogates {
		surrogate := inRange(all)
		bends[i], coarseBends[i] = bend(surrogate), bend(surrogate[coarse:])
	}
	return &intermittency{
		bend:             scoreAgainst(bend(measured), bends[:]),
		coarseBend:       scoreAgainst(bend(measured[coarse:]), coarseBends[:]),
		clustering:       pooledClustering(measured[scaling:]),
		coarseClustering: pooledClustering(measured[max(coarse, scaling):]),
	}
}

// gaussianShapes draws a surrogate: the same octaves, with independent normal
// details. Evenness ignores their size, so the surrogate serves for any H.
func gaussianShapes(like []shape, random *rand.Rand) []shape {
	shapes := make([]shape, len(like))
	var buffer [maxShapeDetails]float64
	for i, s := range like {
		details := buffer[:s.count]
		for k := range details {
			details[k] = random.NormFloat64()
		}
		shapes[i] = shape{j: s.j, count: s.count, evenness: evenness(details)}
	}
	return shapes
}

func evenness(details []float64) float64 {
	var magnitudes, squares float64
	for _, d := range details {
		magnitudes += math.Abs(d)
		squares += d * d
	}
	return math.Log2(square(magnitudes) / squares / float64(len(details)))
}

func bend(shapes []shape) float64 {
	var js, evens, weights []float64
	for _, s := range shapes {
		js, evens, weights = append(js, float64(s.j)), append(evens, s.evenness), append(weights, float64(s.count))
	}
	_, slope := stat.LinearRegression(js, evens, weights, false)
	return slope
}

func scoreAgainst(value float64, surrogates []float64) score {
	mean, sd := stat.MeanStdDev(surrogates, nil)
	beaten := floats.Count(func(s float64) bool { return s < value }, surrogates)
	return score{value, stat.StdScore(value, mean, sd), beaten}
}

// clustering returns the correlation between two details being larger than
// average, at a distance at which no single slot reaches both. It tells a cascade
// from isolated spikes, which also bend τ₀.
func clustering(details []float64) float64 {
	const lag = taps - 1
	average := 0.0
	for _, d := range details {
		average += math.Abs(d)
	}
	average /= float64(len(details))
	isLarge := func(d float64) int {
		if math.Abs(d) > average {
			return 1
		}
		return 0
	}
	var early, late, both int
	for k, d := range details[lag:] {
		a, b := isLarge(details[k]), isLarge(d)
		early, late, both = early+a, late+b, both+a*b
	}
	n := float64(len(details) - lag)
	p, q := float64(early)/n, float64(late)/n
	spread := p * (1 - p) * q * (1 - q)
	if spread == 0 {
		return 0
	}
	return (float64(both)/n - p*q) / math.Sqrt(spread)
}

// pooledClustering averages over the octaves. Among shuffles of n details the
// correlation has mean about 0 and variance 1/n, so none need be drawn.
func pooledClustering(shapes []shape) score {
	var sum, count float64
	for _, s := range shapes {
		sum += float64(s.count) * s.clustering
		count += float64(s.count)
	}
	return score{value: sum / count, z: sum / math.Sqrt(count)}
}
