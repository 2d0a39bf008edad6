package data

import (
	"encoding/json"
	"io"
	"slices"
	"strconv"
	"strings"

	"mfq/analysis"
	"mfq/views/plot"
)

// A Run is one member's report or sizing, as JSON and as a row of CSV.
type Run struct {
	Name, Value string
	cells       []Field
	report      *reportJSON
	size        *sizeJSON
}

// A Field is one cell of a row, with the heading of its column.
type Field struct{ Heading, Text string }

// ReportRun keeps a member's report.
func ReportRun(m analysis.Member, r *analysis.Result) Run {
	run := Run{Name: m.Name, Value: m.Value, report: new(newReport(r))}
	for i, b := range r.Buffers {
		run.cells = append(run.cells, Field{"queue.buffers." + strconv.Itoa(i+1), cell(b)})
	}
	// Members may differ in their buffers, so what is read at one goes by its place in the list.
	seen := map[string]int{}
	for _, row := range ReportRows(r)[1:] {
		heading, at := row[0]+"."+row[1], row[2]
		seen[heading]++
		switch {
		case at == "" || row[0] == "size":
		case strings.HasPrefix(row[1], "scaling.") || strings.HasPrefix(row[1], "peaks."):
			heading += "." + at
		default:
			heading += "." + strconv.Itoa(seen[heading])
		}
		run.cells = append(run.cells, Field{heading, row[3]})
	}
	return run
}

// SizeRun keeps a member's answer to the size command.
func SizeRun(m analysis.Member, r *analysis.Result) Run {
	run, rows := Run{Name: m.Name, Value: m.Value, size: new(newSize(r))}, SizeRows(r)
	for i, heading := range rows[0] {
		run.cells = append(run.cells, Field{heading, rows[1][i]})
	}
	return run
}

// Tabulate gives a header and one row a run, with every column that any of them has.
func Tabulate[R any](runs []R, fields func(R) []Field) [][]string {
	var header []string
	for _, run := range runs {
		for _, f := range fields(run) {
			if !slices.Contains(header, f.Heading) {
				header = append(header, f.Heading)
			}
		}
	}
	rows := [][]string{header}
	for _, run := range runs {
		row := make([]string, len(header))
		for _, f := range fields(run) {
			row[slices.Index(header, f.Heading)] = f.Text
		}
		rows = append(rows, row)
	}
	return rows
}

// RunRows has one member of a family a row.
func RunRows(runs []Run) [][]string {
	return Tabulate(runs, func(run Run) []Field {
		value := run.Value
		if !isNumber(value) {
			value = plot.Cell(value)
		}
		return append([]Field{{"vary", run.Name}, {"value", value}}, run.cells...)
	})
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil && json.Valid([]byte(text))
}

// RunsJSON writes each member's own document, with its value: a number if all are plain numbers, else text.
func RunsJSON(w io.Writer, runs []Run) error {
	numeric := runs[0].Name != "trace" && !slices.ContainsFunc(runs, func(run Run) bool { return !isNumber(run.Value) })
	document := struct {
		Format int               `json:"format"`
		Vary   string            `json:"vary"`
		Runs   []json.RawMessage `json:"runs"`
	}{Format: jsonFormat, Vary: runs[0].Name}
	for _, run := range runs {
		value, _ := json.Marshal(run.Value) // a string always can be
		if numeric {
			value = []byte(run.Value)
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
