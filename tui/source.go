package tui

import (
	"context"
	"errors"
	"path/filepath"
	"slices"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views"
)

// A source is the traffic in hand.
type source struct {
	// read is the series as it was read, with the scenario it was read for. series
	// is cut from it where it can be, which saves reading again.
	read, series *sample.Series
	readFor      analysis.Scenario
	cutFor       sample.Options

	live   *sample.Live // nil once the input has ended
	stop   context.CancelFunc
	paused bool
	resume continuation // restarts the refreshing that a pause has stopped
	// piped is what standard input held, since it cannot be read twice.
	piped *source
}

func isPiped(sc analysis.Scenario) bool { return slices.Equal(sc.Traces, []string{"-"}) }

// recut makes series suit sc without reading, if it can.
func (s *source) recut(sc analysis.Scenario) bool {
	if s.read == nil || !slices.Equal(sc.Traces, s.readFor.Traces) || sc.Iface != s.readFor.Iface {
		return false
	}
	if s.series != nil && s.cutFor.Equal(sc.Input) {
		return true
	}
	series, ok := s.read.Recut(s.readFor.Input, sc.Input)
	if ok {
		s.series, s.cutFor = series, sc.Input
	}
	return ok
}

func (e *explorer) replaceSource(next source) {
	if e.source.stop != nil {
		e.source.stop()
	}
	if next.piped = e.source.piped; isPiped(e.source.readFor) {
		next.piped = &source{read: e.source.read, readFor: e.source.readFor}
	}
	e.source = next
}

// show makes sc the scenario, once its trace is in hand. If the trace cannot be
// had, the screen stays as it is.
func (e *explorer) show(sc analysis.Scenario) tea.Cmd {
	switch piped := e.source.piped; {
	case len(sc.Traces) == 0 && sc.Iface == "":
		e.replaceSource(source{})
	case e.source.recut(sc):
	case piped != nil && piped.recut(sc):
		e.replaceSource(*piped)
	case isPiped(sc) && e.result != nil:
		return e.complain("a pipe is read only once, so the slot must be a multiple of the one it was read at")
	case isPiped(sc) || sc.Iface != "":
		return e.follow(sc)
	default:
		return e.load(sc)
	}
	e.scenario = sc
	return e.analyse(analysis.Glance)
}

// arrive shows a new source. A new trace, unlike a new slot, is a new home for r.
func (e *explorer) arrive(sc analysis.Scenario, next source) tea.Cmd {
	if e.result != nil && sc.View != "learn" {
		sc = e.sameScreen(sc)
	}
	if !slices.Equal(sc.Traces, e.home.Traces) || e.result == nil && e.course.page == nil {
		e.home, e.busy = sc, 0
		clear(e.remembered)
		if next.read != nil && e.course.page == nil {
			e.say(next.read.How)
		}
	}
	e.replaceSource(next)
	return e.show(sc)
}

func (e *explorer) load(sc analysis.Scenario) tea.Cmd {
	return e.begin("reading "+sample.Printable(filepath.Base(sc.Traces[0])), func(t *task) continuation {
		series, err := sc.Read(t.ctx, t.report)
		return func() tea.Cmd {
			var choice *sample.ChoiceError
			if errors.As(err, &choice) && !slices.Contains(sc.Traces, "-") {
				return e.offerChoice(sc, choice)
			} else if err != nil {
				return e.fail(err)
			}
			if e.result != nil && sc.Check(analysis.Units{Work: series.Unit, Slot: series.Slot}) != nil {
				sc.Rate, sc.Buffers = analysis.Rate{}, nil // they were in the last trace's units
			}
			return e.arrive(sc, source{read: series, readFor: sc})
		}
	})
}

// offerChoice shows the first rows of an ambiguous file and lets the user pick.
func (e *explorer) offerChoice(sc analysis.Scenario, choice *sample.ChoiceError) tea.Cmd {
	d := &dialog{Menu: views.Menu{Title: "How should this be read?", Intro: []string{choice.Question}, Preview: choice.Preview, Dialog: true},
		choose: func(answer string) tea.Cmd {
			sc.Input = sc.Input.With(choice.Flag, answer)
			return e.load(sc)
		}}
	for _, answer := range choice.Choices {
		d.Items = append(d.Items, views.MenuItem{Label: answer, Detail: choice.Flag + " " + answer, Value: answer})
	}
	if e.dialog = d; e.result == nil {
		d.dismissed = func() tea.Cmd { return e.fail(choice) }
	}
	return nil
}
