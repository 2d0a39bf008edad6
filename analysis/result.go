package analysis

import (
	"gonum.org/v1/gonum/floats"

	"mfq/analysis/scaling"
	"mfq/analysis/sizing"
	"mfq/model"
	"mfq/sample"
)

// A Result is everything worked out for one Scenario. Nothing changes it later.
type Result struct {
	Scenario Scenario
	Units    Units

	Service, Load float64
	Target        Target
	Buffers       []float64 // the buffers of the report's table

	Trace    *Source // nil when a model runs alone
	Model    *Source // nil when it cannot run; ModelErr says why
	ModelErr error
	Spec     model.Spec // the model with every parameter filled in
	Facts    []model.Fact

	// Need is the least capacity that meets the target.
	Need Outcome[sizing.Answer]

	// Each of these is worked out only if the Request asks for it.
	Timeline  *Timeline
	Histogram Outcome[*Histogram]
	Size      Outcome[*SizeStudy]
	Fit       *FitStudy

	Warnings    []string // the gravest first
	Provisional bool
}

// A Target is the buffer to size for, which is also where the cursor stands.
type Target struct {
	Buffer  Buffer
	Work    float64 // at the current service rate
	IsDelay bool
	Prob    float64
	Loss    bool
}

// Subject is the traffic under study: the trace, or else the model.
func (r *Result) Subject() *Source {
	if r.Trace != nil {
		return r.Trace
	}
	return r.Model
}

// Sources lists the trace and the model, as far as they exist.
func (r *Result) Sources() []*Source {
	var sources []*Source
	for _, s := range []*Source{r.Trace, r.Model} {
		if s != nil {
			sources = append(sources, s)
		}
	}
	return sources
}

// A Source is the analysis of a trace, or of a model's output.
type Source struct {
	Series  *sample.Series // for a model, its first run
	IsModel bool
	Runs    int
	// Shortened marks a first look at a model, on runs shorter than were asked for.
	Shortened bool
	Stats

	Moments Outcome[*scaling.Moments]
	// Measured is fitted to Moments; Theory to the model's closed forms.
	Measured, Theory Outcome[scaling.Function]
	Centred          bool
	Spectrum         Outcome[scaling.Legendre]
	Variances        Outcome[scaling.Variances]
	Hurst            Outcome[*scaling.Hurst]
	Diagnosis        Outcome[*scaling.Diagnosis]

	Queue Outcome[*Queue]
}

// Scaling is the closed form where the model has one, else the measurement.
func (s *Source) Scaling() Outcome[scaling.Function] {
	if s.Theory.OK() {
		return s.Theory
	}
	return s.Measured
}

// Stats summarise the work in a slot.
type Stats struct {
	Total, Mean, Variance float64
	Least, Peak           float64
}

// Summarise takes the statistics of x, which must not be empty.
func Summarise(x []float64) Stats {
	total, least, peak := floats.Sum(x), x[0], x[0]
	mean, squares := total/float64(len(x)), 0.0
	for _, v := range x {
		squares += (v - mean) * (v - mean)
		if v > peak {
			peak = v
		} else if v < least {
			least = v
		}
	}
	if peak == least {
		mean, squares = peak, 0
	}
	return Stats{Total: total, Mean: mean, Variance: squares / float64(len(x)), Least: least, Peak: peak}
}
