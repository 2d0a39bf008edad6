package model

import "math"

// periods are on and off in turn, with Pareto lengths: the bursts of a connection, or the
// packets of a burst (Liu and Baras, §2). An infinite index makes a length fixed.
type periods struct {
	share             float64 // of the time spent on
	shortest          float64 // of the on periods
	onIndex, offIndex float64
	silence           float64 // the shortest of the off periods
}

func newPeriods(share, shortest, onIndex, offIndex float64) periods {
	silence := (1 - share) / share * (shortest * meanOverShortest(onIndex) / meanOverShortest(offIndex))
	return periods{share, shortest, onIndex, offIndex, silence}
}

var alwaysOn = periods{share: 1}

func (p periods) even() bool { return math.IsInf(p.onIndex, 1) }

// meanOverShortest is α/(α − 1), for a Pareto law.
func meanOverShortest(index float64) float64 { return 1 / (1 - 1/index) }

// cost is roughly the nanoseconds that it takes to draw one slot of on time.
func (p periods) cost() float64 {
	if p.share == 1 {
		return 0
	}
	perCycle := 120.0
	if p.onIndex == 2 && p.offIndex == 2 {
		perCycle = 30
	}
	return perCycle / (p.shortest * meanOverShortest(p.onIndex))
}

// pareto inverts the Pareto law.
func pareto(shortest, index, u float64) float64 {
	if index == 2 {
		return shortest / math.Sqrt(u)
	}
	return shortest * math.Exp(-math.Log(u)/index)
}

// residualLife inverts the law of the time left in a Pareto period met at random.
func residualLife(shortest, index, u float64) float64 {
	if u*index > 1 {
		return shortest * (1 - u) * index / (index - 1)
	}
	if index == 2 {
		return shortest * (0.5 / u)
	}
	return shortest * math.Pow(u*index, -1/(index-1))
}

// each visits the on periods from start to end. They begin in their stationary phase:
// opening with an on period would raise the load.
func (p *periods) each(start, end float64, own stream, visit func(from, to float64)) {
	if p.share == 1 {
		visit(start, end)
		return
	}
	t := start
	if own.next() < p.share {
		length := residualLife(p.shortest, p.onIndex, own.next())
		visit(t, min(end, t+length))
		t += length + pareto(p.silence, p.offIndex, own.next())
	} else {
		t += residualLife(p.silence, p.offIndex, own.next())
	}
	for t < end {
		length := pareto(p.shortest, p.onIndex, own.next())
		visit(t, min(end, t+length))
		t += length + pareto(p.silence, p.offIndex, own.next())
	}
}
