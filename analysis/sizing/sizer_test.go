package sizing

import (
	"context"
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestAStricterTargetNeverGivesLess(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := newSizer(drawTraffic(t))
		loose := drawTarget(t, s.whole())
		looseAnswer := must(s.Auto(t.Context(), loose))
		for _, factor := range []float64{1 - 1e-9, 0.999, 0.95} {
			rarer, smaller := loose, loose
			rarer.Prob *= factor
			smaller.Buffer *= factor
			smaller.Delay *= factor
			smaller.Service *= factor
			for _, strict := range []Target{rarer, smaller} {
				if a := must(s.Auto(t.Context(), strict)); strict.solvedFor(a) < loose.solvedFor(looseAnswer) {
					t.Fatalf("%+v needs %+v, but %+v needs %+v", loose, looseAnswer, strict, a)
				}
			}
		}
	})
}

// Each sweep runs from plentiful evidence to none, in small steps.
func TestSweepsAcrossTheHandOver(t *testing.T) {
	sweep := func(t *testing.T, x []float64) {
		s := newSizer(x)
		mean := s.whole().Mean
		rarity := func(along float64) float64 { return math.Pow(10, -1-7*along) }
		shrinking := func(along float64) float64 { return math.Pow(300, 1-along) }
		for name, target := range map[string]func(along float64) Target{
			"probability":     func(a float64) Target { return Target{Prob: rarity(a), Buffer: 10 * mean} },
			"loss":            func(a float64) Target { return Target{Prob: rarity(a), Loss: true, Delay: 3} },
			"buffer for P":    func(a float64) Target { return Target{Prob: rarity(a), Service: 2 * mean} },
			"buffer":          func(a float64) Target { return Target{Prob: 1e-3, Buffer: shrinking(a) * mean} },
			"delay":           func(a float64) Target { return Target{Prob: 3e-4, Delay: shrinking(a) / 10} },
			"service":         func(a float64) Target { return Target{Prob: 1e-3, Service: (1 + shrinking(a)/20) * mean} },
			"buffer for loss": func(a float64) Target { return Target{Prob: 1e-4, Loss: true, Service: (1 + shrinking(a)/20) * mean} },
		} {
			const steps = 100
			var previous float64
			for i := range steps + 1 {
				target := target(float64(i) / steps)
				value := target.solvedFor(must(s.Auto(t.Context(), target)))
				if value < previous {
					t.Errorf("%s: %+v needs %v, less than %v a step before", name, target, value, previous)
				}
				previous = value
			}
		}
	}
	t.Run("cascade", func(t *testing.T) { sweep(t, synthetic(t, "cascade-beta:alpha=8,mean=1", 1<<12)) })
	for _, name := range []string{"bellcore-4ms", "block-io-1s", "h264-star-wars"} {
		t.Run(name, func(t *testing.T) {
			if testing.Short() {
				t.Skip("slow")
			}
			sweep(t, realSeries(t, name))
		})
	}
}

func TestTheMethodChangesWithoutAJump(t *testing.T) {
	s := newSizer(synthetic(t, "fgn:mean=7,sd=3,H=0.7", 1<<14))
	for _, loss := range []bool{false, true} {
		at := func(prob float64) Answer {
			return must(s.Auto(t.Context(), Target{Prob: prob, Loss: loss, Buffer: 5}))
		}
		common, rare := 1e-2, 1e-8
		if a, b := at(common), at(rare); a.Method != "replay" || b.Method != "multiscale" {
			t.Fatalf("loss %v: methods %s and %s", loss, a.Method, b.Method)
		}
		for range 30 {
			if middle := math.Sqrt(common * rare); at(middle).Method == "replay" {
				common = middle
			} else {
				rare = middle
			}
		}
		// Replay itself moves in steps of one slot.
		if a, b := at(common), at(rare); b.Service > 1.01*a.Service {
			t.Errorf("loss %v: at %g the answer jumps from %v to %v", loss, rare, a.Service, b.Service)
		}
	}
}

