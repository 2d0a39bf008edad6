package scaling

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

const fineH, coarseH, kneePeriod = 0.9, 0.55, 256

// amplitude is the root of a spectrum f^(1−2H), with fineH at periods below kneePeriod and coarseH above.
func amplitude(frequency float64) float64 {
	f := frequency * kneePeriod
	if f < 1 {
		return math.Pow(f, 0.5-coarseH)
	}
	return math.Pow(f, 0.5-fineH)
}

// exactVarianceH is half the slope of ln Var K_t from lo to hi, which the other regime pulls on.
func exactVarianceH(n, lo, hi int) float64 {
	variance := func(t int) (sum float64) {
		for k := 1; k < n/2; k++ {
			f := float64(k) / float64(n)
			sum += square(amplitude(f) * math.Sin(math.Pi*f*float64(t)) / math.Sin(math.Pi*f))
		}
		return sum
	}
	return math.Log(variance(hi)/variance(lo)) / math.Log(float64(hi/lo)) / 2
}

// twoRegimes is Gaussian noise with that spectrum.
func twoRegimes(n int, seed uint64) []float64 {
	random := rand.New(rand.NewPCG(seed, 7))
	coefficients := make([]complex128, n/2+1)
	for k := 1; k < n/2; k++ {
		size := amplitude(float64(k) / float64(n))
		coefficients[k] = complex(size*random.NormFloat64(), size*random.NormFloat64())
	}
	return fourier.NewFFT(n).Sequence(nil, coefficients)
}

func regimeAdvice(d *Diagnosis) string {
	at := slices.IndexFunc(d.Warnings, func(w string) bool { return strings.Contains(w, "separately") })
	if at < 0 {
		return ""
	}
	return d.Warnings[at]
}

func TestARangeGivesTheSlopeOfItsRegime(t *testing.T) {
	const seeds = 8
	ranges := []struct {
		lo, hi int
		h      float64
		mean   map[string]float64
	}{{4, 64, fineH, map[string]float64{}}, {512, 8192, coarseH, map[string]float64{}}}
	for seed := range uint64(seeds) {
		x := twoRegimes(1<<17, seed)
		automatic := must(Estimate(x))
		whole := must(Diagnose(t.Context(), x, automatic))
		for _, r := range ranges {
			h := must(automatic.Over(r.lo, r.hi))
			d := must(whole.For(h))
			if 1<<h.Logscale.First != r.lo || 1<<h.Logscale.Last != r.hi || 1<<d.Leaders.First < r.lo || 1<<d.Leaders.Last > r.hi {
				t.Fatalf("%d:%d fitted %+v and %+v", r.lo, r.hi, h.Logscale, d.Leaders)
			}
			if advice := regimeAdvice(d); advice != "" {
				t.Errorf("seed %d, inside %d:%d: %s", seed, r.lo, r.hi, advice)
			}
			for name, v := range map[string]float64{"wavelet": h.H, "Whittle": *d.WhittleH, "variance-time": *d.VarianceTimeH, "c1": d.Leaders.C1.Value} {
				r.mean[name] += v / seeds
			}
		}
		advised := regexp.MustCompile(`--scales (\d+):(\d+)`).FindAllStringSubmatch(regimeAdvice(whole), -1)
		if len(advised) != 2 {
			t.Fatalf("seed %d: the advice is %q", seed, regimeAdvice(whole))
		}
		for i, flag := range advised {
			h := must(automatic.Over(must(strconv.Atoi(flag[1])), must(strconv.Atoi(flag[2]))))
			checkNear(t, "H with "+flag[0], h.H, ranges[i].h, 0.1)
			if advice := regimeAdvice(must(whole.For(h))); advice != "" {
				t.Errorf("seed %d, after %s: %s", seed, flag[0], advice)
			}
		}
	}
	for _, r := range ranges {
		t.Logf("%d:%d, H = %g: %v", r.lo, r.hi, r.h, r.mean)
		for name, want := range map[string]float64{"wavelet": r.h, "Whittle": r.h, "c1": r.h, "variance-time": exactVarianceH(1<<17, r.lo, r.hi)} {
			checkNear(t, fmt.Sprint(name, " over ", r.lo, ":", r.hi), r.mean[name], want, 0.03)
		}
	}
}

func TestANarrowRangeGivesItsReason(t *testing.T) {
	x := fgn(0.8)(t, 1<<14, 1)
	automatic := must(Estimate(x))
	for _, r := range [][2]int{{16, 32}, {17, 127}, {1 << 20, 1 << 24}} {
		if h, err := automatic.Over(r[0], r[1]); err == nil || !strings.Contains(err.Error(), "too narrow for H") {
			t.Errorf("%v gave %v, %v", r, h, err)
		}
	}
	d := must(Diagnose(t.Context(), x, must(automatic.Over(2, 8))))
	if d.Leaders != nil || d.NoLeaders == nil || d.WhittleH != nil || d.NoWhittle == nil || !strings.Contains(d.Reason, "too narrow") {
		t.Errorf("2:8 gave %+v", d)
	}
}

func TestTooFewOctavesHaveNoRegimes(t *testing.T) {
	for seed := range uint64(20) {
		x := fgn(0.95)(t, 200, seed)
		if advice := regimeAdvice(must(Diagnose(t.Context(), x, must(Estimate(x))))); advice != "" {
			t.Error(advice)
		}
	}
}

func BenchmarkRefit(b *testing.B) {
	x := fgn(0.8)(b, 1<<20, 1)
	h := must(Estimate(x))
	d := must(Diagnose(b.Context(), x, h))
	for b.Loop() {
		must(d.For(must(h.Over(2, 65536))))
	}
}
