package tui

import (
	"strings"
	"testing"
)

func TestTheCommandRestoresThePinAndTheAxes(t *testing.T) {
	t.Parallel()
	s := start(t, 120, 36, "sample:lan", "--to", "4096slots", "--load", "0.5", "--plot", "tails", "--hold", "tails=100:1e7,1e-5:1")
	s.see("0.50", "10 MB")
	s.press("pL")
	s.see("pinned: load 0.5 ", "0.55")
	command := s.quit("q").Command
	if !strings.HasSuffix(command, " --pin load=0.5 --hold tails=100:10000000,1e-05:1") {
		t.Fatalf("the command is %s", command)
	}
	s = start(t, 120, 36, strings.Fields(command)[1:]...)
	s.see("pinned: load 0.5 ", "0.55", "10 MB")
	s.press("Pz")
	s.seeNo("pinned:")
	if command := s.quit("q").Command; strings.Contains(command, "--pin") || strings.Contains(command, "tails=100:") {
		t.Errorf("after P and z the command is %s", command)
	}
}
