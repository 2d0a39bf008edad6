package tui

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"mfq/sample"
	"mfq/views"
)

// showColumns opens a table's first rows and its choices, which follow each new reading.
func (e *explorer) showColumns() tea.Cmd {
	isTable := func() bool {
		return e.source.series != nil && e.source.series.Columns != nil && e.source.series.Columns.Columns != nil
	}
	if !isTable() {
		return e.say("this traffic is not from a table, so it has no columns to choose")
	}
	d, shown := &dialog{}, e.source.series
	d.items = func() []views.MenuItem {
		if isTable() {
			shown = e.source.series
		}
		selected := d.Selected
		d.Menu = views.ColumnsMenu(shown, e.config.Theme, e.width)
		d.Selected = selected
		return d.Items
	}
	d.choose = func(flag string) tea.Cmd {
		decisions := shown.Columns.Decisions
		e.dialog = e.optionsFor(decisions[slices.IndexFunc(decisions, func(one sample.Decision) bool { return one.Flag == flag })], d)
		return nil
	}
	e.dialog = d
	return nil
}

// optionsFor offers what one choice could be, and then goes back to the columns.
func (e *explorer) optionsFor(decision sample.Decision, columns *dialog) *dialog {
	d := &dialog{Menu: views.Menu{Title: "Choose the " + decision.Name, Preview: columns.Preview, Dialog: true}}
	for _, option := range decision.Options {
		d.Items = append(d.Items, views.MenuItem{Label: option, Detail: decision.Flag + " " + option, Value: option})
	}
	d.Items = append(d.Items, views.MenuItem{Label: "automatic", Detail: "without " + decision.Flag})
	d.Selected = max(0, slices.Index(decision.Options, decision.Value))
	d.dismissed = func() tea.Cmd {
		e.dialog = columns
		return nil
	}
	d.choose = func(option string) tea.Cmd {
		e.dialog = columns
		sc := e.intended()
		sc.Input = sc.Input.With(decision.Flag, option)
		if decision.Flag == "--value-col" {
			sc.Input.ServiceCol = ""
		}
		switch {
		case !isPiped(sc):
			return e.change(sc)
		case e.stdin.canRewind():
			return e.follow(sc)
		}
		return e.fail(errCannotRewind)
	}
	return d
}
