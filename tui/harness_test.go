package tui

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/vt"

	"mfq/analysis"
	"mfq/views/canvas"
)

// A session is the explorer running against a terminal emulator.
type session struct {
	t    testing.TB
	keys *io.PipeWriter
	// program is set by the option that Run is given, before anything is drawn.
	program *tea.Program

	mu       sync.Mutex
	terminal *vt.Emulator
	written  strings.Builder
	drawn    chan struct{}

	done     chan struct{}
	farewell Farewell
	err      error
}

func (s *session) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.written.Write(p)
	select {
	case s.drawn <- struct{}{}:
	default:
	}
	// A real terminal's driver turns a line feed into two characters.
	_, err := s.terminal.WriteString(strings.ReplaceAll(string(p), "\n", "\r\n"))
	return len(p), err
}

// scenario reads traces and flags.
func scenario(t testing.TB, words ...string) (sc analysis.Scenario) {
	t.Helper()
	for i := 0; i < len(words); i++ {
		if name, isFlag := strings.CutPrefix(words[i], "--"); !isFlag {
			sc.Traces = append(sc.Traces, words[i])
		} else if err := sc.Set(name, words[i+1]); err != nil {
			t.Fatal(err)
		} else {
			i++
		}
	}
	return sc.OrExample()
}

func start(t testing.TB, width, height int, words ...string) *session {
	return startWith(t, width, height, Config{Scenario: scenario(t, words...), Theme: canvas.Theme{Colour: true, Emphasis: true}})
}

func startWith(t testing.TB, width, height int, config Config) *session {
	s := &session{t: t, terminal: vt.NewEmulator(width, height), drawn: make(chan struct{}, 1), done: make(chan struct{})}
	input, keys := io.Pipe()
	s.keys = keys
	go func() { _, _ = io.Copy(io.Discard, s.terminal) }() // a terminal whose answers never arrive
	ctx, stop := context.WithCancel(context.Background())
	ready := make(chan struct{})
	go func() {
		defer close(s.done)
		s.farewell, s.err = Run(ctx, config, tea.WithInput(input), tea.WithOutput(s), tea.WithWindowSize(width, height),
			tea.WithEnvironment([]string{"TERM=xterm-256color"}), tea.WithColorProfile(colorprofile.ANSI256), tea.WithoutSignalHandler(),
			func(p *tea.Program) { s.program = p; close(ready) })
		input.Close()
	}()
	<-ready
	t.Cleanup(func() {
		stop()
		keys.Close()
		<-s.done
	})
	return s
}

func (s *session) screen() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.terminal.String()
}

func (s *session) output() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.written.String()
}

const (
	up, down, right, left = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"
	enter, escape         = "\r", "\x1b[27u"
)

func (s *session) press(keys ...string) {
	for _, key := range keys {
		if _, err := io.WriteString(s.keys, key); err != nil {
			s.t.Fatalf("the explorer has ended: %v\n%s", s.err, s.screen())
		}
	}
}

// until waits for the screen to satisfy a condition, and returns it.
func (s *session) until(what string, met func(screen string) bool) string {
	s.t.Helper()
	deadline := time.After(3 * time.Minute)
	for {
		if screen := s.screen(); met(screen) {
			return screen
		}
		select {
		case <-s.drawn:
		case <-s.done:
			s.t.Fatalf("the explorer ended (%v) before the screen showed %s:\n%s", s.err, what, s.screen())
		case <-deadline:
			s.t.Fatalf("the screen never showed %s:\n%s", what, s.screen())
		}
	}
}

// see waits for a finished screen that holds every text.
func (s *session) see(texts ...string) string {
	s.t.Helper()
	return s.until(strings.Join(texts, ", "), func(screen string) bool {
		for _, text := range texts {
			if !strings.Contains(screen, text) {
				return false
			}
		}
		return !strings.Contains(screen, "provisional")
	})
}

func (s *session) quit(key string) Farewell {
	s.t.Helper()
	s.press(key)
	<-s.done
	if s.err != nil {
		s.t.Fatal(s.err)
	}
	return s.farewell
}

func (s *session) resize(width, height int) {
	s.mu.Lock()
	s.terminal.Resize(width, height)
	s.mu.Unlock()
	s.program.Send(tea.WindowSizeMsg{Width: width, Height: height})
}

func writeFile(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func isBraille(r rune) bool { return r > '⠀' && r <= '⣿' }

// curves is the braille on a screen, in place.
func curves(screen string) string {
	return strings.Map(func(r rune) rune {
		if isBraille(r) || r == '\n' {
			return r
		}
		return ' '
	}, screen)
}

func lineWith(screen, text string) string {
	for line := range strings.SplitSeq(screen, "\n") {
		if strings.Contains(line, text) {
			return line
		}
	}
	return ""
}
