package measure

import (
	"math"

	"mfq/internal/arrivals"
	"mfq/model"
	"mfq/sample"
)

// sampledArrivals bounds those that are read to learn the law of a trace's sizes and gaps.
const sampledArrivals = 1 << 20

// Sample visits stretches of a log that are spread evenly over it.
func Sample(log *arrivals.Log, visit func(arrivals.Chunk)) {
	reader, stride, i := log.Reader(), 1+log.Len()/sampledArrivals, 0
	for from, to := range log.Stretches() {
		if i%stride == 0 {
			for chunk := range reader.Chunks(from, to) {
				visit(chunk)
			}
		}
		i++
	}
}

// WithVariability takes from a trace's arrivals the ca and cs that a model leaves out.
func WithVariability(spec model.Spec, trace *sample.Series) model.Spec {
	if !spec.Takes("ca") || trace.Arrivals == nil {
		return spec
	}
	var gaps, sizes powerSums
	Sample(trace.Arrivals.Log, func(c arrivals.Chunk) {
		gaps.add(c.Gap)
		sizes.add(c.Size)
	})
	return spec.Or("ca", gaps.coefficient()).Or("cs", sizes.coefficient())
}

type powerSums struct{ count, sum, squares float64 }

func (v *powerSums) add(values []float64) {
	for _, x := range values {
		v.count++
		v.sum += x
		v.squares += x * x
	}
}

// coefficient is the sd over the mean, to two decimals.
func (v *powerSums) coefficient() float64 {
	if v.sum <= 0 {
		return 0
	}
	return math.Round(100*math.Sqrt(max(0, v.count*v.squares/(v.sum*v.sum)-1))) / 100
}
