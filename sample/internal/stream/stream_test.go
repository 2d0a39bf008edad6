package stream

import (
	"compress/gzip"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestStartsWithReadsNoMoreThanItNeeds(t *testing.T) {
	const magic = "PAR1"
	for content, needed := range map[string]int{"0.5 1500\n": 1, "PAY,time\n": 3, "PAR1....": 4, "PA": 2} {
		pipe := strings.NewReader(content)
		in, err := Open(iotest.OneByteReader(pipe))
		if err != nil {
			t.Fatal(err)
		}
		if got, read := in.StartsWith(magic), len(content)-pipe.Len(); got != strings.HasPrefix(content, magic) || read != needed {
			t.Errorf("%q: got %v after %d bytes, want an answer after %d", content, got, read, needed)
		}
		if all, err := io.ReadAll(in); err != nil || string(all) != content {
			t.Errorf("%q reads as %q, %v", content, all, err)
		}
	}
}

func TestZerosAfterGzipArePadding(t *testing.T) {
	var member strings.Builder
	w := gzip.NewWriter(&member)
	_, _ = io.WriteString(w, "1500\n")
	_ = w.Close()
	for tail, sound := range map[string]bool{"": true, "\x00": true, strings.Repeat("\x00", 9000): true, "\x00some other text": false} {
		in, err := Open(strings.NewReader(member.String() + member.String() + tail))
		if err != nil {
			t.Fatal(err)
		}
		if all, err := io.ReadAll(in); string(all) != "1500\n1500\n" || (err == nil) != sound {
			t.Errorf("with %d more bytes: %q, %v", len(tail), all, err)
		}
	}
}
