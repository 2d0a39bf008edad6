package tui

import (
	"context"
	"strconv"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/model"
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

// BenchmarkKey is the work from a key press to its first frame, on 2^20 slots.
func BenchmarkKey(b *testing.B) {
	spec, err := model.Parse("mwm:mean=2500,sd=2600,H=0.8")
	if err != nil {
		b.Fatal(err)
	}
	values, err := spec.Generate(b.Context(), 1<<20, 1)
	if err != nil {
		b.Fatal(err)
	}
	var text []byte
	for _, v := range values {
		text = append(strconv.AppendFloat(text, v, 'f', 0, 64), '\n')
	}
	trace := writeFile(b, "long", string(text))
	for name, c := range map[string]struct{ view, model, knob string }{
		"tails/load": {"tails", "cascade-pd", "load"}, "overview/load": {"overview", "cascade-pd", "load"}, "overview/mwm": {"overview", "mwm", "H"},
		"overview/fgn": {"overview", "fgn", "H"},
	} {
		b.Run(name, func(b *testing.B) {
			e := newExplorer(b.Context(), Config{Scenario: scenario(b, trace, "--slot", "4ms", "--view", c.view, "--model", c.model)})
			e.width, e.height, e.config.Theme.Colour, e.knob = 120, 40, true, c.knob
			drive(e, e.Init())
			e.after = func(time.Duration, continuation) tea.Cmd { return nil } // nothing is refined
			for i := 0; b.Loop(); i++ {
				key := rune("lllhhh"[i%6])
				drive(e, e.press(tea.KeyPressMsg{Code: key, Text: string(key)}))
				e.View()
			}
		})
	}
}
