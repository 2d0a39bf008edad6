package views

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views/internal/data"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
)

// A Run is one member's row in the report or the sizing of a family. Like a Member, it holds no traffic.
type Run struct {
	data  data.Run
	text  []data.Field
	note  string           // what the text's columns mean
	terms []data.Field     // columns of the text where members differ in them, and otherwise part of its note
	need  wording.Compared // set where traces are compared
}

func field(heading, text string) data.Field { return data.Field{Heading: heading, Text: text} }

// ReportRun keeps a member's report.
func ReportRun(m analysis.Member, r *analysis.Result) Run {
	if !r.HasTraffic() {
		return courseRun(m, r)
	}
	run := Run{data: data.ReportRun(m, r), text: reportFields(asAsked(m, r))}
	_, target, _ := wording.Goal(r, r.Verdict.Lead.Goal)
	run.note = "Late is the share that finds more than the target's buffer queued. Needs is the capacity for the target."
	run.terms = []data.Field{field("delays of", r.Subject().Delays.Value.Of), field("target", target)}
	switch {
	case r.Station.Limit == r.Target.Buffer:
		run.note = "Needs is the capacity for the target."
	case r.Verdict.Replayed != nil:
		run.note = "Late is the share that waits over " + r.Target.Buffer.Describe(r.Units) + " in a replay, as the delays are. Needs is the capacity for the target."
	}
	run.addDirection(r)
	run.need = wording.ToCompare(m, r)
	if strings.EqualFold(m.Name, "H") {
		run.text[1].Heading = "measured H"
	}
	return run
}

// courseRun has a textbook queue's figures by formula.
func courseRun(m analysis.Member, r *analysis.Result) Run {
	c := r.Course
	run := Run{data: data.ReportRun(m, r), note: "The figures are by formula, for the steady state."}
	for _, f := range c.Solution.Figures {
		text := wording.CourseValue(c.Queue, f.Kind, f.Value)
		if simulated, ok := c.Simulation.Value.Figures[f.Key]; ok && (f.Err != nil || f.Approximation != "") {
			text = wording.CourseValue(c.Queue, f.Kind, simulated.Value) + " simulated"
		} else if f.Err != nil {
			text = "none"
		}
		run.text = append(run.text, field(f.Symbol, text))
	}
	if c.Late != nil && c.Late.OK() {
		run.text = append(run.text, field("late", wording.CourseNumber(c.Late.Value)))
	}
	if c.Servers != nil && c.Servers.OK() {
		run.text = append(run.text, field("servers needed", strconv.Itoa(c.Servers.Value)))
	}
	return run
}

func reportFields(r *analysis.Result) []data.Field {
	src, u := r.Subject(), r.Units
	fields := []data.Field{field("mean rate", u.Rate(r.Load*r.Service)), field("H", "none"), field("rate", wording.Capacity(r, r.Service)), field("load", analysis.Number(r.Load))}
	ofTraffic := len(fields) // the rest are of the queue
	if src.Hurst.OK() && src.Hurst.Value.Valid() {
		fields[1].Text = strconv.FormatFloat(wording.InUnit(src.Hurst.Value.H), 'f', 2, 64)
	}
	for _, s := range r.Sources() {
		if s.IsModel && !showsModel(r) || !s.Delays.OK() {
			continue
		}
		d, whose := s.Delays.Value, map[bool]string{false: "model "}[s == src]
		mean := "infinite"
		if !math.IsInf(d.Wait.Mean, 0) {
			mean = wording.LowerBound(d.MeanAtLeast) + u.Time(d.Wait.Mean)
		}
		fields = append(fields, field(whose+"mean delay", mean),
			field(whose+"99%", wording.LowerBound(d.Wait.P99 > d.Reach)+u.Time(d.Wait.P99)))
		if r.Station.Limit != r.Target.Buffer {
			fields = append(fields, field(whose+"late", wording.LowerBound(r.Target.Delay > d.Reach)+analysis.Percent(d.Late)))
		}
		if r.Station.Finite {
			fields = append(fields, field(whose+"dropped", analysis.Percent(d.Lost)))
		}
	}
	fields = append(fields, slowdownField(r)...)
	if c := r.Verdict.Ceiling; c != nil && c.Hides {
		for i := ofTraffic; i < len(fields); i++ {
			fields[i].Text = "unknown"
		}
	}
	if r.Lead().OK() {
		a := r.Lead().Value
		return append(fields, field("needs", wording.LowerBound(a.AtLeast != "")+wording.Needed(r, a.Service)))
	}
	return append(fields, field("needs", "no answer"))
}

