package study

import (
	"mfq/analysis/fitting"
	"mfq/analysis/internal/question"
	"mfq/analysis/queue"
	"mfq/analysis/sizing"
	"mfq/model"
)

// A Timeline is the slots in view, reduced to a few hundred columns.
type Timeline struct {
	From, To int
	// Column i covers slots Edges[i] to Edges[i+1]. Mean and Peak are its work per
	// slot, and Queue its longest queue.
	Edges             []float64
	Mean, Peak, Queue []float64
	Busy              []queue.BusyPeriod // the longest in the whole series

	// Start and End are the view, which may begin and end within the slots From and To − 1.
	Start, End float64
	// OfArrivals says that Queue is that of the single arrivals.
	OfArrivals bool
	// Closeup is set where the view is narrow, or on a burst, and the arrivals are known.
	Closeup *Closeup
	// Burst is the rank of the selected burst, if it is in view.
	Burst int
}

// CloseupBins is the most bins in a Closeup. Finer ones than a screen can show would
// only stretch the rate's axis.
const CloseupBins = 120

// A Closeup is the view worked out from single arrivals. Its times are in slots.
type Closeup struct {
	Count int     // of the arrivals in view
	Step  float64 // the width of a bin
	Edges []float64
	Total []float64 // work per slot, in each bin
	// Layers add up to Total, the selected burst's cause first. There are none without contributors.
	Layers   []Layer
	HasCause bool
	// Queue is the longest between neighbouring QueueEdges.
	QueueEdges, Queue []float64
}

// A Layer is the traffic of one contributor to the selected burst.
type Layer struct {
	Of   *Contributor // nil in the last, which is all the rest
	Rate []float64
}

// A Histogram is the share of slots whose work lies between neighbouring edges.
type Histogram struct {
	Edges        []float64
	Trace, Model []float64 // nil where there is no such source
}

// A SizeStudy is what the Size view shows beside the answer itself.
type SizeStudy struct {
	Curves []CapacityCurve
	// Buffer is the least buffer that meets BufferGoal at the current rate.
	Buffer     Outcome[sizing.Answer]
	BufferGoal question.Goal
	Advice     []Advice
}

// A CapacityCurve is the capacity needed against the buffer, at one probability.
type CapacityCurve struct {
	Prob                float64
	Buffers, Capacities []float64
}

// Advice is the capacity that one method would give for the target.
type Advice struct {
	Method string
	Outcome[float64]
}

// A Fit is a model fitted to a trace.
type Fit struct {
	Spec model.Spec
	// Factor is how far its buffer quantiles lie from the trace's, on average; 1 is perfect.
	Factor float64
	// Chance is the same factor for one of the model's own runs.
	Chance float64
	// Tied is set in a ranking on the models that the trace cannot tell from the best, and then on the best too.
	Tied bool
	// AtLimit names the fitted parameters that stand at an end of their range or of the search.
	// Undetermined names those for which a very different value fits as well.
	AtLimit, Undetermined []string
	// Multipliers is the estimate from the trace's own splits. It is nil, with no error, unless the model is a cascade with one law.
	Multipliers Outcome[*fitting.Multipliers]
}

// Resamples says whether the model is a resampling of the trace, which a ranking sets apart.
func (f Fit) Resamples() bool { return f.Spec.Model == model.Measured }

// Strength is (1 − p)d², the one thing about cascade-pd that a queue pins down.
func (f Fit) Strength() float64 { return (1 - f.Spec.Get("p")) * f.Spec.Get("d") * f.Spec.Get("d") }

// A FitStudy is what the Fit view shows.
type FitStudy struct {
	Contours Outcome[[]fitting.Contour]
	Ranking  []Fit // the best first; it grows as the survey goes on
	Waiting  int   // models not yet ranked
	Current  Outcome[float64]
	// Multipliers is as in a Fit, for the current model.
	Multipliers Outcome[*fitting.Multipliers]

	// The knee of the tail at each of KneeLoads; nil where there is no such source.
	TraceKnees, ModelKnees, PoissonKnees []float64
	// ItemSize is the mean work of one arrival, measured or assumed.
	ItemSize float64
}

// KneeLoads are the loads at which knees are found.
var KneeLoads = []float64{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9}
