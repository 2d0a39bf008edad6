package stream

import (
	"os"
	"testing"
	"time"
)

func TestAWidenedPipeTakesALongWriteWithNoReader(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	defer w.Close()
	WidenPipe(r)
	if err := w.SetWriteDeadline(time.Now().Add(time.Minute)); err != nil {
		t.Fatal(err)
	}
	if n, err := w.Write(make([]byte, 1<<20)); err != nil {
		t.Errorf("the pipe took %d bytes: %v", n, err)
	}
}
