package wording

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"mfq/analysis"
	"mfq/analysis/fitting"
	"mfq/analysis/scaling"
	"mfq/internal/calendar"
	"mfq/model"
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
func Diagnosis(src *analysis.Source) document.Statements { return document.Sentences(diagnosis(src)) }

func diagnosis(src *analysis.Source) document.Statements {
	if !src.Hurst.OK() {
		return document.Statements{{Long: src.Hurst.Err.Error()}}
	}
	h, d := src.Hurst.Value, src.Diagnosis.Value
	low, high := InUnit(h.Low), InUnit(h.High)
	estimate := document.Statement{Long: fmt.Sprintf("H = %.2f by wavelets (95%%: %.2f to %.2f)", InUnit(h.H), low, high),
		Short: fmt.Sprintf("H = %.2f (%.2f–%.2f)", InUnit(h.H), low, high)}
	switch {
	case !h.Valid():
		estimate.Long, estimate.Short = fmt.Sprintf("there is no valid H: the wavelet slope gives %.2f, outside 0 to 1", h.H), BriefHurst(h)
	case h.Rough:
		estimate.Long, estimate.Short = strings.Replace(estimate.Long, "H =", "H is roughly", 1), strings.Replace(estimate.Short, "H =", "H ≈", 1)
	}
	estimate.Least = estimate.Short
	if !src.Diagnosis.OK() {
		return append(document.Statements{{Long: src.Diagnosis.Err.Error()}, estimate}, hurstBasis(src)...)
	}
	if d.VarianceTimeH != nil && h.Valid() && *d.VarianceTimeH == InUnit(*d.VarianceTimeH) {
		estimate.Long += fmt.Sprintf(", %.2f by variance-time", *d.VarianceTimeH)
		estimate.Short += fmt.Sprintf(", var-time %.2f", *d.VarianceTimeH)
	}
	if d.WhittleH != nil && h.Valid() && *d.WhittleH == InUnit(*d.WhittleH) {
		estimate.Long += fmt.Sprintf(", %.2f by local Whittle", *d.WhittleH)
		estimate.Short += fmt.Sprintf(", Whittle %.2f", *d.WhittleH)
	}
	lines := document.Statements{{Long: "it is " + kind(d) + ": " + strings.TrimSuffix(d.Reason, "."), Short: "it is " + kind(d) + "; press i for the reason", Least: "it is " + kind(d), Wraps: true}, estimate}
	lines = append(lines, hurstBasis(src)...)
	if l := d.Leaders; l != nil {
		spread := document.Statement{Wraps: true,
			Long: fmt.Sprintf("wavelet leaders give c1 = %.2f (95%%: %.2f to %.2f), c2 = %.3f (%.3f to %.3f), over %d to %d slots",
				l.C1.Value, l.C1.Low, l.C1.High, l.C2.Value, l.C2.Low, l.C2.High, 1<<l.First, 1<<l.Last),
			Short: fmt.Sprintf("leaders give c1 %.2f ± %.2f, c2 %.3f ± %.3f", l.C1.Value, l.C1.High-l.C1.Value, l.C2.Value, l.C2.High-l.C2.Value)}
		if d.Class != "multifractal" && l.C2.High < 0 {
			const caution = "; on-off traffic also has c2 < 0"
			spread.Long, spread.Middle = spread.Long+caution, spread.Short+caution
		}
		lines = append(lines, spread)
	}
	if d.NoLeaders != nil {
		lines = append(lines, document.Statement{Long: d.NoLeaders.Error(), Short: "the fit range is too narrow for c1 and c2", Wraps: true})
	}
	if d.NoWhittle != nil {
		lines = append(lines, document.Statement{Long: d.NoWhittle.Error(), Short: "this fit range gives no Whittle estimate", Wraps: true, Minor: true})
	}
	return lines
}

// hurstBasis says what H was taken from, unless that is the whole traffic at scales that mfq chose.
func hurstBasis(src *analysis.Source) (lines document.Statements) {
	if h := src.Hurst.Value; h.RangeGiven() {
		first, last := 1<<h.Logscale.First, 1<<h.Logscale.Last
		short := fmt.Sprintf("H is taken over %d to %d slots", first, last)
		long := short
		if u := unitsOf(src); u.Slot > 0 {
			long += fmt.Sprintf(" (%s to %s)", u.Time(float64(first)), u.Time(float64(last)))
		}
		lines = append(lines, document.Statement{Long: long + ", within the fit range that you set", Middle: long, Short: short})
	}
	if cycles := Cycles(src); cycles != "" {
		short := "H is estimated without " + cycles
		lines = append(lines, document.Statement{Wraps: true, Short: short, Least: "H leaves out " + cycles,
			Long: short + "; the queue and the moments see the traffic as it was, and with --cycle none so does H"})
	}
	return lines
}

