package views

import (
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

var _ = declare(panel{name: "fit", summary: "the (p, d) plane with its equi-burstiness curves", figure: planeFigure, wants: analysis.Wants{Fit: true}, unpinned: true,
	places: []place{{view: "fit", rank: 1, row: 1, column: 1}}})

func planeFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Equi-burstiness", X: plot.Axis{Name: "p, chance of an even split", Max: 1}, Y: plot.Axis{Name: "d, reach of an uneven split", Max: 0.5}}
	switch {
	case s.Fit == nil:
		return empty(f, analysis.ErrPending.Error())
	case !s.Fit.Contours.OK():
		return empty(f, s.Fit.Contours.Err.Error())
	}
	for i, c := range s.Fit.Contours.Value {
		look := seriesLooks[i]
		look.Name = fmt.Sprintf("load %g", c.Load)
		if len(c.P) < 2 {
			look.Absent = "no (p, d) matches"
		}
		f.Curves = append(f.Curves, through(look, c.P, c.D))
	}
	if s.Spec.Takes("p") {
		f.Curves = append(f.Curves, plot.Curve{Name: "now", Role: plot.Model, Ink: canvas.Strong, Marker: '@', Shape: plot.Points, Measured: true,
			X: []float64{s.Spec.Get("p")}, Y: []float64{s.Spec.Get("d")}})
	}
	return f
}

var _ = declare(panel{name: "knee", summary: "the tail's knee against load", figure: kneeFigure, wants: analysis.Wants{Fit: true},
	places: []place{{view: "fit", rank: 3, row: 1, column: 2}}})

func kneeFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Knee", X: plot.Axis{Name: "load"}, Y: s.workAxis("buffer at the cliff", plot.Log)}
	if s.Fit != nil {
		poisson := methodLooks["poisson"]
		poisson.Name = "Poisson"
		for _, c := range []plot.Curve{through(traceLook, analysis.KneeLoads, s.Fit.TraceKnees),
			through(modelLook, analysis.KneeLoads, s.Fit.ModelKnees), through(poisson, analysis.KneeLoads, s.Fit.PoissonKnees)} {
			for len(c.Y) > 0 && c.Y[0] == 0 { // no queue forms at the lightest loads
				c.X, c.Y = c.X[1:], c.Y[1:]
			}
			if len(c.Y) > 0 {
				f.Curves = append(f.Curves, c)
			}
		}
	}
	if q := s.Subject().Queue; !q.OK() {
		f.Empty = q.Err.Error()
	} else if f.Curves == nil && s.Provisional {
		f.Empty = analysis.ErrPending.Error()
	} else if f.Curves == nil {
		f.Empty = "no queue forms at any load"
	}
	if f.Empty == "" && s.Fit.ItemSize > 0 {
		// M/M/1 has P[Q > b] = ρ exp(−(1 − ρ) b / size), so b³ P[Q > b] peaks at 3 size / (1 − ρ).
		f.Curves = append(f.Curves, plot.Curve{Name: "M/M/1", Role: plot.Aid, Ink: canvas.Green, Marker: '▲', X: analysis.KneeLoads,
			Y: mapped(analysis.KneeLoads, func(load float64) float64 { return 3 * s.Fit.ItemSize / (1 - load) })})
	}
	return s.fitted("knee", f)
}

func factorText(factor float64) string { return fmt.Sprintf("×%.2f", factor) }

func rankedTable(fits []analysis.Fit) document.Table {
	t := document.Table{Title: "Models, fitted and ranked", Remarks: true, Header: []string{"model", "misses by", ""}}
	for i, fit := range fits {
		rank := fmt.Sprintf("%2d", i+1)
		if fit.Tied {
			rank = "=1"
		}
		if fit.Resamples() {
			t.Add("   "+fit.Spec.Model.Name, factorText(fit.Factor), "a resampling, not ranked")
			continue
		}
		t.Add(rank+" "+fit.Spec.Model.Name, factorText(fit.Factor), markedParams(fit))
	}
	return t
}

// markedParams is shapeParams, with ! after a value at its limit and ? after one that is not determined.
func markedParams(fit analysis.Fit) string {
	words := strings.Fields(shapeParams(fit.Spec))
	for _, p := range fit.Spec.Model.Params {
		i := slices.IndexFunc(words, func(word string) bool { return strings.HasPrefix(word, p.Symbol+"=") })
		if i >= 0 && slices.Contains(fit.AtLimit, p.Name) {
			words[i] += "!"
		} else if i >= 0 && slices.Contains(fit.Undetermined, p.Name) {
			words[i] += "?"
		}
	}
	return strings.Join(words, " ")
}

// rankingKey explains the marks in a ranking.
var rankingKey = document.Statement{Label: "Marks", Long: "=1 tied for best · ! at its limit · ? not determined by the trace",
	Short: "=1 tied · ! at its limit · ? not determined"}

