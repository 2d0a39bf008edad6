package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Totals that are clipped at 1,000 a second can show that 700 is too small, and not that any rate is enough.
func TestACeilingWithholdsAYes(t *testing.T) {
	var text strings.Builder
	for i := range 3000 {
		fmt.Fprintln(&text, min(1000, 300+i%100*10+i*7919%53))
	}
	path := filepath.Join(t.TempDir(), "clipped.txt")
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	for rate, tells := range map[string]bool{"700/s": true, "950/s": false, "1000/s": false, "5000/s": false} {
		v := verdictOf(t, "report "+path+" --kind series --slot 1s --delay 2s --rate "+rate)
		if (v.Enough != nil) != tells || tells && *v.Enough || len(v.Doubts) == 0 || v.Doubts[0].Kind != "ceiling" {
			t.Errorf("at %s: %+v", rate, v)
		}
	}
}
