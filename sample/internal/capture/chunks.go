package capture

import (
	"io"

	"mfq/sample/internal/relay"
)

const (
	chunkSize = 256 << 10 // stays in a core's own cache
	// overhang is read past a chunk, for its last packet. The scanner takes a longer one itself.
	overhang = 10 << 10
)

// A chunk is the run that seems to start first in one part of a file. That is a guess,
// which holds only if the records before it end exactly there.
type chunk struct {
	run
	index, start int64
	buffer       []byte
}

// takeChunks reads on from a chunk's start on every core, for as long as the guesses hold.
func (s *scanner) takeChunks(l *layout) (err error) {
	next := s.position() / chunkSize
	s.chunks.New = func() *chunk { return &chunk{buffer: make([]byte, chunkSize+overhang)} }
	s.chunks.Begin = func(c *chunk) bool {
		c.index, next = next, next+1
		return true
	}
	s.chunks.Scan = func(c *chunk) { c.readAt(s.File, c.index*chunkSize, l) }
	s.chunks.Merge = func(c *chunk) bool {
		s.triedChunk = c.index
		if s.position()/chunkSize > c.index { // inside a long packet
			return true
		}
		if c.start != s.position() || c.size == 0 {
			return false
		}
		s.offset, s.unread = c.start+int64(c.size), nil
		err = s.take(l, &c.run)
		return err == nil && s.offset/chunkSize > c.index
	}
	s.chunks.Run(relay.Cores())
	return err
}

// readAt leaves the end of the file, and any error, for the scanner to meet.
func (c *chunk) readAt(file io.ReaderAt, offset int64, l *layout) {
	c.size = 0
	if _, err := file.ReadAt(c.buffer, offset); err != nil {
		return
	}
	seemsToStart := l.seemsRecord
	if l.blocks {
		seemsToStart = l.seemsBlock
	}
	for skipped := range chunkSize / 2 {
		if seemsToStart(c.buffer[skipped:]) {
			c.start = offset + int64(skipped)
			c.read(l, c.buffer[skipped:], chunkSize-skipped)
			return
		}
	}
}
