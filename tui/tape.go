package tui

import (
	"errors"
	"io"
	"sync"
)

// tapeLength is how much of a pipe can be read again.
const tapeLength = 16 << 20

var errPastTape = errors.New("a pipe is read only once; start again with that flag")

// A tape keeps the start of a pipe, so that it can be read again once the user has said how.
type tape struct {
	source io.Reader
	// turn is held while waiting for the source, which a reader that was given up may still be doing.
	turn sync.Mutex

	mu   sync.Mutex
	kept []byte // nil once more than tapeLength has been read
	read int64
}

func (t *tape) canRewind() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.read <= tapeLength
}

// rewound reads the pipe from its start.
func (t *tape) rewound() io.Reader { return &playback{tape: t} }

type playback struct {
	*tape
	at int64
}

func (p *playback) Read(into []byte) (int, error) {
	if n, err := p.replay(into); n > 0 || err != nil {
		return n, err
	}
	p.turn.Lock()
	defer p.turn.Unlock()
	if n, err := p.replay(into); n > 0 || err != nil {
		return n, err
	}
	n, err := p.source.Read(into)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.at, p.read = p.at+int64(n), p.read+int64(n)
	if p.read <= tapeLength {
		p.kept = append(p.kept, into[:n]...)
	} else {
		p.kept = nil
	}
	return n, err
}

// replay copies what other readers have taken from the source and this one has not seen.
func (p *playback) replay(into []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.at == p.read:
		return 0, nil
	case p.kept == nil:
		return 0, errPastTape
	}
	n := copy(into, p.kept[p.at:])
	p.at += int64(n)
	return n, nil
}
