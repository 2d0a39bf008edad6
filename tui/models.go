package tui

import (
	"cmp"
	"fmt"
	"slices"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/internal/textbook"
	"mfq/model"
	"mfq/views"
)

// withModel are the views that draw the model beside a trace.
var withModel = []string{"overview", "moments", "scaling", "tails"}

// chooseModel opens the list of models, which a name, a word or a parameter filters.
func (e *explorer) chooseModel() tea.Cmd {
	current := e.intended().Spec().Model
	candidates := e.modelCandidates()
	for _, m := range slices.Concat([]*model.Model{current}, e.otherModels()) {
		for _, c := range e.paramCandidates(m) {
			symbol := c.Label
			c.MenuItem = views.ModelItem(m)
			c.Key, c.set = symbol, nil
			candidates = append(candidates, c)
		}
	}
	e.openList("Models: type a name, a parameter such as H or r_on, or a queue such as M/M/2", "model:", "",
		func(typed string) []entry {
			if q, err := textbook.Parse(typed); err == nil && textbook.IsNotation(typed) {
				item := views.MenuItem{Label: q.Name(), Detail: "a textbook queue"}
				return []entry{{item, func() tea.Cmd { return e.openNotation(typed) }}}
			}
			return firstOfEach(find(candidates, typed))
		},
		func(typed string) tea.Cmd {
			if textbook.IsNotation(typed) {
				return e.openNotation(typed)
			}
			return e.complain(fmt.Sprintf("No model has a name or a parameter like %q.", typed))
		})
	e.dialog.Selected = max(0, slices.Index(e.models(), current))
	return nil
}

// openNotation shows a queue in Kendall's notation, or says what is wrong with it.
func (e *explorer) openNotation(text string) tea.Cmd {
	k, ok := e.knobNamed("model")
	if !ok {
		return nil
	}
	cmd, err := e.enter(k, text)
	if err != nil {
		return e.fail(err)
	}
	e.knob = "lambda"
	if view := e.viewName(); view != watchView && !e.inStep() {
		return tea.Batch(cmd, e.switchView(withModel[0]))
	}
	return cmd
}

// firstOfEach keeps each model's best match.
func firstOfEach(entries []entry) []entry {
	seen := map[string]bool{}
	return slices.DeleteFunc(entries, func(en entry) bool {
		repeated := seen[en.Value]
		seen[en.Value] = true
		return repeated
	})
}

func (e *explorer) models() []*model.Model {
	if e.result.Trace == nil {
		return append(slices.Clip(model.All), model.Kendall)
	}
	return append(model.Named(), model.Kendall)
}

func (e *explorer) otherModels() []*model.Model {
	return slices.DeleteFunc(slices.Clone(e.models()), func(m *model.Model) bool { return m == e.intended().Spec().Model })
}

func (e *explorer) modelCandidates() (candidates []candidate) {
	for _, m := range e.models() {
		open := func() tea.Cmd { return e.openModel(m, m.Params[0].Name, "") }
		candidates = append(candidates, candidate{entry: entry{views.ModelItem(m), open}, names: []string{m.Name}})
	}
	return candidates
}

func (e *explorer) paramCandidates(m *model.Model) (candidates []candidate) {
	for _, p := range m.Params {
		item := views.MenuItem{Label: cmp.Or(p.Symbol, p.Name), Key: "m", Detail: "in " + m.Name + ": " + p.Meaning}
		candidates = append(candidates, settable(item, p.Name, func(value string) tea.Cmd { return e.openModel(m, p.Name, value) }))
	}
	return candidates
}

// openModel shows a model with one of its parameters selected, in a view where that moves something.
func (e *explorer) openModel(m *model.Model, param, value string) tea.Cmd {
	var cmds []tea.Cmd
	if k, ok := e.knobNamed("model"); ok && m != e.intended().Spec().Model {
		cmd, err := e.enter(k, m.Name)
		if err != nil {
			return e.fail(err)
		}
		cmds = append(cmds, cmd)
	}
	switch view := e.viewName(); {
	case e.inStep():
	case !slices.Contains(withModel, view):
		cmds = append(cmds, e.switchView(withModel[0]))
	case e.scenario.Plot != "" && !slices.Contains(withModel, e.scenario.Plot):
		cmds = append(cmds, e.switchView(view))
	}
	e.awaitingModel = func() tea.Cmd {
		if e.result.Spec.Model != m {
			return nil
		}
		return e.reveal(param, value)
	}
	return tea.Batch(append(cmds, e.actOnModel())...)
}

// actOnModel goes on once the model's knobs have come, with its first result, or once it has failed.
func (e *explorer) actOnModel() tea.Cmd {
	act := e.awaitingModel
	if act == nil || e.result.Spec.Model != e.intended().Spec().Model && e.analyser.busy() {
		return nil
	}
	e.awaitingModel = nil
	return act()
}

// recalled gives a model that sc changes to the settings that it had when it was left.
func (e *explorer) recalled(sc analysis.Scenario) analysis.Scenario {
	next := sc.Spec().Model
	if known, ok := e.remembered[next]; ok && next != e.scenario.Spec().Model {
		sc.Model = known
	}
	return sc
}
