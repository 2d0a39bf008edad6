package views

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/plot"
)

// A Page is text to print: blocks, one under another, of a fixed width.
type Page struct {
	Width  int
	Theme  canvas.Theme
	blocks []string
}

func (p *Page) add(height int, draw func(canvas.Canvas)) {
	c := canvas.New(p.Width, height, p.Theme)
	draw(c)
	p.blocks = append(p.blocks, strings.TrimRight(c.String(), "\n"))
}

func (p *Page) say(statements ...statement) {
	rows := 0
	for i := range statements {
		statements[i].wraps = true
		rows += len(p.Theme.Wrap(statements[i].long, p.Width-labelWidth))
	}
	p.add(rows+1, func(c canvas.Canvas) { drawStatements(c, statements, true) })
}

func (p *Page) table(t table) {
	lines := t.render(p.Theme, p.Width, true)
	p.add(len(lines)+1, func(c canvas.Canvas) {
		c.Text(0, 0, t.title, canvas.Strong)
		paste(c.Sub(0, 1, c.W, c.H), lines)
	})
}

func (p *Page) figure(s Scene, name string, height int) {
	f := s.Figure(name)
	if f.Empty != "" {
		height = 6
	}
	p.add(height, func(c canvas.Canvas) { f.Draw(c, style(s.Scenario)) })
}

func (p *Page) String() string { return strings.Join(p.blocks, "\n\n") + "\n" }

func (p Page) styled(sc analysis.Scenario) *Page {
	p.Theme.ASCII = p.Theme.ASCII || style(sc) == plot.ASCII
	return &p
}

// ReportWants is what the analysis must supply for a report.
var ReportWants = analysis.Wants{Table: true, Timeline: true, Peaks: true, Links: true, Directions: true, Bursts: true}

// Report is the whole analysis, opening with the verdict.
func (p Page) Report(r *analysis.Result) string {
	page, s := p.styled(r.Scenario), Scene{Result: r}
	lines := verdict(r)
	for _, warning := range doubts(r) {
		lines = append(lines, statement{label: "Doubt", long: warning, ink: canvas.Warning})
	}
	page.say(lines...)

	about := []statement{{label: "Input", long: summary(r)}, {label: "Read", long: HowRead(r.Subject().Series)}}
	about = append(about, diagnosis(r.Subject())...)
	if r.Model != nil {
		text := briefSpec(r.Spec)
		for _, fact := range r.Facts {
			text += " · " + fact.Name + " " + fact.Value
		}
		about = append(about, statement{label: "Model", long: text})
	}
	page.say(about...)
	if r.Links.OK() {
		page.table(linksTable(s))
	}
	page.figure(s, "trace", 13)
	if r.Subject().Peaks.OK() {
		page.table(peaksTable(s))
	}
	page.figure(s, "tails", 21)
	for _, src := range r.Sources() {
		if src.Queue.OK() {
			page.table(tailTable(r, src))
		}
	}
	page.figure(s, "moments", 18)
	page.figure(s, "scaling", 16)
	page.table(fitsTable(s))
	return page.String()
}

