package tui

import (
	"strings"
	"testing"
)

func TestTheTotalFollowsAChangeOfColumn(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, writeFile(t, "log.csv", "bytes,packets\n"+strings.Repeat("100,1\n300,5\n", 100)))
	s.see("mean 200 B/slot")
	s.press("I")
	s.see("40 kB in 200 rows", "VALUE", "bytes: the column's name")
	s.press(down, enter)
	s.see("Choose the value")
	s.press(down, enter)
	s.see("600 packets in 200 rows", "packets: the flag")
}
