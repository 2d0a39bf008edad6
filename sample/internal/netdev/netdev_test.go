package netdev

import (
	"strings"
	"testing"
)

const counters = `Inter-|   Receive                                                |  Transmit
 face |bytes    packets errs drop fifo frame compressed multicast|bytes    packets errs drop fifo colls carrier compressed
    lo:      10       1    0    0    0     0          0         0       10       1    0    0    0     0       0          0
  eth0:98765432100  700    0    0    0     0          0         0     2000      30    0    0    0     0       0          0
`

func TestParse(t *testing.T) {
	for transmit, want := range map[bool]Reading{false: {98765432100, 700}, true: {2000, 30}} {
		if got, err := parse(counters, "eth0", transmit); err != nil || got != want {
			t.Errorf("transmit %v: got %v, %v", transmit, got, err)
		}
	}
	if _, err := parse(counters, "eth", false); err == nil || !strings.Contains(err.Error(), "lo, eth0") {
		t.Errorf("got %v", err)
	}
}
