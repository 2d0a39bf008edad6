package scaling

import "testing"

const benchSlots = 1 << 20

func BenchmarkMeasure(b *testing.B) {
	x := beta15(b, benchSlots, 1)
	for b.Loop() {
		must(Measure(x, false))
	}
}

func BenchmarkSpectrum(b *testing.B) {
	x := beta15(b, benchSlots, 1)
	m := must(Measure(x, false))
	f := must(m.Fit(m.DefaultRange()))
	for b.Loop() {
		Spectrum(x, f, false)
	}
}

func BenchmarkVarianceTime(b *testing.B) {
	x := beta15(b, benchSlots, 1)
	for b.Loop() {
		must(VarianceTime(x))
	}
}

func BenchmarkEstimate(b *testing.B) {
	x := beta15(b, benchSlots, 1)
	for b.Loop() {
		must(Estimate(x))
	}
}

func BenchmarkDiagnose(b *testing.B) {
	x := beta15(b, benchSlots, 1)
	h := must(Estimate(x))
	for b.Loop() {
		must(Diagnose(b.Context(), x, h))
	}
}
