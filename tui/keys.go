package tui

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/views"
)

// A binding is one row of the key table, which also writes the help, the search and
// the manual. do is told which of the keys was pressed, counting from 0.
type binding struct {
	keys        []string
	label, help string
	actions     []action // what the search calls the first keys; nil to stay out of it
	// where is a view's name, "lesson", "live", "family" or the enlarged "table of bursts"; empty for everywhere.
	where []string
	do    func(e *explorer, which int) tea.Cmd
}

// An action is one meaning of a binding. Without help of its own it has the binding's.
type action struct{ name, help string }

func named(name string) []action { return []action{{name: name}} }

func viewActions() (actions []action) {
	for _, view := range analysis.Views {
		actions = append(actions, action{view, "go to the " + view + " view"})
	}
	return actions
}

// sign is −1 for the even keys of a binding and +1 for the odd.
func sign(which int) int { return 2*(which%2) - 1 }

func simply(action func(*explorer) tea.Cmd) func(*explorer, int) tea.Cmd {
	return func(e *explorer, _ int) tea.Cmd { return action(e) }
}

var (
	overTime     = []string{"trace"}
	inWatch      = []string{watchView}
	inBurstTable = []string{"table of bursts"}
	withCurves   = []string{"course", "overview", "moments", "scaling", "tails", "fit", "size"}
	withTail     = []string{"overview", "tails"}
)

