package data

import (
	"errors"
	"io"

	"mfq/analysis"
	"mfq/sample"
)

type columnsJSON struct {
	Format int `json:"format"`
	sample.Columns
	Total    number        `json:"total"`
	Unit     *string       `json:"unit"`
	Warnings []string      `json:"warnings"`
	Question *questionJSON `json:"question"`
	Fault    *string       `json:"fault"`
}

type questionJSON struct {
	Text    string   `json:"text"`
	Flag    string   `json:"flag"`
	Choices []string `json:"choices"`
}

// ColumnsJSON writes how a table was read: to its end, or to the question or the fault that stopped it.
func ColumnsJSON(w io.Writer, columns sample.Columns, s *sample.Series, stopped error) error {
	d := columnsJSON{Format: jsonFormat, Columns: columns, Total: null, Warnings: []string{}}
	switch choice, isQuestion := errors.AsType[*sample.ChoiceError](stopped); {
	case isQuestion:
		d.Question = &questionJSON{choice.Question, choice.Flag, choice.Choices}
	case stopped != nil:
		d.Fault = new(stopped.Error())
	default:
		d.Total, d.Unit, d.Warnings = number(analysis.Summarise(s.Values).Total), &s.Unit, list(s.Warnings)
	}
	return writeJSON(w, d)
}
