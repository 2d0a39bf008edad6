package calendar

import (
	"math"
	"slices"
	"testing"
	"time"

	"mfq/analysis/scaling"
	"mfq/model"
)

const slot, slotsADay = 5 * time.Minute, 288

func generate(t *testing.T, text string, slots int, seed uint64) []float64 {
	t.Helper()
	spec, err := model.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	x, err := spec.Generate(t.Context(), slots, seed)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func found(t *testing.T, x []float64, slot time.Duration) []float64 {
	t.Helper()
	periods, err := Choice{}.Periods(x, slot)
	if err != nil {
		t.Fatal(err)
	}
	return periods
}

func sine(days float64) float64 { return math.Sin(2 * math.Pi * days) }

func TestHurstUnderACycle(t *testing.T) {
	weekends := func(days float64) float64 {
		if int(days)%7 >= 5 {
			return 0.6
		}
		return 1
	}
	for _, c := range []struct {
		name          string
		slot          time.Duration
		days, periods int
		shape         func(v, days float64) float64
	}{
		{"added", slot, 28, 1, func(v, days float64) float64 { return v + 50*sine(days) }},
		{"multiplied", slot, 28, 1, func(v, days float64) float64 { return v * (1 + 0.5*sine(days)) }},
		{"four days", time.Minute, 4, 1, func(v, days float64) float64 { return v + 50*sine(days) }},
		{"slots that do not divide a day", 7 * time.Minute, 28, 1, func(v, days float64) float64 { return v + 50*sine(days) }},
		{"on a trend", slot, 28, 1, func(v, days float64) float64 { return v + 50*sine(days) + 5*days }},
		{"growing, with weekends", slot, 56, 2, func(v, days float64) float64 {
			return v * (1 + 0.5*sine(days)) * weekends(days) * math.Pow(1.03, days/7)
		}},
	} {
		const seeds = 12
		mean, right := 0.0, 0
		for seed := range uint64(seeds) {
			perDay := inSlots(Day, c.slot)
			x := generate(t, "fgn:mean=100,sd=10,H=0.7", int(float64(c.days)*perDay), seed)
			for i, v := range x {
				x[i] = c.shape(v, float64(i)/perDay)
			}
			periods := found(t, x, c.slot)
			if !slices.Contains(periods, perDay) {
				t.Fatalf("%s, seed %d: found %v", c.name, seed, periods)
			}
			if len(periods) == c.periods {
				right++
			}
			rest, _ := Remove(x, periods)
			h, err := scaling.Estimate(rest)
			if err != nil {
				t.Fatal(err)
			}
			if math.Abs(h.H-0.7) > 0.08 {
				t.Errorf("%s, seed %d: %v", c.name, seed, h)
			}
			mean += h.H / seeds
		}
		t.Logf("%s: H = %.3f, and the right cycles in %d of %d", c.name, mean, right, seeds)
		if math.Abs(mean-0.7) > 0.02 || right < seeds-1 {
			t.Errorf("%s is off", c.name)
		}
	}
}

func TestLongMemoryAloneSeldomPassesForACycle(t *testing.T) {
	const seeds = 500
	for _, spec := range []string{"fgn:mean=100,sd=10,H=0.9", "cascade-beta:alpha=3"} {
		for _, days := range []int{3, 7, 28} {
			alarms := 0
			for seed := range uint64(seeds) {
				if found(t, generate(t, spec, days*48, seed), 30*time.Minute) != nil {
					alarms++
				}
			}
			t.Logf("%s, %d days: %d of %d", spec, days, alarms, seeds)
			if alarms > seeds*4/100 {
				t.Errorf("%s has too many false alarms in %d days", spec, days)
			}
		}
	}
}

func TestSmoothSeriesHaveNoCycle(t *testing.T) {
	for name, value := range map[string]func(days float64) float64{
		"zero":     func(float64) float64 { return 0 },
		"constant": func(float64) float64 { return 0.1 },
		"ramp":     func(days float64) float64 { return 3 * days },
		"parabola": func(days float64) float64 { return days * days },
		"growth":   func(days float64) float64 { return math.Pow(1.05, days) },
	} {
		for _, days := range []int{3, 5, 30} {
			x := make([]float64, days*slotsADay)
			for i := range x {
				x[i] = value(float64(i) / slotsADay)
			}
			if periods := found(t, x, slot); periods != nil {
				t.Errorf("%s over %d days has cycles of %v", name, days, periods)
			}
		}
	}
}

func TestTheProfileIsTheCycleThatWasPutIn(t *testing.T) {
	x := make([]float64, 5*slotsADay)
	for i := range x {
		x[i] = 100 + 50*sine(float64(i)/slotsADay)
	}
	rest, cycles := Remove(x, []float64{slotsADay})
	for i, v := range cycles.Profile {
		if math.Abs(v-x[i]) > 1e-9 || math.Abs(rest[i]-100) > 1e-9 {
			t.Fatalf("slot %d of %g has the profile %g and the rest %g", i, x[i], v, rest[i])
		}
	}
}

func TestAPeriodThatCannotBeShownIsRefused(t *testing.T) {
	x := make([]float64, 1000)
	for c, slot := range map[Choice]time.Duration{{Period: Day}: 0, {Period: time.Minute}: slot, {Period: Week}: slot, {Slots: 334}: 0} {
		if periods, err := c.Periods(x, slot); err == nil {
			t.Errorf("%v gave %v", c, periods)
		}
	}
}
