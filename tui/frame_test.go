package tui

import (
	"fmt"
	"strings"
	"testing"

	"mfq/views/canvas"
)

func TestTheSidebarFoldsAndUnfolds(t *testing.T) {
	t.Parallel()
	s := start(t, 120, 40, "sample:lan", "--view", "size", "--shuffle", "64")
	if screen := s.see("▸load", "method", "shuffle", "more settings"); strings.Contains(screen, "seed") {
		t.Errorf("the seed does not bear on sizing a trace:\n%s", screen)
	}
	s.press("A", up)
	s.see("▸seed", "fewer settings")
	s.press("A")
	s.see("▸load", "more settings")
}

func TestATableScrollsUnderItsHeader(t *testing.T) {
	t.Parallel()
	s := startWith(t, 120, 36, Config{Scenario: scenario(t, "--view", "tails"), Theme: canvas.Theme{ASCII: true}, Mouse: true})
	s.see("against trace", "v more PgUp PgDn")
	s.press(strings.Repeat("\x1b[6~", 10))
	s.see("against trace", "^ more", "needs the connections")
	s.press(strings.Repeat(fmt.Sprintf("\x1b[<64;%d;%dM", 60, 30), 30)) // the wheel, upwards
	s.see("against trace", "v more", "lost if finite")
}

func TestALightBackgroundChangesTheColours(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, "sample:lan")
	s.see("Queue tail") // drawn with no answer from the terminal
	const lightBlue = "38;5;26"
	if strings.Contains(s.output(), lightBlue) {
		t.Fatal("the light theme is in use unasked")
	}
	s.press("\x1b]11;rgb:ffff/ffff/ffff\x1b\\")
	s.until("the light theme", func(string) bool { return strings.Contains(s.output(), lightBlue) })
}
