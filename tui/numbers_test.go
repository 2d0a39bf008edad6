package tui

import (
	"strings"
	"testing"
)

// The trace has 1 kB a slot, but for 11 kB in slot 100 and 31 kB in slot 1,000. Served
// at 2 kB a slot, its queue jumps to 9 kB and to 29 kB, and falls by 1 kB a slot.
func TestBurstsAndPanningByTheNumbers(t *testing.T) {
	t.Parallel()
	quiet := func(slots int) string { return strings.Repeat("1000\n", slots) }
	path := writeFile(t, "bursts.txt", quiet(100)+"11000\n"+quiet(899)+"31000\n"+quiet(999))
	s := start(t, 100, 24, path, "--rate", "2000/slot", "--view", "trace")
	s.see("2,000 slots")
	s.press("b")
	s.see("burst 1 of 2 at slot 1,000 lasts 29 slots and peaks at 29 kB, a wait of 14.5 slots")
	s.press("b")
	s.see("burst 2 of 2 at slot 100 lasts 9 slots and peaks at 9 kB, a wait of 4.5 slots")
	// Two zooms leave slots 750 to 1,250, and a step right moves by a quarter of that.
	s.press("r++]w")
	s.see("500 slots from 875 slots")
}
