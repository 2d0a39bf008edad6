package data

import "mfq/analysis"

type percentilesJSON struct {
	P50 number `json:"p50"`
	P95 number `json:"p95"`
}

type transfersJSON struct {
	Count    int             `json:"count"`
	Seconds  percentilesJSON `json:"seconds"`
	Slowdown percentilesJSON `json:"slowdown"`
	Method   string          `json:"method"`
}

// newTransfersJSON is nil unless the transfers were timed at the result's rate.
func newTransfersJSON(r *analysis.Result) *transfersJSON {
	if r.Reaction == nil || r.Reaction.Now == nil {
		return nil
	}
	now, method := r.Reaction.Now, "estimate"
	if r.Station.Reacts {
		method = "tcp"
	}
	return &transfersJSON{r.Reaction.Count, percentilesJSON{number(now.Seconds[0]), number(now.Seconds[1])}, percentilesJSON{number(now.Slowdown[0]), number(now.Slowdown[1])}, method}
}

type reactionJSON struct {
	Share    number  `json:"share"`
	Slowdown number  `json:"slowdown"`
	Prob     number  `json:"prob"`
	Service  number  `json:"service_per_slot"`
	Method   *string `json:"method"`
}

// newReactionJSON is nil if nothing reacts.
func newReactionJSON(r *analysis.Result) *reactionJSON {
	x := r.Reaction
	if x == nil {
		return nil
	}
	d := &reactionJSON{number(x.Share), number(x.Slowdown), number(x.Prob), null, nil}
	if x.Need.OK() {
		d.Service, d.Method = number(x.Need.Value.Service), &x.Need.Value.Method
	}
	return d
}
