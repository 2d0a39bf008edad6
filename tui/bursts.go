package tui

import (
	"errors"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/views"
)

// burstTable is the name of the panel that lists the bursts.
const burstTable = "bursts"

// selectedBurst counts from 1, and is 0 if there is none.
func (e *explorer) selectedBurst() int { return e.scenario.SelectedBurst(e.result) }

// burstAfter is the rank some steps on from the selected burst, wrapping round. The first step is to the worst.
func (e *explorer) burstAfter(steps int) int {
	rank := e.selectedBurst()
	if rank == 0 {
		return 1
	}
	count := len(e.result.Bursts.Value.List)
	return (rank-1+steps+count)%count + 1
}

func (e *explorer) selectBurst(rank int) tea.Cmd {
	e.say(views.BurstNotice(e.result, rank))
	e.analyser.refit, e.scroll = true, 0
	return e.show(e.scenario.AtBurst(rank, e.result))
}

// showBurst selects a burst, and makes sure that a plot of it is on show.
func (e *explorer) showBurst(rank int) tea.Cmd {
	if plot := &e.scenario.Plot; *plot != "trace" && *plot != "queue" {
		*plot = ""
	}
	return e.selectBurst(rank)
}

func (e *explorer) toggleBurstTable() tea.Cmd {
	if e.scenario.Plot == burstTable {
		return e.edit("plot", "")
	}
	return e.edit("plot", burstTable)
}

// withBursts makes the action of a key that needs the bursts. They come later than the
// curves, so the key waits for those of the scenario in hand. If there are none, it says why.
func withBursts(act func(e *explorer, which int) tea.Cmd) func(*explorer, int) tea.Cmd {
	return func(e *explorer, which int) tea.Cmd {
		e.awaitingBursts = append(e.awaitingBursts, func() tea.Cmd {
			if reason := views.NoBursts(e.result); reason != "" {
				return e.say(reason)
			}
			return act(e, which)
		})
		return e.actOnBursts()
	}
}

func (e *explorer) actOnBursts() tea.Cmd {
	var cmds []tea.Cmd
	if len(e.awaitingBursts) > 0 && e.viewName() != "trace" && e.viewName() != watchView {
		e.awaitingBursts = nil
	}
	for len(e.awaitingBursts) > 0 && e.burstsAreCurrent() {
		act := e.awaitingBursts[0]
		e.awaitingBursts = e.awaitingBursts[1:]
		cmds = append(cmds, act())
	}
	return tea.Batch(cmds...)
}

// burstsAreCurrent takes any bursts of live input, which never stands still.
func (e *explorer) burstsAreCurrent() bool {
	bursts := e.result.Bursts
	if errors.Is(bursts.Err, analysis.ErrPending) {
		return false
	}
	return e.source.live != nil || e.task == nil && e.result.Scenario.Command() == e.scenario.Command() &&
		(!bursts.OK() || bursts.Value.Service == e.result.Service)
}

func (e *explorer) selectedOrWorst() int { return max(1, e.selectedBurst()) }

func (e *explorer) explainBurst() tea.Cmd {
	return e.openPage(views.BurstPage(e.result, e.selectedOrWorst()))
}

func (e *explorer) copyFilter() tea.Cmd {
	filter := e.result.Bursts.Value.List[e.selectedOrWorst()-1].Filter
	if filter == "" {
		return e.complain("there is a Wireshark filter only for packets that stand where a capture has them")
	}
	e.say("copied: " + filter)
	return tea.SetClipboard(filter)
}
