package sample

import "testing"

func TestMixedComesFromTheTrafficAndNotFromNames(t *testing.T) {
	for content, want := range map[string]string{
		"time,src,dst,length\n0.1,192.0.2.1,192.0.2.2,100\n0.25,192.0.2.2,192.0.2.1,100\n": "both directions mixed (--direction rx or tx picks one)",
		"time,both directions mixed\n1,5\n2,7\n3,6\n":                                      "",
	} {
		if got := mustLoad(t, Options{}, writeFile(t, "trace", content)).Mixed(); got != want {
			t.Errorf("%q: got %q, want %q", content, got, want)
		}
	}
}

func TestFaultInJSONListNamesItsItem(t *testing.T) {
	_, err := loadText(t, `[{"time":1,"bytes":5},{"time":2,"bytes":-7},{"time":3.5,"bytes":6}]`, Options{})
	checkError(t, err, "item 2:")
}
