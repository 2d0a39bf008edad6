package document

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"mfq/views/canvas"
)

func TestAWholeTableLosesNoWordAtAnyWidth(t *testing.T) {
	content := Table{Header: []string{"name", "first", "second", "third", ""}, Remarks: true, Rows: []Row{
		{Cells: []string{"a\x1b[31m", "2.85k slots", "日本語", "-0.03", "from 192.0.2.7:443 to 198.51.100.20:50000 by tcp, with --slot 1e-3"}},
		{Cells: []string{"b"}, Reason: "needs the connections of a capture, which this trace lacks"},
	}}
	for width := 28; width < 130; width++ {
		lines := content.Render(canvas.Theme{}, width, true)
		c := canvas.New(width, len(lines), canvas.Theme{})
		Paste(c, lines)
		for word := range strings.FieldsSeq("a[31m " + strings.Join(content.Rows[0].Cells[1:], " ") + " " + content.Rows[1].Reason) {
			if !strings.Contains(c.String(), word) {
				t.Fatalf("%q is missing at width %d:\n%s", word, width, c)
			}
		}
	}
}

// A turned knob changes a table's numbers, so that no cache can help.
func BenchmarkChangedTable(b *testing.B) {
	content := Table{Header: []string{"", "P[Q>b]", "whole curve", "scale", ""}, Remarks: true}
	for range 16 {
		content.Add("multifractal", "8.8e-3", "×5.8 high", "153 ms", "raw, best q = 5.61")
	}
	for b.Loop() {
		content.Title = strconv.Itoa(rand.Int())
		content.Render(canvas.Theme{Colour: true, Emphasis: true}, 90, false)
	}
}
