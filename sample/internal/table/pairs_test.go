package table

import (
	"strings"
	"testing"

	"mfq/sample/internal/keyvalue"
)

// FuzzFields holds every value to a part of its line.
func FuzzFields(f *testing.F) {
	f.Add(`<134>May 30 11:20:03 gw: a=1 b="x \"y\"" url=/a?c=2`)
	f.Add(`net,host=a bytes=5i 1780140000000000000`)
	f.Add("time:[30/May/2026:11:20:03 +0000]\thost:a\tsize:5")
	f.Fuzz(func(t *testing.T, line string) {
		keyvalue.EachField(line, func(key, value string) {
			if !strings.Contains(line, value) {
				t.Errorf("%q is %q", key, value)
			}
		})
	})
}
