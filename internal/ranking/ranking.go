// Package ranking keeps the few items with the highest scores.
package ranking

import (
	"slices"
	"sort"
)

// A Top lists items, the highest score first, and among equals the earliest.
type Top[T any] struct {
	Items []T
	// Floor is the score that an item must pass to be listed.
	Floor float64

	scores []float64
	count  int
}

// New returns a Top that keeps at most count items.
func New[T any](count int) *Top[T] { return &Top[T]{count: count} }

// Add lists an item, if its score is high enough.
func (t *Top[T]) Add(item T, score float64) {
	at := sort.Search(len(t.scores), func(i int) bool { return t.scores[i] < score })
	if at >= t.count {
		return
	}
	kept := min(t.count, len(t.Items)+1)
	t.Items = slices.Insert(t.Items, at, item)[:kept]
	t.scores = slices.Insert(t.scores, at, score)[:kept]
	if kept == t.count {
		t.Floor = t.scores[kept-1]
	}
}
