package tui

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
)

func flagValue(command, flag string) string {
	words := strings.Fields(command)
	if at := slices.Index(words, flag); at >= 0 {
		return words[at+1]
	}
	return ""
}

func (s *session) seeNo(text string) {
	s.t.Helper()
	s.until("no "+text, func(screen string) bool { return !strings.Contains(screen, text) })
}

func TestTheRateIsStackedByCause(t *testing.T) {
	t.Parallel()
	s := start(t, 160, 48, plantedBursts(t)...)
	s.press("b")
	screen := s.see("█ from 10.0.0.7 to 10.0.0.1", "░ the rest", "Burst 1 · 21 packets")
	if row := lineWith(screen, "100.05 s"); !strings.Contains(row, "from 10.0.0.8 to 10.0.0.1: 100%") {
		t.Errorf("the second burst lacks its cause: %s", row)
	}
}

func TestRemovingACauseAndUndoingIt(t *testing.T) {
	t.Parallel()
	s := start(t, 160, 48, plantedBursts(t)...)
	s.press("bx")
	s.see("2,511 packets", "removed (u undoes it): from 10.0.0.7", "pinned: with src=10.0.0.7,dst=10.0.0.1  ", "1   100.05 s  1.1 ms")
	s.press("x")
	s.see("none of the worst bursts is in view")
	s.press("-") // the pinned queue follows the zoom
	s.see("pinned: with src=10.0.0.7", " 14 ms")
	s.press("7")
	s.see("2,511 packets", "It needs")
	s.press("2u")
	s.see("2,532 packets", "Burst 1 · 21 packets")
	s.seeNo("pinned")
	s.press("x")
	s.see("2,511 packets")
	if command := s.quit("q").Command; flagValue(command, "--without") != "src=10.0.0.7,dst=10.0.0.1" {
		t.Errorf("the command lacks the removal: %s", command)
	}
}

// 2,532 kB in 249.91 s is 81.0532 kbit/s, so a load of 0.001 is 81.0532 Mbit/s.
func TestACureKeepsTheRateThatALoadGave(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, plantedBursts(t)[0], "--slot", "10ms", "--load", "0.001", "--view", "trace")
	s.press("x")
	s.see("2,511 packets", "81.1 Mbit/s")
	if command := s.quit("q").Command; flagValue(command, "--rate") != "81.0532Mbit/s" || flagValue(command, "--load") != "" {
		t.Errorf("the link has moved: %s", command)
	}
}

// At 8 Mbit/s a packet leaves every 1 ms, so the last of 21, which came 1 ms after the first, is held for 19 ms.
func TestPacingACauseWithTheKnob(t *testing.T) {
	t.Parallel()
	s := start(t, 160, 48, plantedBursts(t)...)
	s.press("bd")
	s.see("paced at 40 Mbit/s", "▸pace", "2,532 packets", "█ paced", "pinned: src=10.0.0.7,dst=10.0.0.1 unpaced  ", "1   100.05 s  1.1 ms")
	s.press(enter, "8 Mbit/s", enter)
	s.see("holds packets up to 19 ms")
	s.press(enter, "fast", enter)
	s.see(`"fast" is not a rate`)
	s.press(escape, right, right, right, left) // no turn is lost while the packets are counted again
	s.see("10 Mbit/s", "holds packets up to 15 ms")
	if command := s.quit("q").Command; flagValue(command, "--pace") != "src=10.0.0.7,dst=10.0.0.1@10Mbit/s" {
		t.Errorf("the command lacks the pace: %s", command)
	}
}

func TestACureIsTakenAwayInTheSidebar(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, append(plantedBursts(t), "--without", "src=10.0.0.7")...)
	s.see("2,511 packets")
	s.press(down, down, down)
	s.see("src=10.0.0.7 is removed")
	s.press(enter, "off", enter)
	s.see("2,532 packets")
}

func TestACureThatFailsLeavesNoTrace(t *testing.T) {
	t.Parallel()
	s := start(t, 160, 48, append(plantedBursts(t), "--where", "Source=10.0.0.7")...)
	s.press("x")
	s.see("leaves nothing")
	s.press("u")
	s.see("nothing to undo")
}

func TestACureOnAPipe(t *testing.T) {
	t.Parallel()
	words := plantedBursts(t)
	rows, err := os.ReadFile(words[0])
	if err != nil {
		t.Fatal(err)
	}
	in, out := io.Pipe()
	words[0] = "-"
	s := startWith(t, 80, 24, Config{Scenario: scenario(t, words...), Stdin: in})
	fmt.Fprintf(out, "%s", rows)
	s.see("LIVE", "2,53")
	s.press("x")
	s.see("removed (u undoes it): from 10.0.0.7", "2,51")
	out.Close()
	s.see("the input has ended", "2,511 packets")
	s.press("u")
	s.see("2,532 packets")
}

func TestWhyThereIsNothingToCure(t *testing.T) {
	t.Parallel()
	for reason, words := range map[string][]string{
		"only totals in slots":       {"sample:lan"},
		"model's traffic has no":     {"--model", "poisson"},
		"does not say who sent what": {writeFile(t, "times.csv", "time,bytes\n0.001,100\n0.0011,900\n0.53,200\n0.97,300\n")},
	} {
		s := start(t, 120, 24, append(words, "--view", "trace")...)
		s.press("d")
		s.see("no cause can be named", reason)
	}
}

func TestALongCauseIsStillNamedOnASmallScreen(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, "sample:office", "--view", "trace", "--rate", "20Mbit/s")
	s.press("b")
	s.see("█ TCP from 192.0.2.7 port ", "░ rest")
}

// Grown fourfold, the 21 packets leave a shaper of 8 Mbit/s 4 ms apart, so the last is held for 79 ms.
func TestAPaceHoldsAsTheTrafficGrows(t *testing.T) {
	t.Parallel()
	s := start(t, 160, 48, append(plantedBursts(t), "--pace", "src=10.0.0.7@8Mbit/s")...)
	selectKnob := func(key, label string) {
		for range 12 {
			if strings.Contains(s.screen(), "▸"+label) {
				return
			}
			before := lineWith(s.screen(), "▸")
			s.press(key)
			s.until("the next line", func(screen string) bool { return lineWith(screen, "▸") != before })
		}
	}
	s.see("2,532 packets", "▸")
	selectKnob(down, "grow")
	s.press(enter, "4", enter)
	s.see("×4")
	selectKnob(up, "pace")
	s.see("holds packets up to 79 ms")
}
