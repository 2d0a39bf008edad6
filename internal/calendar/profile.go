package calendar

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Cycles are what was taken out of a series.
type Cycles struct {
	Periods []float64 // in slots, the shortest first
	// Profile is the mean work in a slot, in equal parts of the longest period. It starts where the series does.
	Profile []float64
}

// mostShown bounds a Profile: half-hours for a week.
const mostShown = 336

// Remove returns x less its mean profile over the longest of the periods, which the others
// must divide. The result keeps the level of x, with any trend, and may be negative.
//
// The profile has a value for every slot. It then takes the same share of the noise from all
// scales below the period, where a smooth profile would bend the logscale diagram.
func Remove(x, periods []float64) ([]float64, *Cycles) {
	period := periods[len(periods)-1]
	p := profile{level: newLevel(x, period), swing: make([]float64, int(period)), mean: stat.Mean(x, nil)}
	p.fitSwing(x)
	p.fitGrowth(x)
	p.fitSwing(x)
	rest := make([]float64, len(x))
	for i, v := range x {
		rest[i] = v - (1+p.growth*p.excess(i))*p.swing[p.phase(i)]
	}
	return rest, &Cycles{Periods: periods, Profile: shown(p.swing, p.mean)}
}

// A profile describes a series as level + (1 + growth·excess)·swing.
type profile struct {
	level level
	mean  float64
	swing []float64 // by phase, where the level is at the mean
	// growth is 0 for a swing that is added to the level, and 1 for one that multiplies it, as in traffic that grows.
	growth float64
}

func (p *profile) phase(slot int) int { return part(slot, p.level.period, len(p.swing)) }

// excess is the share by which the level is above the mean.
func (p *profile) excess(slot int) float64 {
	if p.mean <= 0 {
		return 0
	}
	return p.level.at(slot)/p.mean - 1
}

// fitSwing is least squares, with the growth held.
func (p *profile) fitSwing(x []float64) {
	clear(p.swing)
	weights := make([]float64, len(p.swing))
	for i, v := range x {
		gain, phase := 1+p.growth*p.excess(i), p.phase(i)
		p.swing[phase] += gain * (v - p.level.at(i))
		weights[phase] += gain * gain
	}
	floats.Div(p.swing, weights)
	floats.AddConst(-stat.Mean(p.swing, nil), p.swing)
}

// fitGrowth is least squares, with the swing held. Beyond 0 to 1, it would take a single large burst for the cycle.
func (p *profile) fitGrowth(x []float64) {
	var across, squares float64
	for i, v := range x {
		swing := p.swing[p.phase(i)]
		extra := p.excess(i) * swing
		across += extra * (v - p.level.at(i) - swing)
		squares += extra * extra
	}
	if squares > 0 {
		p.growth = min(max(across/squares, 0), 1)
	}
}

// shown averages a swing into few enough parts to draw, about the mean.
func shown(swing []float64, mean float64) []float64 {
	parts := make([]float64, min(len(swing), mostShown))
	for k := range parts {
		from, to := k*len(swing)/len(parts), (k+1)*len(swing)/len(parts)
		parts[k] = mean + stat.Mean(swing[from:to], nil)
	}
	return parts
}
