package tui

import (
	"cmp"
	"fmt"
	"slices"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/views"
)

// search opens the list of every action, setting, view, plot and model.
func (e *explorer) search() tea.Cmd {
	candidates := slices.Concat(e.actionCandidates(), e.settingCandidates(), e.panelCandidates())
	for _, c := range e.modelCandidates() {
		c.Key, c.Detail, c.More = "m", "a model: "+c.Detail, ""
		candidates = append(candidates, c)
	}
	for _, m := range e.otherModels() {
		candidates = append(candidates, e.paramCandidates(m)...)
	}
	e.openList("Search: type an action, a plot, or a setting such as load 0.8", "search:", "",
		func(typed string) []entry { return find(candidates, typed) },
		func(typed string) tea.Cmd {
			return e.complain(fmt.Sprintf("No action, setting or plot matches %q.", typed))
		})
	return nil
}

// actionCandidates are the actions that apply here, and then those of the other views.
func (e *explorer) actionCandidates() []candidate {
	var here, elsewhere []candidate
	for _, b := range bindings() {
		for which, a := range b.actions {
			item := views.MenuItem{Label: a.name, Key: keyLabel(b.keys[which]), Detail: cmp.Or(a.help, b.help)}
			c := candidate{entry: entry{MenuItem: item}, names: []string{a.name}}
			switch {
			case e.applies(b):
				c.choose = func() tea.Cmd { return b.do(e, which) }
				here = append(here, c)
			case slices.Contains(analysis.Views, b.where[0]):
				c.Detail += " (in the " + b.where[0] + " view)"
				c.choose = func() tea.Cmd { return tea.Batch(e.switchView(b.where[0]), b.do(e, which)) }
				elsewhere = append(elsewhere, c)
			}
		}
	}
	return append(here, elsewhere...)
}

func keyLabel(key string) string {
	return cmp.Or(map[string]string{"esc": "Esc", "space": "Space", "enter": "⏎", "tab": "Tab", "shift+tab": "Shift Tab", "pgup": "PgUp", "pgdown": "PgDn"}[key], key)
}

func (e *explorer) settingCandidates() (candidates []candidate) {
	current := e.intended().Spec()
	for _, k := range e.allKnobs() {
		set := func(value string) tea.Cmd { return e.reveal(k.Name, value) }
		if k.Section == "Model" && current.Takes(k.Name) {
			set = func(value string) tea.Cmd { return e.openModel(current.Model, k.Name, value) }
		}
		item := views.MenuItem{Label: k.Label, Key: "←→", Detail: "now " + k.Text + ": " + k.Meaning}
		candidates = append(candidates, settable(item, k.Name, set))
	}
	return candidates
}

// settable is a setting's candidate. Without a value, set only selects it.
func settable(item views.MenuItem, name string, set func(value string) tea.Cmd) candidate {
	return candidate{entry: entry{item, func() tea.Cmd { return set("") }}, names: []string{name, item.Label}, set: set}
}

func (e *explorer) panelCandidates() (candidates []candidate) {
	for _, item := range views.PanelItems(e.viewName()) {
		item.Key = "v"
		enlarge := func() tea.Cmd {
			sc := e.intended()
			if item.Value != e.viewName() {
				sc.View = item.Value
			}
			sc.Plot, e.scroll = item.Label, 0
			return e.show(sc)
		}
		candidates = append(candidates, candidate{entry: entry{item, enlarge}, names: []string{item.Label}})
	}
	return candidates
}
