package arrivals

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"sync/atomic"

	"mfq/internal/hugepages"
)

// MemoryLeft is the bytes that all logs together may still keep in memory.
var MemoryLeft = func() *atomic.Int64 {
	left := new(atomic.Int64)
	left.Store(96 << 20)
	return left
}()

// ErrNoRoom is the failure to keep what does not fit in memory.
var ErrNoRoom = errors.New("cannot write a temporary file")

// Slabs double in size up to this many bytes.
const largestSlab = 8 << 20

// A store holds the words of one builder's blocks. Its memory is given back, and its
// file closed, when no log refers to it any more.
type store struct {
	taken   *atomic.Int64 // from MemoryLeft
	slab    []uint64      // not yet given to a block
	file    *os.File
	size    int64
	failure atomic.Pointer[error]
}

func newStore() *store {
	s := &store{taken: new(atomic.Int64)}
	runtime.AddCleanup(s, func(taken *atomic.Int64) { MemoryLeft.Add(taken.Load()) }, s.taken)
	return s
}

// keep gives the block words of its own, in memory while there is room.
func (s *store) keep(b *block) error {
	size := int64(8 * len(b.words))
	if size == 0 || MemoryLeft.Load() >= size {
		MemoryLeft.Add(-size)
		taken, n := s.taken.Add(size), len(b.words)
		if s.slab == nil || n > len(s.slab) {
			s.slab = hugepages.Make[uint64](int(min(taken, largestSlab) / 8))
		}
		copy(s.slab, b.words)
		b.words, s.slab = s.slab[:n:n], s.slab[n:]
		return nil
	}
	var err error
	if s.file == nil {
		s.file, err = namelessFile()
	}
	if err == nil {
		_, err = s.file.WriteAt(as[uint8](b.words), s.size)
	}
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("%w in %s: %w; free some space, or set TMPDIR to another folder", ErrNoRoom, os.TempDir(), path.Err)
	}
	b.words, b.offset, s.size = nil, s.size, s.size+size
	return err
}

func (s *store) read(words []uint64, offset int64) {
	if _, err := s.file.ReadAt(as[uint8](words), offset); err != nil {
		clear(words)
		err = fmt.Errorf("cannot read the temporary file back: %w; set TMPDIR to another folder", err)
		s.failure.Store(&err)
	}
}

func (s *store) readFailure() error {
	if err := s.failure.Load(); err != nil {
		return *err
	}
	return nil
}

// namelessFile opens a private file that the system removes when the process ends, however it ends.
func namelessFile() (*os.File, error) {
	name := filepath.Join(os.TempDir(), fmt.Sprintf("mfq-%x", rand.Uint64()))
	file, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL|deleteOnClose, 0o600)
	if err == nil && deleteOnClose == 0 {
		err = os.Remove(name)
	}
	return file, err
}
