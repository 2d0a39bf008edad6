package analysis

import (
	"context"
	"errors"
)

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

// A job is one call of Analyse.
type job struct {
	ctx context.Context
	Request
	provisional bool
}

// A stage remembers its last result and the inputs that made it.
type stage[K comparable, V any] struct {
	key  K
	last *Outcome[V]
}

// once is the key of a stage whose inputs cannot change.
type once struct{}

func (s *stage[K, V]) has(key K) bool { return s.last != nil && s.key == key }

// get reruns the stage if its inputs have changed and the job's effort allows.
func (s *stage[K, V]) get(j *job, needs Effort, key K, compute func() (V, error)) Outcome[V] {
	if s.has(key) {
		return *s.last
	}
	result := Outcome[V]{Err: ErrPending}
	if j.Effort >= needs && j.ctx.Err() == nil {
		result.Value, result.Err = compute()
	}
	if errors.Is(result.Err, ErrPending) || result.Err != nil && j.ctx.Err() != nil {
		j.provisional = true
		if s.last != nil && j.Effort < needs {
			return *s.last
		}
		return Outcome[V]{Err: ErrPending}
	}
	s.key, s.last = key, &result
	return result
}
