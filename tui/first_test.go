package tui

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"mfq/views/canvas"
)

var nearnessNote = regexp.MustCompile(`queue is (×?)([\d.]+)%? from trace`)

// nearness is the percentage in a plot's lower border, or -1 if there is none.
func nearness(screen string) float64 {
	found := nearnessNote.FindStringSubmatch(screen)
	if found == nil {
		return -1
	}
	size, _ := strconv.ParseFloat(found[2], 64) // the pattern has only digits
	if found[1] != "" {
		return 100 * (size - 1)
	}
	return size
}

func TestTheFirstScreenHasThreeCurvesThatAgree(t *testing.T) {
	t.Parallel()
	s := startWith(t, 80, 24, Config{Theme: canvas.Theme{Colour: true}})
	screen := s.see("sample:bursty", "▸d", "0.25", "─● trace", "─■ model simulated", "─◇ model predicted", "from trace")
	first := nearness(screen)
	if first < 0 || first >= 15 || strings.Contains(screen, "! ") || strings.Contains(screen, "multiscale") {
		t.Errorf("want three curves within 15%% and no warning:\n%s", screen)
	}
	s.press(right, right, right, right, right)
	s.see("0.30")
	s.until("a model further from the trace", func(screen string) bool {
		return nearness(screen) > first+10 && !strings.Contains(screen, "provisional")
	})
}

func TestTheListOfCurvesTicksThoseThatAreDrawn(t *testing.T) {
	t.Parallel()
	s := startSmall(t)
	s.press("c")
	s.see("[x] trace, measured", "[ ] trace, predicted (multiscale)")
	s.press(down, enter)
	s.see("[x] trace, predicted (multiscale)")
	s.press(escape)
	s.see("─▲ multiscale", "─■ model simulated")
}

func TestATextbookQueueHasFewerTabs(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, "--model", "gg", "--slots", "4096")
	tabs := lineWith(s.see("5 Tails", "M/M/1 in the steady state"), "1 Overview")
	for _, tab := range []string{"Moments", "Scaling", "Fit"} {
		if strings.Contains(tabs, tab) {
			t.Errorf("%s is among the tabs: %s", tab, tabs)
		}
	}
	s.press("3")
	s.see("Moments E|K|^q", "q=2")
}

func TestTheSidebarOfATCPCaptureHasItsTarget(t *testing.T) {
	t.Parallel()
	s := start(t, 100, 30, "sample:call")
	screen := s.until("slowdown and no delay", func(screen string) bool {
		return regexp.MustCompile(`(?m)^│.slowdown +\S`).MatchString(screen) && regexp.MustCompile(`(?m)^│.delay .* none *│`).MatchString(screen)
	})
	if regexp.MustCompile(`(?m)^│.P `).MatchString(screen) {
		t.Errorf("P bears on no answer here:\n%s", screen)
	}
}
