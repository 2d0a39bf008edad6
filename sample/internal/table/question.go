package table

import (
	"errors"
	"fmt"
	"slices"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/slots"
)

// mostChoices is how many answers a question offers.
const mostChoices = 8

// askValue offers the likeliest columns that can be read. Counting rows is offered
// unless they come at a steady step.
func (p *plan) askValue(columns []*Column) error {
	rank := map[*Column]int{}
	for _, c := range columns {
		rank[c] = p.unlikeliness(c)
	}
	slices.SortStableFunc(columns, func(a, b *Column) int { return rank[a] - rank[b] })
	var choices []string
	for _, label := range p.labels(columns[:min(len(columns), 2*mostChoices)]) {
		if len(choices) < mostChoices && p.canRead(label) {
			choices = append(choices, label)
		}
	}
	if len(choices) == 0 { // each will name its fault
		choices = p.labels(columns[:min(len(columns), mostChoices)])
	}
	question := "which column holds the traffic?"
	if len(choices) < len(columns) {
		question += fmt.Sprintf(" (Of %d, the likeliest are listed.)", len(columns))
	}
	if p.time != nil && p.form.Kind < slots.Series && (len(p.Rows) < RowsToJudge || !p.isEven()) {
		question, choices = question+" (none counts the rows.)", append(choices, NoColumn)
		if columns[0].holdsUnixTimes() {
			question = columns[0].title() + " looks like times, so " + question
			slices.Reverse(choices)
		}
	}
	return p.ask(question, "--value-col", choices...)
}

// unlikeliness puts sizes first, then other amounts, and last the columns that are
// nearly empty or never change.
func (p *plan) unlikeliness(c *Column) int {
	switch {
	case len(p.Rows) >= RowsToJudge && c.Variety() < 2 || c.holdsUnixTimes():
		return 3
	case c.namesLevel():
		return 2
	case c.role == cell.SizeRole || cell.IsWorkUnit(c.Suffix):
		return 0
	case c.role == cell.AmountRole:
		return 1
	}
	return 2
}

// canRead tries a column of values on the first rows. A further question is no fault.
func (p *plan) canRead(label string) bool {
	opt, shape := p.opt, *p.Layout
	opt.ValueCol = label
	trial, err := planFor(&shape, opt, &picks{})
	if err != nil {
		_, isQuestion := errors.AsType[*Choice](err)
		return isQuestion
	}
	reader := rowReader{plan: trial}
	return !slices.ContainsFunc(p.Rows, func(r Row) bool {
		if _, err := reader.workOf(r); err == nil || err == errBlank || !trial.keeps(r) {
			return false
		}
		fitting, clashing := p.fit(r)
		return fitting >= clashing // and so no footer
	})
}
