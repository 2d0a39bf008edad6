package measure

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"mfq/analysis/internal/study"
	"mfq/internal/arrivals"
	"mfq/internal/flows"
)

const mostTopSenders = 12

// TopSenders ranks those who sent the arrivals between two times, in slots. The trace must have flows.
func TopSenders(ctx context.Context, trace *arrivals.Trace, slot time.Duration, from, to float64) ([]study.TopSender, error) {
	indexAt := func(slots float64) int { return trace.Search(trace.Origin + int64(math.Round(slots*float64(slot)))) }
	byTag := make([]float64, trace.Flows.Len())
	for some := range trace.Reader().Arrivals(indexAt(from), indexAt(to)) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, a := range some {
			byTag[a.Tag] += a.Size
		}
	}
	total := 0.0
	bySender := map[flows.Pattern]float64{}
	var loads []flows.Load
	for tag, work := range byTag {
		if work > 0 {
			bySender[trace.Flows.Source(uint32(tag))] += work
			total += work
			loads = append(loads, flows.Load{Tag: uint32(tag), Work: work})
		}
	}
	return highestSenders(trace.Flows, bySender, loads, total, to-from), trace.Err()
}

func highestSenders(table *flows.Table, work map[flows.Pattern]float64, loads []flows.Load, total, slots float64) (top []study.TopSender) {
	least := 0.0
	if len(work) > mostTopSenders {
		least = slices.Sorted(maps.Values(work))[len(work)-mostTopSenders]
	}
	loadsOf := map[flows.Pattern][]flows.Load{}
	if table.HasNames() {
		for _, load := range loads {
			if sender := table.Source(load.Tag); work[sender] >= least {
				loadsOf[sender] = append(loadsOf[sender], load)
			}
		}
	}
	for sender, sent := range work {
		if sent < least {
			continue
		}
		name := "unknown"
		if sender != (flows.Pattern{}) {
			name = strings.TrimPrefix(table.NamedWords(sender, table.NamesOf(sender, loadsOf[sender])), "from ")
		}
		top = append(top, study.TopSender{Name: name, Rate: sent / slots, Share: sent / total})
	}
	slices.SortFunc(top, func(a, b study.TopSender) int {
		return cmp.Or(cmp.Compare(b.Share, a.Share), cmp.Compare(a.Name, b.Name))
	})
	return top[:min(len(top), mostTopSenders)]
}
