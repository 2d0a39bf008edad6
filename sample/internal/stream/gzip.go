package stream

import (
	"bufio"
	"io"

	"github.com/klauspost/compress/gzip"
)

// gzipMembers reads one member after another. Like gzip itself, it passes over the
// zeros with which tapes and some devices pad a file.
type gzipMembers struct {
	packed *bufio.Reader
	member *gzip.Reader
	err    error // io.EOF at the end of a member
}

func unpackGzip(r io.Reader) (io.Reader, error) {
	g := &gzipMembers{packed: bufio.NewReader(r), member: new(gzip.Reader)}
	return g, g.nextMember()
}

func (g *gzipMembers) Read(p []byte) (n int, err error) {
	for n == 0 && len(p) > 0 {
		if g.err == io.EOF {
			if g.err = g.nextMember(); g.err == io.EOF {
				return 0, io.EOF
			}
		}
		if g.err != nil {
			return 0, g.err
		}
		n, g.err = g.member.Read(p)
	}
	return n, nil
}

func (g *gzipMembers) nextMember() error {
	for {
		next, err := g.packed.Peek(1)
		if err != nil {
			return err
		}
		if next[0] != 0 {
			break
		}
		_, _ = g.packed.Discard(1) // it was just seen
	}
	err := g.member.Reset(g.packed)
	g.member.Multistream(false)
	return err
}
