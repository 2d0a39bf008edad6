// Package memo remembers what Lip Gloss has rendered, since little of the frame
// changes from one key to the next.
package memo

import "sync"

// limit is many screens' worth. A full cache starts again.
const limit = 256

// A Cache maps all that a rendering depends on to its result. The zero value is ready.
type Cache[K comparable, V any] struct {
	mu    sync.Mutex
	known map[K]V
}

// Get calls render only for a key that is new. It must not use the same cache.
func (c *Cache[K, V]) Get(key K, render func() V) V {
	c.mu.Lock()
	defer c.mu.Unlock()
	value, ok := c.known[key]
	if !ok {
		if c.known == nil || len(c.known) >= limit {
			c.known = map[K]V{}
		}
		value = render()
		c.known[key] = value
	}
	return value
}
