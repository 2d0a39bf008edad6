package tui

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

func TestCyrillicLayout(t *testing.T) {
	t.Parallel()
	for name, ctrlC := range map[string]string{"base code": "\x1b[1089::99;5u", "no base code": "\x1b[1089;5u", "Greek": "\x1b[968::99;5u"} {
		t.Run(name, func(t *testing.T) {
			s := startSmall(t)
			s.press("ь", "ф") // m, and then a letter that the prompt must keep
			s.see("model: ф")
			s.press(escape, "Ж")
			s.see("search:")
			s.press(ctrlC)
			<-s.done
			if !errors.Is(s.err, ErrInterrupted) {
				t.Errorf("the explorer ended with %v", s.err)
			}
		})
	}
}

// scribble writes on the terminal as another program would, and waits for the explorer to cover it.
func (s *session) scribble(keys ...string) {
	s.t.Helper()
	fmt.Fprint(s, "\x1b[12;1Hlistening on eth0\n")
	s.press(keys...)
	s.until("no other program's text", func(screen string) bool {
		return !strings.Contains(screen, "listening") && strings.Contains(lineWith(screen, "1 Overview"), "mfq")
	})
}

func TestCtrlLRepaintsInEveryState(t *testing.T) {
	t.Parallel()
	s := startSmall(t)
	s.scribble("\f")
	for key, text := range map[string]string{"?": "Help:", "m": "model:", enter: "(now"} {
		s.press(key)
		s.see(text)
		s.scribble("\f")
		s.press(escape)
		s.see(": search")
	}
}

func TestAPipesProgramLeavesNoText(t *testing.T) {
	t.Parallel()
	stdin, feed := io.Pipe()
	defer feed.Close()
	s := startWith(t, 80, 24, Config{Scenario: scenario(t, "-"), Stdin: stdin})
	s.see("waiting for standard input")
	s.scribble()
	fmt.Fprint(feed, strings.Repeat("1\n5\n2\n", 200))
	feed.Close()
	s.see(": search")
	s.scribble()
}