// SizeRun keeps a member's answer to the size command.
func SizeRun(m analysis.Member, r *analysis.Result) Run {
	run := Run{data: data.SizeRun(m, r)}
	a, u := r.Lead().Value, r.Units
	_, target, _ := wording.Goal(r, r.Verdict.Lead.Goal)
	bound := wording.LowerBound(a.AtLeast != "")
	switch {
	case !r.Lead().OK():
		run.text = []data.Field{field("needs", r.Lead().Err.Error())}
	case r.Verdict.Lead.Solved == analysis.ForBuffer:
		run.text = []data.Field{field("rate", wording.Capacity(r, a.Service)), field("needs", bound+wording.Amount(u, a.Buffer)), field("as a delay", bound+wording.AsDelay(u, a)), field("90% range", unlessCeiling(r, wording.AmountSpan(u, a))), field("method", a.Method)}
		run.note, run.terms = "Needs is the least buffer for the target.", []data.Field{field("target", wording.BufferEvent(r.Verdict.Lead.Goal))}
	default:
		run.text = []data.Field{field("needs", bound+wording.Needed(r, a.Service)), field("90% range", unlessCeiling(r, wording.RateSpan(r, a))), field("at load", analysis.Number(r.Load*r.Service/a.Service)), field("method", a.Method)}
		run.note, run.terms = "Needs is the least capacity for the target.", []data.Field{field("target", target)}
	}
	run.addDirection(r)
	run.need = wording.ToCompare(m, r)
	return run
}

// unlessCeiling withholds a range that would suggest an upper bound.
func unlessCeiling(r *analysis.Result, span string) string {
	if r.Verdict.Ceiling != nil {
		return "unknown"
	}
	return span
}

func (run *Run) addDirection(r *analysis.Result) {
	if r.Target.ChoseDirection {
		run.terms = append(run.terms, field("direction", r.Scenario.Direction+", the busier"))
	}
}

// Runs is a family's table, with one row a member.
func (p Page) Runs(runs []Run) string {
	name, note := runs[0].data.Name, runs[0].note
	isCommon := func(term data.Field) bool {
		return !slices.ContainsFunc(runs, func(run Run) bool { return !slices.Contains(run.terms, term) })
	}
	for _, term := range runs[0].terms {
		if isCommon(term) {
			note += " " + strings.ToUpper(term.Heading[:1]) + term.Heading[1:] + ": " + term.Text + "."
		}
	}
	rows := data.Tabulate(runs, func(run Run) []data.Field {
		others := slices.DeleteFunc(slices.Concat(run.text, run.terms), func(f data.Field) bool { return f.Heading == name || isCommon(f) })
		return append([]data.Field{field(name, sample.Printable(cmp.Or(run.data.Value, "unset")))}, others...)
	})
	t := document.Table{Title: "Varying " + name, Header: rows[0], Note: note}
	for _, row := range rows[1:] {
		t.Add(row...)
	}
	if name != "trace" || len(runs) < 2 {
		return p.print(t)
	}
	var changes document.Statements
	for _, run := range runs[1:] {
		changes = append(changes, wording.Change(runs[0].need, run.need)...)
	}
	return p.print(changes, t)
}
