package engine

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mfq/internal/arrivals"
)

// withoutRoom leaves no memory for arrivals, and no place for a temporary file.
func withoutRoom(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	t.Setenv("TMPDIR", missing)
	t.Setenv("TMP", missing)
	arrivals.MemoryLeft.Add(-1 << 40)
	t.Cleanup(func() { arrivals.MemoryLeft.Add(1 << 40) })
}

func TestAFullDiskLeavesTheSlotAnswersAndSaysSo(t *testing.T) {
	var text strings.Builder
	text.WriteString("time,src,dst,length\n")
	for k := range 20000 {
		ends := []string{"192.0.2.1", fmt.Sprint("198.51.100.", k%5)}
		fmt.Fprintf(&text, "%.6f,%s,%s,%d\n", float64(k*990+k*k%7*100)/1e6, ends[k%2], ends[1-k%2], 40+k%97)
	}
	path := filepath.Join(t.TempDir(), "packets.csv")
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		flags, note      string
		fullFirst, exact bool
	}{
		{"", "single packets could not be kept", true, false},
		{" --grow 2", "the changed packets could not be kept", false, false},
		{"", "the directions could not be sized", false, true},
	} {
		t.Run(c.note, func(t *testing.T) {
			want, req := result(t, path+c.flags).Needs.PerSlot.Value.Service, request(t, path+c.flags)
			withoutRoom(t)
			if c.fullFirst {
				req = request(t, path+c.flags)
			}
			req.Wants.Directions = true
			r := analyse(t, new(Engine), req)
			if notes := strings.Join(r.Warnings, "\n"); !strings.Contains(notes, c.note) || !strings.Contains(notes, "TMPDIR") {
				t.Errorf("the warnings are %q", notes)
			}
			if got := r.Needs.PerSlot.Value.Service; got != want || !r.Lead().OK() || r.Trace.Arrivals.OK() != c.exact {
				t.Errorf("the need is %g, want %g; the errors are %v and %v", got, want, r.Lead().Err, r.Trace.Arrivals.Err)
			}
		})
	}
}
