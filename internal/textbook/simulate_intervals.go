package textbook

import "math"

// student is the 97.5% point of Student's t, for the mean of each number of batches.
var student = map[int]float64{20: 2.0930, 10: 2.2622, 5: 2.7764}

func sumOf(parts []fraction) (all fraction) {
	for _, f := range parts {
		all.sum += f.sum
		all.of += f.of
	}
	return all
}

// batchesFor takes fewer and longer batches, the more each stretch's L is like the last. It is 0 if L only drifts.
func batchesFor(parts []fraction) int {
	all := sumOf(parts)
	var squares, products, last float64
	for _, f := range parts {
		residual := f.sum - f.of*all.sum/all.of
		squares += residual * residual
		products += residual * last
		last = residual
	}
	const rounding = 1e-6
	switch correlation := products / squares; {
	case all.of == 0 || correlation > 0.85 && math.Sqrt(squares) > rounding*all.sum:
		return 0
	case correlation > 0.5:
		return 5
	case correlation > 0.25:
		return 10
	}
	return 20
}

// batchMeans is the ratio estimator. Its interval is even on a scale of logarithms, or of log odds
// for a share, because a run that happens to miss the long queues understates its own error too.
func batchMeans(parts []fraction, batches int, isShare bool) Estimate {
	all := sumOf(parts)
	v := all.sum / all.of
	if isShare {
		v = min(v, 1)
	}
	if v <= 0 || isShare && v == 1 {
		return Estimate{v, v, v}
	}
	var squares float64
	for i := range batches {
		f := sumOf(parts[i*len(parts)/batches : (i+1)*len(parts)/batches])
		squares += (f.sum - v*f.of) * (f.sum - v*f.of)
	}
	half := student[batches] * math.Sqrt(squares*float64(batches)/float64(batches-1)) / all.of
	if !isShare {
		factor := math.Exp(half / v)
		return Estimate{v, v / factor, v * factor}
	}
	factor := math.Exp(half / (v * (1 - v)))
	return Estimate{v, min(v, v/(v+(1-v)*factor)), max(v, v/(v+(1-v)/factor))}
}

// unseenShare is the most that a share can well be if it was never seen: the rule of three, for events that come in
// clumps. A queue that reaches a rare state returns to it about as often as its length varies.
func unseenShare(variance float64, arrivals int) float64 {
	clump := 1 + 2*math.Sqrt(variance)
	return min(1, 3*clump/float64(arrivals))
}

func varianceOf(p []Estimate) float64 {
	var mean, square float64
	for n, e := range p {
		mean += e.Value * float64(n)
		square += e.Value * float64(n) * float64(n)
	}
	return max(0, square-mean*mean)
}

// wandersEnough says whether the number in the system, as a random walk, has had the steps to cross its range several times.
func (q *Queue) wandersEnough(variance float64, arrivals int) bool {
	step := max(2, q.CA*q.CA*float64(q.batch())+q.CS*q.CS, float64(q.batch()))
	return float64(arrivals)*step > 40*variance
}

// allowing widens an interval to what the run may have missed altogether.
func (e Estimate) allowing(unseen float64, isShare bool) Estimate {
	e.High = max(e.High, unseen)
	if isShare {
		e.Low = min(e.Low, 1-unseen)
	}
	return e
}
