// Package webpage renders a document's blocks as one HTML file, with no script and no outside link.
package webpage

import (
	"bytes"
	_ "embed"
	"html/template"
	"io"
	"strings"
	"sync"

	"mfq/views/canvas"
	"mfq/views/internal/document"
)

//go:embed page.html
var source string

var layout = sync.OnceValue(func() *template.Template {
	functions := template.FuncMap{"text": canvas.Theme{}.Printable, "class": class, "svg": svg, "isRemark": isRemark}
	return template.Must(template.New("page").Funcs(functions).Parse(source))
})

// A part is a block as the template takes it, with one field set.
type part struct {
	// A Heading opens a folded section, which ends the one before.
	Heading     document.Heading
	EndsSection bool
	Sentences   document.Statements
	Statements  document.Statements
	Table       *document.Table
	Figure      *document.Figure
	Verbatim    *document.Verbatim
}

// Write sets the blocks under a title, and ends with the command that works them out again.
func Write(w io.Writer, title, command string, blocks []document.Block) error {
	parts, folded := make([]part, len(blocks)), false
	for i, block := range blocks {
		switch b := block.(type) {
		case document.Heading:
			parts[i].Heading, parts[i].EndsSection, folded = b, folded, true
		case document.Statements:
			for at, s := range b {
				if b.IsLabelled(at) {
					parts[i].Statements = append(parts[i].Statements, s)
				} else {
					parts[i].Sentences = append(parts[i].Sentences, s)
				}
			}
		case document.Table:
			parts[i].Table = &b
		case document.Figure:
			parts[i].Figure = &b
		case document.Verbatim:
			parts[i].Verbatim = &b
		}
	}
	return layout().Execute(w, struct {
		Title, Command string
		Parts          []part
		EndsSection    bool
	}{title, command, parts, folded})
}

func class(ink canvas.Ink) string {
	return map[canvas.Ink]string{canvas.Strong: "strong", canvas.Muted: "muted", canvas.Warning: "warning"}[ink]
}

// isRemark says whether a column holds sentences, which are set left and may wrap.
func isRemark(t *document.Table, column int) bool {
	columns := len(t.Header)
	for _, r := range t.Rows {
		columns = max(columns, len(r.Cells))
	}
	return t.Remarks && column > 0 && column == columns-1
}

// svg is the exported picture without its XML prologue. The encoder has escaped its text.
func svg(f *document.Figure) (template.HTML, error) {
	picture, err := f.Encode("svg", strings.TrimSpace(f.Title+" "+f.Caption))
	if err != nil {
		return "", err
	}
	return template.HTML(picture[bytes.Index(picture, []byte("<svg")):]), nil
}
