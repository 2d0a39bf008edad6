package theory

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*want) {
		t.Errorf("%s = %.7g, want %.7g", what, got, want)
	}
}

func known(t *testing.T) func(float64, bool) float64 {
	return func(v float64, ok bool) float64 {
		t.Helper()
		if !ok {
			t.Error("no exact form")
		}
		return v
	}
}

// textbook has one arrival in a unit of time, at load 0.8.
func textbook(servers int, ca, cs float64) Queue {
	return Queue{Rate: 1, Service: 0.8 * float64(servers), Servers: servers, CA: ca, CS: cs}
}

// The values are from SciPy.
func TestReferenceValues(t *testing.T) {
	exact := known(t)
	for _, c := range []struct {
		q                  Queue
		name               string
		waited, mean, late float64
	}{
		{textbook(1, 1, 1), "M/M/1", 0.8, 3.2, 0.0656680},
		{textbook(1, 1, 0), "M/D/1", 0.8, 1.6, 0.003970},
		{textbook(1, 1, 2), "M/G/1", 0.8, 8, 0.292322},
		{textbook(1, 2, 1), "G/M/1", 0.916355, 8.76418, 0.322092},
		{textbook(4, 1, 1), "M/M/4", 0.596432, 2.38573, 0.0489582},
	} {
		if c.q.Name() != c.name {
			t.Errorf("%s is called %s", c.name, c.q.Name())
		}
		near(t, c.name+" P[W > 0]", exact(c.q.Late(0)), c.waited, 1e-5)
		near(t, c.name+" mean wait", exact(c.q.MeanWait()), c.mean, 1e-5)
		near(t, c.name+" P[W > 10]", exact(c.q.Late(10)), c.late, 2e-4)
	}
	near(t, "Erlang B", exact(textbook(4, 1, 2).Dropped(0)), 0.228145, 1e-5)
	near(t, "M/M/1 with 5 places", exact(textbook(1, 1, 1).Dropped(5)), 0.0663417, 1e-5)
	waits, ok := textbook(1, 1, 1).PriorityWaits(0.25, 0.75)
	near(t, "first class", exact(waits[0], ok), 0.8, 1e-9)
	near(t, "second class", waits[1], 4, 1e-9)
	for _, cs := range []float64{0, 1, 3} {
		near(t, "shared response", exact(textbook(1, 1, cs).SharedResponse()), 4, 1e-9)
	}
}

// Erlang's own sum for M/D/1 is exact, though it cancels for long waits.
func TestConstantServiceAgainstErlangsSum(t *testing.T) {
	for _, load := range []float64{0.05, 0.5, 0.95} {
		for x := 0.1; x < 6*load+1; x += 0.15 {
			within := 0.0
			for k := 0.0; k <= x; k++ {
				within += (1 - load) * math.Pow(load*(k-x), k) / math.Gamma(k+1) * math.Exp(load*(x-k))
			}
			near(t, "M/D/1", known(t)(Queue{Rate: load, Service: 1, CA: 1}.Late(x)), 1-within, 0.005)
		}
	}
}

// Service that is all but exponential takes the general path, and must give the results of M/M/1.
func TestGeneralServiceAgainstExponential(t *testing.T) {
	exact := known(t)
	for _, load := range []float64{0.01, 0.5, 0.999} {
		q := Queue{Rate: load, Service: 1, CA: 1, CS: 1 + 1e-9}
		for _, decays := range []float64{1e-6, 1, 9.2, 100} {
			near(t, "tail", exact(q.Late(decays/(1-load))), load*math.Exp(-decays), 1e-4)
		}
		near(t, "full", exact(q.Full(3)), math.Pow(load, 4), 1e-4)
		near(t, "dropped", exact(q.Dropped(3)), (1-load)*math.Pow(load, 4)/(1-math.Pow(load, 5)), 1e-4)
	}
	near(t, "dropped in overload", exact(Queue{Rate: 2, Service: 1, CA: 1}.Dropped(50)), 0.5, 1e-9)
}

func TestThousandsOfServers(t *testing.T) {
	q := Queue{Rate: 4900, Service: 1, Servers: 5000, CA: 1, CS: 1}
	busy := distuv.Poisson{Lambda: 4900}
	blocked := busy.Prob(5000) / busy.CDF(5000)
	near(t, "Erlang B", known(t)(q.Dropped(0)), blocked, 1e-6)
	near(t, "Erlang C", known(t)(q.Late(0)), 5000*blocked/(100+4900*blocked), 1e-6)
}

func TestApproximationsSaySo(t *testing.T) {
	q := textbook(1, 2, 0.5)
	wait, exact := q.MeanWait()
	near(t, "Kingman", wait, 3.2*(4+0.25)/2, 1e-9)
	_, hasTail := q.Late(1)
	_, hasDrops := q.Dropped(1)
	if exact || hasTail || hasDrops {
		t.Errorf("G/G/1 claims an exact mean (%v), tail (%v) or loss (%v)", exact, hasTail, hasDrops)
	}
}
