// Package data writes results as JSON and CSV. Their keys and columns are a contract:
// add to them, never rename or remove one.
package data

import (
	"encoding/json"
	"io"
	"math"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views/plot"
)

const jsonFormat = 1

type number = plot.Number

var null = number(math.NaN())

func orNull(v *float64) number {
	if v == nil {
		return null
	}
	return number(*v)
}

func known(o analysis.Outcome[float64]) number {
	if !o.OK() {
		return null
	}
	return number(o.Value)
}

// unlessZero writes the zero value as null.
func unlessZero[T comparable](v T) *T {
	if v == *new(T) {
		return nil
	}
	return &v
}

func slotSeconds(u analysis.Units) number {
	if u.Slot == 0 {
		return null
	}
	return number(u.Slot.Seconds())
}

// list writes an empty list as [], not null.
func list[T string | number](items []T) []T { return append([]T{}, items...) }

func writeJSON[T reportJSON | checkJSON | sizeJSON | fitsJSON | seriesJSON | burstsJSON | columnsJSON](w io.Writer, document T) error {
	return json.NewEncoder(w).Encode(document)
}

type fitJSON struct {
	specJSON
	Factor       number           `json:"error_factor"`
	Tied         bool             `json:"tied"`
	AtLimit      []string         `json:"at_limit"`
	Undetermined []string         `json:"undetermined"`
	Multipliers  *multipliersJSON `json:"multipliers"`
}

type fitsJSON struct {
	Format  int       `json:"format"`
	Model   fitJSON   `json:"model"`
	Ranking []fitJSON `json:"ranking"`
	// Resampling is set apart from a ranking of several models.
	Resampling *fitJSON `json:"resampling"`
}

// FitsJSON writes fitted models, the best first.
func FitsJSON(w io.Writer, fits []analysis.Fit) error {
	d := fitsJSON{Format: jsonFormat}
	for _, fit := range fits {
		row := fitJSON{newSpecJSON(fit.Spec), number(fit.Factor), fit.Tied, list(fit.AtLimit), list(fit.Undetermined), newMultipliersJSON(fit.Multipliers.Value)}
		if fit.Resamples() && len(fits) > 1 {
			d.Resampling = &row
		} else {
			d.Ranking = append(d.Ranking, row)
		}
	}
	d.Model = d.Ranking[0]
	return writeJSON(w, d)
}

type seriesJSON struct {
	Format      int       `json:"format"`
	Records     int64     `json:"records"`
	SlotSeconds number    `json:"slot_seconds"`
	Unit        string    `json:"unit"`
	Total       number    `json:"total"`
	ReadAs      string    `json:"read_as"`
	Warnings    []string  `json:"warnings"`
	Values      []float64 `json:"values"`
}

// SeriesJSON writes the output of bin and synth.
func SeriesJSON(w io.Writer, s *sample.Series) error {
	return writeJSON(w, seriesJSON{jsonFormat, s.Records, slotSeconds(analysis.Units{Slot: s.Slot}), s.Unit,
		number(analysis.Summarise(s.Values).Total), s.How, list(s.Warnings), s.Values})
}
