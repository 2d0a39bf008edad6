package sample

import (
	"context"
	"io"
	"os"
	"sync"
)

// A meter reports the progress of reading, and ends the reading with its context.
type meter struct {
	ctx   context.Context
	total int64

	mu       sync.Mutex
	done     int64
	progress func(done, total int64)
}

// advance needs the lock.
func (m *meter) advance(n int64) {
	m.done += n
	if m.progress != nil && n > 0 {
		m.progress(m.done, m.total)
	}
}

func (m *meter) restart() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done = 0
}

func (m *meter) silence() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.progress = nil
}

// metered reads a source that may be a pipe.
type metered struct {
	*meter
	source io.Reader
}

func (m metered) Read(p []byte) (int, error) {
	if err := m.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := m.source.Read(p)
	m.mu.Lock()
	defer m.mu.Unlock()
	m.advance(int64(n))
	return n, err
}

// A meteredFile can also be read at any offset. Its progress is the furthest byte read.
type meteredFile struct {
	*meter
	file             *os.File
	offset, furthest int64
}

func (m *meteredFile) Read(p []byte) (int, error) {
	n, err := m.ReadAt(p, m.offset)
	m.offset += int64(n)
	if n > 0 && err == io.EOF {
		err = nil // the file may yet grow
	}
	return n, err
}

func (m *meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	if err := m.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := m.file.ReadAt(p, offset)
	m.mu.Lock()
	defer m.mu.Unlock()
	if gained := offset + int64(n) - m.furthest; n > 0 && gained > 0 {
		m.furthest += gained
		m.advance(gained)
	}
	return n, err
}
