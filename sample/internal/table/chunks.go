package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/page"
	"mfq/sample/internal/relay"
	"mfq/sample/internal/slots"
)

const chunkSize = 256 << 10

// A chunk is the whole lines from one read, and what a scanner made of them.
type chunk struct {
	buffer  []byte
	lines   []byte
	end     error // what follows the lines, if not more of them
	runs    []run
	order   cell.DateOrder // that the runs rest on
	scanner *scanner       // nil on the plain path
}

// A lineSource cuts a text into chunks.
type lineSource struct {
	io.Reader
	held    []byte // the start of a line
	afterCR bool
	skip    int // lines of heading yet to pass over
}

var ErrLongLine = errors.New("longer than the limit of 1 MiB; write one record per line")

// fill returns as soon as it has a whole line, so that none waits on a pipe.
func (s *lineSource) fill(c *chunk) {
	c.buffer = slices.Grow(append(c.buffer[:0], s.held...), chunkSize/2)
	c.end = nil
	end := 0
	for end == 0 && c.end == nil {
		had := len(c.buffer)
		if had == cap(c.buffer) {
			c.buffer = slices.Grow(c.buffer, LongestLine)
		}
		var n int
		n, c.end = s.Read(c.buffer[had:min(cap(c.buffer), LongestLine+1)])
		c.buffer = c.buffer[:had+n]
		switch whole := page.WholeLines(c.buffer[had:]); {
		case c.end == io.EOF:
			end = had + n
		case whole > 0:
			end = had + whole
		case c.end == nil && had+n > LongestLine:
			c.end = ErrLongLine
		}
	}
	c.lines, s.held = c.buffer[:end], append(s.held[:0], c.buffer[end:]...)
	if end == 0 {
		return
	}
	if s.afterCR && c.lines[0] == '\n' {
		c.lines = c.lines[1:]
	}
	s.afterCR = c.buffer[end-1] == '\r'
	for ; s.skip > 0 && len(c.lines) > 0; s.skip-- {
		_, c.lines = page.CutLine(c.lines)
	}
}

// readAll has a file's chunks scanned on every core, and merges them in order. A pipe gets
// one core, since a read from it cannot be called off.
func (r *rowReader) readAll(in io.Reader, scans, isFile bool) (err error) {
	source, who, cores := lineSource{Reader: in, skip: r.skip}, r.senders, 1
	r.line = r.skip
	if scans && isFile {
		cores = relay.Cores()
	}
	var order atomic.Pointer[cell.DateOrder]
	order.Store(new(r.clock.DateOrder))
	(&relay.Relay[*chunk]{
		New: func() *chunk { return &chunk{buffer: make([]byte, chunkSize)} },
		Begin: func(c *chunk) bool {
			source.fill(c)
			return c.end == nil
		},
		Scan: func(c *chunk) {
			c.runs = []run{{irregular: c.lines}}
			if scans {
				if c.scanner == nil {
					c.scanner = newScanner(r.plan, who)
				}
				c.order = *order.Load()
				c.runs = c.scanner.scan(c.lines, c.order)
			}
		},
		Merge: func(c *chunk) bool {
			if err = r.mergeAll(c.runs, c.order); err == nil && c.end != nil {
				err = r.endWith(c.end)
			}
			order.Store(new(r.clock.DateOrder))
			return err == nil
		},
	}).Run(cores)
	return err
}

func (r *rowReader) endWith(cause error) error {
	switch cause {
	case io.EOF:
	case io.ErrUnexpectedEOF:
		r.sink.Warn("the file is cut short; its last, incomplete line was left out")
	case ErrLongLine:
		return AtLine(r.line+1, cause)
	default:
		return fmt.Errorf("after line %d: %w", r.line, cause)
	}
	return r.finish()
}

func (r *rowReader) mergeAll(runs []run, order cell.DateOrder) error {
	if len(runs) == 1 && len(runs[0].irregular) == 0 { // spares the copy
		defer func(own []slots.Record) { r.records = own }(r.records)
		r.records = runs[0].records[:0]
	}
	for _, run := range runs {
		if err := r.merge(run, order); err != nil {
			return err
		}
	}
	return r.send()
}

// merge takes a run's records, unless the lines before change what its own mean.
func (r *rowReader) merge(run run, order cell.DateOrder) error {
	if r.pendingFault != nil || r.split.openLines > 0 || r.split.fields.places != nil || r.clock.DateOrder != order || r.hasTimesOfDay() && !r.clock.AddDays(run.records) {
		if err := r.readLines(run.text); err != nil {
			return err
		}
		return r.readLines(run.irregular)
	}
	r.markRun(run)
	r.records = append(r.records, run.records...)
	rejected := int64(run.lines - len(run.records))
	r.line, r.skipped, r.rejected.rows = r.line+run.lines, r.skipped+rejected, r.rejected.rows+rejected
	return r.readLines(run.irregular)
}
