package views

import (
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
