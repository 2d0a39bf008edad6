package tui

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"
)

// pileUp is a list of 1 kB packets, ten a second, with others arriving together at 5 s.
func pileUp(t *testing.T, others int) string {
	text := "time,bytes\n"
	for i := range 900 {
		for k := 0; k == 0 || i == 50 && k <= others; k++ {
			text += fmt.Sprintf("%.6f,1000\n", 0.1*float64(i)+0.001237*float64(i%5))
		}
	}
	path := filepath.Join(t.TempDir(), "packets.csv")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// The last of the pile must wait at most 19.9 ms: 9 kB need 3.62 Mbit/s, and 19 kB need 7.64.
func TestEachTraceOpensNearItsOwnNeed(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, pileUp(t, 9), "--slot", "10ms", "--buffer", "19.9ms")
	s.see("opened at 3.7 Mbit/s, near what it needs")
	s.press("o", pileUp(t, 19), enter)
	s.see("opened at 7.7 Mbit/s, near what it needs")
}

func TestALongPipeOpensNearItsNeedOnceItEnds(t *testing.T) {
	t.Parallel()
	rows, err := os.ReadFile(pileUp(t, 9))
	if err != nil {
		t.Fatal(err)
	}
	in, out := io.Pipe()
	s := startWith(t, 120, 24, Config{Scenario: scenario(t, "-", "--slot", "10ms", "--buffer", "19.9ms"), Stdin: in})
	fmt.Fprintf(out, "%s", rows)
	s.see("LIVE")
	out.Close()
	s.see("the input has ended: opened at 3.7 Mbit/s, near what it needs")
}

func TestOnlyAUsersOwnTraceOpensResampled(t *testing.T) {
	t.Parallel()
	s := start(t, 120, 36, pileUp(t, 9), "--slot", "10ms", "--view", "tails")
	s.see("‹cascade-measured›", "─▲ trace, predicted (multiscale)")
	s.press("o", "sample:lan", enter)
	s.see("‹cascade-pd›")
	s.press("o", pileUp(t, 19), enter)
	s.see("‹cascade-measured›")
	s.press("m", "cascade-pd", enter)
	s.see("‹cascade-pd›")
}

func TestThePlotSaysWhenAModelIsFarOff(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, "sample:lan", "--to", "4096slots", "--model", "cascade-pd:d=0.01", "--load", "0.6", "--view", "tails")
	s.see("simulated queue is ×", " from trace")
	s.press("f")
	s.see("fitted cascade-pd")
	s.see("% from trace") // which is within a factor of two
}
