package formula

import (
	"testing"

	"mfq/analysis/internal/study"
)

func TestEveryMethodHasAFormula(t *testing.T) {
	for _, m := range study.Methods {
		if formulas[m.Name] == nil {
			t.Errorf("%s has none", m.Name)
		}
	}
}
