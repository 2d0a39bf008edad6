package engine

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"mfq/analysis/internal/study"
)

// A job is one call of Analyse.
type job struct {
	ctx context.Context
	study.Request
	requested   study.Request // as it came, before a direction was chosen
	queue       queueKey
	fit         fitKey // of the subject, and shared with the model
	provisional atomic.Bool
}

// A stage remembers its last result and the inputs that made it.
type stage[K comparable, V any] struct {
	mu   sync.Mutex
	key  K
	last *study.Outcome[V]
}

// once is the key of a stage whose inputs cannot change.
type once struct{}

func (s *stage[K, V]) has(key K) bool { return s.last != nil && s.key == key }

// holds is has for a stage that other goroutines may be using.
func (s *stage[K, V]) holds(key K) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.has(key)
}

// get reruns the stage if its inputs have changed and the job's effort allows. Calls take turns.
func (s *stage[K, V]) get(j *job, needs study.Effort, key K, compute func() (V, error)) study.Outcome[V] {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.has(key) {
		return *s.last
	}
	result := study.Outcome[V]{Err: study.ErrPending}
	if j.Effort >= needs && j.ctx.Err() == nil {
		result.Value, result.Err = compute()
	}
	if errors.Is(result.Err, study.ErrPending) || result.Err != nil && j.ctx.Err() != nil {
		j.provisional.Store(true)
		if s.last != nil && j.Effort < needs {
			return *s.last
		}
		return study.Outcome[V]{Err: study.ErrPending}
	}
	s.key, s.last = key, &result
	return result
}
