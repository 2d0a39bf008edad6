package views

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/internal/station"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
)

// withLimiter adds to a verdict, which is the first of some blocks, the burst that a rate limiter should allow,
// whom other bursts would refuse, and how to set it in nginx.
func withLimiter(r *analysis.Result, blocks []document.Block) []document.Block {
	if r.Senders == nil || r.Senders.Allowances == nil || !wording.HasLink(r) {
		return blocks
	}
	chosen, advice := adviseBurst(r)
	leads := chosen.Parts && (r.SizedBuffer || r.Target.Reason != "")
	t := document.Table{Title: "Bursts for a limit of " + r.Units.Rate(r.Service), Header: []string{"burst", "refused", "whom"}, Remarks: true}
	for _, a := range r.Senders.Allowances {
		if a.Asked && (r.Station.Finite || r.SizedBuffer && a.Refused > 0) { // by --limit, or by --loss
			chosen, leads = a, false
		} else if a.Burst != math.Ceil(a.Burst) {
			continue
		}
		t.Add(burstSize(r, a), analysis.Count(int64(a.Dropped)), whomRefused(r, a))
	}
	head := []document.Block{blocks[0], advice, t}
	if leads { // or the answer that comes first would be the one that suits the flood
		head = []document.Block{advice, blocks[0], t}
	}
	return slices.Concat(head, nginxBlocks(r, chosen), blocks[1:])
}

// adviseBurst picks the burst that refuses only outliers or, if there are none, nobody.
func adviseBurst(r *analysis.Result) (station.Allowance, document.Statements) {
	all := r.Senders.Allowances
	ample := all[slices.IndexFunc(all, func(a station.Allowance) bool { return a.Refused == 0 && a.Burst == math.Ceil(a.Burst) })]
	chosen := ample
	text := fmt.Sprintf("a burst of %s refuses nobody, and no sender is far beyond the rest", burstSize(r, ample))
	if i := slices.IndexFunc(all, func(a station.Allowance) bool { return a.Parts }); i >= 0 {
		chosen = all[i]
		text = fmt.Sprintf("a burst of %s refuses only %s; one of %s refuses nobody, but suits a sender that floods",
			burstSize(r, chosen), whomRefused(r, chosen), burstSize(r, ample))
	}
	return chosen, document.Sentences(document.Statements{{Long: text, Ink: canvas.Strong}})
}

func burstSize(r *analysis.Result, a station.Allowance) string {
	if r.Units.WorkSymbol() == "" && a.Burst == math.Ceil(a.Burst) {
		return analysis.Counted(int64(a.Burst), r.Units.Word())
	}
	return wording.Amount(r.Units, a.Burst)
}

// whomRefused names the first few.
func whomRefused(r *analysis.Result, a station.Allowance) string {
	const named = 2
	switch {
	case a.Refused == 0:
		return "nobody"
	case a.Refused <= named:
		return strings.Join(r.SenderNames[:a.Refused], " and ")
	}
	return fmt.Sprintf("%s and %s more of the %s", r.SenderNames[0], analysis.Count(int64(a.Refused-1)), analysis.Counted(int64(r.Senders.Count), "senders"))
}

// nginxBlocks give limit_req for an allowance, where each arrival is one request.
func nginxBlocks(r *analysis.Result, a station.Allowance) []document.Block {
	if !r.Senders.Counted || r.Units.Slot == 0 || r.Target.Noun == "packets" {
		return nil
	}
	bucket := int64(a.Burst)
	if float64(bucket) != a.Burst && r.SizedBuffer { // a part of a request more, so as to meet the target
		bucket++
	}
	others := document.Statements{
		{Long: fmt.Sprintf("Go's x/time/rate takes the whole %d as its burst, and needs a Limiter for each sender.", bucket)},
		{Long: fmt.Sprintf("Envoy's local limiter takes %d as max_tokens, but by default all senders share that bucket.", bucket)},
	}
	rate := nginxRate(r.Service / r.Units.Slot.Seconds())
	if rate == "" {
		return []document.Block{append(document.Statements{{Long: "There is no line for nginx, which takes only whole requests a second or a minute."}}, others...)}
	}
	text := document.Statements{{Long: fmt.Sprintf("To allow %d at once in nginx, whose burst is one less, put these lines in its http block.", bucket)}}
	key := "$binary_remote_addr"
	if !r.Senders.ByAddress {
		key = "$sender"
		text = append(text, document.Statement{Long: "For $sender, put the variable that tells your senders apart."})
	}
	limit := "limit_req zone=mfq;" // nginx rejects a burst of 0
	if bucket > 1 {
		limit = fmt.Sprintf("limit_req zone=mfq burst=%d nodelay;", bucket-1)
	}
	zone := fmt.Sprintf("limit_req_zone %s zone=mfq:10m rate=%s;", key, rate)
	return []document.Block{text, document.Verbatim{Lines: []string{zone, limit}}, others}
}

// nginxRate is "" unless the rate is whole in a second or in a minute.
func nginxRate(perSecond float64) string {
	isWhole := func(v float64) bool { return math.Abs(v-math.Round(v)) < 1e-9*v }
	switch {
	case isWhole(perSecond):
		return fmt.Sprintf("%.0fr/s", perSecond)
	case isWhole(60 * perSecond):
		return fmt.Sprintf("%.0fr/m", 60*perSecond)
	}
	return ""
}
