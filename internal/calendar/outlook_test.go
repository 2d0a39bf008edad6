package calendar

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/dsp/fourier"
)

// longMemory is fractional Gaussian noise of variance 1, by circulant embedding.
func longMemory(n int, hurst float64, seed uint64) []float64 {
	const size = 1 << 12
	random := rand.New(rand.NewPCG(seed, 7))
	if spectra[hurst] == nil {
		row := make([]complex128, size)
		for i := range row {
			lag := float64(min(i, size-i))
			row[i] = complex((math.Pow(lag+1, 2*hurst)-2*math.Pow(lag, 2*hurst)+math.Pow(math.Abs(lag-1), 2*hurst))/2, 0)
		}
		spectra[hurst] = fourier.CoefficientsRadix2(row)
	}
	noise := make([]complex128, size)
	for i, power := range spectra[hurst] {
		noise[i] = complex(random.NormFloat64(), random.NormFloat64()) * complex(math.Sqrt(real(power)/size), 0)
	}
	x := make([]float64, n)
	for i, v := range fourier.CoefficientsRadix2(noise)[:n] {
		x[i] = real(v)
	}
	return x
}

var spectra = map[float64][]complex128{}

// hourlyTraffic peaks from 14:00 to 15:00.
func hourlyTraffic(weeks int, growth, hurst float64, seed uint64) []float64 {
	x := longMemory(weeks*168, hurst, seed)
	for i := range x {
		x[i] = math.Exp(0.1*x[i]) * math.Pow(1+growth, (float64(i)+0.5)/168) * (1 + 0.6*math.Cos(2*math.Pi*float64(i-14)/24))
	}
	return x
}

func TestGrowthClaimsAndRanges(t *testing.T) {
	const runs = 400
	for _, c := range []struct {
		weeks int
		hurst float64
	}{{5, 0.85}, {6, 0.85}, {8, 0.85}, {12, 0.7}, {12, 0.85}, {12, 0.95}} {
		var falseClaims, claims, covered, level float64
		for seed := range uint64(runs) {
			flat := Survey(hourlyTraffic(c.weeks, 0, c.hurst, seed), time.Hour, time.Time{})
			if flat.Grows() {
				falseClaims++
			}
			for _, week := range flat.Weeks {
				level += math.Log(week.Rate95) / float64(runs*c.weeks)
			}
		}
		truth := float64(c.weeks) + 15
		for seed := range uint64(runs) {
			growing := Survey(hourlyTraffic(c.weeks, 0.03, c.hurst, runs+seed), time.Hour, time.Time{})
			if out := growing.RunsOut(math.Exp(level) * math.Pow(1.03, truth)); out != nil {
				claims++
				if out.Early <= truth && truth <= out.Late {
					covered++
				}
			}
		}
		t.Logf("%d weeks, H %g: false claims %.1f%%, found %.1f%%, covered %.1f%%", c.weeks, c.hurst, 100*falseClaims/runs, 100*claims/runs, 100*covered/claims)
		if falseClaims > 0.06*runs || c.weeks >= 12 && (claims < 0.8*runs || covered < 0.8*claims) {
			t.Error("too many false claims, too few true ones, or too narrow a range")
		}
	}
}

func TestBusyHourIsInTheZoneOfTheStart(t *testing.T) {
	start := time.Date(2026, 9, 1, 3, 0, 0, 0, time.FixedZone("", 7200))
	x := hourlyTraffic(12, 0, 0.7, 1)
	for i := 14; i < len(x); i += 24 {
		x[i] *= 1.1
	}
	if busy := Survey(x, time.Hour, start).BusyHour; busy == nil || busy.Hour != 17 {
		t.Errorf("got %v, want 17:00", busy)
	}
}

func TestSteadyOrEmptyTrafficHasNoOutlook(t *testing.T) {
	for _, level := range []float64{0, 0.1} {
		x := make([]float64, 8*168)
		for i := range x {
			x[i] = level
		}
		if o := Survey(x, time.Hour, time.Unix(1e9, 0)); o.Grows() || o.BusyHour != nil {
			t.Errorf("at %g: got %+v", level, o)
		}
	}
}
