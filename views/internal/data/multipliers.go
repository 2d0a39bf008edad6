package data

import (
	"strconv"

	"mfq/analysis/fitting"
)

type multipliersJSON struct {
	Spec    string                  `json:"spec"`
	Params  map[string]intervalJSON `json:"params"`
	OneLaw  bool                    `json:"one_law"`
	AtLimit bool                    `json:"at_limit"`
}

func newMultipliersJSON(m *fitting.Multipliers) *multipliersJSON {
	if m == nil {
		return nil
	}
	d := &multipliersJSON{m.Spec.String(), map[string]intervalJSON{}, m.OneLaw, m.AtLimit}
	for _, e := range m.Estimates {
		d.Params[e.Name] = intervalJSON{number(e.Value), number(e.Low), number(e.High)}
	}
	return d
}

var multipliersHeader = []string{"multipliers.spec", "multipliers.param", "multipliers.value", "multipliers.low", "multipliers.high", "multipliers.one_law"}

// multipliersCells give the leading estimate alone.
func multipliersCells(m *fitting.Multipliers) []string {
	if m == nil {
		return make([]string, len(multipliersHeader))
	}
	e := m.Estimates[0]
	return []string{m.Spec.String(), e.Name, cell(e.Value), cell(e.Low), cell(e.High), strconv.FormatBool(m.OneLaw)}
}
