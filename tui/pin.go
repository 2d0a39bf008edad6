package tui

import (
	"cmp"
	"context"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views"
)

// A pin is an earlier result, kept as a reference. It has an engine of its own, so that it can
// follow into another view or zoom.
type pin struct {
	scheduler
	result *analysis.Result
	trace  *sample.Series
	whole  *source // to cut a new trace from, if that is only the first part of a file
	engine analysis.Engine
	asked  string // the command of the last analysis begun

	// A pin made by a cure goes when that is undone, and the one that it replaced comes back.
	changes  int // in the history, with the cure; 0 for the user's own pin
	replaced *pin
}

func (e *explorer) newPin() *pin {
	p := &pin{result: e.result, trace: e.analyser.shown}
	if !e.result.Provisional {
		p.asked = e.inThisView(e.result.Scenario).Command()
	}
	return p
}

func (e *explorer) pin() tea.Cmd {
	if e.pinned != nil && e.inThisView(e.pinned.result.Scenario).Command() == e.inThisView(e.scenario).Command() && !e.source.isLive() {
		return e.unpin()
	}
	e.pinned, e.given.pin = e.newPin(), nil
	return e.say("pinned: these curves stay as a reference; P removes them")
}

func (e *explorer) unpin() tea.Cmd {
	e.pinned, e.given.pin = nil, nil
	return e.say("nothing is pinned")
}

// inThisView is sc with the view and the zoom now in use.
func (e *explorer) inThisView(sc analysis.Scenario) analysis.Scenario {
	now := e.scenario
	sc.View, sc.Plot, sc.Style, sc.Burst = e.viewName(), "", "", 0
	sc.ZoomFrom, sc.ZoomTo, sc.ZoomStart, sc.ZoomEnd = now.ZoomFrom, now.ZoomTo, now.ZoomStart, now.ZoomEnd
	return sc
}

// updatePin works out what the view needs of the pinned traffic, once the current result is done.
func (e *explorer) updatePin() tea.Cmd {
	p := e.pinned
	if p == nil || e.analyser.busy() {
		return nil
	}
	sc, wants := e.inThisView(p.result.Scenario), views.Wants(e.viewName())
	asked := sc.Command()
	if asked == p.asked || e.result.Provisional && e.source.live == nil {
		return nil
	}
	p.asked, wants.Bursts = asked, false
	return e.schedule(&p.scheduler, job{effort: analysis.Complete, prepare: func(effort analysis.Effort) work {
		trace, whole := p.trace, p.whole
		return func(ctx context.Context, _ func(func())) func(bool) tea.Cmd {
			if whole != nil {
				cut, _ := whole.read.Rebuild(ctx, whole.readFor.ReadOptions(), sc.ReadOptions()) // or the part stays, under its name
				trace = cmp.Or(cut, trace)
			}
			result, err := p.engine.Analyse(ctx, analysis.Request{Scenario: sc, Trace: trace, Effort: effort, Wants: wants})
			return func(current bool) tea.Cmd {
				if err == nil && current {
					p.result, p.trace = result, trace
					if whole != nil {
						p.whole = nil
					}
				}
				return nil
			}
		}
	}})
}
