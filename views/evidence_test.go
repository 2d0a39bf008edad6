package views

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"mfq/analysis"
	"mfq/analysis/sizing"
	"mfq/model"
	"mfq/views/internal/wording"
)

func TestRangesCarryTheirUnits(t *testing.T) {
	data, requests := analysis.Units{Work: "bytes", Slot: 10e6}, analysis.Units{Work: "requests", Slot: 10e6}
	span := sizing.Answer{Low: 2000, High: 3500}
	for _, c := range [][2]string{
		{wording.RateSpan(&analysis.Result{Units: data}, span), "1.6 to 2.8 Mbit/s"},
		{wording.RateSpan(&analysis.Result{Units: data}, sizing.Answer{Low: 1000, High: 3500}), "800 kbit/s to 2.8 Mbit/s"},
		{wording.RateSpan(&analysis.Result{Units: requests}, span), "200k/s to 350k/s"},
		{wording.AmountSpan(data, span), "2 to 3.5 kB"},
		{wording.AmountSpan(requests, span), "2k to 3.5k requests"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

func TestTailsShowTheirEvidence(t *testing.T) {
	s := twoBurstsScene(t)
	tails := s.Figure("tails")
	replay, simulated := curveNamed(t, tails, "trace, measured"), curveNamed(t, tails, "model, simulated")
	// Two busy periods are little evidence for any buffer that they reach.
	if replay.Tentative != len(replay.Y) {
		t.Errorf("%d of %d points are dashed", replay.Tentative, len(replay.Y))
	}
	if low, p, high := simulated.Low[0], simulated.Y[0], simulated.High[0]; !(low < p && p < high) {
		t.Errorf("the band from %g to %g misses its curve at %g", low, high, p)
	}
}

func TestTheSpectrumIsFAgainstAlpha(t *testing.T) {
	s := twoBurstsScene(t, "scaling")
	drawn, spectrum := curveNamed(t, s.Figure("spectrum"), "model"), s.Model.Spectrum.Value
	if !slices.Equal(drawn.X, spectrum.Alpha) || !slices.Equal(drawn.Y, spectrum.F) {
		t.Errorf("drew %v against %v", drawn.Y, drawn.X)
	}
}

func TestFitsShowTiesAndMarksInEveryFormat(t *testing.T) {
	var fits []analysis.Fit
	for _, text := range []string{"mginf:alpha=1.5,b=80", "cascade-beta:alpha=15", "poisson"} {
		spec, err := model.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		fits = append(fits, analysis.Fit{Spec: spec, Factor: 1.25, Tied: len(fits) < 2})
	}
	fits[0].AtLimit, fits[0].Undetermined = []string{"b"}, []string{"alpha"}
	var out strings.Builder
	out.WriteString(Page{Width: 100}.Fits(fits))
	if err := errors.Join(FitsJSON(&out, fits), FitsCSV(&out, fits)); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"=1 mginf", "=1 cascade-beta", " 3 poisson", "α=1.5?", "b=80!", "cannot tell it from cascade-beta\n",
		`"tied":true,"at_limit":["b"],"undetermined":["alpha"]`, ",true,b,alpha,,,,,,\n", ",false,,,,,,,,\n"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%q is missing from:\n%s", want, &out)
		}
	}
}
