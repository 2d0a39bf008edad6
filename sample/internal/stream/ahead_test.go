package stream

import (
	"bytes"
	"io"
	"math/rand/v2"
	"testing"
	"testing/iotest"
)

func TestReadingAheadKeepsTheBytesAndThenTheError(t *testing.T) {
	data := make([]byte, (piecesAhead+2)*pieceSize+7)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	for _, size := range []int{0, 1, pieceSize, len(data)} {
		for _, fill := range []bool{false, true} {
			source := io.MultiReader(iotest.HalfReader(bytes.NewReader(data[:size])), iotest.ErrReader(io.ErrUnexpectedEOF))
			if got, err := io.ReadAll(readAhead(source, fill)); err != io.ErrUnexpectedEOF || !bytes.Equal(got, data[:size]) {
				t.Errorf("%d of %d bytes, %v", len(got), size, err)
			}
		}
	}
}

func TestReadingAheadDoesNotHoldUpAPipe(t *testing.T) {
	r, w := io.Pipe()
	defer w.Close()
	a := readAhead(r, false)
	defer a.stop()
	got := make([]byte, 10)
	for range 2 * piecesAhead {
		_, _ = w.Write([]byte("1 2\n"))
		if n, err := a.Read(got); err != nil || string(got[:n]) != "1 2\n" {
			t.Fatalf("got %q, %v", got[:n], err)
		}
	}
}
