package table

import (
	"fmt"
	"io"
	"runtime"
)

const (
	chunkSize    = 256 << 10
	worthSharing = 16 << 10 // a shorter chunk is scanned where it is read
	mostScanners = 8        // one core cannot read and merge for more
)

// A chunk is the whole lines from one read, and what a scanner made of them.
type chunk struct {
	buffer  []byte
	lines   []byte
	scanner *scanner // nil on the plain path
	runs    []run
	scanned chan struct{}
}

// A pipeline has chunks scanned on every core, and merges them in order.
type pipeline struct {
	*rowReader
	scans          bool
	depth          int // how many chunks may wait to be merged
	waiting, spare []*chunk
}

// readAll reads whole lines as they arrive. It reads ahead only in a file, since a
// pipe may keep it waiting, and the lines so far must not wait with it.
func (r *rowReader) readAll(in io.Reader, scans, isFile bool) error {
	p := pipeline{rowReader: r, scans: scans}
	if scans && isFile {
		p.depth = 1 + min(runtime.GOMAXPROCS(0), mostScanners)
	}
	c, held, afterCR := p.emptyChunk(0), 0, false
	for {
		n, readErr := in.Read(c.buffer[held:])
		end := wholeLines(c.buffer[held : held+n])
		if end > 0 {
			end += held
		}
		if held += n; readErr == io.EOF {
			end = held
		}
		if end > 0 {
			if c.lines = c.buffer[:end]; afterCR && c.lines[0] == '\n' {
				c.lines = c.lines[1:]
			}
			afterCR = c.buffer[end-1] == '\r'
			next := p.emptyChunk(held - end)
			held = copy(next.buffer, c.buffer[end:held])
			if err := p.add(c); err != nil {
				return err
			}
			c = next
		}
		if readErr != nil || held > longestLine {
			if err := p.mergeDownTo(0); err != nil {
				return err
			}
		}
		switch {
		case readErr == io.ErrUnexpectedEOF:
			r.sink.Warn("the file is cut short; its last, incomplete line was left out")
			return r.finish()
		case readErr == io.EOF:
			return r.finish()
		case readErr != nil:
			return fmt.Errorf("after line %d: %w", r.line, readErr)
		case held > longestLine:
			return longLine(r.line + 1)
		case held == len(c.buffer):
			c.buffer = append(c.buffer, make([]byte, longestLine+1-held)...)
		}
	}
}

// emptyChunk returns a chunk with room for more than held bytes.
func (p *pipeline) emptyChunk(held int) (c *chunk) {
	if last := len(p.spare) - 1; last >= 0 {
		c, p.spare = p.spare[last], p.spare[:last]
	} else if c = (&chunk{buffer: make([]byte, chunkSize), scanned: make(chan struct{}, 1)}); p.scans {
		c.scanner = newScanner(p.plan, p.senders)
	}
	if held >= len(c.buffer) {
		c.buffer = make([]byte, longestLine+1)
	}
	return c
}

func (p *pipeline) add(c *chunk) error {
	for p.line < p.skip && len(c.lines) > 0 { // no chunk waits, as any before was all heading
		_, c.lines = cutLine(c.lines)
		p.line++
	}
	p.waiting = append(p.waiting, c)
	if p.depth == 0 || len(c.lines) < worthSharing {
		c.scan()
		return p.mergeDownTo(0)
	}
	go c.scan()
	return p.mergeDownTo(p.depth)
}

func (c *chunk) scan() {
	if c.scanner != nil {
		c.runs = c.scanner.scan(c.lines)
	} else {
		c.runs = append(c.runs[:0], run{odd: c.lines})
	}
	c.scanned <- struct{}{}
}

func (p *pipeline) mergeDownTo(depth int) error {
	for len(p.waiting) > depth {
		c := p.waiting[0]
		p.waiting = append(p.waiting[:0], p.waiting[1:]...)
		<-c.scanned
		for _, run := range c.runs {
			if err := p.merge(run); err != nil {
				return err
			}
		}
		if err := p.send(); err != nil {
			return err
		}
		p.spare = append(p.spare, c)
	}
	return nil
}

// merge takes a run's records, unless the lines before change what its own mean.
func (r *rowReader) merge(run run) error {
	if r.doubt != nil || r.split.openLines > 0 || r.clock.correction != 0 {
		if err := r.readLines(run.text); err != nil {
			return err
		}
		return r.readLines(run.odd)
	}
	r.markRun(run)
	r.records = append(r.records, run.records...)
	rejected := int64(run.lines - len(run.records))
	r.line, r.skipped, r.rejected.rows = r.line+run.lines, r.skipped+rejected, r.rejected.rows+rejected
	return r.readLines(run.odd)
}
