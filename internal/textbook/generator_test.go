package textbook

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// A dense is a queue's Markov chain, built from its fields alone and solved as a matrix.
type dense struct {
	Queue
	p []float64
	// joined is the rate of those who are let in behind n others.
	joined []float64
	want   map[Key]float64
}

func (d dense) ratesAt(n int) (trying, served, abandoning float64) {
	trying = d.Lambda
	if d.Population > 0 {
		trying *= float64(max(0, d.Population-n))
	}
	if d.Lambdas != nil {
		trying = d.Lambdas[min(n, len(d.Lambdas)-1)]
	}
	served = d.Mu * float64(min(n, d.Servers))
	if d.Mus != nil && n > 0 {
		served = d.Mus[min(n, len(d.Mus))-1]
	}
	if d.Patience > 0 {
		abandoning = float64(max(0, n-d.Servers)) / d.Patience
	}
	return trying, served, abandoning
}

func solveDense(t *testing.T, q Queue, top int) dense {
	d := dense{Queue: q, joined: make([]float64, top), want: map[Key]float64{}}
	balance := mat.NewDense(top+1, top+1, nil)
	move := func(from, to int, rate float64) {
		balance.Set(to, from, balance.At(to, from)+rate)
		balance.Set(from, from, balance.At(from, from)-rate)
	}
	for n := range top + 1 {
		trying, served, abandoning := d.ratesAt(n)
		if n >= q.Servers {
			trying *= 1 - q.Balk
		}
		move(n, min(top, n+max(1, q.Batch)), trying)
		move(n, max(0, n-1), served+abandoning)
	}
	for n := range top + 1 {
		balance.Set(0, n, 1)
	}
	p := mat.NewVecDense(top+1, nil)
	p.SetVec(0, 1)
	if err := p.SolveVec(balance, mat.VecDenseCopyOf(p)); err != nil {
		t.Fatal(q, err)
	}
	d.p = p.RawVector().Data
	d.measure(top)
	return d
}

func (d dense) measure(top int) {
	var tried, letIn float64
	for n, p := range d.p {
		trying, served, abandoning := d.ratesAt(n)
		d.want[L] += p * float64(n)
		d.want[Lq] += p * float64(max(0, n-d.Servers))
		d.want[Throughput] += p * served
		d.want[Abandoned] += p * abandoning
		d.want[Busy] += p * float64(min(n, d.Servers)) / float64(d.Servers)
		for ahead := n; ahead < n+max(1, d.Batch); ahead++ {
			flow := p * trying
			tried += flow
			if ahead >= top {
				d.want[Blocked] += flow
				continue
			}
			if ahead >= d.Servers {
				d.want[Balked] += flow * d.Balk
				flow *= 1 - d.Balk
				d.want[Waits] += flow
			}
			d.joined[ahead] += flow
			letIn += flow
		}
	}
	for _, key := range []Key{Waits, Blocked, Balked, Abandoned} {
		d.want[key] /= tried
	}
	for n := range d.joined {
		d.joined[n] /= letIn
	}
	d.want[P0] = d.p[0]
	d.want[W] = d.want[L] / letIn
	d.want[Wq] = d.want[Lq] / letIn
}

// late follows one customer up the line, by the exponential of that chain's generator.
func (d dense) late(wait float64) (late float64) {
	places := len(d.joined) - d.Servers
	if places <= 0 {
		return 0
	}
	generator := mat.NewDense(places, places, nil)
	for i := range places {
		_, served, ahead := d.ratesAt(d.Servers + i)
		_, _, withOwn := d.ratesAt(d.Servers + i + 1)
		generator.Set(i, i, -(served+withOwn)*wait)
		if i > 0 {
			generator.Set(i, i-1, (served+ahead)*wait)
		}
	}
	var still mat.Dense
	still.Exp(generator)
	for i := range places {
		late += d.joined[d.Servers+i] * mat.Sum(still.RowView(i))
	}
	return late
}

func TestChainsAgreeWithTheirGenerators(t *testing.T) {
	const cutOff = 90
	r := rand.New(rand.NewPCG(3, 4))
	for compared := 0; compared < 400; {
		q := anyQueue(r)
		s := Solve(q)
		if q.CA != 1 || q.CS != 1 || q.Batch > 1 && q.Balk > 0 || s.Unstable != nil || len(s.P) > cutOff-10 {
			continue
		}
		compared++
		top := q.Room
		if top == 0 {
			top = cutOff
		}
		d := solveDense(t, q, top)
		near := func(got, want float64) bool { return math.Abs(got-want) <= 1e-7*(1+want) }
		for key, want := range d.want {
			f, bears := s.Figure(key)
			if (bears || key != Busy) && (f.Err != nil || !near(f.Value, want)) {
				t.Errorf("%s: %s = %v (%v), want %v", q, key, f.Value, f.Err, want)
			}
		}
		for n, p := range s.P {
			if !near(p, d.p[n]) {
				t.Errorf("%s: p(%d) = %v, want %v", q, n, p, d.p[n])
			}
		}
		wait := 2 * r.Float64()
		if late, ok := q.Late(wait); q.Mus == nil && (!ok || !near(late, d.late(wait))) {
			t.Errorf("%s: %v (%v) wait over %v, want %v", q, late, ok, wait, d.late(wait))
		}
	}
}

func TestLateNeedsOrderOfArrival(t *testing.T) {
	for _, text := range []string{"M/M/1:urgent=0.5 by priority", "M/M/1 by ps", "M/M/1:lambda=2", "M/D/2"} {
		if late, ok := parsed(t, text).Late(1); ok {
			t.Errorf("%s gives %v", text, late)
		}
	}
}
