package wording

import (
	"strings"
	"testing"
)

func TestChange(t *testing.T) {
	need := func(figure string, value float64) Compared {
		return Compared{path: figure + ".pcap", figure: figure, value: value, low: 0.8 * value, high: 1.2 * value, hasRange: true}
	}
	before, choked, bound, other := need("80", 80), need("10", 10), need("10", 10), need("10", 10)
	choked.ceiling, bound.atLeast, other.question = "10 Mbit/s", true, "another"
	for _, c := range []struct {
		before, after Compared
		want          string
	}{
		{before, need("20", 20), "fell by 75%, from 80 in 80.pcap to 20 in 20.pcap; that is more than"},
		{before, need("88", 88), "rose by 10%, from 80 in 80.pcap to 88 in 88.pcap; their 90% ranges overlap"},
		{before, before, "the same"},
		{before, choked, "no cure"},
		{choked, before, "cannot show"},
		{before, bound, "only a lower bound"},
		{before, other, "cannot show"},
		{before, Compared{}, "no answer"},
	} {
		if got := Change(c.before, c.after)[0].Long; !strings.Contains(got, c.want) {
			t.Errorf("got %q, want %q in it", got, c.want)
		}
	}
}