// tie names the models that the trace cannot tell from the best, if there are any.
func tie(fits []analysis.Fit) (names []string) {
	for _, fit := range fits[1:] {
		if fit.Tied {
			names = append(names, fit.Spec.Model.Name)
		}
	}
	return names
}

// fitDoubts says which of a fit's parameters not to trust.
func fitDoubts(fit analysis.Fit) (doubts []string) {
	if len(fit.AtLimit) > 0 {
		doubts = append(doubts, "at the limit of the fit: "+strings.Join(fit.AtLimit, ", "))
	}
	evidence := "the trace"
	if fit.Multipliers.Value != nil { // they may well determine it
		evidence = "the trace's queue"
	}
	if len(fit.Undetermined) > 0 {
		doubts = append(doubts, "not determined by "+evidence+": "+strings.Join(fit.Undetermined, ", "))
	}
	return doubts
}

// fitCaveats qualify the best of the fits.
func fitCaveats(fits []analysis.Fit) (statements document.Statements) {
	if names := tie(fits); names != nil {
		statements = append(statements, document.Statement{Label: "Tied", Long: "the trace cannot tell it from " + strings.Join(names, ", "), Wraps: true})
	}
	for _, doubt := range fitDoubts(fits[0]) {
		statements = append(statements, document.Statement{Label: "Doubt", Long: doubt, Ink: canvas.Warning, Wraps: true})
	}
	if len(fits) > 1 {
		statements = append(statements, rankingKey)
	}
	return append(statements, splitStatements(fits)...)
}

// splitStatements give the estimate from the multipliers for each cascade or, if they follow no one law, for the best.
func splitStatements(fits []analysis.Fit) (statements document.Statements) {
	for _, fit := range fits {
		found := wording.Multipliers(fit.Multipliers)
		statements = append(statements, found...)
		if m := fit.Multipliers.Value; found != nil && (m == nil || !m.OneLaw) {
			return statements
		}
	}
	if len(statements) > 0 {
		statements = append(statements, document.Statement{Label: "Or", Long: "use the fit to the queue:"})
	}
	return statements
}

var _ = declare(panel{name: "ranking", table: rankingTable, wants: analysis.Wants{Fit: true},
	places: []place{{view: "fit", rank: 2, row: 2, column: 1}}})

func rankingTable(s Scene) document.Table {
	if s.Fit == nil || s.Trace == nil {
		return document.Table{Title: rankedTable(nil).Title, Note: "needs a trace; press o to open one"}
	}
	t := rankedTable(s.Fit.Ranking)
	for i, fit := range s.Fit.Ranking {
		t.Rows[i].Mark = fit.Spec.Model == s.Spec.Model
	}
	for range s.Fit.Waiting {
		t.Rows = append(t.Rows, document.Row{Cells: []string{fmt.Sprintf("%2d", len(t.Rows)+1)}, Reason: "fitting…"})
	}
	return t
}

func fitHeadline(r *analysis.Result) document.Statements {
	now := document.Statement{Label: "Now", Long: analysis.ErrPending.Error()}
	if r.Fit == nil {
		return document.Statements{now}
	}
	if !r.Fit.Current.OK() {
		now.Long = r.Fit.Current.Err.Error()
		return document.Statements{now}
	}
	factor := factorText(r.Fit.Current.Value)
	now.Long = fmt.Sprintf("%s misses the trace's buffer quantiles by %s on average; f fits it", briefSpec(r.Spec), factor)
	now.Short = fmt.Sprintf("%s misses by %s over three loads; f fits it", r.Spec.Model.Name, factor)
	now.Least = "it misses by " + factor + " over three loads"
	best := document.Statement{Label: "Best", Long: analysis.ErrPending.Error()}
	if len(r.Fit.Ranking) > 0 {
		best.Long = fmt.Sprintf("%s, by %s", r.Fit.Ranking[0].Spec.Model.Name, factorText(r.Fit.Ranking[0].Factor))
		if others := len(tie(r.Fit.Ranking)); others > 0 {
			best.Long += fmt.Sprintf(", tied with %d more", others)
		}
	}
	if r.Fit.Waiting > 0 && len(r.Fit.Ranking) > 0 {
		best.Long += fmt.Sprintf(" so far; %d still to fit", r.Fit.Waiting)
	}
	return slices.Concat(document.Statements{now, best}, wording.Multipliers(r.Fit.Multipliers), document.Statements{rankingKey})
}

// FitNotice is one line on a finished fit.
func FitNotice(fit analysis.Fit) string {
	notice := fmt.Sprintf("fitted %s: misses the queue by %s on average", briefSpec(fit.Spec), factorText(fit.Factor))
	return strings.Join(append([]string{notice}, fitDoubts(fit)...), "; ")
}
