package tui

import (
	"context"
	"errors"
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
	outdated     bool // series is cut from an earlier snapshot than read

	live   *sample.Live // nil once the input has ended
	stop   context.CancelFunc
	paused bool
	resume continuation // restarts the refreshing that a pause has stopped
	// While a file is read, its first part is on show, and reading has the progress. If the reading
	// is cancelled or fails, isPart stays.
	reading *task
	isPart  bool
	// piped is what standard input held, since it cannot be read twice.
	piped *source
}

// isLive holds for a pipe or an interface that has not ended, whose past cannot be read again.
func (s *source) isLive() bool { return s.live != nil && s.reading == nil }

func isPiped(sc analysis.Scenario) bool { return slices.Equal(sc.Traces, []string{"-"}) }

func (s *source) holds(sc analysis.Scenario) bool {
	return s != nil && s.read != nil && slices.Equal(sc.Traces, s.readFor.Traces) && sc.Iface == s.readFor.Iface
}

// recut makes series suit sc at once, if it can.
func (s *source) recut(sc analysis.Scenario) bool {
	if !s.holds(sc) {
		return false
	}
	want := sc.ReadOptions()
	usable := s.series != nil && !s.outdated
	if usable && s.cutFor.Equal(want) {
		return true
	}
	series, ok := s.read.Recut(s.readFor.ReadOptions(), want)
	if !ok && usable {
		series, ok = s.series.Recut(s.cutFor, want)
	}
	if ok {
		s.series, s.cutFor, s.outdated = series, want, false
	}
	return ok
}

func (s *source) mayRebuild(sc analysis.Scenario) bool { return s.holds(sc) && s.read.Arrivals != nil }

func (e *explorer) replaceSource(next source) {
	if e.source.stop != nil {
		e.source.stop()
	}
	next.piped = e.source.piped
	if isPiped(e.source.readFor) {
		next.piped = &source{read: e.source.read, readFor: e.source.readFor}
	}
	e.source = next
}

// show makes sc the scenario, once its trace is in hand. If the trace cannot be
// had, the screen stays as it is.
func (e *explorer) show(sc analysis.Scenario) tea.Cmd {
	if t := e.task; t != nil && t.prepares != nil { // or it would come later, and overrule sc
		t.cancel()
		e.task = nil
	}
	sc = e.zoomedByTime(sc)
	switch piped := e.source.piped; {
	case len(sc.Traces) == 0 && sc.Iface == "":
		e.replaceSource(source{})
	case e.source.recut(sc):
	case e.source.mayRebuild(sc):
		return e.rebuild(sc, e.source)
	case piped.recut(sc):
		e.replaceSource(*piped)
	case piped.mayRebuild(sc):
		return e.rebuild(sc, *piped)
	default:
		return e.read(sc)
	}
	e.scenario = sc
	return e.analyse(analysis.Glance)
}

// rebuild cuts a series for sc from the arrivals in hand, in the background.
func (e *explorer) rebuild(sc analysis.Scenario, from source) tea.Cmd {
	cmd := e.begin("counting "+from.read.Arrivals.Noun, func(t *task) continuation {
		from.cutFor = sc.ReadOptions()
		var err error
		from.series, err = from.read.Rebuild(t.ctx, from.readFor.ReadOptions(), from.cutFor)
		return func() tea.Cmd {
			switch s := &e.source; {
			case err != nil:
				e.dropFailedChange()
				return e.fail(err)
			case from.series == nil:
				return e.read(sc)
			case !s.holds(sc):
				from.live, from.stop = nil, nil
				e.replaceSource(from)
			case s.read == from.read || s.live != nil: // else the input has ended meanwhile, and there is more
				s.series, s.cutFor, s.outdated = from.series, from.cutFor, false
			}
			return e.show(sc)
		}
	})
	e.task.prepares = &sc
	return cmd
}

func (e *explorer) read(sc analysis.Scenario) tea.Cmd {
	switch {
	case isPiped(sc) && e.result != nil:
		return e.complain("a pipe is read only once, so the slot must be a multiple of the one it was read at")
	case isStream(sc):
		return e.follow(sc)
	}
	return e.load(sc)
}

// arrive shows a new source. A new trace, unlike a new slot, is a new home for r.
func (e *explorer) arrive(sc analysis.Scenario, next source, chosen *opening) tea.Cmd {
	reason := ""
	if chosen != nil {
		e.opening, reason = *chosen, chosen.reason
	}
	if e.result != nil && sc.View != "learn" {
		sc = e.sameScreen(sc)
	}
	if !slices.Equal(sc.Traces, e.home.Traces) || e.result == nil && e.course.page == nil {
		e.home = sc
		clear(e.remembered)
		if next.read != nil && !next.isPart && e.course.page == nil {
			e.say(reason + views.HowRead(next.read))
		}
	}
	e.replaceSource(next)
	return e.show(sc)
}

// askOrFail shows the first rows of an ambiguous input and lets the user pick, if it can be read again.
func (e *explorer) askOrFail(sc analysis.Scenario, err error) tea.Cmd {
	choice, ok := errors.AsType[*sample.ChoiceError](err)
	if !ok || slices.Contains(sc.Traces, "-") && !(isPiped(sc) && e.stdin.canRewind()) {
		return e.fail(err)
	}
	d := &dialog{Menu: views.Menu{Title: "How should this be read?", Intro: []string{choice.Question}, Preview: choice.Preview, Dialog: true},
		choose: func(answer string) tea.Cmd {
			sc.Input = sc.Input.With(choice.Flag, answer)
			if isPiped(sc) {
				return e.follow(sc)
			}
			return e.load(sc)
		}}
	for _, answer := range choice.Choices {
		d.Items = append(d.Items, views.MenuItem{Label: answer, Detail: choice.Flag + " " + answer, Value: answer})
	}
	e.dialog = d
	if e.result == nil {
		d.dismissed = func() tea.Cmd { return e.fail(choice) }
	}
	return nil
}
