package views

import (
	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

// A Page prints the commands' answers as text of a fixed width.
type Page struct {
	Width int
	Theme canvas.Theme
	// Brief keeps a report to its answer and the main evidence.
	Brief  bool
	blocks []document.Block
	web    *WebPage // if set, takes the blocks
}

func (p *Page) String() string { return document.Text(p.blocks, p.Theme, p.Width) }

func (p Page) print(blocks ...document.Block) string {
	if p.web != nil {
		p.web.blocks = append(p.web.blocks, blocks...)
		return ""
	}
	p.blocks = blocks
	return p.String()
}

func (p Page) styled(sc analysis.Scenario) Page {
	p.Theme.ASCII = p.Theme.ASCII || style(sc) == plot.ASCII
	return p
}

// Report is the whole analysis, opening with the verdict.
func (p Page) Report(r *analysis.Result) string {
	if !r.HasTraffic() {
		return p.styled(r.Scenario).print(courseBlocks(r, !p.Brief)...)
	}
	return p.styled(r.Scenario).print(withLimiter(r, reportBlocks(r, p.Brief))...)
}

// Check is the answer of the check command.
func (p Page) Check(r *analysis.Result) string { return p.print(wording.Check(r)) }

// Size is the answer of the size command.
func (p Page) Size(r *analysis.Result) string { return p.print(sizeBlocks(r)...) }

// Bursts is the answer of the bursts command.
func (p Page) Bursts(r *analysis.Result) string { return p.print(burstBlocks(r)...) }

// Fits is the answer of the fit command: a ranking if there are several, and the
// flag that selects the best.
func (p Page) Fits(fits []analysis.Fit) string { return p.print(fitBlocks(fits)...) }

// Figure is one figure, drawn to fill the page's width.
func (p Page) Figure(r *analysis.Result, name string, height int) string {
	return p.SceneFigure(Scene{Result: r}, name, height)
}

// SceneFigure is Figure, with a scene's pin and held axes.
func (p Page) SceneFigure(s Scene, name string, height int) string {
	return p.styled(s.Scenario).print(document.Figure{Figure: s.titled(name), Style: style(s.Scenario), Height: height})
}

func (s Scene) figureBlock(name string, height int) document.Figure {
	return document.Figure{Figure: s.Figure(name), Style: style(s.Scenario), Height: height}
}
