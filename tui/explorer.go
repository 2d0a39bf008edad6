package tui

import (
	"context"
	"time"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/model"
	"mfq/sample"
	"mfq/views"
)

// An explorer is the Bubble Tea model. Only Update touches it; a job works on copies
// and hands back a continuation.
type explorer struct {
	ctx           context.Context
	config        Config
	stdin         *bufferedPipe
	width, height int
	after         func(time.Duration, continuation) tea.Cmd // the clock, which a test can replace

	scenario analysis.Scenario
	home     analysis.Scenario // what r goes back to
	history  []analysis.Scenario
	turned   struct { // the last turn of a knob, so that a held key is one change
		knob string
		at   time.Time
	}
	remembered map[*model.Model]model.Spec

	source   source
	opening  opening
	analyser analyser
	result   *analysis.Result
	pinned   *pin
	family   *family
	given    given
	frames   views.Frames
	focus    string // the curve brought forward
	knob     string // the selected sidebar line, by name
	unfolded bool   // the sidebar shows every knob
	scroll   int    // of the tables

	watch  watch
	course course
	dialog *dialog
	prompt *prompt
	task   *task

	typedAhead     []tea.KeyPressMsg
	awaitingBursts []continuation
	awaitingModel  continuation

	notice  string
	isError bool

	frame      views.Frame
	repaints   int // how many rounds of them have begun
	keepScreen bool
	failure    error
}

// A continuation is a message that finishes a job's work on the UI goroutine.
type continuation func() tea.Cmd

func afterDelay(delay time.Duration, next continuation) tea.Cmd {
	return tea.Tick(delay, func(time.Time) tea.Msg { return next })
}

func newExplorer(ctx context.Context, config Config) *explorer {
	knob := "load"
	if sc := &config.Scenario; len(sc.Traces) == 0 && sc.Iface == "" && sc.Model.Model == nil && config.Lesson == nil {
		*sc, knob = onFirstExample(*sc), "d"
	}
	if config.Lesson == nil && opensOverTime(config.Scenario) {
		config.Scenario.View = "trace"
	}
	given := takeGiven(&config.Scenario)
	return &explorer{ctx: ctx, given: given, config: config, stdin: &bufferedPipe{source: config.Stdin}, scenario: config.Scenario, home: config.Scenario, knob: knob, after: afterDelay,
		frames: views.Frames{}, remembered: map[*model.Model]model.Spec{}}
}

func (e *explorer) Init() tea.Cmd {
	if e.config.Lesson != nil {
		return e.goToStep(&views.LessonPage{Lesson: e.config.Lesson})
	}
	return e.show(e.scenario)
}

func (e *explorer) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	return e, tea.Batch(e.handle(msg), e.updateFamily(), e.keepWatching())
}

func (e *explorer) handle(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case continuation:
		return tea.Batch(msg(), e.actOnModel(), e.pressTypedAhead(), e.actOnBursts(), e.restorePin(), e.updatePin())
	case tea.WindowSizeMsg:
		e.width, e.height = msg.Width, msg.Height
	case tea.BackgroundColorMsg:
		e.config.Theme.Light = !msg.IsDark()
	case tea.KeyPressMsg:
		e.releaseAxes()
		return e.press(msg)
	case tea.PasteMsg:
		if e.prompt != nil {
			e.prompt.edit(msg)
		}
	case tea.MouseMsg:
		return e.point(msg)
	}
	return nil
}

func (e *explorer) View() tea.View {
	if !e.analyser.awaited && (e.family == nil || !e.family.awaited) {
		e.frame = e.screen().Draw()
	}
	view := tea.NewView(e.frame.Text)
	view.AltScreen = true
	view.KeyboardEnhancements.ReportAlternateKeys = true // for the base layout
	if e.config.Mouse {
		view.MouseMode = tea.MouseModeCellMotion
	}
	return view
}

func (e *explorer) screen() views.Screen {
	screen := views.Screen{Width: e.width, Height: e.height, Theme: e.config.Theme, Scenario: e.scenario,
		Scene: e.scene(), Badge: e.badge(), Notice: e.notice, IsError: e.isError, KeyHints: e.hints(), Unfolded: e.foldsNothing(), Scroll: e.scroll}
	screen.Knobs, screen.Selected = e.knobs()
	if e.scenario.View == "learn" {
		screen.Lesson = e.course.page
		if screen.Lesson == nil {
			screen.Menu = e.course.menu()
		}
	}
	if e.dialog != nil {
		screen.Menu = e.dialog.menu()
	}
	if e.prompt != nil && e.notice == "" {
		screen.Prompt = e.prompt.view()
	}
	if e.task != nil {
		screen.Task = e.task.view()
	} else if e.source.reading != nil && e.notice == "" {
		screen.Task = e.source.reading.view()
	}
	return screen
}

func (e *explorer) scene() views.Scene {
	scene := views.Scene{Result: e.result, Frames: e.frames, Focus: e.focus, Hold: e.given.hold, Player: &e.watch.player}
	if e.pinned != nil {
		scene.Pinned = e.pinned.result
	}
	if e.family != nil {
		scene.Family = e.family.drawn
	}
	return scene
}

func (e *explorer) badge() string {
	switch {
	case e.source.reading != nil:
		return "STILL READING"
	case e.source.isPart:
		return "PART ONLY"
	case e.source.live != nil && e.source.paused:
		return "PAUSED"
	case e.source.live != nil:
		return "LIVE"
	case e.result == nil:
	case e.family != nil && e.family.badge() != "":
		return e.family.badge()
	case e.result.Model != nil && e.result.Model.Shortened:
		return "provisional: short run"
	case e.result.Provisional || e.analyser.shown != e.source.series:
		return "provisional"
	}
	return ""
}

// viewName is the view whose plots are on show, also inside a lesson.
func (e *explorer) viewName() string {
	if e.inStep() {
		return e.course.page.Step().Scenario.ViewName()
	}
	return e.scenario.ViewName()
}

// command restores the screen's state.
func (e *explorer) command() string {
	sc := e.scenario
	if sc.View != "" {
		sc.View = e.viewName()
	}
	if e.source.series == nil {
		sc.Model = sc.Spec() // or the command would open the example
	}
	sc = e.withPinAndAxes(sc)
	if e.config.Mouse {
		return sc.Command("mfq", "--mouse")
	}
	return sc.Command("mfq")
}

func (e *explorer) say(notice string) tea.Cmd {
	e.notice, e.isError = sample.Printable(notice), false
	return nil
}

func (e *explorer) complain(problem string) tea.Cmd {
	e.notice, e.isError = sample.Printable(problem), true
	return nil
}

// fail reports an error, and ends the explorer if there is nothing to go on showing.
func (e *explorer) fail(err error) tea.Cmd {
	if e.result == nil {
		e.failure = err
		return tea.Quit
	}
	e.complain(err.Error())
	if len(e.notice) > 2*e.width-20 && e.prompt == nil {
		e.openPage(&views.Menu{Title: "That did not work", Intro: []string{e.notice}, Page: true, Dialog: true})
	}
	return nil
}
