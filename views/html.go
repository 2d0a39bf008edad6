package views

import (
	"io"
	"slices"
	"strings"

	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/webpage"
)

// A WebPage is one HTML file that needs nothing else.
type WebPage struct {
	Title, Command string
	// Notes follow the opening answer, unless the page says them already. One that starts with "warning: " is a doubt.
	Notes  []string
	blocks []document.Block
}

// Page returns a Page whose methods add to the web page, and return no text.
func (h *WebPage) Page() Page { return Page{web: h} }

// Write renders what has been added.
func (h *WebPage) Write(w io.Writer) error {
	var said, notes document.Statements
	for _, block := range h.blocks {
		statements, _ := block.(document.Statements)
		said = append(said, statements...)
	}
	for _, note := range h.Notes {
		line := document.Statement{Long: note}
		if doubt, ok := strings.CutPrefix(note, "warning: "); ok {
			line = document.Statement{Long: doubt, Ink: canvas.Warning}
		}
		if !slices.ContainsFunc(said, func(s document.Statement) bool {
			return strings.Contains(strings.ToLower(s.Long), strings.ToLower(line.Long))
		}) {
			notes = append(notes, line)
		}
	}
	opening := min(1, len(h.blocks))
	return webpage.Write(w, h.Title, h.Command, slices.Concat(h.blocks[:opening], []document.Block{document.Sentences(notes)}, h.blocks[opening:]))
}
