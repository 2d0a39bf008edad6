package views

import (
	"cmp"
	"fmt"
	"strconv"

	"mfq/analysis"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
)

// partsTable has what each class meets, or the senders of separate queues. It has no header if there are neither.
func partsTable(s Scene) document.Table {
	a, buffer := s.Subject().Arrivals, s.Target.Buffer.Describe(s.Units)
	switch {
	case a.OK() && a.Value.Classes != nil:
	case s.Senders != nil:
		burst := ""
		if s.Station.Finite || s.Target.Reason == "" {
			burst = cmp.Or(s.Station.Limit, s.Target.Buffer).Describe(s.Units)
		}
		return sendersTable(s.Result, burst)
	default:
		return document.Table{}
	}
	t := document.Table{Title: "By class", Header: []string{"class", s.Target.Noun, "mean wait", "99% wait", "late", "dropped"},
		Note: "late is over " + buffer + " with no limit, and dropped is by a buffer of that size"}
	if s.Station.Finite {
		t.Note = "late is over " + buffer + ", and dropped is by the limit of " + s.Station.Limit.Describe(s.Units)
	}
	for i, c := range a.Value.Classes {
		t.Add(strconv.Itoa(i+1)+" "+s.Station.Classes[i], analysis.Count(int64(c.Count)), wording.ArrivalTime(s.Result, c.Wait.Mean), wording.ArrivalTime(s.Result, c.Wait.P99),
			analysis.Percent(c.Share(c.AtTarget.Late)), analysis.Percent(c.AtTarget.Lost))
	}
	return t
}

// sendersTable also says whom a limiter would refuse, if it has a burst.
func sendersTable(r *analysis.Result, burst string) document.Table {
	shown := []bool{true, true, true, burst != ""}
	t := document.Table{Title: "The deepest buckets at " + r.Units.Rate(r.Service), Header: those(shown, "sender", r.Target.Noun, "bucket", "refused"),
		Note: "a sender's bucket is the least burst that refuses it nothing; --limit tries one"}
	if burst != "" {
		t.Note = fmt.Sprintf("a limit of %s with a burst of %s would refuse %s of the %s at least once, and %s in all", r.Units.Rate(r.Service), burst,
			analysis.Count(int64(r.Senders.Refused)), analysis.Counted(int64(r.Senders.Count), "senders"), analysis.Counted(int64(r.Senders.Dropped), r.Target.Noun))
	}
	for i, sender := range r.Senders.Deepest {
		t.Add(those(shown, r.SenderNames[i], analysis.Count(int64(sender.Arrivals)), wording.Amount(r.Units, sender.Depth), analysis.Count(int64(sender.Dropped)))...)
	}
	return t
}
