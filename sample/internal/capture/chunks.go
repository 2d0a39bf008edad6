package capture

import (
	"io"
	"runtime"
	"sync"
)

const (
	chunkSize = 256 << 10 // stays in a core's own cache
	// overhang is read past a chunk, for its last packet. The scanner takes a longer one itself.
	overhang    = 10 << 10
	chunksAhead = 8
	mostHelpers = 3
)

// A chunk is the run that seems to start first in one part of a file. That is a guess,
// which holds only if the records before it end exactly there.
type chunk struct {
	run
	layout *layout
	start  int64
	done   bool
}

// chunks reads a file ahead of the scanner, on several cores.
type chunks struct {
	file    io.ReaderAt
	buffer  []byte // the scanner's own, for when it would otherwise wait
	helpers sync.WaitGroup

	mu      sync.Mutex
	changed sync.Cond
	layout  *layout
	ring    [chunksAhead]chunk
	asked   int64 // the chunk that the scanner is in
	next    int64 // the first that nobody has begun
	stopped bool
}

// runAt returns the run that starts at position, if that is the first position asked
// for in its chunk and was guessed. The run is good until the next call.
func (c *chunks) runAt(position int64, l *layout) *run {
	index := position / chunkSize
	if index <= c.asked {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.layout = l; c.buffer == nil {
		c.start(index)
	}
	for c.asked < index {
		c.asked++
		if c.next-c.asked <= chunksAhead/2 {
			c.changed.Broadcast()
		}
		for c.next <= c.asked || !c.ring[c.asked%chunksAhead].done {
			c.step(c.buffer)
		}
	}
	if found := &c.ring[index%chunksAhead]; found.start == position && found.layout == l && found.size > 0 {
		return &found.run
	}
	return nil
}

func (c *chunks) start(index int64) {
	c.changed.L, c.buffer = &c.mu, make([]byte, chunkSize+overhang)
	c.asked, c.next = index-1, index
	for range min(runtime.GOMAXPROCS(0)-1, mostHelpers) {
		c.helpers.Go(func() {
			buffer := make([]byte, chunkSize+overhang)
			c.mu.Lock()
			defer c.mu.Unlock()
			for !c.stopped {
				c.step(buffer)
			}
		})
	}
}

// step reads one more chunk, or waits if there is no room for one. It needs the lock.
func (c *chunks) step(buffer []byte) {
	if c.next >= c.asked+chunksAhead {
		c.changed.Wait()
		return
	}
	index, into := c.next, &c.ring[c.next%chunksAhead]
	c.next++
	into.layout, into.done = c.layout, false
	c.mu.Unlock()
	into.readAt(c.file, index*chunkSize, buffer)
	c.mu.Lock()
	if into.done = true; index == c.asked {
		c.changed.Broadcast()
	}
}

// readAt leaves the end of the file, and any error, for the scanner to meet.
func (c *chunk) readAt(file io.ReaderAt, offset int64, buffer []byte) {
	c.size = 0
	if _, err := file.ReadAt(buffer, offset); err != nil {
		return
	}
	seemsToStart := c.layout.seemsRecord
	if c.layout.blocks {
		seemsToStart = c.layout.seemsBlock
	}
	for skipped := range chunkSize / 2 {
		if seemsToStart(buffer[skipped:]) {
			c.start = offset + int64(skipped)
			c.read(c.layout, buffer[skipped:], chunkSize-skipped)
			return
		}
	}
}

func (c *chunks) stop() {
	c.mu.Lock()
	c.stopped = true
	c.changed.Broadcast()
	c.mu.Unlock()
	c.helpers.Wait()
}
