package tui

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
)

func TestAFanFollowsTheKnobs(t *testing.T) {
	t.Parallel()
	s := start(t, 120, 36, "sample:lan", "--to", "4096slots")
	s.see("Queue tail")
	s.press("F")
	s.see("● load 0.3", "▲ load 0.5", "■ load 0.7")
	s.press("l")
	before := curves(s.see("● load 0.31", "▲ load 0.51", "■ load 0.71"))
	s.press("m", "cascade-exp", enter)
	s.until("the model beside each load", func(screen string) bool { return strings.Contains(screen, "simulated") && curves(screen) != before })
	if command := s.quit("q").Command; !strings.Contains(command, "--vary load=0.31,0.51,0.71") {
		t.Errorf("the command is %s", command)
	}
}

func TestATypedFamilyIsExportedAndCancelled(t *testing.T) {
	t.Parallel()
	s, path := start(t, 120, 36, "sample:lan", "--to", "4096slots"), filepath.Join(t.TempDir(), "f.svg")
	s.see("Queue tail")
	s.press("\r", "0.2:0.8:7", "\r")
	s.see("─● load 0.2", "─b")
	s.press("e", "\r", path, "\r")
	s.see("wrote")
	if svg, err := os.ReadFile(path); err != nil || !strings.Contains(string(svg), "load 0.8") {
		t.Errorf("the export lacks the last member: %v", err)
	}
	s.press("\x1b")
	s.see("back to one curve", "multiscale")
	if command := s.quit("q").Command; strings.Contains(command, "--vary") {
		t.Errorf("the command is %s", command)
	}
}

func TestASecondTraceIsCompared(t *testing.T) {
	t.Parallel()
	s := start(t, 120, 36, "sample:lan", "--to", "4096slots")
	s.see("Queue tail")
	s.press("O", "nowhere.pcap", "\r")
	s.see("trace=nowhere.pcap")
	s.press("o", "sample:office", "\x0f")
	s.see("─● sample:lan: trace, measured", "─▲ sample:office: trace, measured (packets)")
	if command := s.quit("q").Command; !strings.Contains(command, "--vary trace=sample:lan,sample:office") {
		t.Errorf("the command is %s", command)
	}
}

func TestEveryKnobFansOutInEveryView(t *testing.T) {
	t.Parallel()
	e := newExplorer(context.Background(), Config{Scenario: scenario(t, "sample:office", "--to", "300slots", "--model", "mwm", "--runs", "1")})
	e.width, e.height, e.unfolded = 160, 48, true
	e.after = func(time.Duration, continuation) tea.Cmd { return nil }
	drive(e, e.Init())
	home, views := e.scenario, analysis.Views[:len(analysis.Views)-2]
	knobs, _ := e.knobs()
	for i, k := range knobs {
		home.View, e.knob = views[i%len(views)], k.Name
		drive(e, e.show(home))
		drive(e, e.fanOut())
		drive(e, e.updateFamily())
		if e.family == nil {
			if k.Slide != nil || !strings.Contains(e.notice, "cannot be fanned out") {
				t.Errorf("%s: %s", k.Name, e.notice)
			}
			continue
		}
		if screen := e.screen().Draw().Text; len(e.family.drawn) < 2 || undefined.MatchString(screen) {
			t.Errorf("%s:\n%s", e.scenario.Vary, screen)
		}
	}
}
