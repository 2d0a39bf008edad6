package views

import (
	"fmt"
	"strconv"

	"mfq/analysis"
	"mfq/internal/notation"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
)

var _ = declare(panel{name: "bursts", table: burstPanel, leastWidth: 88, wants: analysis.Wants{Timeline: true, Bursts: true},
	places: []place{{view: "trace", rank: 3, row: 3, column: 1}}})

func burstPanel(s Scene) document.Table {
	t := document.Table{Title: "Worst bursts", Remarks: true}
	t.Note = NoBursts(s.Result)
	if t.Note != "" {
		return t
	}
	bursts := s.Bursts.Value
	t.Header = []string{"", "at", "lasts", "wait", "cause"}
	if bursts.NoCause != nil {
		t.Header[4], t.Remarks, t.Note = "backlog", false, "No causes: "+bursts.NoCause.Error()
	}
	for i, b := range bursts.List {
		last := causeInBrief(b)
		if bursts.NoCause != nil {
			last = s.Units.Amount(b.Backlog)
		}
		selected := s.Timeline != nil && s.Timeline.Burst == i+1
		t.Rows = append(t.Rows, document.Row{Burst: i + 1, Mark: selected,
			Cells: []string{strconv.Itoa(i + 1), placeInTrace(s.Result, b, 1), s.Units.Time(b.End - b.Start), s.Units.Time(b.Wait), last}})
	}
	return t
}

// NoBursts says why a result lists no bursts; it is empty if there are some.
func NoBursts(r *analysis.Result) string {
	switch {
	case r.Bursts.Err != nil:
		return r.Bursts.Err.Error()
	case r.Bursts.Value == nil:
		return analysis.ErrPending.Error()
	case len(r.Bursts.Value.List) == 0:
		return "no queue builds at this rate, so there are no bursts"
	}
	return ""
}

// placeInTrace writes a burst's start as the plots' axis has it: as a date, or to a resolution in slots.
func placeInTrace(r *analysis.Result, b analysis.Burst, resolution float64) string {
	if wording.ByDate(r) {
		return wording.BurstDate(r, b)
	}
	u, slots := r.Units, b.Start
	if u.Slot == 0 {
		return "slot " + analysis.Count(int64(slots))
	}
	return notation.Instant(slots*u.Slot.Seconds(), resolution*u.Slot.Seconds())
}

func causeInBrief(b analysis.Burst) string {
	if b.Cause == nil {
		return "no single cause"
	}
	return wording.SenderAndShare(wording.Briefly(*b.Cause))
}

// BurstNotice is one line on a burst, counting from 1.
func BurstNotice(r *analysis.Result, rank int) string {
	b, u := r.Bursts.Value.List[rank-1], r.Units
	return fmt.Sprintf("burst %d of %d at %s lasts %s and peaks at %s, a wait of %s", rank, len(r.Bursts.Value.List),
		placeInTrace(r, b, 1), u.Time(b.End-b.Start), u.Amount(b.Backlog), u.Time(b.Wait))
}

// BurstPage says all that is known of a burst, counting from 1.
func BurstPage(r *analysis.Result, rank int) *Menu {
	b, u := r.Bursts.Value.List[rank-1], r.Units
	m := &Menu{Title: fmt.Sprintf("Burst %d", rank), Page: true, Dialog: true}
	add := func(label, detail string) {
		m.Items = append(m.Items, MenuItem{Label: label, Detail: detail, Ink: canvas.Accent})
	}
	when := placeInTrace(r, b, (b.End-b.Start)/100) + " for " + u.Time(b.End-b.Start)
	if !b.Clock.IsZero() && !wording.ByDate(r) {
		when += ", from " + b.Clock.UTC().Format("2006-01-02 15:04:05.000000 MST")
	}
	add("When", when)
	add("Peak", u.Amount(b.Backlog)+" queued, a wait of "+u.Time(b.Wait))
	if b.FirstNumber > 0 {
		add("Holds", fmt.Sprintf("%s, numbered %d to %d", analysis.Counted(int64(b.Records), r.Subject().Noun), b.FirstNumber, b.LastNumber))
	}
	if b.Cause != nil {
		add("Cause", wording.SenderAndShare(*b.Cause))
	} else {
		add("Cause", NoCause(r, rank))
	}
	label := "Next"
	if b.Cause != nil && b.Cause.Broad {
		label = "Of that"
	}
	for _, c := range b.Next {
		add(label, wording.SenderAndShare(c))
		label = ""
	}
	if b.Plain {
		add("Shares", "are of all the work until the peak, since that is most of the trace")
	} else if b.Cause != nil || b.Next != nil {
		add("Shares", "are of the work above the usual rate, until the peak")
	}
	if b.Filter != "" {
		add("Filter", b.Filter)
		if r.Bursts.Value.Trace.Headers != nil {
			add("", "(for Wireshark, on the pcap that e saves; C copies it)")
		} else {
			add("", "(for Wireshark; C copies it)")
		}
	}
	return m
}

// NoCause says why a burst, counting from 1, has no cause.
func NoCause(r *analysis.Result, rank int) string {
	if err := r.Bursts.Value.NoCause; err != nil {
		return "no cause can be named: " + err.Error()
	}
	return fmt.Sprintf("burst %d has no single cause: nothing sent two thirds of its excess", rank)
}
