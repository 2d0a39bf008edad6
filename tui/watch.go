package tui

import (
	"time"

	tea "charm.land/bubbletea/v2"

	"mfq/internal/playback"
	"mfq/views"
)

const (
	watchView = "watch"
	// A frame lasts longer if it has changed so much that the terminal would be sent over bytesPerSecond.
	shortestFrame, longestFrame = 50 * time.Millisecond, time.Second
	bytesPerSecond              = 12_000
)

// A watch is the clock of the Watch view.
type watch struct {
	player  playback.Player
	ticking bool
	last    views.Frame // as the latest tick was set
}

// keepWatching brings the player up to date, and sets the next tick if the queue is in sight and playing.
// Only Update calls it, so that no tick sets another by itself.
func (e *explorer) keepWatching() tea.Cmd {
	w := &e.watch
	if e.result == nil || e.viewName() != watchView {
		return nil
	}
	w.player.Follow(e.result, e.scene().Pinned)
	if w.ticking || !e.isPlaying() {
		return nil
	}
	delay := time.Duration(e.frame.BytesSince(w.last)) * time.Second / bytesPerSecond
	delay = max(shortestFrame, min(longestFrame, delay))
	w.ticking = true
	w.last = e.frame
	return e.after(delay, func() tea.Cmd {
		w.ticking = false
		if e.isPlaying() {
			w.player.Advance(delay)
		}
		return nil
	})
}

func (e *explorer) isPlaying() bool {
	inSight := e.viewName() == watchView && e.dialog == nil && e.width >= views.MinWidth && e.height >= views.MinHeight
	return inSight && e.watch.player.Playing()
}

func (e *explorer) togglePlaying() tea.Cmd {
	e.watch.player.Paused = !e.watch.player.Paused
	return nil
}

func (e *explorer) stepWatch() tea.Cmd {
	e.watch.player.Step()
	return nil
}

func (e *explorer) changeSpeed(gears int) tea.Cmd {
	switch {
	case e.watch.player.Shift(gears):
		return nil
	case gears > 0:
		return e.say("this is the highest speed")
	}
	return e.say("this is the lowest speed")
}

// togglePoisson pins Poisson traffic of the same mean, as --pin would.
func (e *explorer) togglePoisson() tea.Cmd {
	changes := playback.PoissonPin(e.result)
	switch {
	case e.watch.player.ShowsPoisson():
		return e.unpin()
	case e.result.Course != nil:
		return e.say("Poisson traffic is pinned beside a trace or a bursty model; press m to choose one")
	case e.source.live != nil:
		return e.say("live input cannot be compared; save it to a file first")
	case changes == nil:
		return e.say("there is no other Poisson traffic to compare with this")
	}
	e.pinned = nil
	e.given = given{pin: changes}
	e.say("pinned Poisson traffic of the same mean; c removes it")
	return e.restorePin()
}

// watchBurst plays another of the worst bursts. Without a selection it is the worst that plays.
func (e *explorer) watchBurst(steps int) tea.Cmd {
	if e.watch.player.Burst == nil {
		return e.say("single bursts are played from a capture or a log, with no Poisson traffic pinned")
	}
	return withBursts(func(e *explorer, _ int) tea.Cmd {
		count := len(e.result.Bursts.Value.List)
		return e.selectBurst((e.selectedOrWorst()-1+steps+count)%count + 1)
	})(e, 0)
}

// watchHints has the keys of the show that is playing.
func (e *explorer) watchHints() []hint {
	pause, step, speed := hint{"Space", "pause"}, hint{".", "step"}, hint{"+ -", "speed"}
	if e.watch.player.Paused {
		pause[1] = "play"
	}
	switch {
	case e.inStep():
		return []hint{{"n N", "next"}, tuneHint, pause, step, speed}
	case e.watch.player.Burst != nil:
		return []hint{tuneHint, pause, step, speed, {"b", "burst"}}
	case e.watch.player.Fluid != nil:
		return []hint{tuneHint, pause, step, speed, {"c", "Poisson"}}
	}
	return []hint{selectHint, tuneHint, pause, step, speed}
}
