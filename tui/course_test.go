package tui

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"mfq/analysis/lesson"
	"mfq/views"
	"mfq/views/canvas"
)

func TestAnsweringAQuestion(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "x.lesson")
	text := "mfq lesson 2\ntitle: Mine\nstep\nset: --model onoff:n=1 --rate 1.6/slot --slots 1024 --view tails --curves ams\n" +
		"ask: And at 300?\ntry: →\nthen: --buffer 300\nanswer: {p:ams} within 5%\nhint: One exponential.\nexplain: It is {p:ams}.\n"
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	l, err := lesson.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	s := startWith(t, 80, 24, Config{Lesson: l, Theme: canvas.Theme{}})
	s.see("n answers")
	s.press("n", ".", "2", "\r")
	s.see("0.2 is too high. One exponential.")
	s.press("1", "0", "%", "\r")
	s.see("right: it is 0.105", "It is 0.105.")
}

func TestOnePressTakesTheMarginalsLessonToMWM(t *testing.T) {
	t.Parallel()
	l, err := lesson.Open("marginals")
	if err != nil {
		t.Fatal(err)
	}
	s := startWith(t, 80, 24, Config{Lesson: l})
	s.see("Press ← once, for mwm", "‹wig›")
	s.press(left)
	s.see("‹mwm›", "pinned", "simulated")
}

func TestTheSizingLessonLeadsToWhatPoissonAdvises(t *testing.T) {
	t.Parallel()
	l, err := lesson.Open("sizing")
	if err != nil {
		t.Fatal(err)
	}
	s := startStepped(t, 80, 24, "--model", "poisson", "--slots", "64")
	s.finish(s.goToStep(&views.LessonPage{Lesson: l, Index: 1}))
	s.View() // v steps on from the frame on show
	for range 3 {
		if s.write("v"); regexp.MustCompile(`poisson +5\.76 Mbit/s`).MatchString(ansi.Strip(s.View().Content)) {
			return
		}
	}
	t.Errorf("v never shows the advice:\n%s", s.View().Content)
}
