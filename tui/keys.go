package tui

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/views"
)

// A binding is one row of the key table, which also writes the hints, the help and
// the manual. The action is told which of the keys was pressed, counting from 0.
type binding struct {
	keys        []string
	label, help string
	hint        string // a word for the bottom line; empty to stay off it
	// where is a view's name, "lesson", "live", "family" or the enlarged "table of bursts"; empty for everywhere.
	where []string
	do    func(e *explorer, which int) tea.Cmd
}

// sign is −1 for the even keys of a binding and +1 for the odd.
func sign(which int) int { return 2*(which%2) - 1 }

func simply(action func(*explorer) tea.Cmd) func(*explorer, int) tea.Cmd {
	return func(e *explorer, _ int) tea.Cmd { return action(e) }
}

var (
	overTime     = []string{"trace"}
	inBurstTable = []string{"table of bursts"}
	withCurves   = []string{"overview", "moments", "scaling", "tails", "fit", "size"}
	withTail     = []string{"overview", "tails"}
)

// bindings is a function because the help key's action reads the table.
func bindings() []binding {
	return []binding{
		{[]string{"n", "N"}, "n N", "explain, then go on; go back", "next, back", []string{"lesson"}, func(e *explorer, which int) tea.Cmd {
			return []func() tea.Cmd{e.nextPage, e.previousPage}[which]()
		}},
		{[]string{"esc"}, "Esc", "back to the list of lessons", "", []string{"lesson"}, simply((*explorer).leaveLesson)},
		{[]string{"esc"}, "Esc", "cancel the family", "one curve", []string{"family"}, simply((*explorer).endFamily)},
		{[]string{"space"}, "Space", "pause or resume live input", "pause", []string{"live"}, simply((*explorer).togglePause)},
		{[]string{"up", "down", "k", "j"}, "↑↓", "select a burst", "burst", inBurstTable, withBursts(func(e *explorer, which int) tea.Cmd {
			return e.selectBurst(e.burstAfter(sign(which)))
		})},
		{[]string{"enter"}, "⏎", "zoom to it", "zoom", inBurstTable, withBursts(func(e *explorer, _ int) tea.Cmd { return e.showBurst(e.selectedOrWorst()) })},
		{[]string{"up", "down", "k", "j"}, "↑↓", "select a setting; also k and j", "select", nil, func(e *explorer, which int) tea.Cmd {
			return e.moveSelection(sign(which))
		}},
		{[]string{"left", "right", "h", "l"}, "←→", "tune it; also h and l", "tune", nil, func(e *explorer, which int) tea.Cmd {
			return e.turnSelected(sign(which))
		}},
		{[]string{"shift+left", "shift+right", "H", "L"}, "Shift ←→", "tune it in big steps; also H and L", "", nil, func(e *explorer, which int) tea.Cmd {
			return e.turnSelected(bigStep * sign(which))
		}},
		{[]string{"B", "b"}, "b", "zoom to the next of the worst bursts, B the previous", "burst", overTime, withBursts(func(e *explorer, which int) tea.Cmd {
			return e.showBurst(e.burstAfter(sign(which)))
		})},
		{[]string{"x"}, "x", "remove that burst's cause, and pin the old curves", "remove", overTime, withCause((*explorer).removeCause)},
		{[]string{"d"}, "d", "pace that cause instead; the pace becomes a setting", "pace", overTime, withCause((*explorer).paceCause)},
		{[]string{"t"}, "t", "enlarge the table of bursts; again for the plots", "table", overTime, simply((*explorer).toggleBurstTable)},
		{[]string{"c", "C"}, "c", "show that burst's cause in full; C copies its Wireshark filter", "cause", overTime, withBursts(func(e *explorer, which int) tea.Cmd {
			return []func() tea.Cmd{e.explainBurst, e.copyFilter}[which]()
		})},
		{[]string{"-", "+", "_", "="}, "+ -", "zoom in and out", "zoom", overTime, func(e *explorer, which int) tea.Cmd { return e.zoom(sign(which) > 0) }},
		{[]string{"[", "]", ",", "."}, "[ ]", "pan", "pan", overTime, func(e *explorer, which int) tea.Cmd { return e.pan(sign(which)) }},
		{[]string{"w"}, "w", "analyse only the window in view; again for the whole trace", "window", overTime, simply((*explorer).analyseWindow)},
		{[]string{"[", "]", ",", "."}, "[ ]", "move the start of the fit range", "fit from", []string{"moments", "scaling"}, func(e *explorer, which int) tea.Cmd {
			return e.turn("fit-from", sign(which))
		}},
		{[]string{"{", "}", "<", ">"}, "{ }", "move the end of the fit range", "fit to", []string{"moments", "scaling"}, func(e *explorer, which int) tea.Cmd {
			return e.turn("fit-to", sign(which))
		}},
		{[]string{"[", "]", ",", "."}, "[ ]", "move the cursor, which is the delay or backlog to keep under", "cursor", []string{"overview", "tails", "size"}, func(e *explorer, which int) tea.Cmd {
			return e.turn("buffer", sign(which))
		}},
		{[]string{"a"}, "a", "log-log, semi-log or Weibull axes", "axes", withTail, func(e *explorer, _ int) tea.Cmd {
			next := analysis.Cycle(analysis.TailAxes, e.scenario.Axes, 1)
			e.say(next + " axes")
			return e.edit("axes", next)
		}},
		{[]string{"c"}, "c", "switch tail curves on and off", "curves", withTail, simply((*explorer).chooseCurves)},
		{[]string{"G", "g"}, "g", "bring each curve forward in turn and say what it is; G goes back", "focus", withCurves, func(e *explorer, which int) tea.Cmd {
			e.focus = e.scene().NextFocus(views.MainFigure(e.viewName(), e.scenario.Plot), sign(which))
			return nil
		}},
		{[]string{"enter"}, "⏎", "type a value", "type", nil, simply((*explorer).typeValue)},
		{[]string{"M", "m"}, "m", "next model, M the previous; each keeps its settings", "model", nil, func(e *explorer, which int) tea.Cmd {
			return e.turn("model", sign(which))
		}},
		{[]string{"f"}, "f", "fit the model to the trace, at this load too", "fit", nil, simply((*explorer).fit)},
		{[]string{"o", "O"}, "o", "open a file or a built-in example; O, or Ctrl+O in the list, to compare it with this one", "open", nil, func(e *explorer, which int) tea.Cmd {
			return e.browse("", which == 1)
		}},
		{[]string{"F"}, "F", "fan the selected setting out into a family of curves; again for one curve", "fan", nil, simply((*explorer).fanOut)},
		{[]string{"1", "2", "3", "4", "5", "6", "7", "8"}, "1–8", "go to a view", "", nil, func(e *explorer, which int) tea.Cmd {
			return e.switchView(analysis.Views[which])
		}},
		{[]string{"shift+tab", "tab"}, "Tab", "next view, with Shift the previous", "", nil, func(e *explorer, which int) tea.Cmd {
			return e.switchView(analysis.Cycle(analysis.Views, e.scenario.View, sign(which)))
		}},
		{[]string{"v"}, "v", "enlarge each of the view's plots in turn", "next plot", nil, func(e *explorer, _ int) tea.Cmd {
			e.scroll = 0
			return e.edit("plot", e.screen().Draw().NextPlot)
		}},
		{[]string{"pgup", "pgdown", "K", "J"}, "PgUp PgDn", "scroll the tables; also K and J", "", nil, func(e *explorer, which int) tea.Cmd {
			return e.scrollTables(scrollStep * sign(which))
		}},
		{[]string{"A"}, "A", "show all settings; again for those that bear on the view", "", nil, simply((*explorer).toggleFold)},
		{[]string{"i"}, "i", "how the trace was read, and every warning in full", "info", nil, func(e *explorer, _ int) tea.Cmd {
			return e.openPage(views.Details(e.result))
		}},
		{[]string{"I"}, "I", "a table's first rows and the part that each column plays; change it there", "", nil, simply((*explorer).showColumns)},
		{[]string{"p", "P"}, "p", "pin the curves as a faint reference; P removes it", "pin", nil, func(e *explorer, which int) tea.Cmd {
			return []func() tea.Cmd{e.pin, e.unpin}[which]()
		}},
		{[]string{"u"}, "u", "undo a change", "undo", nil, simply((*explorer).undo)},
		{[]string{"r"}, "r", "reset the settings", "", nil, simply((*explorer).reset)},
		{[]string{"z"}, "z", "fit the axes to the curves; they otherwise hold still", "", nil, func(e *explorer, _ int) tea.Cmd {
			clear(e.frames)
			return nil
		}},
		{[]string{"s"}, "s", "braille, line or ascii plots", "", nil, func(e *explorer, _ int) tea.Cmd {
			next := analysis.Cycle(analysis.Styles, e.scenario.Style, 1)
			e.say(next + " style")
			return e.edit("style", next)
		}},
		{[]string{"e"}, "e", "export the figure, its data, or the series", "export", nil, simply((*explorer).export)},
		{[]string{"y"}, "y", "copy the command that restores this screen (OSC 52)", "", nil, simply((*explorer).copyCommand)},
		{[]string{"?"}, "?", "what this view means, and the keys", "help", nil, func(e *explorer, _ int) tea.Cmd {
			var keys [][2]string
			for _, b := range e.activeBindings() {
				keys = append(keys, [2]string{b.label, b.help})
			}
			page := views.Help(e.scenario.ViewName(), keys)
			page.Intro = slices.Concat(e.frame.Cut, page.Intro)
			return e.openPage(page)
		}},
		{[]string{"q", "Q"}, "q", "quit and print that command; Q also leaves the screen in the scrollback", "quit", nil, func(e *explorer, which int) tea.Cmd {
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

func (e *explorer) activeBindings() []binding {
	applies := func(place string) bool {
		return place == e.viewName() || place == "live" && e.source.isLive() || place == "family" && e.scenario.Vary != "" ||
			place == inBurstTable[0] && e.scenario.Plot == burstTable ||
			place == "lesson" && e.scenario.View == "learn" && e.course.page != nil
	}
	return slices.DeleteFunc(bindings(), func(b binding) bool { return b.where != nil && !slices.ContainsFunc(b.where, applies) })
}

func (e *explorer) hints() (hints [][2]string) {
	switch d := e.dialog; {
	case e.prompt != nil && e.prompt.compare != nil:
		return [][2]string{{"⏎", "accept"}, {"Ctrl+O", "compare with the trace on show"}, {"Esc", "cancel"}}
	case e.prompt != nil:
		return [][2]string{{"⏎", "accept"}, {"Esc", "cancel"}}
	case d != nil && d.Page:
		return [][2]string{{"↑↓", "scroll"}, {"Esc", "close"}}
	case d != nil:
		return [][2]string{{"↑↓", "select"}, {"⏎", "choose"}, {"Esc", "close"}}
	case e.result == nil:
		return [][2]string{{"q", "quit"}}
	case e.viewName() == "learn":
		return [][2]string{{"↑↓", "select"}, {"⏎", "start"}, {"?", "help"}, {"q", "quit"}}
	}
	for _, b := range e.activeBindings() {
		// The overview keeps its line for the keys that a newcomer needs first.
		shadowed := slices.ContainsFunc(hints, func(hint [2]string) bool { return hint[0] == b.label || hint[1] == b.hint })
		if b.hint != "" && !shadowed && (e.scenario.ViewName() != "overview" || !slices.Contains(b.where, "overview")) {
			hints = append(hints, [2]string{b.label, b.hint})
		}
	}
	return hints
}

const maxTypedAhead = 64

// pressTypedAhead presses the keys that came before there was anything to apply them to.
func (e *explorer) pressTypedAhead() tea.Cmd {
	var cmds []tea.Cmd
	for e.result != nil && len(e.typedAhead) > 0 {
		key := e.typedAhead[0]
		e.typedAhead = e.typedAhead[1:]
		cmds = append(cmds, e.press(key))
	}
	return tea.Batch(cmds...)
}

func (e *explorer) press(msg tea.KeyPressMsg) tea.Cmd {
	key := msg.String()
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
	case e.result == nil && key != "q":
		e.typedAhead = append(e.typedAhead[max(0, len(e.typedAhead)-maxTypedAhead):], msg)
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
