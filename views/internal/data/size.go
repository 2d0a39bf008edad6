package data

import (
	"cmp"
	"io"

	"mfq/analysis"
	"mfq/analysis/sizing"
)

type answerJSON struct {
	Method   string `json:"method"`
	Service  number `json:"service_per_slot"`
	Buffer   number `json:"buffer"`
	Low      number `json:"low"`
	High     number `json:"high"`
	Prob     number `json:"prob"`
	Loss     bool   `json:"prob_is_loss"`
	Episodes int    `json:"episodes"`
	Per      string `json:"per"`
	AtLeast  bool   `json:"at_least"`
	Servers  int    `json:"servers"`
}

func newAnswerJSON(r *analysis.Result, need analysis.Outcome[sizing.Answer], per string) *answerJSON {
	if !need.OK() {
		return nil
	}
	a := inOwnTerms(r, need.Value)
	return &answerJSON{a.Method, number(a.Service), number(a.Buffer), number(a.Low), number(a.High), number(r.Target.Prob), r.Target.Loss, a.Episodes, per, a.AtLeast != "", r.Station.ServersAt(a.Service)}
}

// inOwnTerms has the range of an answer in servers, if that is what was solved for, and no buffer if the queue has room for all.
func inOwnTerms(r *analysis.Result, a sizing.Answer) sizing.Answer {
	if r.Verdict.Lead.Goal.Unlimited() {
		a.Buffer = float64(null)
	}
	if r.Station.Each > 0 && !r.SizedBuffer {
		a.Low, a.High = float64(r.Station.ServersAt(a.Low)), float64(r.Station.ServersAt(a.High))
	}
	return a
}

type linkJSON struct {
	Service number `json:"service_per_slot"`
	Load    number `json:"load"`
	Wait99  number `json:"wait_p99_slots"`
	Late    number `json:"late"`
	Buffer  number `json:"buffer"`
}

// needsJSON is the answer that --per names, and the others beside it.
type needsJSON struct {
	*answerJSON
	PerArrival *answerJSON            `json:"per_arrival"`
	Measured   *answerJSON            `json:"measured"`
	Directions map[string]*answerJSON `json:"directions"`
	Links      []linkJSON             `json:"links"`
	Erlang     *int                   `json:"erlang_servers"`
}

func newNeedsJSON(r *analysis.Result) *needsJSON {
	d := &needsJSON{newAnswerJSON(r, r.Need, per(r)), newAnswerJSON(r, r.Needs.PerArrival, "arrival"), nil, map[string]*answerJSON{}, []linkJSON{}, nil}
	if e := r.Needs.Erlang; e != nil {
		d.Erlang = &e.Servers
	}
	if m := r.Needs.Measured; m != nil {
		d.Measured = newAnswerJSON(r, analysis.Outcome[sizing.Answer]{Value: *m}, map[bool]string{false: "slot", true: "arrival"}[r.Target.PerArrival])
	}
	for _, need := range r.Needs.Directions {
		a := newAnswerJSON(r, need.Outcome, "arrival")
		d.Directions[need.Direction] = a
		if a != nil {
			a.Low, a.High = null, null
		}
	}
	for _, l := range r.Links.Value {
		d.Links = append(d.Links, linkJSON{number(l.Service), number(l.Load), number(l.Wait99), number(l.Late), known(l.Buffer)})
	}
	return d
}

func per(r *analysis.Result) string {
	if r.Target.Slowdown > 0 {
		return "transfer"
	}
	if r.Station.ByArrival {
		return "arrival"
	}
	return cmp.Or(r.Scenario.Per, "slot")
}

// sizedBucket is the depth at the rate that the size command was given, if it was given one.
func sizedBucket(r *analysis.Result) number {
	if !r.SolvesBuffer() {
		return null
	}
	return known(analysis.Outcome[float64]{Value: r.Bucket.Value.Depth, Err: r.Bucket.Err})
}

type sizeJSON struct {
	Format  int         `json:"format"`
	Verdict verdictJSON `json:"verdict"`
	*needsJSON
	Bucket      number        `json:"bucket"`
	Solved      string        `json:"solved_for"`
	SlotSeconds number        `json:"slot_seconds"`
	Unit        string        `json:"unit"`
	Warnings    []string      `json:"warnings"`
	Senders     *sendersJSON  `json:"senders"`
	Reacting    *reactionJSON `json:"reacting"`
	Calendar    *outlookJSON  `json:"calendar"`
}

func solvedFor(r *analysis.Result) string {
	if r.SolvesBuffer() {
		return "buffer"
	}
	if r.Station.Each > 0 {
		return "servers"
	}
	return "service_per_slot"
}

// SizeJSON writes the answer of the size command.
func SizeJSON(w io.Writer, r *analysis.Result) error { return writeJSON(w, newSize(r)) }

func newSize(r *analysis.Result) sizeJSON {
	return sizeJSON{jsonFormat, newVerdictJSON(r), newNeedsJSON(r), sizedBucket(r), solvedFor(r), slotSeconds(r.Units), r.Units.Work, list(r.Warnings), newSendersJSON(r), newReactionJSON(r), newOutlookJSON(r)}
}
