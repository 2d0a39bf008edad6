package table

import (
	"errors"
	"fmt"
	"slices"

	"mfq/sample/internal/slots"
)

// mostChoices is how many answers a question offers.
const mostChoices = 8

// askValue offers the likeliest columns that can be read. Counting rows is offered
// unless they come at a steady step.
func (p *plan) askValue(columns []*column) error {
	rank := map[*column]int{}
	for _, c := range columns {
		rank[c] = p.unlikeliness(c)
	}
	slices.SortStableFunc(columns, func(a, b *column) int { return rank[a] - rank[b] })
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
	if p.time != nil && p.form.Kind < slots.Series && (len(p.rows) < rowsToJudge || !p.isEven()) {
		question, choices = question+" (none counts the rows.)", append(choices, noColumn)
	}
	return p.ask(question, "--value-col", choices...)
}

// unlikeliness puts sizes first, then other amounts, and last the columns that are
// nearly empty or never change.
func (p *plan) unlikeliness(c *column) int {
	switch {
	case len(p.rows) >= rowsToJudge && c.variety() < 2:
		return 3
	case c.role == sizeRole || isWorkUnit(c.suffix):
		return 0
	case c.role == amountRole:
		return 1
	}
	return 2
}

// canRead tries a column of values on the first rows. A further question is no fault.
func (p *plan) canRead(label string) bool {
	opt, shape := p.opt, *p.layout
	opt.ValueCol = label
	trial, err := planFor(&shape, opt, &picks{})
	if err != nil {
		_, isQuestion := errors.AsType[*Choice](err)
		return isQuestion
	}
	reader := rowReader{plan: trial}
	return !slices.ContainsFunc(p.rows, func(r row) bool {
		if _, err := reader.workOf(r); err == nil || err == errBlank || !trial.keeps(r) {
			return false
		}
		fitting, clashing := p.fit(r)
		return fitting >= clashing // and so no footer
	})
}
