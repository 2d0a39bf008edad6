package views

import (
	"encoding/csv"
	"io"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views/internal/data"
)

// ReportJSON writes the analysis at full precision.
func ReportJSON(w io.Writer, r *analysis.Result) error { return data.ReportJSON(w, r) }

// ReportCSV writes one number a row: whose it is, what it is, and where it applies.
func ReportCSV(w io.Writer, r *analysis.Result) error { return writeCSV(w, data.ReportRows(r)) }

// SizeJSON writes the answer of the size command.
func SizeJSON(w io.Writer, r *analysis.Result) error { return data.SizeJSON(w, r) }

// SizeCSV writes the answer of the size command.
func SizeCSV(w io.Writer, r *analysis.Result) error { return writeCSV(w, data.SizeRows(r)) }

// BurstsJSON writes the answer of the bursts command.
func BurstsJSON(w io.Writer, r *analysis.Result) error { return data.BurstsJSON(w, r) }

// BurstsCSV writes one burst a row, the worst first.
func BurstsCSV(w io.Writer, r *analysis.Result) error { return writeCSV(w, data.BurstRows(r)) }

// FitsJSON writes fitted models, the best first.
func FitsJSON(w io.Writer, fits []analysis.Fit) error { return data.FitsJSON(w, fits) }

// FitsCSV writes fitted models, the best first.
func FitsCSV(w io.Writer, fits []analysis.Fit) error { return writeCSV(w, data.FitRows(fits)) }

// SeriesJSON writes the output of bin and synth.
func SeriesJSON(w io.Writer, s *sample.Series) error { return data.SeriesJSON(w, s) }

// SeriesCSV writes the output of bin and synth, with each slot's start.
func SeriesCSV(w io.Writer, s *sample.Series) error { return data.SeriesCSV(w, s) }

// RunsJSON writes each member's own document, with its value: a number if all are plain numbers, else text.
func RunsJSON(w io.Writer, runs []Run) error { return data.RunsJSON(w, dataOf(runs)) }

// RunsCSV writes a family with one row a member.
func RunsCSV(w io.Writer, runs []Run) error { return writeCSV(w, data.RunRows(dataOf(runs))) }

func writeCSV(w io.Writer, rows [][]string) error { return csv.NewWriter(w).WriteAll(rows) }

func dataOf(runs []Run) (all []data.Run) {
	for _, run := range runs {
		all = append(all, run.data)
	}
	return all
}

// CheckJSON writes the answer of the check command.
func CheckJSON(w io.Writer, r *analysis.Result) error { return data.CheckJSON(w, r) }
