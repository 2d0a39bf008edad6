// Package tui is the explorer: keys, focus and background jobs. The numbers come
// from analysis and the drawing from views.
package tui

import (
	"context"
	"errors"
	"io"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/analysis/lesson"
	"mfq/views/canvas"
)

// Config says how the explorer starts.
type Config struct {
	Scenario analysis.Scenario
	Lesson   *lesson.Lesson // to open at once; may be nil
	Theme    canvas.Theme
	Mouse    bool
	Stdin    io.Reader // what the trace "-" reads

	reported func(share float64) // if set, is told how far a file has been read; a test holds the reading up with it
}

// A Farewell is what to print once the terminal is restored.
type Farewell struct {
	Screen  string // the last frame, if the user asked to keep it
	Command string // restores the screen's state
}

// ErrInterrupted is returned after Ctrl-C.
var ErrInterrupted = errors.New("interrupted")

// Run shows the explorer until the user quits or ctx ends.
func Run(ctx context.Context, config Config, options ...tea.ProgramOption) (Farewell, error) {
	work, stop := context.WithCancel(ctx)
	defer stop()
	e := newExplorer(work, config)
	// At the default 60 frames a second, a key could wait 16 ms for the next frame.
	program := tea.NewProgram(e, append([]tea.ProgramOption{tea.WithContext(ctx), tea.WithFPS(120)}, options...)...)
	if config.Theme.Colour {
		go program.Send(tea.RequestBackgroundColor()) // the answer, if one ever comes, is one more message
	}
	go watchForSuspension(work, program)
	if _, err := program.Run(); ctx.Err() != nil || errors.Is(err, tea.ErrInterrupted) {
		return Farewell{}, ErrInterrupted
	} else if err != nil {
		return Farewell{}, err
	}
	if e.failure != nil {
		return Farewell{}, e.failure
	}
	farewell := Farewell{Command: e.command()}
	if e.keepScreen {
		farewell.Screen = e.screen().Draw().Text
	}
	return farewell, nil
}
