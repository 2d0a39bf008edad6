package causes

import "strings"

// Common finds the cause of the most backlog among some bursts, the worst first, and the bursts
// that it leads, which may have no single cause. Causes that differ only in ports, as a job's
// connections do, count as the pattern that they share. A broad cause counts for a tenth.
func (x *Index) Common(findings []Finding, backlogs []float64) (main *Part, led []int) {
	groups, weights := map[key][]int{}, map[key]float64{}
	var order []key
	for i, f := range findings {
		lead := f.lead()
		if lead == nil {
			continue
		}
		k, weight := x.withoutPorts(lead.key), backlogs[i]
		if lead.Broad {
			weight /= 10
		}
		order, groups[k], weights[k] = append(order, k), append(groups[k], i), weights[k]+weight
	}
	if order == nil {
		return nil, nil
	}
	best := order[0]
	for _, k := range order {
		if weights[k] > weights[best] {
			best = k
		}
	}
	part := *findings[groups[best][0]].lead()
	for _, i := range groups[best] {
		for field, value := range findings[i].lead().key {
			if value != part.key[field] {
				part.key[field] = 0
			}
		}
	}
	part.Pattern, part.Total = x.pattern(part.key), x.total(part.key)
	return &part, groups[best]
}

// withoutPorts opens a pattern's ports, unless it would then single out little.
func (x *Index) withoutPorts(pattern key) key {
	open := pattern
	for field, name := range x.trace.Flows.Fields() {
		if strings.HasSuffix(name, "_port") {
			open[field] = 0
		}
	}
	if open.fixed() == 0 || x.singlesOutLittle(open) {
		return pattern
	}
	return open
}
