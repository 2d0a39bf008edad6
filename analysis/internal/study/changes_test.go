package study

import (
	"strings"
	"testing"
)

func TestChangesTurnOneScenarioIntoAnother(t *testing.T) {
	var all []Scenario
	for _, settings := range []string{"", "load 0.7;shuffle 8", "rate 5Mbit/s;loss 1e-4", "prob 0.01;model fgn:H=0.8,sd=3;seed 0",
		"without src=10.0.0.1;without dst_port=443;from 10slots", "without src=10.0.0.1;value-col it's=$(odd)"} {
		s := Scenario{Traces: []string{"a b.pcap", "c=d"}[:len(all)%3]}
		for setting := range strings.SplitSeq(settings, ";") {
			if name, value, ok := strings.Cut(setting, " "); ok && s.Set(name, value) != nil {
				t.Fatal(s.Set(name, value))
			}
		}
		all = append(all, s)
	}
	for _, from := range all {
		for _, to := range all {
			if got, err := changed(from, from.Changes(to)); err != nil || got.Command() != to.Command() {
				t.Errorf("%q gives %s (%v), want %s", from.Changes(to), got.Command(), err, to.Command())
			}
		}
	}
}

func TestBadPinsAndHoldsAreRefused(t *testing.T) {
	for _, bad := range [][2]string{{"pin", "load"}, {"pin", "view=size"}, {"pin", "load=-1"},
		{"hold", "tails"}, {"hold", "tails=2:1,0:1"}, {"hold", "tails=1:Inf,0:1"}, {"hold", "tails=NaN:1,0:1"}} {
		if new(Scenario).Set(bad[0], bad[1]) == nil {
			t.Errorf("--%s %s was taken", bad[0], bad[1])
		}
	}
}
