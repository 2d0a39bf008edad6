package views

import (
	"fmt"
	"slices"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

const sendersPanel = "senders"

var _ = declare(panel{name: sendersPanel, table: topSendersTable, bears: hasLiveSenders,
	places: []place{{view: "trace", rank: 5, row: 4, column: 1, extra: true}}})

// isLive holds for a pipe or an interface, also once it has ended.
func isLive(sc analysis.Scenario) bool {
	return sc.Iface != "" || slices.Equal(sc.Traces, []string{"-"})
}

func hasLiveSenders(s Scene) bool {
	if !isLive(s.Scenario) || s.Input == nil || s.Input.Arrivals == nil {
		return false
	}
	table := s.Input.Arrivals.Flows
	return table != nil && len(table.Fields()) > 0
}

// LiveWants is what the Trace view needs beyond its Wants for a pipe or an interface: the verdict and the top senders.
func LiveWants(sc analysis.Scenario) analysis.Wants {
	if sc.ViewName() != "trace" || !isLive(sc) {
		return analysis.Wants{TopSenders: sc.Plot == sendersPanel}
	}
	return viewsByName["overview"].wants.And(analysis.Wants{TopSenders: true})
}

func topSendersTable(s Scene) document.Table {
	t := document.Table{Title: "Top senders in view", Remarks: true}
	switch {
	case s.TopSenders.Err != nil:
		t.Note = s.TopSenders.Err.Error()
	case len(s.TopSenders.Value) == 0:
		t.Note = "Nothing was sent in this window."
	}
	for _, sender := range s.TopSenders.Value {
		t.Add(s.Units.Rate(sender.Rate), fmt.Sprintf("%.0f%%", 100*sender.Share), sender.Name)
	}
	return t
}

// showsLive says whether the view is the Trace view with the verdict and the top senders. On a
// short screen they give way to a selected burst, whose plot names its senders.
func (s Scene) showsLive(view, enlarged string, c canvas.Canvas) bool {
	return view == "trace" && enlarged == "" && isLive(s.Scenario) && (s.Scenario.Burst == 0 || c.H >= 30)
}

// liveArrangement puts the top senders beside the rate, or else under it, and returns the rows
// for what is below. The queue and the bursts follow if there is room.
func liveArrangement(tiles []tile, width, height int) (a arrangement, below int) {
	const (
		sendersHeight = 5  // three senders
		stripsHeight  = 18 // the rate and the queue
	)
	named := func(name string) []tile {
		return slices.DeleteFunc(slices.Clone(tiles), func(t tile) bool { return t.name != name })
	}
	senders := named(sendersPanel)
	switch spare := height - stripsHeight; {
	case len(senders) > 0 && width < readableWidth+tableWidth:
		a.below = senders
		below = max(sendersHeight, height/4)
	case spare >= leastTableHeight:
		a.side = senders
		a.below = named("bursts")
		below = min(spare, max(leastTableHeight, height/3))
	default:
		a.side = senders
	}
	a.sideWidth = len(a.side) * tableWidth
	a.main = named("trace")
	if height-below >= stripsHeight {
		a.main = append(a.main, named("queue")...)
	}
	return a, below
}
