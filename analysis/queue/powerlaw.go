package queue

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"mfq/model"
)

// A PowerLaw is P[Q > x] ≈ β x^(1−α) (Liu and Baras, eq. 9). β is kept as its
// logarithm, since it overflows where work is large and the tail steep.
type PowerLaw struct{ Alpha, LogBeta float64 }

// At is P[Q > buffer].
func (p PowerLaw) At(buffer float64) float64 {
	return min(1, math.Exp(p.LogBeta+(1-p.Alpha)*math.Log(buffer)))
}

// HeavyLoad is the load from which HOO takes the formula for slow flows. The paper uses it at 0.8.
const HeavyLoad = 0.75

// Fast says whether one connection alone can fill the link.
func Fast(f *model.Flows, service float64) bool { return f.Rate >= service }

// HOO is eqs. 5 and 8: β = λ b^α R^α / ((α − 1)(c − λμr)), with R = λμr + r − c where one
// connection overloads the link, and R = r for slow flows, which holds only in heavy traffic. It needs c > λμr.
func HOO(f *model.Flows, service float64) PowerLaw {
	mean, growth := f.Active()*f.Rate, f.Rate
	if Fast(f, service) || mean < HeavyLoad*service && mean+f.Rate > service {
		growth = mean + (f.Rate - service)
	}
	return PowerLaw{f.Alpha, f.Alpha*math.Log(f.Shortest*growth) + math.Log(f.Lambda/((f.Alpha-1)*(service-mean)))}
}

// InferPowerLaw estimates α by regression and β by eq. 10, from a queue's own tail
// where it falls from a third to a fiftieth of P[Q > 0]: past the body, and short of
// the cliff at which a finite run ends.
func InferPowerLaw(d *Distribution) (PowerLaw, error) {
	busy := d.Above(0)
	if busy*float64(d.Slots) < 100 {
		return PowerLaw{}, errors.New("the queue is too seldom busy to show a tail; raise the load")
	}
	lo, hi := d.Level(busy/3), d.Level(busy/50)
	if lo <= 0 || hi < 1.05*lo {
		return PowerLaw{}, errors.New("the queue's tail is a cliff, not a slope")
	}
	logX := floats.Span(make([]float64, 16), math.Log(lo), math.Log(0.99*hi))
	logP := make([]float64, len(logX))
	for i, v := range logX {
		logP[i] = math.Log(d.Above(math.Exp(v)))
	}
	_, slope := stat.LinearRegression(logX, logP, nil, false)
	if slope > -1e-3 {
		return PowerLaw{}, errors.New("the queue's tail is flat; lower the load")
	}
	floats.AddScaled(logP, -slope, logX)
	return PowerLaw{1 - slope, floats.LogSumExp(logP) - math.Log(float64(len(logP)))}, nil
}
