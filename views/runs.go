package views

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views/plot"
)

// A Run is one member's row in the report or the sizing of a family. Like a Member, it holds no traffic.
type Run struct {
	name, value string
	note        string  // what the text's columns mean
	text, data  []field // for people, and for CSV
	terms       []field // columns of the text where members differ in them, and otherwise part of its note
	report      *reportJSON
	size        *sizeJSON
}

type field struct{ heading, text string }

// ReportRun keeps a member's report.
func ReportRun(m analysis.Member, r *analysis.Result) Run {
	report := newReportJSON(r)
	run := Run{name: m.Name, value: m.Value, report: &report, text: reportFields(asAsked(m, r))}
	for i, b := range r.Buffers {
		run.data = append(run.data, field{"queue.buffers." + strconv.Itoa(i+1), cell(b)})
	}
	// Members may differ in their buffers, so what is read at one goes by its place in the list.
	seen := map[string]int{}
	for _, row := range reportRows(r)[1:] {
		heading, at := row[0]+"."+row[1], row[2]
		switch seen[heading]++; {
		case at == "" || row[0] == "size":
		case strings.HasPrefix(row[1], "scaling.") || strings.HasPrefix(row[1], "peaks."):
			heading += "." + at
		default:
			heading += "." + strconv.Itoa(seen[heading])
		}
		run.data = append(run.data, field{heading, row[3]})
	}
	_, target, _ := goal(r)
	run.note = "Late is the share that finds more than the target's buffer queued. Needs is the capacity for the target."
	run.terms = []field{{"delays of", "the time"}, {"target", target}}
	if leadsWithArrivals(r) {
		run.terms[0].text = r.Subject().Noun
	}
	if strings.EqualFold(m.Name, "H") {
		run.text[1].heading = "measured H"
	}
	return run
}

func reportFields(r *analysis.Result) []field {
	src, u := r.Subject(), r.Units
	fields := []field{{"mean rate", u.Rate(r.Load * r.Service)}, {"H", "none"}, {"rate", u.Rate(r.Service)}, {"load", analysis.Number(r.Load)}}
	if src.Hurst.OK() && src.Hurst.Value.Valid() {
		fields[1].text = strconv.FormatFloat(inUnit(src.Hurst.Value.H), 'f', 2, 64)
	}
	waits := func(whose, mean, p99 string, late float64) {
		fields = append(fields, field{whose + "mean delay", mean}, field{whose + "99%", p99}, field{whose + "late", analysis.Percent(late)})
	}
	for _, s := range r.Sources() {
		whose := map[bool]string{false: "model "}[s == src]
		switch a, q, steady := s.Arrivals.Value, s.Queue.Value, steadyOf(r, s); {
		case s.IsModel && !showsModel(r) || !s.Queue.OK():
		case s.Arrivals.OK() && leadsWithArrivals(r):
			waits(whose, analysis.Seconds(a.Wait.Mean), analysis.Seconds(a.Wait.P99), a.Share(a.AtTarget.Late))
		case steady != nil && s == src:
			mean, p99 := "infinite", steady.Steady.Percentiles[0]
			if !math.IsInf(steady.Steady.Mean, 0) {
				mean = lowerBound(steady.Steady.MeanAtLeast) + u.Time(steady.Steady.Mean/r.Service)
			}
			waits(whose, mean, lowerBound(p99 > steady.EvidenceBuffer)+u.Time(p99/r.Service), steady.AtTarget)
			fields[len(fields)-1].text = lowerBound(r.Target.Work > steady.EvidenceBuffer) + analysis.Percent(steady.AtTarget)
		default:
			waits(whose, u.Time(q.Mean/r.Service), u.Time(queue99(s)/r.Service), q.Curves[0].AtTarget)
		}
	}
	if a := r.Lead().Value; r.Lead().OK() {
		return append(fields, field{"needs", lowerBound(a.AtLeast != "") + u.Rate(a.Service)})
	}
	return append(fields, field{"needs", "no answer"})
}

