package tui

import (
	"context"
	"testing"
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
