package views

import (
	"math"

	"charm.land/bubbles/v2/progress"

	"mfq/views/canvas"
	"mfq/views/internal/memo"
)

type barKey struct {
	theme       canvas.Theme
	ink         canvas.Ink
	width, full int
}

var bars memo.Cache[barKey, string]

// bar is a task's progress, or a slider's track.
func bar(theme canvas.Theme, ink canvas.Ink, width int, share float64) string {
	return bars.Get(barKey{theme, ink, width, int(math.Round(share * float64(width)))}, func() string {
		b := progress.New(progress.WithWidth(width), progress.WithoutPercentage(), progress.WithFillCharacters('━', '─'))
		b.FullColor, b.EmptyColor = theme.Style(ink).GetForeground(), theme.Style(canvas.Frame).GetForeground()
		return b.ViewAs(share)
	})
}

// drawScrollbar marks on a box's border which of its lines are in sight, if not all are, and the keys that move them.
func drawScrollbar(box canvas.Canvas, first, shown, total int, keys string) {
	if shown >= total || shown < 1 {
		return
	}
	track := box.H - 2
	thumb := max(1, track*shown/total)
	for y := range thumb {
		box.Set(box.W-1, 1+y+(track-thumb)*first/(total-shown), '┃', canvas.Muted)
	}
	more := " ↓ more "
	if first+shown >= total {
		more = " ↑ more "
	}
	box.Text(box.Text(1, box.H-1, more, canvas.Muted), box.H-1, keys, canvas.Accent)
}

// highlight marks a selected line. The pointer is for the first of several.
func highlight(line canvas.Canvas, pointer bool) {
	for x := range line.W {
		line.Shade(x, 0)
	}
	if pointer {
		line.Set(0, 0, '▸', canvas.Accent)
	}
}