func TestPlentifulEvidenceIsReplayed(t *testing.T) {
	for _, text := range []string{"poisson:mean=5", "fgn:mean=7,sd=7,H=0.7", "cascade-beta:alpha=15,mean=1"} {
		s := newSizer(synthetic(t, text, 1<<15))
		for _, target := range []Target{{Prob: 0.1}, {Prob: 1e-2, Delay: 1}, {Prob: 1e-2, Delay: 1, Loss: true}} {
			auto, replayed := must(s.Auto(t.Context(), target)), must(s.Replay(t.Context(), target))
			if auto.Method != "replay" || auto.Service != replayed.Service {
				t.Errorf("%s, %+v: got %+v, want %+v", text, target, auto, replayed)
			}
		}
	}
}

func TestCurveIsAutoAtEachBuffer(t *testing.T) {
	x := synthetic(t, "cascade-beta:alpha=15,mean=1", 1<<12)
	buffers := []float64{0, 1, 10, 100, 1e6}
	for i, got := range must(newSizer(x).Curve(t.Context(), 1e-4, buffers)) {
		if want := must(newSizer(x).Auto(t.Context(), Target{Prob: 1e-4, Buffer: buffers[i]})).Service; got != want {
			t.Errorf("buffer %v: got %v, want %v", buffers[i], got, want)
		}
	}
}

func TestConstantTrafficNeedsItsOwnRate(t *testing.T) {
	for _, rate := range []float64{0, 0.1, 1500} {
		x := make([]float64, 1000)
		for k := range x {
			x[k] = rate
		}
		s, target := newSizer(x), Target{Prob: 1e-9}
		a := must(s.WithRange(t.Context(), target, must(s.Auto(t.Context(), target))))
		if a.Service != rate || a.Low != rate || a.High != rate || len(a.Warnings) > 0 {
			t.Errorf("rate %v: got %+v", rate, a)
		}
	}
}

func TestUnusableTracesAreRefused(t *testing.T) {
	for _, x := range [][]float64{nil, {1, math.NaN()}, {1, math.Inf(1)}} {
		if a, err := newSizer(x).Auto(t.Context(), Target{Prob: 0.1}); err == nil {
			t.Errorf("%v: got %+v", x, a)
		}
	}
	if a, err := newSizer([]float64{1, 2}).Multiscale(t.Context(), Target{Prob: 0.1}); err == nil {
		t.Errorf("two slots: got %+v", a)
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s, target := newSizer(synthetic(t, "poisson:mean=5", 1000)), Target{Prob: 0.01}
	_, autoErr := s.Auto(ctx, target)
	_, rangeErr := s.WithRange(ctx, target, Answer{})
	_, curveErr := s.Curve(ctx, 0.01, []float64{1})
	for _, err := range []error{autoErr, rangeErr, curveErr} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

func BenchmarkSizer(b *testing.B) {
	for _, text := range []string{"cascade-beta:alpha=15,mean=1", "fgn:mean=1,sd=1,H=0.85", "poisson:mean=1"} {
		x := synthetic(b, text, 1<<20)
		s := newSizer(x)
		for _, c := range []struct {
			name   string
			target Target
		}{
			{"capacity", Target{Prob: 1e-3, Buffer: 10}},
			{"deep buffer", Target{Prob: 1e-2, Buffer: 5000}},
			{"rare", Target{Prob: 1e-8, Delay: 5}},
			{"buffer", Target{Prob: 1e-3, Service: 1.25}},
			{"loss", Target{Prob: 1e-3, Loss: true, Buffer: 10}},
			{"buffer for loss", Target{Prob: 1e-3, Loss: true, Service: 1.25}},
		} {
			b.Run(text[:3]+"/"+c.name, func(b *testing.B) {
				for b.Loop() {
					clear(s.needs)
					must(s.WithRange(b.Context(), c.target, must(s.Auto(b.Context(), c.target))))
				}
			})
		}
		b.Run(text[:3]+"/curve", func(b *testing.B) {
			buffers := make([]float64, 16)
			for i := range buffers {
				buffers[i] = math.Exp2(float64(i - 2))
			}
			for b.Loop() {
				clear(s.needs)
				must(s.Curve(b.Context(), 1e-3, buffers))
			}
		})
	}
}