func unitsOf(src *analysis.Source) analysis.Units { return analysis.Units{Slot: src.Series.Slot} }

// Cycles names the cycles that were taken out before H was estimated, as in "the daily cycle"; "" if none was.
func Cycles(src *analysis.Source) string {
	if src.Cycles.Value == nil {
		return ""
	}
	var names []string
	for _, slots := range src.Cycles.Value.Periods {
		switch time.Duration(slots * float64(src.Series.Slot)).Round(time.Second) {
		case calendar.Day:
			names = append(names, "daily")
		case calendar.Week:
			names = append(names, "weekly")
		default:
			return "a cycle of " + unitsOf(src).Time(slots)
		}
	}
	if len(names) > 1 {
		return "the " + strings.Join(names, " and ") + " cycles"
	}
	return "the " + names[0] + " cycle"
}

// InUnit clamps an estimate of H to the range from 0 to 1.
func InUnit(h float64) float64 { return min(max(h, 0), 1) }

// BriefHurst gives H without its interval.
func BriefHurst(h *scaling.Hurst) string {
	switch {
	case !h.Valid():
		return "there is no valid H: drift, cycle or wrong range"
	case InUnit(h.High)-InUnit(h.Low) > 0.5:
		return "H is uncertain"
	case h.Rough:
		return fmt.Sprintf("H is roughly %.2f", InUnit(h.H))
	}
	return fmt.Sprintf("H = %.2f", InUnit(h.H))
}

func kind(d *scaling.Diagnosis) string {
	if d.Class == "unclear" {
		return "of no clear kind"
	}
	if d.Undecided {
		return "mono- or multifractal (the tests disagree)"
	}
	if d.NoLeaders != nil { // so few scales cannot show more
		return "possibly " + d.Class
	}
	return d.Confidence + " " + d.Class
}

// Multipliers gives a cascade's parameters as the trace's own splits show them, and the flag that uses them.
// It is nil for a model that is not a cascade with one law.
func Multipliers(found analysis.Outcome[*fitting.Multipliers]) document.Statements {
	const label = "Splits"
	if !found.OK() {
		return document.Statements{{Label: label, Long: found.Err.Error(), Wraps: true, Minor: true}}
	}
	m := found.Value
	if m == nil {
		return nil
	}
	var values, intervals []string
	for _, e := range m.Estimates {
		value := e.Symbol + " = " + analysis.Number(e.Value)
		values = append(values, value)
		intervals = append(intervals, fmt.Sprintf("%s (95%%: %s)", value, interval(e.Low, e.High)))
	}
	if !m.OneLaw {
		const none = "the trace's multipliers do not follow one law"
		spread := fmt.Sprintf("%s is %s where %d slots are split, but %s where %d are", m.Estimates[0].Symbol,
			analysis.Number(m.Finer.Value), m.Finer.Slots, analysis.Number(m.Coarser.Value), m.Coarser.Slots)
		return document.Statements{{Label: label, Wraps: true, Middle: none + ": " + spread, Short: none + " across scales",
			Long: fmt.Sprintf("%s across scales, as in most real traffic: for %s, %s. Taken together they give %s, which says little of the queue",
				none, m.Spec.Model.Name, spread, strings.Join(values, ", "))}}
	}
	lead := "the trace's own multipliers give "
	estimate := document.Statement{Label: label, Wraps: true, Middle: lead + intervals[0], Short: "the multipliers give " + intervals[0],
		Long: lead + strings.Join(intervals, ", ") + " for " + m.Spec.Model.Name + ", and are alike at all scales"}
	if m.AtLimit {
		estimate.Long = "the trace's own multipliers lie beyond what " + m.Spec.Model.Name + " can make; the nearest has " + strings.Join(values, ", ")
		estimate.Middle, estimate.Short = "", "the multipliers lie beyond this model's range"
	}
	return document.Statements{estimate, {Label: "Use", Long: "--model " + m.Spec.String(), Minor: true}}
}

// interval writes its ends with enough digits to tell them apart.
func interval(low, high float64) string {
	digits := 3
	for digits < 6 && model.Round(low, digits) == model.Round(high, digits) {
		digits++
	}
	write := func(v float64) string { return strconv.FormatFloat(model.Round(v, digits), 'f', -1, 64) }
	return write(low) + " to " + write(high)
}
