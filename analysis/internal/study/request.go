package study

import (
	"errors"
	"reflect"

	"mfq/sample"
)

// A Request is a scenario, the trace that it names, and how much to work out.
type Request struct {
	Scenario Scenario
	Trace    *sample.Series // nil to run the model alone
	Effort   Effort
	Wants    Wants
	// MostBursts bounds the list of bursts; 0 for the default.
	MostBursts int
}

// Wants names the parts of a Result that are worked out only on request.
type Wants struct {
	Verdict     bool // the defaults that suit a reader: the busier direction, and a delay that suits the arrivals
	Headline    bool // without Verdict: those defaults for Result.Verdict alone, so that data can give the answer that text would
	Table       bool // every method at each of Result.Buffers
	Responses   bool // the percentiles of the arrivals' response times
	Cursor      bool // the exact replay and the work lost at the target
	Spectrum    bool
	Timeline    bool
	Backlog     bool // with Timeline: the queue over time, and its longest busy periods
	Histogram   bool
	Size        bool
	Fit         bool
	Peaks       bool
	Links       bool
	Buckets     bool
	Directions  bool // the need of each, where a trace mixes two
	Bursts      bool // the worst, and their causes
	Bound       bool // on a cascade's H
	Wavelets    bool // the subject beside wig and mwm
	Multipliers bool
	Connections bool
	TopSenders  bool // of the slots in view
	Reaction    bool // the rate at which transfers are little slower, even where another goal leads
	Slowdowns   bool // against the rate
	Bloat       bool // waits and drops against the buffer
	Waits       bool // of a textbook queue, against its rate of arrivals
	CourseOnly  bool // of a textbook queue with no target, nothing but Result.Course
	Spare       bool // no sizing, diagnosis or steady state, unless it is wanted or is a curve on show
	Need        bool // with Spare: the sizing
	Steady      bool // with Spare: the steady state
	Cure        bool // with Bursts: the need without the main cause, and with it paced
}

// And is everything that either wants.
func (w Wants) And(v Wants) Wants {
	both, other := reflect.ValueOf(&w).Elem(), reflect.ValueOf(v)
	for i := range both.NumField() {
		both.Field(i).SetBool(both.Field(i).Bool() || other.Field(i).Bool())
	}
	return w
}

// An Effort says how long Analyse may take. What it leaves undone is pending, or
// stale from an earlier scenario, and the Result is then marked provisional.
type Effort int

// The explorer climbs through the efforts; the commands ask for Final.
const (
	Glance   Effort = iota // within a frame or two
	Full                   // one full-length simulation
	Complete               // further runs, diagnosis and sizing
	Survey                 // and one more step of the Fit view's survey
	Final                  // everything
)

// ErrPending stands in for a value that a greater effort will supply.
var ErrPending = errors.New("working…")

// An Outcome is a value, or the reason that there is none.
type Outcome[T any] struct {
	Value T
	Err   error
}

// OK says whether there is a value.
func (o Outcome[T]) OK() bool { return o.Err == nil }
