package tui

import (
	"cmp"
	"fmt"
	"slices"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/analysis/lesson"
	"mfq/internal/playback"
	"mfq/sample"
	"mfq/views"
)

// A course is the Learn view: a list of lessons, or a place in one.
type course struct {
	list *views.Menu
	page *views.LessonPage
}

func (c *course) menu() *views.Menu {
	if c.list == nil {
		c.list = &views.Menu{Title: "Lessons", Intro: []string{"Short experiments, in the order of a course. Choose with ↑↓ and Enter."}, Stacked: true}
		lessons, _ := lesson.BuiltIn() // they are embedded, and a test reads every one
		for _, topic := range lesson.ByTopic(lessons) {
			first := len(c.list.Items)
			for _, l := range topic.Lessons {
				c.list.Items = append(c.list.Items, views.MenuItem{Label: fmt.Sprintf("%s (%d)", l.Title, l.Number), Detail: l.Summary, Value: l.Name})
			}
			c.list.Items[first].Heading = topic.Title
		}
	}
	return c.list
}

// pressInLessonList says whether the key was for the list.
func (e *explorer) pressInLessonList(key string) (tea.Cmd, bool) {
	list := e.course.menu()
	if key != "enter" && key != "n" {
		return nil, scroll(list, key)
	}
	l, err := lesson.Open(list.Items[list.Selected].Value)
	if given := e.config.Scenario; err == nil && given.SeedSet {
		l, err = l.Seeded(given.Seed)
	}
	if err != nil {
		return e.fail(err), true
	}
	e.history = append(e.history, e.scenario)
	return e.goToStep(&views.LessonPage{Lesson: l}), true
}

// inStep says whether a lesson's step is on show.
func (e *explorer) inStep() bool { return e.scenario.View == "learn" && e.course.page != nil }

func (e *explorer) inLesson(sc analysis.Scenario) analysis.Scenario {
	sc.View, sc.Style = "learn", cmp.Or(sc.Style, e.scenario.Style)
	return sc
}

func (e *explorer) goToStep(page *views.LessonPage) tea.Cmd {
	step := page.Step()
	e.course.page, e.pinned, e.unfolded = page, nil, false
	e.knob, e.home, e.analyser.refit = cmp.Or(step.Knob, "load"), e.inLesson(step.Scenario), true
	clear(e.remembered)
	e.given.pin = nil
	return e.show(e.home)
}

// nextPage explains the step, and then moves to the next.
func (e *explorer) nextPage() tea.Cmd {
	page := *e.course.page
	switch {
	case !page.Explained && page.Step().Question != nil:
		e.ask("Your answer, "+page.Step().Question.Tolerance()+" (⏎ alone gives up):", "", func(typed string) (tea.Cmd, error) {
			if typed == "" {
				return e.explain(), nil
			}
			return e.mark(typed), nil
		})
		return nil
	case !page.Explained:
		return e.explain()
	case page.Index+1 < len(page.Lesson.Steps):
		return e.goToStep(&views.LessonPage{Lesson: page.Lesson, Index: page.Index + 1})
	}
	list := e.course.menu()
	if at := slices.IndexFunc(list.Items, func(item views.MenuItem) bool { return item.Value == page.Lesson.Name }); at >= 0 {
		list.Selected = at
		scroll(list, "down")
	}
	e.say("that is the end of “" + page.Lesson.Title + "”")
	return e.leaveLesson()
}

func (e *explorer) explain() tea.Cmd {
	page := *e.course.page
	page.Explained, page.Reply = true, ""
	e.course.page = &page
	return e.change(e.inLesson(page.Step().After))
}

// mark checks an answer against the step's own experiment, whatever the learner has turned since.
func (e *explorer) mark(typed string) tea.Cmd {
	page := e.course.page
	step := page.Step()
	cmd := e.begin("checking", func(t *task) continuation {
		var after *analysis.Result
		wants := step.Wants()
		wants.Spare = true
		trace, err := step.After.Read(t.ctx, nil)
		if err == nil {
			after, err = new(analysis.Engine).Analyse(t.ctx, analysis.Request{Scenario: step.After, Trace: trace, Effort: analysis.Final, Wants: wants})
		}
		return func() tea.Cmd {
			held := e.typedAhead
			e.typedAhead = nil // they were meant for another answer, and never for the explorer
			if e.course.page != page {
				return nil
			} else if err != nil {
				return e.fail(err)
			}
			right, reply := step.Question.Check(typed, after)
			if !right {
				page.Reply = sample.Printable(reply)
				e.typedAhead = held
				return e.nextPage() // asks again, so that retyped digits are no keys
			}
			return tea.Batch(e.explain(), e.say(reply))
		}
	})
	e.task.holdsKeys = true
	return cmd
}

func (e *explorer) previousPage() tea.Cmd {
	page := e.course.page
	if page.Explained {
		return e.goToStep(&views.LessonPage{Lesson: page.Lesson, Index: page.Index})
	}
	return e.goToStep(&views.LessonPage{Lesson: page.Lesson, Index: max(0, page.Index-1)})
}

func (e *explorer) leaveLesson() tea.Cmd {
	e.course.page, e.pinned, e.scenario.Plot = nil, nil, ""
	return nil
}

// noteStepStart keeps the result at which a step starts, as refined as it gets before
// the learner changes anything.
func (e *explorer) noteStepStart() {
	page := e.course.page
	if page == nil || page.Explained || page.Start != nil && !page.Start.Provisional || e.result.Scenario.Command() != e.home.Command() {
		return
	}
	if page.Start == nil {
		e.watch.player = playback.Player{} // each step starts from an empty queue
		e.given = given{pin: page.Step().Scenario.Pin, hold: e.given.hold}
	}
	page.Start = e.result
	if page.Step().Pin {
		e.pinned = e.newPin()
	}
}
