package textbook

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func agrees(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*math.Abs(want)+1e-12
}

func expectFigures(t *testing.T, q Queue, tolerance float64, want map[Key]float64) {
	t.Helper()
	s := Solve(q)
	for key, value := range want {
		f, ok := s.Figure(key)
		if !ok && value == 0 {
			continue
		}
		if !ok || f.Err != nil || f.Approximation != "" || !agrees(f.Value, value, tolerance) {
			t.Errorf("%s %s: %s = %v (%v %s), want %v", q, q.Discipline, key, f.Value, f.Err, f.Approximation, value)
		}
	}
}

func TestPublishedFigures(t *testing.T) {
	for text, want := range map[string]map[Key]float64{
		"M/M/1/4:lambda=4,mu=3":          {P0: 0.103713, L: 2.5557, Lq: 1.65941, Wq: 0.617143, Blocked: 0.327785},
		"M/M/3/10:lambda=30/h,mu=12/h":   {P0: 0.0537169, L: 4.06142, Lq: 1.65903, Wq: 0.0575475, Blocked: 0.0390401},
		"M/M/2/5/5":                      {P0: 0.392711, L: 0.890669, Lq: 0.068803, Wq: 0.0837156},
		"M/M/4:lambda=5,mu=1,patience=2": {P0: 0.0045521, L: 6.29513, Lq: 2.59026, Wq: 0.518051, Abandoned: 0.259026},
	} {
		expectFigures(t, parsed(t, text), 1e-5, want)
	}
}

func TestClosedForms(t *testing.T) {
	// For E2/M/1 at ρ = 1/2, σ = 1/(2 − σ)².
	sigma := (3 - math.Sqrt(5)) / 2
	for text, want := range map[string]map[Key]float64{
		"M/M/1:lambda=4,mu=5":         {Rho: 0.8, P0: 0.2, L: 4, Lq: 3.2, W: 1, Wq: 0.8, Waits: 0.8, Throughput: 4},
		"M/M/1:lambda=0.999999":       {L: 0.999999 / (1 - 0.999999)},
		"M/M/2:lambda=1":              {P0: 1.0 / 3, L: 4.0 / 3, Waits: 1.0 / 3},
		"M/M/1/9:lambda=1":            {P0: 0.1, L: 4.5, Blocked: 0.1, Busy: 0.9},
		"M/G/inf:lambda=3,cs=2":       {P0: math.Exp(-3), L: 3, W: 1},
		"D/D/inf:lambda=3,batch=2":    {L: 6, W: 1},
		"M/D/2/2:lambda=2":            {Blocked: 2.0 / 5, L: 1.2},
		"M/G/1:lambda=0.8,cs=2":       {Lq: 0.64 * 5 / 0.4, W: 11, P0: 0.2, Waits: 0.8},
		"M/D/1:lambda=0.5":            {Lq: 0.25, L: 0.75},
		"M/D/1/2:lambda=2":            {Blocked: 1 - 1/(math.Exp(-2)+2), P0: math.Exp(-2) / (math.Exp(-2) + 2)},
		"E2/M/1:lambda=0.5":           {Waits: sigma, L: 0.5 / (1 - sigma), P0: 0.5},
		"D/D/2:lambda=2":              {Wq: 0, L: 2},
		"M/M/1:lambda=0.2,batch=3":    {L: 0.6 * 4 / (2 * 0.4), P0: 0.4},
		"M/M/1:rho=0.999,batch=1000":  {L: 0.999 * 1001 / (2 * 0.001)},
		"M/M/inf:lambda=2,batch=3":    {L: 6, P0: math.Exp(-2 * (1 + 1.0/2 + 1.0/3))},
		"M/D/1:lambda=0.2,batch=3":    {Wq: 0.2*9/(2*0.4) + 1},
		"M/G/1:lambda=0.8,cs=3 by ps": {L: 4, W: 5},

		"M/M/1:lambda=0.8,urgent=0.25":             {Wq1: 4, Wq2: 4},
		"M/M/1:lambda=0.8,urgent=0.25 by priority": {Wq1: 0.8 / (1 - 0.2), Wq2: 0.8 / (0.8 * 0.2), Wq: 4},
		"M/M/1:lambda=0.8,urgent=0.25 by preempt":  {Wq1: 1/0.8 - 1, Wq2: 1/(0.8*0.2) - 1, Wq: 4},
		"M/D/1:lambda=0.8,urgent=0.25 by preempt":  {Wq1: 0.1 / 0.8, Wq2: 1/0.8 + 0.4/(0.8*0.2) - 1},
		"M/M/2:lambda=1,urgent=0.5 by preempt":     {Wq1: 1.0 / 15, Wq2: 2.0/3 - 1.0/15},
	} {
		expectFigures(t, parsed(t, text), 1e-8, want)
	}
}

