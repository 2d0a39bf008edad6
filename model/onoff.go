package model

import (
	"context"
	"fmt"
	"math"
)

// onoff is the Markov fluid source of Anick, Mitra and Sondhi.
var onoff = &Model{
	Name:    "onoff",
	Summary: "Markov sources with exponential on and off periods: short memory",
	Formula: "ams",
	Params: []Param{
		{Name: "n", Symbol: "n", Min: 1, Max: 1000, Step: 0.05, Log: true, Whole: true, Default: 10, Meaning: "number of independent sources"},
		workParam("r", "work/slot", 4, "rate of one source while it is on"),
		{Name: "on", Symbol: "on", Min: 0.5, Max: 1e5, Step: 0.05, Log: true, Default: 50, Unit: "slots", Meaning: "mean length of an on period"},
		{Name: "off", Symbol: "off", Min: 0.5, Max: 1e9, Step: 0.05, Log: true, Default: 200, Unit: "slots", Meaning: "mean length of an off period"},
	},
	build: func(s Spec, slots int) *Process {
		o := &OnOff{N: int(s.Get("n")), Rate: s.Get("r"), On: s.Get("on"), Off: s.Get("off")}
		n, share, decay := float64(o.N), o.On/(o.On+o.Off), 1/o.On+1/o.Off
		variances := make([]float64, LevelsFor(slots)+1)
		for j := range variances { // the rate's correlation is exp(−decay·t)
			x := math.Ldexp(decay, j)
			variances[j] = 2 * n * o.Rate * o.Rate * share * (1 - share) * (x + math.Expm1(-x)) / (decay * decay)
		}
		return &Process{Mean: n * o.Rate * share, Variances: variances, OnOff: o, Cost: 2 + n*(share+50*decay), generate: o.generate,
			Facts: []Fact{{"mean", fmt.Sprintf("%.3g", n*o.Rate*share)}, {"peak", fmt.Sprintf("%.3g", n*o.Rate)}}}
	},
}

// An OnOff is N sources that each send Rate a slot while on. Their on and off periods
// are exponential, with means of On and Off slots.
type OnOff struct {
	N             int
	Rate, On, Off float64
}

// generate gives each source two Poisson clocks: one turns it on, and the other off.
func (o *OnOff) generate(ctx context.Context, out []float64, seed uint64) error {
	clear(out)
	end := float64(len(out))
	var starts, stops poissonClock
	for i := range o.N {
		source := stream(seed).fork(i)
		starts.reset(source.fork(0), 1/o.Off)
		stops.reset(source.fork(1), 1/o.On)
		from := 0.0
		if uniform(source.at(2)) > o.On/(o.On+o.Off) {
			from = starts.after(0)
		}
		for from < end {
			to := min(end, stops.after(from))
			for k := int(from); float64(k) < to; k++ {
				out[k] += o.Rate * (min(to, float64(k+1)) - max(from, float64(k)))
			}
			from = starts.after(to)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// A poissonClock is a Poisson process whose ticks stay in place as its rate moves. It
// is a sum of layers whose rates double, and only the last of them is thinned.
type poissonClock struct {
	layers []clockLayer
}

type clockLayer struct {
	random          stream
	gap, kept, last float64
	ticks           []float64 // those that are drawn and not yet passed
	room            [32]float64
	soonest         float64 // the next tick of this layer or a slower one
}

func (c *poissonClock) reset(random stream, rate float64) {
	c.layers = c.layers[:0]
	for lo, hi := 0.0, 0x1p-12; lo < rate; lo, hi = hi, 2*hi {
		c.layers = append(c.layers, clockLayer{random: random.fork(len(c.layers)), gap: 1 / (hi - lo), kept: (rate - lo) / (hi - lo)})
	}
}

// after is the first tick after t, which must not fall from call to call. It is past
// MaxSlots if there is none in a run.
func (c *poissonClock) after(t float64) float64 {
	due := len(c.layers)
	for due > 0 && c.layers[due-1].soonest <= t {
		due--
	}
	first := math.Inf(1)
	if due > 0 {
		first = c.layers[due-1].soonest
	}
	for i := due; i < len(c.layers); i++ {
		l := &c.layers[i]
		first = min(first, l.after(t))
		l.soonest = first
	}
	return first
}

func (l *clockLayer) after(t float64) float64 {
	for {
		for i, tick := range l.ticks {
			if tick > t {
				l.ticks = l.ticks[i:]
				return tick
			}
		}
		if l.last > MaxSlots {
			return l.last
		}
		l.draw()
	}
}

// draw takes several gaps at once, so that the processor can overlap their logarithms.
func (l *clockLayer) draw() {
	random, tick, count := l.random, l.last, 0
	for range l.room {
		tick -= l.gap * math.Log(random.next())
		l.room[count] = tick
		if random.next() < l.kept {
			count++
		}
	}
	l.random, l.last, l.ticks = random, tick, l.room[:count]
}
