package views

import (
	"cmp"
	"slices"

	"mfq/analysis"
	"mfq/views/plot"
)

// kindOf is a name that stays the same while a knob turns or a member changes, unlike one that gives a slope.
func kindOf(c plot.Curve) string { return cmp.Or(c.ShortName, c.Name) }

// NextFocus is the Focus some steps on through a figure's curves. After the last comes none.
func (s Scene) NextFocus(figure string, steps int) string {
	names := []string{""}
	for _, c := range s.Figure(figure).Curves {
		if c.Name != "" && len(c.Y) > 0 && !c.Faint && c.Shape != plot.Stacked {
			names = append(names, kindOf(c))
		}
	}
	return analysis.Cycle(names, s.Focus, steps)
}

// bringForward focuses the named curve, and the unnamed ones after it, which are drawn for it.
func bringForward(curves []plot.Curve, name string) {
	focused := false
	for i, c := range curves {
		if c.Name != "" {
			focused = kindOf(c) == name && len(c.Y) > 0
		}
		curves[i].Focused = focused
	}
}

const (
	ifGaussian  = "Trust it for many small sources together; it runs low on spiky traffic."
	ifScaling   = "Trust it only where the moments lie on straight lines."
	ifItFollows = "Trust it as far as it follows the measured curve."
)

// tailTrust says when to believe each tail curve, after what analysis.Methods says of a formula.
var tailTrust = map[string]string{
	analysis.Replay:    "the trace's slots fed through the queue. Exact for this trace; where dashed, it rests on a few bursts.",
	arrivalsCurve:      "each arrival fed through the queue at its own time. Exact for this trace, even within a slot; where dashed, it rests on a few bursts.",
	analysis.Simulated: "runs of the model, each from an empty queue, with a 95% band. It runs low where dashed, since the runs are too short.",
	analysis.Steady:    "the model's queue after running for ever. Trust it for the model; where dashed, it is only a lower bound.",
	"multiscale":       "The first choice beyond the replay; where dashed, it is an extrapolation.",
	"cascade":          "Close to the simulation; where dashed, it can be far too low.",
	"multifractal":     ifScaling, "fbm": ifGaussian, "norros": ifGaussian, "msq-wig": ifGaussian, "cdtsq-wig": ifGaussian, "ctsq": ifGaussian,
	"msq-mwm": ifItFollows, "cdtsq-mwm": ifItFollows,
	"hoo":       "Trust it for large buffers, when connections have heavy-tailed lengths.",
	"power-law": "Trust it only where the measured tail is straight on log-log axes.",
	"beta-fit":  "Trust it only where its τ₀ and c(q) follow the measured ones.",
	theoryCurve: "the textbook's share of arrivals that wait so long. Exact for the model in the steady state; no guide to traffic with memory.",
	"poisson":   "A baseline with no memory, far too low for bursty traffic.",
}

// aboutTail says what a curve is and when to trust it.
func aboutTail(c *analysis.Curve) string {
	at := slices.IndexFunc(analysis.Methods, func(m *analysis.Method) bool { return m.Name == c.Method })
	if at < 0 {
		return tailTrust[c.Method]
	}
	if analysis.Methods[at].Variant && tailTrust[c.Method] == "" {
		return analysis.Methods[at].Summary + ". A thought experiment, not a prediction."
	}
	return analysis.Methods[at].Summary + ". " + cmp.Or(tailTrust[c.Method], ifItFollows)
}
