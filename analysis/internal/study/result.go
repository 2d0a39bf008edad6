package study

import (
	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/units"
	"mfq/analysis/scaling"
	"mfq/analysis/sizing"
	"mfq/internal/calendar"
	"mfq/internal/station"
	"mfq/model"
	"mfq/sample"
)

// A Result is everything worked out for one Scenario. Nothing changes it later.
type Result struct {
	Scenario Scenario
	Input    *sample.Series // the trace before any what-if, in the direction that was analysed
	Units    units.Units

	Service, Load float64
	Station       question.Station
	Target        Target
	Buffers       []float64 // the buffers of the report's table
	// Places has, for each of Buffers that is counted, its number of places; else −1. Buffers then has the work of so many mean arrivals.
	Places []float64

	Trace    *Findings // nil when a model runs alone
	Model    *Findings // nil when it cannot run; ModelErr says why
	ModelErr error
	Spec     model.Spec // the model with every parameter filled in
	Facts    []model.Fact

	// Verdict is the answer. The fields from Need to Coarse, and the lists of warnings below, are filled from it.
	Verdict Verdict

	// Need is the least capacity that meets the target: the one of Needs that Scenario.Per
	// names, and without that the one per slot.
	Need  Outcome[sizing.Answer]
	Needs Needs
	// SizedBuffer says that Needs are buffers at the result's rate, not capacities.
	SizedBuffer bool
	Course      *Course // set for a textbook queue with no trace
	Coarse      *CoarseTotals
	Outlook     *calendar.Outlook // nil unless the trace lasts for days
	// TotalsPeak is the busiest slot, if what is sized has only totals over a second or more; otherwise 0.
	TotalsPeak float64
	Reaction   *Reaction // nil unless some of the traffic reacts
	// Senders is set where each has a queue of its own. SenderNames has the names of its deepest.
	Senders     *station.Senders
	SenderNames []string

	// Each of these is worked out only if the Request asks for it.
	Timeline    *Timeline
	Histogram   Outcome[*Histogram]
	Size        Outcome[*SizeStudy]
	Fit         *FitStudy
	Links       Outcome[[]Link] // the usual rates around the leading answer
	Bucket      Outcome[Bucket] // at the service rate; it comes with Size
	Buckets     Outcome[[]Bucket]
	Bursts      Outcome[*Bursts]
	Bound       Outcome[*HurstBound]
	Wavelets    Outcome[[]Stretch] // the trace, then wig and mwm fitted to it
	Multipliers Outcome[[]scaling.Multipliers]
	Connections Outcome[*Connections]
	TopSenders  Outcome[[]TopSender]
	Slowdowns   Outcome[[]TransferTimes] // at rising rates
	Bloat       Outcome[*BufferTrade]
	Cure        *Cure // nil without a main cause

	Warnings    []string // the gravest first
	Provisional bool
	// NeedDoubts are those of Warnings that bear on Needs.
	NeedDoubts []string
	// Assumed says what the trace did not show of its transfers.
	Assumed []string
	// Doubts are the reasons that the leading answer could be wrong, the gravest first.
	Doubts []string

	question question.Question
}

// A Target is the buffer to size for, which is also where the cursor stands.
type Target struct {
	Buffer  units.Buffer
	Work    float64 // at the current service rate
	Delay   float64 // the wait that Work stands for, in slots
	IsDelay bool
	// Limit is the work that a finite queue holds at the current service rate.
	Limit float64
	// Counted says that Buffer is places to wait. Work is then that of so many mean arrivals.
	Counted bool
	Prob    float64
	Loss    bool
	// Slowdown, if above 0, makes Prob the share of transfers that may take over so many times as long. Buffer is then the link's.
	Slowdown float64
	// PerArrival says that the leading answer counts arrivals or, with slots only, work.
	PerArrival bool
	// Noun is what the single arrivals of the traffic being sized are; empty if only slots are known.
	Noun string
	// Largest is the largest packet, which any buffer must hold; 0 unless the arrivals are packets.
	Largest float64
	// MeanSize is the mean work of an arrival; 0 if only slots are known.
	MeanSize float64
	// Reason says why Buffer was chosen, if it is the one that suits the arrivals.
	Reason string
	// LeadsMeasured says that Needs.Measured is given first.
	LeadsMeasured bool
	// ChoseDirection says that the scenario's direction is the busier one, and was not asked for.
	ChoseDirection bool
}

// Subject is the traffic under study: the trace, or else the model.
func (r *Result) Subject() *Findings {
	if r.Trace != nil {
		return r.Trace
	}
	return r.Model
}

// HasTraffic says whether there is more to show than a Course.
func (r *Result) HasTraffic() bool { return r.Course == nil || r.Model.Series.Values != nil }

// Sources lists the trace and the model, as far as they exist.
func (r *Result) Sources() []*Findings {
	var sources []*Findings
	for _, s := range []*Findings{r.Trace, r.Model} {
		if s != nil {
			sources = append(sources, s)
		}
	}
	return sources
}

// Findings are the analysis of one source of traffic: a trace, or a model's output.
type Findings struct {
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

	// Cycles, nil if there is none, are taken out for Variances, Hurst and Diagnosis alone.
	Cycles    Outcome[*calendar.Cycles]
	Variances Outcome[scaling.Variances]
	Hurst     Outcome[*scaling.Hurst]
	Diagnosis Outcome[*scaling.Diagnosis]

	Queue  Outcome[*Queue]
	Delays Outcome[Delays]
	Peaks  Outcome[*Peaks]
	// Resolution says which peaks may be given as rates.
	Resolution Resolution

	// Noun is what the single arrivals are, such as "packets"; empty if only slots are known.
	Noun     string
	Arrivals Outcome[*Arrivals]
	// Textbook is set for a model whose arrivals are independent.
	Textbook *Textbook
}

// Scaling is the closed form where the model has one, else the measurement.
func (s *Findings) Scaling() Outcome[scaling.Function] {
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
