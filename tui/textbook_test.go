package tui

import (
	"strings"
	"testing"
)

func TestATextbookQueueHasItsOwnKnobsAndFigures(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, "--model", "M/M/1:lambda=30/h,mu=40/h")
	screen := s.see("The mean wait is 0.075 h (4.5 min)", "▸λ", "30/h", "75% wait", "±")
	for _, unasked := range []string{"slot", "Moments", "Hurst", "burst"} {
		if strings.Contains(screen, unasked) {
			t.Errorf("the screen speaks of %s:\n%s", unasked, screen)
		}
	}
	s.press(right, right)
	s.see("32/h", "The mean wait is 0.1 h (6 min)")
	s.press(":", "K 2", enter)
	s.see("M/M/1/2", "26.2% are blocked")
	s.press("3")
	s.see("which a textbook queue lacks")
	s.press("v", "v", "v")
	s.see("Working", "= 32/40")
}

func TestTheListOfModelsLeadsToATextbookQueueAndBack(t *testing.T) {
	t.Parallel()
	s := startSmall(t)
	s.press("m", "M/M", enter)
	s.see("M/M/1 · λ = 0.8 · μ = 1", "The mean wait is 4,")
	s.press("u")
	s.see("sample:lan", "Queue tail")
}

func TestHomeworkCanBeTypedIntoTheKnobs(t *testing.T) {
	t.Parallel()
	s := startSmall(t)
	s.press("m", "M/M/1", enter)
	s.see("M/M/1 · λ = 0.8")
	s.press(enter, "120/h", enter)
	s.see("λ = 120/h")
	s.press(":", "mu 3min", enter)
	s.see("μ = 20/h", "no steady state")
	s.press("m", "M/M/7", enter)
	s.see("M/M/7 · λ = 120/h · μ = 20/h", "61.4% wait")
	s.press(":", "delay 20s", enter)
	s.see("54.9%", "may be late")
	s.press(":", "prob 20%", enter)
	s.see("It needs 9 servers")
	s.press("?")
	s.see("± is its 95% interval")
}
