package wording

import (
	"fmt"
	"strings"

	"mfq/analysis"
	"mfq/analysis/scaling"
	"mfq/views/internal/document"
)

// Convention names the kind of moments that a source uses.
func Convention(s *analysis.Source) string {
	if s.Centred {
		return "centred"
	}
	return "raw"
}

// Diagnosis says in words what kind of scaling a source shows.
func Diagnosis(src *analysis.Source) document.Statements {
	if !src.Hurst.OK() {
		return document.Statements{{Label: "Hurst", Long: src.Hurst.Err.Error()}}
	}
	h, d := src.Hurst.Value, src.Diagnosis.Value
	low, high := InUnit(h.Low), InUnit(h.High)
	estimate := document.Statement{Label: "Hurst", Long: fmt.Sprintf("H = %.2f by wavelets (95%%: %.2f to %.2f)", InUnit(h.H), low, high),
		Short: fmt.Sprintf("%.2f (%.2f–%.2f)", InUnit(h.H), low, high)}
	switch {
	case !h.Valid():
		estimate.Long, estimate.Short = fmt.Sprintf("none: the wavelet slope gives %.2f, outside 0 to 1", h.H), BriefHurst(h)
	case h.Rough:
		estimate.Long, estimate.Short = strings.Replace(estimate.Long, "H =", "H is roughly", 1), "roughly "+estimate.Short
	}
	if !src.Diagnosis.OK() {
		return document.Statements{{Label: "Kind", Long: src.Diagnosis.Err.Error()}, estimate}
	}
	if d.VarianceTimeH != nil && h.Valid() && *d.VarianceTimeH == InUnit(*d.VarianceTimeH) {
		estimate.Long += fmt.Sprintf(", %.2f by variance-time", *d.VarianceTimeH)
		estimate.Short += fmt.Sprintf(", var-time %.2f", *d.VarianceTimeH)
	}
	if d.WhittleH != nil && h.Valid() && *d.WhittleH == InUnit(*d.WhittleH) {
		estimate.Long += fmt.Sprintf(", %.2f by local Whittle", *d.WhittleH)
		estimate.Short += fmt.Sprintf(", Whittle %.2f", *d.WhittleH)
	}
	lines := document.Statements{{Label: "Kind", Long: kind(d) + ": " + d.Reason, Short: kind(d) + "; press i for the reason", Wraps: true}, estimate}
	if l := d.Leaders; l != nil {
		spread := document.Statement{Label: "Spread", Wraps: true,
			Long: fmt.Sprintf("c1 = %.2f (95%%: %.2f to %.2f), c2 = %.3f (%.3f to %.3f), by wavelet leaders over %d to %d slots",
				l.C1.Value, l.C1.Low, l.C1.High, l.C2.Value, l.C2.Low, l.C2.High, 1<<l.First, 1<<l.Last),
			Short: fmt.Sprintf("leaders: c1 %.2f ± %.2f, c2 %.3f ± %.3f", l.C1.Value, l.C1.High-l.C1.Value, l.C2.Value, l.C2.High-l.C2.Value)}
		if d.Class != "multifractal" && l.C2.High < 0 {
			const caution = "; on-off traffic also has c2 < 0"
			spread.Long, spread.Middle = spread.Long+caution, strings.TrimPrefix(spread.Short, "leaders: ")+caution
		}
		lines = append(lines, spread)
	}
	return lines
}

// InUnit clamps an estimate of H to the range from 0 to 1.
func InUnit(h float64) float64 { return min(max(h, 0), 1) }

// BriefHurst gives H without its interval.
func BriefHurst(h *scaling.Hurst) string {
	switch {
	case !h.Valid():
		return "no valid H: drift, cycle or wrong range"
	case InUnit(h.High)-InUnit(h.Low) > 0.5:
		return "H is uncertain"
	case h.Rough:
		return fmt.Sprintf("H is roughly %.2f", InUnit(h.H))
	}
	return fmt.Sprintf("H = %.2f", InUnit(h.H))
}

func kind(d *scaling.Diagnosis) string {
	if d.Class == "unclear" {
		return "no clear scaling"
	}
	if d.Undecided {
		return "mono- or multifractal (the tests disagree)"
	}
	return d.Confidence + " " + d.Class
}