// bindings is a function because the help key's action reads the table.
func bindings() []binding {
	return []binding{
		{[]string{"n", "N"}, "n N", "explain, then go on; go back",
			[]action{{"next step", "explain the lesson's step, then go on"}, {"previous step", "go back in the lesson"}},
			[]string{"lesson"}, func(e *explorer, which int) tea.Cmd {
				return []func() tea.Cmd{e.nextPage, e.previousPage}[which]()
			}},
		{[]string{"esc"}, "Esc", "back to the list of lessons", named("leave the lesson"), []string{"lesson"}, simply((*explorer).leaveLesson)},
		{[]string{"esc"}, "Esc", "cancel the family", named("one curve"), []string{"family"}, simply((*explorer).endFamily)},
		{[]string{"space"}, "Space", "pause the queue, or play it", named("play"), inWatch, simply((*explorer).togglePlaying)},
		{[]string{"."}, ".", "pause, and go on by one event or one column", named("step"), inWatch, simply((*explorer).stepWatch)},
		{[]string{"-", "+", "_", "="}, "+ -", "play faster and slower",
			[]action{{"slower", "play the queue more slowly"}, {"faster", "play the queue faster"}},
			inWatch, func(e *explorer, which int) tea.Cmd { return e.changeSpeed(sign(which)) }},
		{[]string{"c"}, "c", "play Poisson traffic of the same mean beside this; again to remove it", named("beside Poisson"), inWatch, simply((*explorer).togglePoisson)},
		{[]string{"B", "b"}, "b", "play the next of the worst bursts, B the previous",
			[]action{{"play the previous burst", "play the previous of the worst bursts"}, {"play the next burst", "play the next of the worst bursts"}},
			inWatch, func(e *explorer, which int) tea.Cmd { return e.watchBurst(sign(which)) }},
		{[]string{"space"}, "Space", "pause or resume live input", named("pause"), []string{"live"}, simply((*explorer).togglePause)},
		{[]string{"up", "down", "k", "j"}, "↑↓", "select a burst", nil, inBurstTable, withBursts(func(e *explorer, which int) tea.Cmd {
			return e.selectBurst(e.burstAfter(sign(which)))
		})},
		{[]string{"enter"}, "⏎", "zoom to it", nil, inBurstTable, withBursts(func(e *explorer, _ int) tea.Cmd { return e.showBurst(e.selectedOrWorst()) })},
		{[]string{"up", "down", "k", "j"}, "↑↓", "select a setting; also k and j", nil, nil, func(e *explorer, which int) tea.Cmd {
			return e.moveSelection(sign(which))
		}},
		{[]string{"left", "right", "h", "l"}, "←→", "tune it; also h and l", nil, nil, func(e *explorer, which int) tea.Cmd {
			return e.turnSelected(sign(which))
		}},
		{[]string{"shift+left", "shift+right", "H", "L"}, "Shift ←→", "tune it in big steps; also H and L", nil, nil, func(e *explorer, which int) tea.Cmd {
			return e.turnSelected(bigStep * sign(which))
		}},
		{[]string{"B", "b"}, "b", "zoom to the next of the worst bursts, B the previous",
			[]action{{"previous burst", "zoom to the previous of the worst bursts"}, {"next burst", "zoom to the next of the worst bursts"}},
			overTime, withBursts(func(e *explorer, which int) tea.Cmd {
				return e.showBurst(e.burstAfter(sign(which)))
			})},
		{[]string{"x"}, "x", "remove that burst's cause, and pin the old curves",
			[]action{{"remove the cause", "remove the selected burst's cause, and pin the old curves"}},
			overTime, withCause((*explorer).removeCause)},
		{[]string{"d"}, "d", "pace that cause instead; the pace becomes a setting",
			[]action{{"pace the cause", "slow the selected burst's cause to a rate that you can tune"}},
			overTime, withCause((*explorer).paceCause)},
		{[]string{"t"}, "t", "enlarge the table of bursts; again for the plots", named("table of bursts"), overTime, simply((*explorer).toggleBurstTable)},
		{[]string{"c", "C"}, "c", "show that burst's cause in full; C copies its Wireshark filter",
			[]action{{"cause", "show the selected burst's cause in full"}, {"copy the filter", "copy the selected burst's Wireshark filter"}},
			overTime, withBursts(func(e *explorer, which int) tea.Cmd {
				return []func() tea.Cmd{e.explainBurst, e.copyFilter}[which]()
			})},
		{[]string{"-", "+", "_", "="}, "+ -", "zoom in and out",
			[]action{{"zoom out", "show a longer stretch of time"}, {"zoom in", "show a shorter stretch of time"}},
			overTime, func(e *explorer, which int) tea.Cmd { return e.zoom(sign(which) > 0) }},
		{[]string{"[", "]", ",", "."}, "[ ]", "pan",
			[]action{{"pan left", "show an earlier stretch of time"}, {"pan right", "show a later stretch of time"}},
			overTime, func(e *explorer, which int) tea.Cmd { return e.pan(sign(which)) }},
		{[]string{"w"}, "w", "analyse only the window in view; again for the whole trace", named("window"), overTime, simply((*explorer).analyseWindow)},
		{[]string{"[", "]", ",", "."}, "[ ]", "move the start of the fit range",
			[]action{{name: "lower the fit start"}, {name: "raise the fit start"}},
			[]string{"moments", "scaling"}, func(e *explorer, which int) tea.Cmd {
				return e.turn("fit-from", sign(which))
			}},
		{[]string{"{", "}", "<", ">"}, "{ }", "move the end of the fit range",
			[]action{{name: "lower the fit end"}, {name: "raise the fit end"}},
			[]string{"moments", "scaling"}, func(e *explorer, which int) tea.Cmd {
				return e.turn("fit-to", sign(which))
			}},
		{[]string{"[", "]", ",", "."}, "[ ]", "move the cursor, which is the delay or backlog to keep under",
			[]action{{name: "move cursor left"}, {name: "move cursor right"}},
			[]string{"overview", "tails", "size"}, func(e *explorer, which int) tea.Cmd {
				return e.turn("buffer", sign(which))
			}},
		{[]string{"a"}, "a", "log-log, semi-log or Weibull axes", named("axes"), withTail, func(e *explorer, _ int) tea.Cmd {
			next := analysis.Cycle(analysis.TailAxes, e.scenario.Axes, 1)
			e.say(next + " axes")
			return e.edit("axes", next)
		}},
		{[]string{"c"}, "c", "switch tail curves on and off", named("curves"), withTail, simply((*explorer).chooseCurves)},
		{[]string{"b"}, "b", "show or hide the upper bound, eq. 4 of Dang, Molnár and Maricza", named("bound"), withTail, simply((*explorer).toggleBound)},
		{[]string{"G", "g"}, "g", "bring each curve forward in turn and say what it is; G goes back",
			[]action{{"previous curve", "focus on the previous curve, and say what it is"}, {"next curve", "focus on the next curve, and say what it is"}},
			withCurves, func(e *explorer, which int) tea.Cmd {
				e.focus = e.scene().NextFocus(e.scene().ShownFigure(e.viewName(), e.scenario.Plot), sign(which))
				return nil
			}},
		{[]string{"enter"}, "⏎", "type a value",
			[]action{{"type a value", "type a value for the selected setting"}},
			nil, simply((*explorer).typeValue)},
		{[]string{"m", "M"}, "m", "list the models, or find one by a parameter; M steps to the previous; each keeps its settings",
			[]action{{"models", "list the models, or find one by a parameter"}, {"previous model", "step to the previous model"}},
			nil, func(e *explorer, which int) tea.Cmd {
				if which == 0 {
					return e.chooseModel()
				}
				return e.turn("model", -1)
			}},
		{[]string{"f"}, "f", "fit the model to the trace, at this load too", named("fit"), nil, simply((*explorer).fit)},
		{[]string{"o", "O"}, "o", "open a file or a built-in example; O, or Ctrl+O in the list, to compare it with this one",
			[]action{{"open", "open a file or a built-in example"}, {"compare", "open another file, to compare it with this one"}},
			nil, func(e *explorer, which int) tea.Cmd {
				return e.browse("", which == 1)
			}},
		{[]string{"F"}, "F", "fan the selected setting out into a family of curves; again for one curve", named("fan out"), nil, simply((*explorer).fanOut)},
		{[]string{"1", "2", "3", "4", "5", "6", "7", "8", "9"}, "1–9", "go to a view", viewActions(), nil, func(e *explorer, which int) tea.Cmd {
			return e.switchView(analysis.Views[which])
		}},
		{[]string{"shift+tab", "tab"}, "Tab", "next view, with Shift the previous",
			[]action{{"previous view", "go to the view on the left"}, {"next view", "go to the view on the right"}},
			nil, func(e *explorer, which int) tea.Cmd {
				return e.switchView(analysis.Cycle(analysis.Views, e.scenario.View, sign(which)))
			}},
		{[]string{"v"}, "v", "enlarge each of the view's plots in turn", named("next plot"), nil, func(e *explorer, _ int) tea.Cmd {
			e.scroll = 0
			return e.edit("plot", e.screen().Draw().NextPlot)
		}},
		{[]string{"pgup", "pgdown", "K", "J"}, "PgUp PgDn", "scroll the tables; also K and J",
			[]action{{name: "scroll up"}, {name: "scroll down"}},
			nil, func(e *explorer, which int) tea.Cmd {
				return e.scrollTables(scrollStep * sign(which))
			}},
		{[]string{"A"}, "A", "show all settings; again for those that bear on the view", named("all settings"), nil, simply((*explorer).toggleFold)},
		{[]string{"i"}, "i", "how the trace was read, and every warning in full", named("info"), nil, func(e *explorer, _ int) tea.Cmd {
			return e.openPage(views.Details(e.result))
		}},
		{[]string{"I"}, "I", "a table's first rows and the part that each column plays; change it there", named("columns"), nil, simply((*explorer).showColumns)},
		{[]string{"p", "P"}, "p", "pin the curves as a faint reference; P removes it",
			[]action{{"pin", "pin the curves as a faint reference"}, {"unpin", "remove the pinned curves"}},
			nil, func(e *explorer, which int) tea.Cmd {
				return []func() tea.Cmd{e.pin, e.unpin}[which]()
			}},
		{[]string{"u"}, "u", "undo a change", named("undo"), nil, simply((*explorer).undo)},
		{[]string{"r"}, "r", "reset the settings", named("reset"), nil, simply((*explorer).reset)},
		{[]string{"z"}, "z", "fit the axes to the curves; they otherwise hold still", named("rescale the axes"), nil, func(e *explorer, _ int) tea.Cmd {
			clear(e.frames)
			return nil
		}},
		{[]string{"s"}, "s", "braille, line or ascii plots", named("style"), nil, func(e *explorer, _ int) tea.Cmd {
			next := analysis.Cycle(analysis.Styles, e.scenario.Style, 1)
			e.say(next + " style")
			return e.edit("style", next)
		}},
		{[]string{"e"}, "e", "export the figure, its data, the series, or a pipe's packets",
			[]action{{"export", "save the figure as SVG, PNG or PDF, or its data, the series, or a pipe's packets as a pcap"}},
			nil, simply((*explorer).export)},
		{[]string{"y"}, "y", "copy the command that restores this screen (OSC 52)", named("copy the command"), nil, simply((*explorer).copyCommand)},
		{[]string{":"}, ":", "search every action, setting, view and plot; :load 0.8 sets a value", nil, nil, simply((*explorer).search)},
		{[]string{"?"}, "?", "what this view means, and the keys", named("help"), nil, func(e *explorer, _ int) tea.Cmd {
			var keys [][2]string
			for _, b := range e.activeBindings() {
				keys = append(keys, [2]string{b.label, b.help})
			}
			view := e.scenario.ViewName()
			if slices.Contains(e.places(), "course") {
				view = "course"
			}
			page := views.Help(view, keys)
			page.Intro = slices.Concat(e.frame.Cut, page.Intro)
			return e.openPage(page)
		}},
		{[]string{"q", "Q"}, "q", "quit and print that command; Q also leaves the screen in the scrollback",
			[]action{{"quit", "quit, and print the command that restores this screen"}, {"quit, keep screen", "quit, and leave the screen in the scrollback"}},
			nil, func(e *explorer, which int) tea.Cmd {
				e.keepScreen = which == 1
				return tea.Quit
			}},
	}
}

