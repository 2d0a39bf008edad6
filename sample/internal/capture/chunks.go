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
	start  int64
	buffer []byte
}

// takeChunks reads on from a chunk's start on every core, for as long as the guesses hold.
func (s *scanner) takeChunks(l *layout) (err error) {
	for len(s.chunks) < relay.Cores() {
		s.chunks = append(s.chunks, &chunk{buffer: make([]byte, chunkSize+overhang)})
	}
	var merging relay.Baton
	first := s.position() / chunkSize
	relay.Run(s.chunks, func(c *chunk, part int64) bool {
		c.readAt(s.File, (first+part)*chunkSize, l)
		return merging.Take(part, func() bool {
			if s.triedChunk = first + part; s.position()/chunkSize > s.triedChunk { // inside a long packet
				return true
			}
			if c.start != s.position() || c.size == 0 {
				return false
			}
			s.offset, s.unread = c.start+int64(c.size), nil
			err = s.take(l, &c.run)
			return err == nil && s.offset/chunkSize > s.triedChunk
		})
	})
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