func TestDistributionHasTheMeanOfPollaczekKhinchine(t *testing.T) {
	for _, text := range []string{"M/D/1", "M/E3/1:rho=0.99", "M/G/1:cs=2", "M/G/1:cs=5", "M/D/1:rho=0.001", "D/M/1"} {
		s := Solve(parsed(t, text))
		mean := 0.0
		for n, p := range s.P {
			mean += float64(n) * p
		}
		if l, _ := s.Figure(L); !agrees(mean, l.Value, 1e-6) || !agrees(floats.Sum(s.P), 1, 1e-8) {
			t.Errorf("%s: pₙ has sum %v and mean %v, but L = %v", text, floats.Sum(s.P), mean, l.Value)
		}
	}
}

func TestNearlyExponentialServiceIsNearlyTheChain(t *testing.T) {
	for _, load := range []string{"0.3", "1", "4"} {
		want := map[Key]float64{}
		for _, f := range Solve(parsed(t, "M/M/1/12:rho="+load)).Figures {
			want[f.Key] = f.Value
		}
		expectFigures(t, parsed(t, "M/G/1/12:cs=1.000000001,rho="+load), 1e-5, want)
	}
}

func TestWhatIsNotExactSaysSo(t *testing.T) {
	if f, _ := Solve(parsed(t, "M/D/2:lambda=1")).Figure(Wq); f.Approximation == "" || !agrees(f.Value, 1.0/6, 1e-12) {
		t.Errorf("M/D/2 has %+v", f)
	}
	for _, text := range []string{"D/M/2/5", "M/D/1:patience=1", "M/D/1/5/5", "M/M/1:batch=2,balk=0.5"} {
		s := Solve(parsed(t, text))
		if f, _ := s.Figure(L); !errors.Is(f.Err, ErrNoFormula) || s.P != nil {
			t.Errorf("%s has %+v", text, f)
		}
	}
}

func TestNoSteadyState(t *testing.T) {
	for text, unstable := range map[string]bool{
		"M/M/1:lambda=1":                  true,
		"M/G/3:rho=1,service=7min,cs=2":   true,
		"M/M/1:lambda=0.5,batch=2":        true,
		"M/M/1:lambda=1:3,mu=2":           true,
		"M/M/1:lambda=3,balk=0.5":         true,
		"M/M/1:lambda=1.5,balk=0.5":       false,
		"M/M/1:lambda=3:1,mu=2":           false,
		"M/M/1:lambda=3,patience=1":       false,
		"M/M/1/5:lambda=3":                false,
		"M/M/inf:lambda=3":                false,
		"D/D/1:lambda=1":                  false,
		"M/M/1/inf/9:lambda=3,urgent=0.5": false,
	} {
		s := Solve(parsed(t, text))
		if (s.Unstable != nil) != unstable {
			t.Errorf("%s: %v", text, s.Unstable)
		}
		for _, f := range s.Figures {
			if unstable && (f.Err == nil) != (f.Key == Rho) {
				t.Errorf("%s has %+v", text, f)
			}
		}
	}
}

var millionPlaces = map[string]map[Key]float64{
	"M/M/1/1000000:lambda=0.5":         {L: 1},
	"M/M/1/1000000:lambda=1":           {L: 500_000},
	"M/M/1/1000000:lambda=2":           {L: 999_999, Blocked: 0.5},
	"M/D/1/1000000:lambda=0.5":         {L: 0.75},
	"M/D/1/1000000:lambda=2":           {Blocked: 0.5},
	"M/M/1/1000000:lambda=1,batch=4":   {Blocked: 0.75},
	"M/M/2/inf/1000000":                {L: 999_990, Throughput: 2},
	"M/M/inf/inf/1000000:lambda=1":     {L: 500_000},
	"M/M/1000000:lambda=500000":        {L: 500_000},
	"M/M/1:lambda=2,patience=500000.0": {Lq: 500_000, Abandoned: 0.5},
}

func TestAMillionPlaces(t *testing.T) {
	for text, want := range millionPlaces {
		expectFigures(t, parsed(t, text), 1e-8, want)
	}
}

func BenchmarkSolve(b *testing.B) {
	texts := []string{"M/M/3/10", "M/M/4:patience=2", "M/G/1:cs=2", "M/M/2:batch=3"}
	for text := range millionPlaces {
		texts = append(texts, text)
	}
	for _, text := range texts {
		q := parsed(b, text)
		b.Run(text, func(b *testing.B) {
			for b.Loop() {
				Solve(q)
			}
		})
	}
}

func TestExtremesGiveFiniteFigures(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	scaled := func(v float64) float64 { return v * math.Pow10(r.IntN(23)-11) }
	for range 1500 {
		q := anyQueue(r)
		q.Lambda = scaled(q.Lambda)
		q.Mu = scaled(q.Mu)
		q.Patience = scaled(q.Patience)
		q.Room *= 1 + 99*r.IntN(2)
		if q.CS != 1 {
			q.CS *= math.Pow10(r.IntN(9) - 6)
		}
		s := Solve(q)
		for _, f := range s.Figures {
			if f.Err == nil && !within(f.Value, 0, math.MaxFloat64) {
				t.Errorf("%s: %s = %v", q, f.Key, f.Value)
			}
		}
		if late, ok := q.Late(1 / q.Mu); ok && !within(late, 0, 1) {
			t.Errorf("%s: %v are late", q, late)
		}
	}
}
