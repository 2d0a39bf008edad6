package sample

import (
	"context"
	"io"
	"os"
	"sync"
	"sync/atomic"

	"mfq/internal/notation"
	"mfq/model"
	"mfq/sample/internal/slots"
)

// A meter reports the progress of reading, and ends the reading with its context.
type meter struct {
	ctx   context.Context
	total int64

	done  atomic.Int64
	first atomic.Pointer[trace] // what the first pass fills, until there is a second

	mu       sync.Mutex
	progress func(done, total int64)
}

// advance needs the lock.
func (m *meter) advance(n int64) {
	done := m.done.Add(n)
	if m.progress != nil && n > 0 {
		m.progress(done, m.total)
	}
}

// restart begins a pass, which fills t.
func (m *meter) restart(t *trace) {
	if m.done.Swap(0) > 0 {
		t = nil
	}
	m.first.Store(t)
}

// part returns the series of what has been read, under a name that says so. It returns nil
// if that makes no series yet; any fault that lasts is reported for the whole.
func (m *meter) part() *Series {
	t := m.first.Load()
	if t == nil || m.total == 0 || t.opt.Segments { // the reader adds TCP's headers without the lock
		return nil
	}
	var share float64
	s, err := t.asRead(m.ctx, func() (*slots.Result, error) {
		share = min(0.99, float64(m.done.Load())/float64(m.total))
		return t.bins.Peek(share)
	})
	if err == nil {
		s, err = s.afterSteps(m.ctx, t.opt)
	}
	if err != nil {
		return nil
	}
	s.Name = "first " + notation.Number(model.Round(100*share, 2)) + "% of " + s.Name
	if s.whole != nil {
		s.whole.name = s.Name
	}
	return s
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
