package tui

import (
	"fmt"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
)

// given is the pin and the axes of the command line, until the explorer has made them its own.
// They stay out of its scenario, so that undoing a change does not bring them back.
type given struct {
	pin     []string
	loading bool
	hold    []analysis.Hold
}

func takeGiven(sc *analysis.Scenario) given {
	g := given{pin: sc.Pin, hold: sc.Hold}
	sc.Pin, sc.Hold = nil, nil
	return g
}

// releaseAxes lets the given axes hold as any others do: until the curves leave them.
func (e *explorer) releaseAxes() {
	if e.result == nil {
		return
	}
	for _, h := range e.given.hold {
		e.scene().Figure(h.Figure) // which notes its frame, even if it is not in view
	}
	e.given.hold = nil
}

// restorePin works out the given pin, once the traffic that it differs from is in hand.
func (e *explorer) restorePin() tea.Cmd {
	if e.given.pin == nil || e.given.loading || e.result == nil || e.source.live != nil {
		return nil
	}
	e.given.loading = true
	sc, changes, trace := e.scenario, e.given.pin, e.source.series
	return func() tea.Msg {
		p := &pin{}
		request, err := sc.Beside(e.ctx, changes, trace)
		p.trace, request.Effort = request.Trace, analysis.Complete
		if err == nil {
			p.result, err = p.engine.Analyse(e.ctx, request)
		}
		return continuation(func() tea.Cmd {
			wanted := e.given.pin != nil && e.pinned == nil
			e.given.pin = nil
			if err != nil {
				return e.fail(fmt.Errorf("--pin: %w", err))
			}
			if wanted {
				e.pinned = p
			}
			return nil
		})
	}
}

// withPinAndAxes adds what the command needs to bring back the pinned curves and the held axes.
func (e *explorer) withPinAndAxes(sc analysis.Scenario) analysis.Scenario {
	if e.result != nil {
		sc = e.scene().Restoring(sc)
	}
	if e.pinned == nil {
		sc.Pin = e.given.pin
	} else if e.source.isLive() { // that traffic is gone
		sc.Pin = nil
	}
	return sc
}
