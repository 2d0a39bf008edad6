package model

import (
	"fmt"
	"math"
	"strconv"
)

// A Param describes one number that a user can tune.
type Param struct {
	Name     string
	Symbol   string
	Min, Max float64
	// Step is added at each key press; on a Log parameter it is a relative change.
	Step    float64
	Log     bool
	Whole   bool
	Default float64
	Unit    string
	Meaning string
	// A Detail is left out of a model's short description unless it is given.
	Detail bool
}

// Check says whether v is in range.
func (p Param) Check(v float64) error {
	if !(v >= p.Min && v <= p.Max) {
		return fmt.Errorf("%s = %g is out of range; use %g to %g", p.Name, v, p.Min, p.Max)
	}
	if p.Whole && v != math.Trunc(v) {
		return fmt.Errorf("%s = %g must be a whole number from %g to %g", p.Name, v, p.Min, p.Max)
	}
	return nil
}

// clamp moves v into range.
func (p Param) clamp(v float64) float64 { return max(p.Min, min(p.Max, v)) }

// Nudge moves v by a number of steps onto a fixed ladder of round values, so
// that a step up and a step down cancel.
func (p Param) Nudge(v float64, steps int) float64 {
	if !p.Log {
		return p.clamp(Round((math.Round(v/p.Step)+float64(steps))*p.Step, 10))
	}
	perDecade := math.Round(math.Ln10 / math.Log1p(p.Step))
	rung := math.Round(math.Log10(v)*perDecade) + float64(steps)
	next := Round(math.Pow(10, rung/perDecade), 3)
	if p.Whole {
		next = math.Round(next)
		if next == v {
			next += float64(steps)
		}
	}
	return p.clamp(next)
}

// Position places v between 0 and 1 along the parameter's range.
func (p Param) Position(v float64) float64 {
	v = p.clamp(v)
	if p.Log {
		return math.Log(v/p.Min) / math.Log(p.Max/p.Min)
	}
	return (v - p.Min) / (p.Max - p.Min)
}

// At is the inverse of Position.
func (p Param) At(position float64) float64 {
	if p.Log {
		return p.clamp(p.Min * math.Pow(p.Max/p.Min, position))
	}
	return p.clamp(p.Min + position*(p.Max-p.Min))
}

// Round keeps the given number of significant digits.
func Round(v float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	return rounded
}

// workParam is an amount of work, whose sensible size depends on the unit.
func workParam(name, unit string, def float64, meaning string) Param {
	return Param{Name: name, Symbol: name, Min: 1e-15, Max: 1e18, Step: 0.05, Log: true,
		Default: def, Unit: unit, Meaning: meaning}
}

func meanParam(def float64) Param {
	return workParam("mean", "work/slot", def, "mean work in a slot")
}

var (
	sdParam = workParam("sd", "work", 7, "standard deviation of a slot's work; the mean if left out")

	hurstParam = Param{Name: "H", Symbol: "H", Min: 0.05, Max: 0.99, Step: 0.01, Default: 0.7,
		Meaning: "Hurst parameter: 0.5 has no memory, near 1 bursts last very long"}
)

func levelsParam(def float64, meaning string) Param {
	return Param{Name: "levels", Symbol: "levels", Min: 1, Max: 24, Step: 1, Whole: true, Default: def, Meaning: meaning}
}
