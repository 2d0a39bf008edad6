package tui

import (
	"context"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
)

func BenchmarkDraw(b *testing.B) {
	for _, view := range []string{"overview", "tails"} {
		b.Run(view, func(b *testing.B) {
			e := newExplorer(context.Background(), Config{Scenario: scenario(b, "--view", view)})
			e.width, e.height, e.config.Theme.Colour = 120, 40, true
			drive(e, e.Init())
			for b.Loop() {
				e.View()
			}
		})
	}
}

// BenchmarkFanStep is the work between a key and the frame in which three loads on 2²⁰ slots have moved.
func BenchmarkFanStep(b *testing.B) {
	sc := scenario(b, "--model", "mwm:mean=2500,sd=2600,H=0.8", "--slots", "1048576")
	series, _, err := analysis.Synthesise(context.Background(), sc, nil, nil)
	var text strings.Builder
	if err != nil || series.WriteText(&text) != nil {
		b.Fatal(err)
	}
	e := newExplorer(context.Background(), Config{Scenario: scenario(b, writeFile(b, "trace", text.String()), "--view", "tails")})
	e.width, e.height, e.config.Theme.Colour = 120, 40, true
	e.after = func(time.Duration, continuation) tea.Cmd { return nil } // the key is never released
	drive(e, e.Init())
	step := func(cmd tea.Cmd) {
		drive(e, cmd)
		drive(e, e.updateFamily())
		e.View()
	}
	step(e.fanOut())
	for i := 0; b.Loop(); i++ {
		step(e.turnSelected(sign(i)))
	}
}
