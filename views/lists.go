package views

import (
	"cmp"
	"slices"
	"strings"

	"mfq/model"
)

// ModelItem is a model's entry in a list: what it is, its parameters and its paper.
func ModelItem(m *model.Model) MenuItem {
	var symbols []string
	for _, p := range m.Params {
		symbols = append(symbols, cmp.Or(p.Symbol, p.Name))
	}
	return MenuItem{Label: m.Name, Value: m.Name, Detail: m.Summary,
		More: "Parameters: " + strings.Join(symbols, ", ") + "\nSource: " + m.Source()}
}

// PanelItems lists every plot and table by name. An item's Value is the view to show it in: this one if it can.
func PanelItems(viewName string) (items []MenuItem) {
	for _, p := range panels {
		view := p.places[0].view
		if slices.ContainsFunc(p.places, func(at place) bool { return at.view == viewName }) {
			view = viewName
		}
		detail := "a table in the " + view + " view"
		if p.figure != nil {
			detail = "a plot of " + p.summary
		}
		items = append(items, MenuItem{Label: p.name, Detail: detail, Value: view})
	}
	return items
}
