package views

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"mfq/views/canvas"
)

func TestAWholeTableLosesNoWordAtAnyWidth(t *testing.T) {
	content := table{header: []string{"name", "first", "second", "third", ""}, remarks: true, rows: []row{
		{cells: []string{"a\x1b[31m", "2.85k slots", "日本語", "-0.03", "from 192.0.2.7:443 to 198.51.100.20:50000 by tcp, with --slot 1e-3"}},
		{cells: []string{"b"}, reason: "needs the connections of a capture, which this trace lacks"},
	}}
	for width := 28; width < 130; width++ {
		lines := content.render(canvas.Theme{}, width, true)
		c := canvas.New(width, len(lines), canvas.Theme{})
		paste(c, lines)
		for word := range strings.FieldsSeq("a[31m " + strings.Join(content.rows[0].cells[1:], " ") + " " + content.rows[1].reason) {
			if !strings.Contains(c.String(), word) {
				t.Fatalf("%q is missing at width %d:\n%s", word, width, c)
			}
		}
	}
}

// A turned knob changes a table's numbers, so that no cache can help.
func BenchmarkChangedTable(b *testing.B) {
	content := table{header: []string{"", "P[Q>b]", "whole curve", "scale", ""}, remarks: true}
	for range 16 {
		content.add("multifractal", "8.8e-3", "×5.8 high", "153 ms", "raw, best q = 5.61")
	}
	for b.Loop() {
		content.title = strconv.Itoa(rand.Int())
		content.render(canvas.Theme{Colour: true, Emphasis: true}, 90, false)
	}
}