func tailTable(r *analysis.Result, src *analysis.Source) table {
	t := table{title: "P[Q > b] for the trace", header: []string{"b"}}
	if src.IsModel {
		t.title = "P[Q > b] for " + r.Spec.Model.Name
	}
	t.title += fmt.Sprintf(" at %s", r.Units.Rate(r.Service))
	write := func(label string, values []float64, text func(float64) string, last string) []string {
		cells := []string{label}
		for _, v := range values {
			cells = append(cells, text(v))
		}
		return append(cells, last)
	}
	t.header = write("buffer", r.Buffers, func(b float64) string { return analysis.SI(b, r.Units.WorkSymbol()) }, "whole curve")
	delay := func(b float64) string { return r.Units.Time(b / r.Service) }
	t.add(write("as a delay", r.Buffers, delay, "")...)
	if a := newArrivalsJSON(src); a != nil {
		shares := func(label string, values []number) []string {
			return write(label, times(values, 1), analysis.Probability, "")
		}
		t.rows = append(t.rows, row{cells: shares(src.Noun+" late", a.Late), mark: true})
		t.add(shares("  dropped", a.Dropped)...)
		t.add(shares("  work lost", a.DroppedWork)...)
		t.note = "Replay and the formulas give a share of time, from slots."
	}
	for i, c := range src.Queue.Value.Curves {
		if c.Method == arrivalsCurve {
			continue
		}
		if c.Err != nil {
			t.rows = append(t.rows, row{cells: []string{c.Method}, reason: c.Err.Error()})
			continue
		}
		cells := write(c.Method, c.Table, analysis.Probability, missText(c.Miss))
		for k, b := range r.Buffers {
			if cells[k+1] = tailText(c, b, c.Table[k]); c.Method == analysis.Simulated && b > c.EvidenceBuffer {
				cells[k+1] += "*"
			}
		}
		t.rows = append(t.rows, row{cells: cells, mark: c == cmp.Or(steadyOf(r, src), src.Queue.Value.Curves[0])})
		if src.IsModel && len(r.Buffers) > 0 && slices.Max(r.Buffers) > c.EvidenceBuffer {
			if past := r.Units.Amount(c.EvidenceBuffer); c.Steady != nil {
				t.note += "Past " + past + ", steady is a lower bound: " + c.Steady.Limit + ". "
			} else {
				t.note += "* Past " + past + ", the simulated runs are too short to show the steady state. "
			}
		}
		if i == 0 && src.Noun == "" {
			if r.Scenario.Per == "arrival" {
				t.add(write("  work late", src.Queue.Value.LateWork, analysis.Probability, "")...)
			}
			t.add(write("  work lost", src.Queue.Value.Losses, analysis.Probability, "")...)
		}
	}
	t.note = strings.TrimSpace(strings.TrimSpace(t.note) + " Mean queue and delay: " + meanQueues(r, src) + ".")
	return t
}

// Figure is one figure, drawn to fill the page's width.
func (p Page) Figure(r *analysis.Result, name string, height int) string {
	return p.SceneFigure(Scene{Result: r}, name, height)
}

// SceneFigure is Figure, with a scene's pin and held axes.
func (p Page) SceneFigure(s Scene, name string, height int) string {
	page := p.styled(s.Scenario)
	page.figure(s, name, height)
	return page.String()
}

// Size is the answer of the size command.
func (p Page) Size(r *analysis.Result) string {
	others := asAlso(otherNeeds(r, r.SolvesBuffer()))
	if r.SolvesBuffer() && r.Lead().OK() {
		p.say(slices.Concat(bufferAnswer(r, r.Lead().Value), others, []statement{bucketDepth(r)})...)
		p.shaper(r)
		return p.String()
	}
	if p.say(append(capacityAnswer(r), others...)...); r.Links.OK() && len(r.Links.Value) > 0 {
		p.table(linksTable(Scene{Result: r}))
	}
	return p.String()
}

// Fits is the answer of the fit command: a ranking if there are several, and the
// flag that selects the best.
func (p Page) Fits(fits []analysis.Fit) string {
	best := fits[0]
	if len(fits) > 1 {
		p.table(rankedTable(fits))
	}
	text := briefSpec(best.Spec)
	if best.Spec.Takes("p") {
		text += " · (1 − p)d² = " + analysis.Number(best.Strength())
	}
	p.say(append([]statement{{label: "Model", long: text, ink: canvas.Strong},
		{label: "Misses", long: "the trace's buffer quantiles by " + factorText(best.Factor) + " on average, at loads 0.3, 0.5 and 0.7"}}, fitCaveats(fits)...)...)
	// The flag stays on one line, however long, so that it can be copied.
	p.blocks = slices.Concat(p.blocks, []string{"--model " + best.Spec.String()})
	return p.String()
}
