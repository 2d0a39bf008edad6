package data

import (
	"io"
	"strconv"
	"strings"
	"time"

	"mfq/analysis"
	"mfq/analysis/sizing"
	"mfq/internal/flows"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

type burstsJSON struct {
	Format      int         `json:"format"`
	Warnings    []string    `json:"warnings"`
	Verdict     verdictJSON `json:"verdict"`
	Service     number      `json:"service_per_slot"`
	SlotSeconds number      `json:"slot_seconds"`
	Unit        string      `json:"unit"`
	NoCause     *string     `json:"no_cause"`
	Approximate bool        `json:"approximate"`
	Period      number      `json:"period_seconds"`
	Main        *mainJSON   `json:"main"`
	Bursts      []burstJSON `json:"bursts"`
}

type burstJSON struct {
	Start       number       `json:"start_seconds"`
	Peak        number       `json:"peak_seconds"`
	End         number       `json:"end_seconds"`
	StartSlot   number       `json:"start_slot"`
	EndSlot     number       `json:"end_slot"`
	Date        *string      `json:"start"`
	Clock       *string      `json:"clock"`
	Backlog     number       `json:"backlog"`
	Wait        number       `json:"wait_seconds"`
	Records     *int         `json:"records"`
	Work        number       `json:"work"`
	FirstNumber *int64       `json:"first_record"`
	LastNumber  *int64       `json:"last_record"`
	Filter      *string      `json:"filter"`
	Plain       bool         `json:"plain_shares"`
	Cause       *senderJSON  `json:"cause"`
	Top         []senderJSON `json:"top"`
}

type senderJSON struct {
	Src      *string           `json:"src"`
	Dst      *string           `json:"dst"`
	Protocol *string           `json:"protocol"`
	SrcPort  *int              `json:"src_port"`
	DstPort  *int              `json:"dst_port"`
	Share    number            `json:"share"`
	Flows    *int              `json:"flows"`
	Fields   map[string]string `json:"fields"`
	Words    string            `json:"words"`
	Pattern  string            `json:"pattern"`
	Names    []string          `json:"names"`
}

type mainJSON struct {
	*senderJSON
	Behind  int    `json:"bursts"`
	Pace    string `json:"pace"`
	Held    number `json:"held_seconds"`
	AsIs    number `json:"need_per_slot"`
	Without number `json:"need_without_per_slot"`
	Paced   number `json:"need_paced_per_slot"`
}

func newSenderJSON(table *flows.Table, c analysis.Contributor) *senderJSON {
	fields := map[string]string{}
	for i, name := range table.Fields() {
		if c.Pattern[i].Kind != flows.Unknown {
			fields[name] = table.Name(c.Pattern[i])
		}
	}
	port := func(name string) *int {
		if n, err := strconv.Atoi(fields[name]); err == nil {
			return &n
		}
		return nil
	}
	return &senderJSON{unlessZero(fields["src"]), unlessZero(fields["dst"]), unlessZero(fields["protocol"]), port("src_port"), port("dst_port"),
		number(c.Share), unlessZero(c.Flows), fields, c.Words, c.Flag, list(strings.Fields(c.Names))}
}

func newBurstJSON(r *analysis.Result, b analysis.Burst) burstJSON {
	seconds := func(slots float64) number { return number(slots) * slotSeconds(r.Units) }
	skipped := b.Offset - b.Start
	j := burstJSON{Start: seconds(b.Offset), Peak: seconds(b.Peak + skipped), End: seconds(b.End + skipped), StartSlot: number(b.Offset), EndSlot: number(b.End + skipped),
		Backlog: number(b.Backlog), Wait: seconds(b.Wait), Records: unlessZero(b.Records), Work: number(b.Work), FirstNumber: unlessZero(b.FirstNumber),
		LastNumber: unlessZero(b.LastNumber), Filter: unlessZero(b.Filter), Plain: b.Plain, Top: []senderJSON{}}
	j.Date = dateAt(r, b.Start)
	if !b.Clock.IsZero() {
		j.Clock = new(b.Clock.Format(time.RFC3339Nano))
	}
	if b.Cause != nil {
		j.Cause = newSenderJSON(r.Bursts.Value.Trace.Flows, *b.Cause)
	}
	for _, c := range b.Next {
		j.Top = append(j.Top, *newSenderJSON(r.Bursts.Value.Trace.Flows, c))
	}
	return j
}

// BurstsJSON writes the answer of the bursts command.
func BurstsJSON(w io.Writer, r *analysis.Result) error {
	all := r.Bursts.Value
	j := burstsJSON{Format: jsonFormat, Warnings: list(r.Warnings), Verdict: newVerdictJSON(r), Service: number(r.Service), SlotSeconds: slotSeconds(r.Units), Unit: r.Units.Work,
		Approximate: all.Approximate, Period: orNull(unlessZero(all.Period)) * slotSeconds(r.Units), Bursts: []burstJSON{}}
	if all.NoCause != nil {
		j.NoCause = new(all.NoCause.Error())
	}
	for _, b := range all.List {
		j.Bursts = append(j.Bursts, newBurstJSON(r, b))
	}
	if all.Main != nil {
		j.Main = &mainJSON{newSenderJSON(all.Trace.Flows, *all.Main), all.Behind, all.Main.PaceFlag, null, null, null, null}
	}
	if c := r.Cure; c != nil {
		need := func(a analysis.Outcome[sizing.Answer]) number {
			if !a.OK() {
				return null
			}
			return number(a.Value.Service)
		}
		j.Main.AsIs, j.Main.Without, j.Main.Paced = need(c.AsIs), need(c.Without), need(c.Paced)
		if c.Paced.OK() {
			j.Main.Held = number(c.Held)
		}
	}
	return writeJSON(w, j)
}

// BurstRows has one burst a row, the worst first.
func BurstRows(r *analysis.Result) [][]string {
	rows := [][]string{{"start_seconds", "peak_seconds", "end_seconds", "start_slot", "end_slot", "clock", "backlog", "wait_seconds", "records", "work", "first_record", "last_record",
		"cause", "pattern", "share", "flows", "plain_shares", "top", "filter"}}
	whole := func(n int64) string {
		if n == 0 {
			return ""
		}
		return strconv.FormatInt(n, 10)
	}
	for _, b := range r.Bursts.Value.List {
		j, clock, cause := newBurstJSON(r, b), "", make([]string, 4)
		if j.Clock != nil {
			clock = *j.Clock
		}
		if c := b.Cause; c != nil {
			cause = []string{plot.Cell(c.Words), plot.Cell(c.Flag), cell(c.Share), whole(int64(c.Flows))}
		}
		var next []string
		for _, c := range b.Next {
			next = append(next, wording.SenderAndShare(c))
		}
		row := []string{j.Start.String(), j.Peak.String(), j.End.String(), j.StartSlot.String(), j.EndSlot.String(), clock, j.Backlog.String(), j.Wait.String(),
			whole(int64(b.Records)), j.Work.String(), whole(b.FirstNumber), whole(b.LastNumber)}
		rows = append(rows, append(append(row, cause...), strconv.FormatBool(b.Plain), plot.Cell(strings.Join(next, "; ")), b.Filter))
	}
	return rows
}
