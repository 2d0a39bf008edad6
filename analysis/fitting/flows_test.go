package fitting

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"mfq/model"
)

func TestASweepGivesTheRunsThatEachSettingGivesAlone(t *testing.T) {
	for name, rate := range map[string]string{"mginf": "r", "hoo:gamma2=0.5,jitter=0.3": "r_on"} {
		spec, err := model.Parse(name)
		if err != nil {
			t.Fatal(err)
		}
		var s sweep
		got, want := make([]float64, 3000), make([]float64, 3000)
		for _, lambda := range []float64{0.1, 0.8, 0.4, 0.4, 0.6, 0.5, 0.02, 1} {
			process := spec.With("lambda", lambda).With(rate, 1/lambda).Build(len(got))
			if err := process.Fill(t.Context(), want, 7); err != nil {
				t.Fatal(err)
			}
			if err := s.fill(t.Context(), process.Flows, got, 7); err != nil || !floats.EqualApprox(got, want, 1e-9) {
				t.Errorf("%s at λ = %g is off by %g: %v", name, lambda, floats.Distance(got, want, 1), err)
			}
		}
	}
}
