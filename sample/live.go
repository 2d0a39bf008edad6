package sample

import (
	"bytes"
	"context"
	"errors"
	"io"
	"sync"

	"mfq/internal/headers"
)

// liveWindow is the most slots that a live source keeps.
const liveWindow = 1 << 20

// A Live is a series that is still growing. Its methods are safe to call from
// any goroutine.
type Live struct {
	trace   *trace
	files   *meter // in place of trace, for files
	changed chan struct{}
	done    chan struct{}

	mu      sync.Mutex
	opening []byte // a table's first lines, while they are too few to settle its layout
	ended   bool
	final   *Series
	err     error
}

func newLive(name string, opt Options) *Live {
	config := opt.forSlots()
	config.Window = liveWindow
	return &Live{
		trace:   newTrace(name, opt, config),
		changed: make(chan struct{}, 1),
		done:    make(chan struct{}),
	}
}

// Follow reads r in the background until it or ctx ends.
func Follow(ctx context.Context, r io.Reader, opt Options) *Live {
	l := newLive(stdinName, opt)
	if err := opt.Validate(); err != nil {
		l.end(nil, err)
		return l
	}
	if opt.Headers {
		l.trace.reader.Headers = new(headers.Store)
	}
	if opt.byClock() {
		l.end(nil, errLiveClock)
		return l
	}
	l.trace.added = func() { l.setOpening(nil) }
	l.trace.reader.Waiting = func(lines []byte) { l.setOpening(lines) }
	stop := context.AfterFunc(ctx, func() { l.end(l.current()) })
	go func() {
		defer stop()
		switch err := l.trace.read(metered{&meter{ctx: ctx}, r}); {
		case ctx.Err() != nil:
			l.end(l.current())
		case err != nil:
			l.end(nil, errorIn(stdinName, err))
		default:
			l.end(l.trace.series(context.WithoutCancel(ctx)))
		}
	}()
	return l
}

// FollowFiles is [Load] in the background. Until it ends with what Load returns, a snapshot
// is the part read so far, and its Name says how much that is. Only files of single arrivals
// have such parts, and Changed does not signal them.
func FollowFiles(ctx context.Context, paths []string, opt Options, progress func(done, total int64)) *Live {
	l := &Live{files: &meter{ctx: ctx, progress: progress}, changed: make(chan struct{}, 1), done: make(chan struct{})}
	go func() {
		series, err := load(paths, opt, l.files)
		l.files.first.Store(nil)
		l.end(series, err)
	}()
	return l
}

// Snapshot returns the series so far, or nil and no error while nothing has
// arrived. Once the context has ended it returns what had arrived by then.
func (l *Live) Snapshot() (*Series, error) {
	select {
	case <-l.done:
		return l.final, l.err
	default:
		return l.current()
	}
}

// Changed signals that Snapshot has something new. Signals that nobody has taken
// merge into one.
func (l *Live) Changed() <-chan struct{} { return l.changed }

// Done is closed when the source has ended, failed or been cancelled.
func (l *Live) Done() <-chan struct{} { return l.done }

func (l *Live) current() (*Series, error) {
	if l.files != nil {
		return l.files.part(), nil
	}
	l.mu.Lock()
	opening := l.opening
	l.mu.Unlock()
	if opening != nil {
		return l.readOpening(opening)
	}
	series, err := l.trace.series(context.Background())
	if isEmpty(err) || errors.Is(err, errNoneLeft) {
		return nil, nil
	}
	return series, err
}

// readOpening reads a table's first lines as if they were all of it.
func (l *Live) readOpening(lines []byte) (*Series, error) {
	const linesToJudge = 8 // fewer may be only a title and a header
	draft := newLive(l.trace.name, l.trace.opt)
	err := draft.trace.read(bytes.NewReader(lines))
	switch {
	case err == nil:
		return draft.current()
	case isEmpty(err) || bytes.Count(lines, []byte("\n")) < linesToJudge:
		return nil, nil
	}
	return nil, errorIn(l.trace.name, err)
}

func (l *Live) setOpening(lines []byte) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.opening = lines
	if !l.ended {
		l.signal()
	}
}

func (l *Live) signal() {
	select {
	case l.changed <- struct{}{}:
	default:
	}
}

func (l *Live) end(final *Series, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.ended {
		return
	}
	l.ended, l.final, l.err = true, final, err
	close(l.done)
	l.signal()
}
