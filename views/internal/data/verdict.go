package data

import (
	"io"
	"strings"

	"mfq/analysis"
	"mfq/internal/station"
)

// verdictJSON is what the text leads with, in real units.
type verdictJSON struct {
	Goal      string      `json:"goal"`
	Solved    string      `json:"solved"`
	Value     number      `json:"value"`
	Low       number      `json:"low"`
	High      number      `json:"high"`
	Unit      string      `json:"unit"`
	AtLeast   bool        `json:"at_least"`
	Method    *string     `json:"method"`
	Direction *string     `json:"direction"`
	Enough    *bool       `json:"enough"`
	Doubts    []doubtJSON `json:"doubts"`
	// Absent says why there is no value.
	Absent *string `json:"absent"`
}

type doubtJSON struct {
	Kind string `json:"kind"`
	Text string `json:"text"`
}

func newVerdictJSON(r *analysis.Result) verdictJSON {
	v, lead := r.Verdict, r.Verdict.Lead
	a := lead.Value
	d := verdictJSON{Goal: string(lead.Goal.Kind), Solved: string(lead.Solved), Value: null, Low: null, High: null, Direction: unlessZero(lead.Direction), Doubts: []doubtJSON{}}
	value, factor := a.Service, 1.0
	switch u := r.Units; {
	case lead.Solved == analysis.ForServers:
		d.Unit = "servers"
		value, a.Low, a.High = float64(r.Station.ServersAt(value)), float64(r.Station.ServersAt(a.Low)), float64(r.Station.ServersAt(a.High))
	case lead.Solved == analysis.ForRate:
		factor, d.Unit = u.RateScale()
		if d.Unit != "bit/s" {
			d.Unit = u.Word() + d.Unit[strings.Index(d.Unit, "/"):]
		}
	case lead.Goal.Kind != analysis.DelayGoal:
		value, d.Unit = a.Buffer, u.Word()
	case u.Slot > 0:
		value, factor, d.Unit = a.Buffer, station.Delay(u.Slot.Seconds(), a.Service), "s"
	default:
		value, factor, d.Unit = a.Buffer, station.Delay(1, a.Service), "slots"
	}
	if lead.OK() {
		d.Value, d.Low, d.High = number(value*factor), number(a.Low*factor), number(a.High*factor)
		d.AtLeast, d.Method = a.AtLeast != "", &a.Method
	} else {
		d.Absent = new(lead.Err.Error())
	}
	if v.Enough.OK() {
		d.Enough = &v.Enough.Value
	}
	for _, one := range v.Doubts {
		d.Doubts = append(d.Doubts, doubtJSON{string(one.Kind), one.Text})
	}
	return d
}

type checkJSON struct {
	Format   int         `json:"format"`
	Warnings []string    `json:"warnings"`
	Command  string      `json:"command"`
	Verdict  verdictJSON `json:"verdict"`
}

// CheckJSON writes the verdict alone.
func CheckJSON(w io.Writer, r *analysis.Result) error {
	return writeJSON(w, checkJSON{jsonFormat, list(r.Warnings), r.Scenario.Command("mfq", "check"), newVerdictJSON(r)})
}
