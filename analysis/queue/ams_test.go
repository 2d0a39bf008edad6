package queue

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"mfq/model"
)

func TestAMSForOneSource(t *testing.T) {
	tail := AMS(&model.OnOff{N: 1, Rate: 4, On: 50, Off: 200})
	if got := tail(1.6, 300); math.Abs(got-0.104806) > 1e-6 {
		t.Errorf("got %g, want 0.104806", got)
	}
	if tail(4, 0) != 0 || tail(0.8, 1e9) != 1 {
		t.Error("a link as fast as the peak has no queue, and one at the mean has no bound")
	}
}

// solveFluid solves F′(b)·D = F(b)·G numerically, with F_i(0) = 0 where the queue grows.
func solveFluid(t *testing.T, o model.OnOff, service, buffer float64) (p float64) {
	system, rising := mat.NewDense(o.N+1, o.N+1, nil), []int{}
	for i := range o.N + 1 {
		drift := float64(i)*o.Rate - service
		system.Set(i, i, -(float64(o.N-i)/o.Off+float64(i)/o.On)/drift)
		if i > 0 {
			system.Set(i, i-1, float64(o.N-i+1)/o.Off/drift)
		}
		if i < o.N {
			system.Set(i, i+1, float64(i+1)/o.On/drift)
		}
		if drift > 0 {
			rising = append(rising, i)
		}
	}
	var eigen mat.Eigen
	var vectors mat.CDense
	eigen.Factorize(system, mat.EigenRight)
	eigen.VectorsTo(&vectors)
	values, stable := eigen.Values(nil), []int{}
	for k, z := range values {
		if real(z) < -1e-10 {
			stable = append(stable, k)
		}
	}
	edge, shares := mat.NewDense(len(rising), len(stable), nil), mat.NewVecDense(len(rising), nil)
	for row, i := range rising {
		shares.SetVec(row, distuv.Binomial{N: float64(o.N), P: o.On / (o.On + o.Off)}.Prob(float64(i)))
		for column, k := range stable {
			edge.Set(row, column, real(vectors.At(i, k)))
		}
	}
	var weights mat.VecDense
	if err := weights.SolveVec(edge, shares); err != nil {
		t.Fatal(err)
	}
	for column, k := range stable {
		for i := range o.N + 1 {
			p += weights.AtVec(column) * real(vectors.At(i, k)) * math.Exp(real(values[k])*buffer)
		}
	}
	return p
}

func TestAMSAgainstAMatrixSolution(t *testing.T) {
	for _, o := range []model.OnOff{{N: 2, Rate: 1, On: 3, Off: 5}, {N: 10, Rate: 4, On: 50, Off: 200}, {N: 7, Rate: 2, On: 9, Off: 6}, {N: 20, Rate: 1, On: 2, Off: 3}} {
		for _, load := range []float64{0.63, 0.77, 0.97} {
			service := float64(o.N) * o.Rate * o.On / (o.On + o.Off) / load
			for _, b := range []float64{0, 1, 10, 100} {
				if got, want := AMS(&o)(service, b), solveFluid(t, o, service, b); !(math.Abs(got/want-1) < 1e-6) {
					t.Errorf("%+v at load %g, b = %g: got %g, want %g", o, load, b, got, want)
				}
			}
		}
	}
}

// The queue is busy whenever the sources overload the link, and a whole number of sources is no special rate.
func TestAMSWithManySources(t *testing.T) {
	for _, off := range []float64{1, 10, 40, 1e4} {
		o := model.OnOff{N: 1000, Rate: 1, On: 10, Off: off}
		active, tail := distuv.Binomial{N: 1000, P: 10 / (10 + off)}, AMS(&o)
		for _, deviations := range []float64{0.2, 2, 5} {
			c := math.Ceil(active.Mean() + deviations*active.StdDev())
			if busy, over := tail(c, 0), active.Survival(c); !(busy > over && busy < 4*over) {
				t.Errorf("off %g, rate %g: busy %g of the time, overloaded %g", off, c, busy, over)
			}
			if at, below, above := tail(c, 5), tail(c-1e-6, 5), tail(c+1e-6, 5); !(below > at && at > above && below < 1.001*above) {
				t.Errorf("off %g: %g, %g and %g around the rate %g", off, below, at, above, c)
			}
		}
	}
}

func TestAMSAgainstSimulation(t *testing.T) {
	for text, at := range map[string][2]float64{"onoff:n=1": {1.6, 300}, "onoff": {11, 200}, "onoff:n=400,r=1,on=100,off=300": {110, 100}} {
		spec, _ := model.Parse(text)
		shares := make([]float64, 12)
		for seed := range shares {
			x, err := spec.Generate(context.Background(), 1<<17, uint64(seed))
			if err != nil {
				t.Fatal(err)
			}
			shares[seed], _ = Overflow(x, at[0], at[1])
		}
		got, sd := stat.MeanStdDev(shares, nil)
		want := AMS(spec.Build(1).OnOff)(at[0], at[1])
		t.Logf("%s: simulated %.4g ± %.2g, exact %.4g", text, got, sd/math.Sqrt(12), want)
		if !(math.Abs(got-want) < min(0.15*want, 4*sd/math.Sqrt(12))) {
			t.Fail()
		}
	}
}
