package sizing

import (
	"strings"
	"testing"
)

// A burst of 100 slots at rate 10 drains at 2 in 500 slots, which is half of the trace, and at 9 in 111.
func TestABusyPeriodThatFillsTheTraceGivesAtLeast(t *testing.T) {
	x := make([]float64, 1000)
	for k := range 100 {
		x[k] = 10
	}
	s := newSizer(x)
	for target, want := range map[Target]string{
		{Prob: 1e-3, Service: 2}:                   "a longer trace or a lower load",
		{Prob: 1e-3, Service: 2, PerArrival: true}: "a longer trace or a lower load",
		{Prob: 1e-3, Buffer: 800}:                  "a longer trace or a smaller buffer",
		{Prob: 1e-3, Buffer: 100}:                  "",
		{Prob: 0.6, Service: 2}:                    "",
	} {
		got := must(s.WithRange(t.Context(), target, must(s.Replay(t.Context(), target)))).AtLeast
		if (got == "") != (want == "") || !strings.Contains(got, want) {
			t.Errorf("%+v: %q, want %q", target, got, want)
		}
	}
}
