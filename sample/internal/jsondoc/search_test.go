package jsondoc

import (
	"bytes"
	"encoding/json"
	"io"
	"strings"
	"testing"
)

// FuzzSearch holds every series that is found in valid JSON to valid rows.
func FuzzSearch(f *testing.F) {
	f.Add(`{"a":{"t":[1780140000,1780140060,1780140120],"v":[1,null,3]},"meta":{"v":{"unit":"kB"}}}`)
	f.Add(`[{"name":"x","dps":{"1780140000":1,"1780140060":2,"1780140120":{"a":1}}}]`)
	f.Add(`{"s":[{"columns":["time","v"],"values":[["2026-01-01",1],["2026-01-02",2],["2026-01-03",2]]}]}`)
	f.Add(`{"fields":[{"name":"t"},{"name":""}],"data":[[1780140000,1780140060,1780140120],[4,5,6]]}`)
	f.Fuzz(func(t *testing.T, text string) {
		if !strings.HasPrefix(text, "{") && !strings.HasPrefix(text, "[") {
			return
		}
		o := Open(strings.NewReader(text))
		defer o.Close()
		if o.Read() != nil {
			return
		}
		found, _ := o.Search()
		for _, one := range found {
			lines, err := one.Lines()
			var rows []byte
			if err == nil {
				rows, err = io.ReadAll(lines)
			}
			if err != nil && json.Valid([]byte(text)) {
				t.Errorf("%s: %v", one.Path, err)
			}
			for row := range bytes.Lines(rows) {
				if !json.Valid(row) {
					t.Errorf("%s has the row %q", one.Path, row)
				}
			}
		}
	})
}
