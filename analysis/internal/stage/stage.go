// Package stage lets an analysis rerun only the steps whose inputs have changed, and only as far as its effort allows.
package stage

import (
	"errors"
	"sync"

	"mfq/analysis/internal/study"
)

// A Stage remembers its last result and the inputs that made it.
type Stage[K comparable, V any] struct {
	mu   sync.Mutex
	key  K
	last *study.Outcome[V]
}

// Once is the key of a stage whose inputs cannot change.
type Once struct{}

func (s *Stage[K, V]) Has(key K) bool { return s.last != nil && s.key == key }

// Holds is has for a stage that other goroutines may be using.
func (s *Stage[K, V]) Holds(key K) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.Has(key)
}

// Get reruns the stage if its inputs have changed and the job's effort allows. Calls take turns.
func (s *Stage[K, V]) Get(j *Job, needs study.Effort, key K, compute func() (V, error)) study.Outcome[V] {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.Has(key) {
		return *s.last
	}
	result := study.Outcome[V]{Err: study.ErrPending}
	if j.Effort >= needs && j.Ctx.Err() == nil {
		result.Value, result.Err = compute()
	}
	if errors.Is(result.Err, study.ErrPending) || result.Err != nil && j.Ctx.Err() != nil {
		j.MarkProvisional()
		if s.last != nil && j.Effort < needs {
			return *s.last
		}
		return study.Outcome[V]{Err: study.ErrPending}
	}
	s.key, s.last = key, &result
	return result
}

// Latest is the remembered result, whatever its inputs were; nil if there is none.
func (s *Stage[K, V]) Latest() (K, *study.Outcome[V]) { return s.key, s.last }

// Forget lets the remembered result go. A stage's own computation may call it.
func (s *Stage[K, V]) Forget() { s.last = nil }
