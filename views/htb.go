package views

import (
	"fmt"
	"math"
	"strings"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
)

const (
	fullFrame = 1514
	// offloadRoom holds one of the 64 kB packets in which Linux queues TCP.
	offloadRoom = 75_000
	// causeClass is where the filters send the cause.
	causeClass = "1:20"
)

// An htb writes tc's lines for the main cause of some bursts.
type htb struct {
	*analysis.Result
	bytes   float64 // in a unit of work
	filters []string
}

// htbBlocks give the tc commands for the cures that were tried.
func htbBlocks(r *analysis.Result) (blocks []document.Block) {
	if r.Cure == nil {
		return nil
	}
	h, ok := newHTB(r)
	if ok && r.Cure.Paced.OK() {
		blocks = h.pacing()
	}
	if ok && r.Cure.Others != nil && wording.HasLink(r) && r.Station.Servers <= 1 {
		blocks = append(blocks, h.servingLast()...)
	}
	if blocks != nil && strings.Contains(h.filters[0], " sport ") && strings.Contains(h.filters[0], " dport ") {
		note := "the filter names both ports, and a client's changes with each connection; delete its match before you paste"
		blocks = append(blocks, document.Statements{{Label: "Note", Long: note, Ink: canvas.Warning}})
	}
	return blocks
}

// newHTB fails unless the cause is packets, as they were sent, that tc can tell from the rest.
func newHTB(r *analysis.Result) (h htb, ok bool) {
	all := r.Bursts.Value
	h = htb{Result: r, bytes: map[string]float64{"bytes": 1, "bits": 0.125}[r.Units.Work]}
	if h.bytes == 0 || r.Units.Slot == 0 || all.Moved || all.Trace.Noun != "packets" {
		return h, false
	}
	for _, s := range all.Trace.Flows.Selectors(all.Main.Pattern) {
		protocol := "ip prio 1"
		if s.IPv6 {
			protocol = "ipv6 prio 2" // each protocol needs a priority of its own
		}
		h.filters = append(h.filters, fmt.Sprintf("tc filter add dev eth0 parent 1: protocol %s u32 %s flowid %s", protocol, s.Matches, causeClass))
	}
	return h, h.filters != nil
}

// perSecond turns work a slot into whole bytes a second.
func (h htb) perSecond(rate float64) float64 {
	return max(1, math.Round(rate*h.bytes/h.Units.Slot.Seconds()))
}

// class has buckets of two frames and 1 ms, so that a late timer costs little rate.
func (h htb) class(parent, id string, rate, ceil float64, prio int) string {
	burst := func(rate float64) float64 { return math.Ceil(2*fullFrame + rate/1000) }
	return fmt.Sprintf("tc class add dev eth0 parent %s classid %s htb rate %.0fbit ceil %.0fbit burst %.0f cburst %.0f prio %d quantum %d%s",
		parent, id, 8*rate, 8*ceil, burst(rate), burst(ceil), prio, fullFrame, overheadOptions(h.Result))
}

// bfifo gives a class room for a backlog in bytes.
func bfifo(class string, backlog float64) string {
	return fmt.Sprintf("tc qdisc add dev eth0 parent %s bfifo limit %.0f", class, min(math.MaxUint32, backlog+offloadRoom))
}

// pacing holds the cause to its suggested pace, and leaves other traffic alone.
func (h htb) pacing() []document.Block {
	pace := h.perSecond(h.Bursts.Value.Main.Pace)
	lines := []string{
		"tc qdisc replace dev eth0 root handle 1: htb",
		h.class("1:", causeClass, pace, pace, 0),
		bfifo(causeClass, h.Cure.Held*pace),
	}
	text := "run these on the Linux host or router that sends it, with that interface for eth0"
	return []document.Block{document.Statements{{Label: "Pace", Long: text}}, document.Verbatim{Lines: append(lines, h.filters...)}}
}

// servingLast brings the link's queue to this host, where the cause is sure of only a hundredth of the rate.
func (h htb) servingLast() []document.Block {
	rate, backlog := h.perSecond(h.Service), h.Bursts.Value.List[0].Backlog*h.bytes
	least := math.Ceil(rate / 100)
	lines := []string{
		"tc qdisc replace dev eth0 root handle 1: htb default 10",
		h.class("1:", "1:1", rate, rate, 0),
		h.class("1:1", "1:10", max(1, rate-least), rate, 0),
		h.class("1:1", causeClass, least, rate, 1),
		bfifo("1:10", backlog),
		bfifo(causeClass, backlog),
	}
	text := "or, to serve it last, run these at the way into the link, which they hold to " + h.Units.Rate(h.Service)
	return []document.Block{document.Statements{{Label: "Last", Long: text}}, document.Verbatim{Lines: append(lines, h.filters...)}}
}