// A Key is one row of the manual's table of keys.
type Key struct {
	Label, Help string
	Where       []string // empty for everywhere
}

// Keys lists every key.
func Keys() (keys []Key) {
	for _, b := range bindings() {
		keys = append(keys, Key{b.label, b.help, b.where})
	}
	return keys
}

// places lists where the explorer is, in the words of a binding, the most particular first.
func (e *explorer) places() (places []string) {
	add := func(place string, holds bool) {
		if holds {
			places = append(places, place)
		}
	}
	add("family", e.scenario.Vary != "")
	add("live", e.source.isLive())
	add("lesson", e.inStep())
	add("course", e.result != nil && e.result.Course != nil && e.viewName() == "overview")
	add(inBurstTable[0], e.scenario.Plot == burstTable)
	if e.scenario.IsKendall() && e.viewName() == "overview" { // it has no tail plot
		return places
	}
	return append(places, e.viewName())
}

func (e *explorer) applies(b binding) bool {
	return b.where == nil || slices.ContainsFunc(e.places(), func(place string) bool { return slices.Contains(b.where, place) })
}

func (e *explorer) activeBindings() []binding {
	return slices.DeleteFunc(bindings(), func(b binding) bool { return !e.applies(b) })
}

func (e *explorer) press(msg tea.KeyPressMsg) tea.Cmd {
	latin := inLatin(msg)
	if msg.Text == "" || e.prompt != nil && e.prompt.oneKey { // any other prompt takes letters as they are
		msg = latin
	}
	key := latin.String()
	e.notice = ""
	switch {
	case key == "ctrl+c":
		return tea.Interrupt
	case key == "ctrl+z":
		return suspend
	case key == "ctrl+l":
		return tea.ClearScreen
	case e.prompt != nil && e.prompt.compare != nil && key == "ctrl+o":
		e.prompt.compare()
		return e.pressInPrompt(tea.KeyPressMsg{Code: tea.KeyEnter})
	case e.prompt != nil:
		return e.pressInPrompt(msg)
	case e.dialog != nil:
		return e.pressInDialog(key)
	case key == "esc" && e.task != nil:
		return e.cancelTask()
	case key == "esc" && e.source.reading != nil:
		return e.cancelReading()
	case e.result == nil && key == "q":
	case e.holdsKeys():
		e.hold(msg)
		return nil
	case e.viewName() == "learn" && key != "q":
		if cmd, taken := e.pressInLessonList(key); taken {
			return cmd
		}
	}
	for _, b := range e.activeBindings() {
		if which := slices.Index(b.keys, key); which >= 0 {
			return b.do(e, which)
		}
	}
	return nil
}
