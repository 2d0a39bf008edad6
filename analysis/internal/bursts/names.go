package bursts

import (
	"slices"
	"strings"

	"mfq/analysis/internal/study"
	"mfq/internal/arrivals"
	"mfq/internal/flows"
)

// nameHosts puts the names of hosts beside the addresses of every contributor. It goes by the flows
// in a build-up, since at other times the same address may serve other names. The main cause leads some bursts.
func nameHosts(b *study.Bursts, led []int) {
	table := b.Trace.Flows
	if !table.HasNames() {
		return
	}
	name := func(c *study.Contributor, loads []flows.Load) {
		if c == nil {
			return
		}
		names := table.NamesOf(c.Pattern, loads)
		c.Words = table.NamedWords(c.Pattern, names)
		c.Brief, c.Least = table.BriefWords(c.Pattern, names)
		c.Names = strings.Join(names.List(), " ")
	}
	var ofMain []flows.Load
	places := make([]int32, table.Len())
	for i := range b.List {
		burst := &b.List[i]
		loads := buildUpLoads(b.Trace, burst, places)
		name(burst.Cause, loads)
		for k := range burst.Next {
			name(&burst.Next[k], loads)
		}
		if slices.Contains(led, i) {
			ofMain = append(ofMain, loads...)
		}
	}
	name(b.Main, ofMain)
}

// buildUpLoads is each flow's work in a build-up. The places are scratch, by tag, and are left at zero.
func buildUpLoads(trace *arrivals.Trace, burst *study.Burst, places []int32) (loads []flows.Load) {
	for some := range trace.Reader().Arrivals(burst.First, burst.First+burst.BuildUp) {
		for _, a := range some {
			if places[a.Tag] == 0 {
				loads = append(loads, flows.Load{Tag: a.Tag})
				places[a.Tag] = int32(len(loads))
			}
			loads[places[a.Tag]-1].Work += a.Size
		}
	}
	for _, load := range loads {
		places[load.Tag] = 0
	}
	return loads
}
