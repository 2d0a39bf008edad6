package tui

import (
	"errors"
	"io"
	"sync"
)

// rewindLimit is how much of a pipe can be read again.
const rewindLimit = 16 << 20

var errCannotRewind = errors.New("a pipe is read only once; start again with that flag")

// A bufferedPipe keeps the start of a pipe, so that it can be read again once the user has said how.
type bufferedPipe struct {
	source io.Reader
	// reading is held while waiting for the source, which a reader that was given up may still be doing.
	reading sync.Mutex

	mu   sync.Mutex
	kept []byte // nil once more than rewindLimit has been read
	read int64
}

func (p *bufferedPipe) canRewind() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.read <= rewindLimit
}

// fromStart reads the pipe from its start.
func (p *bufferedPipe) fromStart() io.Reader { return &pipeReader{bufferedPipe: p} }

type pipeReader struct {
	*bufferedPipe
	at int64
}

func (p *pipeReader) Read(into []byte) (int, error) {
	if n, err := p.readKept(into); n > 0 || err != nil {
		return n, err
	}
	p.reading.Lock()
	defer p.reading.Unlock()
	if n, err := p.readKept(into); n > 0 || err != nil {
		return n, err
	}
	n, err := p.source.Read(into)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.at, p.read = p.at+int64(n), p.read+int64(n)
	if p.read <= rewindLimit {
		p.kept = append(p.kept, into[:n]...)
	} else {
		p.kept = nil
	}
	return n, err
}

// readKept copies what other readers have taken from the source and this one has not seen.
func (p *pipeReader) readKept(into []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.at == p.read:
		return 0, nil
	case p.kept == nil:
		return 0, errCannotRewind
	}
	n := copy(into, p.kept[p.at:])
	p.at += int64(n)
	return n, nil
}
