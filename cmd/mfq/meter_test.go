//go:build linux

package main

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

func TestAMeterShowsItsRowsOnATerminalAndLeavesNothing(t *testing.T) {
	t.Setenv("TERM", "xterm")
	t.Setenv("LC_ALL", "C")
	reader, terminal, err := pty.Open()
	if err != nil {
		t.Skip(err)
	}
	defer reader.Close()
	var piped strings.Builder
	shown, hidden := &app{stderr: terminal}, &app{stderr: &piped}
	shown.note("before")
	show, hide := shown.progress("fitting"), hidden.progress("fitting")
	for shown.meter.waiting = []string{"first", strings.Repeat("long", 30)}; shown.meter.width == 0; time.Sleep(50 * time.Millisecond) {
		show(0.5)
	}
	hide(0.5)
	shown.note("after")
	terminal.Close()
	written, _ := io.ReadAll(reader) // a closed terminal ends in an error
	during, rest, _ := strings.Cut(string(written), "%")
	screen := vt.NewEmulator(80, 24)
	for _, step := range [][2]string{{during, "before first " + strings.Repeat("long", 19) + "lon fitting ===============--------------- 50"}, {rest, "before after"}} {
		screen.WriteString(step[0])
		if got := strings.Join(strings.Fields(screen.String()), " "); got != step[1] {
			t.Errorf("the screen has %q, not %q", got, step[1])
		}
	}
	if piped.Len() > 0 {
		t.Errorf("a pipe got %q", piped.String())
	}
}
