package stage

import (
	"context"
	"sync/atomic"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/study"
)

// A Job is one analysis under way.
type Job struct {
	Ctx context.Context
	study.Request
	Requested study.Request // as it came, before a direction was chosen
	// The question and the fit range are set once the traffic is known. The trace and the model share them.
	Question *question.Question
	Queue    question.Queue
	Fit      FitKey

	provisional *atomic.Bool
}

// NewJob starts on a request.
func NewJob(ctx context.Context, req study.Request) *Job {
	return &Job{Ctx: ctx, Request: req, Requested: req, provisional: new(atomic.Bool)}
}

// In is the same job on another queue.
func (j *Job) In(queue question.Queue) *Job {
	other := *j
	other.Queue = queue
	return &other
}

// MarkProvisional says that a greater effort would give more.
func (j *Job) MarkProvisional() { j.provisional.Store(true) }

// IsProvisional says whether anything has been left undone.
func (j *Job) IsProvisional() bool { return j.provisional.Load() }

// A FitKey is the kind of moments, and the range of scales that they are fitted over.
type FitKey struct {
	Centred bool
	Either  bool // no convention was asked for, so eq. 4 may use both
	Lo, Hi  int
}