// SizeRun keeps a member's answer to the size command.
func SizeRun(m analysis.Member, r *analysis.Result) Run {
	size, rows := newSizeJSON(r), sizeRows(r)
	run := Run{name: m.Name, value: m.Value, size: &size}
	for i, heading := range rows[0] {
		run.data = append(run.data, field{heading, rows[1][i]})
	}
	a, u := r.Lead().Value, r.Units
	_, target, _ := goal(r)
	switch bound := lowerBound(a.AtLeast != ""); {
	case !r.Lead().OK():
		run.text = []field{{"needs", r.Lead().Err.Error()}}
	case r.SolvesBuffer():
		run.text = []field{{"rate", u.Rate(a.Service)}, {"needs", bound + u.Amount(a.Buffer)}, {"as a delay", bound + u.Time(a.Buffer/a.Service)}, {"90% range", amountSpan(u, a)}, {"method", a.Method}}
		run.note, run.terms = "Needs is the least buffer for the target.", []field{{"target", bufferEvent(r)}}
	default:
		run.text = []field{{"needs", bound + u.Rate(a.Service)}, {"90% range", rateSpan(u, a)}, {"at load", analysis.Number(r.Load * r.Service / a.Service)}, {"method", a.Method}}
		run.note, run.terms = "Needs is the least capacity for the target.", []field{{"target", target}}
	}
	return run
}

// tabulate gives a header and one row a run, with every column that any of them has.
func tabulate(runs []Run, fields func(Run) []field) [][]string {
	var header []string
	for _, run := range runs {
		for _, f := range fields(run) {
			if !slices.Contains(header, f.heading) {
				header = append(header, f.heading)
			}
		}
	}
	rows := [][]string{header}
	for _, run := range runs {
		row := make([]string, len(header))
		for _, f := range fields(run) {
			row[slices.Index(header, f.heading)] = f.text
		}
		rows = append(rows, row)
	}
	return rows
}

// Runs is a family's table, with one row a member.
func (p Page) Runs(runs []Run) string {
	name, note := runs[0].name, runs[0].note
	isCommon := func(term field) bool {
		return !slices.ContainsFunc(runs, func(run Run) bool { return !slices.Contains(run.terms, term) })
	}
	for _, term := range runs[0].terms {
		if isCommon(term) {
			note += " " + strings.ToUpper(term.heading[:1]) + term.heading[1:] + ": " + term.text + "."
		}
	}
	rows := tabulate(runs, func(run Run) []field {
		others := slices.DeleteFunc(slices.Concat(run.text, run.terms), func(f field) bool { return f.heading == name || isCommon(f) })
		return append([]field{{name, sample.Printable(cmp.Or(run.value, "unset"))}}, others...)
	})
	t := table{title: "Varying " + name, header: rows[0], note: note}
	for _, row := range rows[1:] {
		t.add(row...)
	}
	p.table(t)
	return p.String()
}

// RunsCSV writes a family with one row a member.
func RunsCSV(w io.Writer, runs []Run) error {
	return csv.NewWriter(w).WriteAll(tabulate(runs, func(run Run) []field {
		value := run.value
		if !isNumber(value) {
			value = plot.Cell(value)
		}
		return append([]field{{"vary", run.name}, {"value", value}}, run.data...)
	}))
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil && json.Valid([]byte(text))
}

// RunsJSON writes each member's own document, with its value: a number if all are plain numbers, else text.
func RunsJSON(w io.Writer, runs []Run) error {
	numeric := runs[0].name != "trace" && !slices.ContainsFunc(runs, func(run Run) bool { return !isNumber(run.value) })
	document := struct {
		Format int               `json:"format"`
		Vary   string            `json:"vary"`
		Runs   []json.RawMessage `json:"runs"`
	}{Format: jsonFormat, Vary: runs[0].name}
	for _, run := range runs {
		value, _ := json.Marshal(run.value) // a string always can be
		if numeric {
			value = []byte(run.value)
		}
		own, err := json.Marshal(run.report)
		if run.size != nil {
			own, err = json.Marshal(run.size)
		}
		if err != nil {
			return err
		}
		document.Runs = append(document.Runs, slices.Concat([]byte(`{"value":`), value, []byte(","), own[1:]))
	}
	return json.NewEncoder(w).Encode(document)
}
