package tui

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// plantedBursts is 250 s of one 1 kB packet every 100 ms. At 200.05 s, 10.0.0.7 sends 21 such packets 50 µs
// apart, and at 100.05 s, 10.0.0.8 sends 11. Served at 80 Mbit/s, half a packet leaves between two of them,
// so the queue peaks at 11 kB and at 6 kB, and lasts 2.1 ms and 1.1 ms.
func plantedBursts(t *testing.T) []string {
	var rows []string
	send := func(at, gap float64, count int, from string) {
		for k := range count {
			rows = append(rows, fmt.Sprintf("%010.6f,%s,10.0.0.1,1000\n", at+float64(k)*gap, from))
		}
	}
	send(0, 0.1, 2500, "10.0.0.2")
	send(200.05, 50e-6, 21, "10.0.0.7")
	send(100.05, 50e-6, 11, "10.0.0.8")
	slices.Sort(rows)
	path := writeFile(t, "packets.csv", "Time,Source,Destination,Length\n"+strings.Join(rows, ""))
	return []string{path, "--slot", "10ms", "--rate", "80Mbit/s", "--view", "trace"}
}

func TestZoomBelowASlotAndBackByThePrintedCommand(t *testing.T) {
	t.Parallel()
	words := plantedBursts(t)
	s := start(t, 80, 24, words...)
	s.press("b") // before the bursts are known
	s.see("burst 1 of 10 at 200.05 s lasts 2.1 ms and peaks at 11 kB, a wait of 1.1 ms", "Burst 1 · 21 packets", "time after 200.04 s")
	s.press("+++")
	screen := s.see("Burst 1 · 4 packets", "time after 200.05 s")
	command := strings.Fields(s.quit("q").Command)
	if at := slices.Index(command, "--zoom"); at < 0 || !strings.HasPrefix(command[at+1], "200.050") {
		t.Fatalf("the command lacks the zoom: %v", command)
	}
	plots := func(screen string) string { return strings.Join(strings.Split(screen, "\n")[2:22], "\n") }
	start(t, 80, 24, command[1:]...).until("the same plots", func(again string) bool { return plots(again) == plots(screen) })
}

func TestBurstsAreSelectedInTheTable(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, plantedBursts(t)...)
	s.press("t", down, down)
	s.see(" 1   200.05 s  2.1 ms  1.1 ms", "▸2   100.05 s  1.1 ms  600 µs")
	s.press(enter)
	s.see("Burst 2 · 11 packets", "longest queue of packets")
	s.press("B")
	s.see("Burst 1 · 21 packets")
}

func TestAClickSelectsABurst(t *testing.T) {
	t.Parallel()
	s := startWith(t, 160, 48, Config{Scenario: scenario(t, plantedBursts(t)...), Mouse: true})
	row := slices.IndexFunc(strings.Split(s.see("100.05 s"), "\n"), func(line string) bool { return strings.Contains(line, "100.05 s") })
	s.press(fmt.Sprintf("\x1b[<0;40;%dM", row+1))
	s.see("Burst 2 · 11 packets", "▸2 ")
}
