package tui

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/analysis/lesson"
)

func TestALessonShowsTheKnobsOfItsStep(t *testing.T) {
	t.Parallel()
	l, err := lesson.Open(writeFile(t, "x.lesson", "mfq lesson 2\ntitle: Mine\nstep\nset: --model fgn:H=0.6,sd=2 --slots 1024 --view trace\n"+
		"select: seed\nask: What?\ntry: →\nthen: --model fgn:H=0.8,sd=2 --delay 9slots\nexplain: That.\n"))
	if err != nil {
		t.Fatal(err)
	}
	s := startWith(t, 80, 24, Config{Lesson: l})
	screen := s.see("▸seed", "│ H ")
	for _, other := range []string{"│ load", "│ sd", "│ model"} {
		if strings.Contains(screen, other) {
			t.Errorf("the sidebar has %s:\n%s", other, screen)
		}
	}
	s.press(":load", enter)
	s.see("▸load", "│ sd")
	s.press("A")
	s.until("the step's knobs alone", func(screen string) bool { return !strings.Contains(screen, "│ sd") })
}

func TestEveryStepHasTheKnobsThatItNames(t *testing.T) {
	lessons, _ := lesson.BuiltIn()
	for _, l := range lessons {
		for i, step := range l.Steps {
			var all []analysis.Knob
			for _, name := range analysis.KnobNames(step.Scenario) {
				all = append(all, analysis.Knob{Name: name})
				if step.Scenario.Spec().Takes(name) {
					all[len(all)-1].Section = "Model"
				}
			}
			var names []string
			for _, k := range step.Knobs(all) {
				names = append(names, k.Name)
			}
			t.Log(l.Name, i+1, names)
			if !slices.Contains(names, step.Knob) || len(names) > 4 || strings.Contains(step.Try, "γ₂") && !slices.Contains(names, "gamma2") {
				t.Errorf("step %d of %s shows %v", i+1, l.Name, names)
			}
		}
	}
}

// The check is held up here, which a real program would not allow.
func TestKeysTypedDuringACheck(t *testing.T) {
	t.Parallel()
	l, err := lesson.Open(writeFile(t, "x.lesson", "mfq lesson 2\ntitle: Mine\nstep\nset: --model onoff:n=1 --rate 1.6/slot --slots 1024 --view tails --curves ams\n"+
		"ask: And at 300?\ntry: →\nthen: --buffer 300\nanswer: {p:ams} within 5%\nexplain: It is {p:ams}.\n"))
	if err != nil {
		t.Fatal(err)
	}
	for answer, want := range map[string]string{"0.5": "gives up): 12", "0.105": "It is 0.105."} {
		e := newExplorer(context.Background(), Config{Lesson: l})
		e.width, e.height = 80, 24
		e.after = func(_ time.Duration, next continuation) tea.Cmd { return func() tea.Msg { return next } }
		drive(e, e.Init())
		write := func(text string) {
			for _, key := range text {
				e.press(tea.KeyPressMsg{Code: key, Text: string(key)})
			}
		}
		write("n" + answer)
		check := e.press(tea.KeyPressMsg{Code: tea.KeyEnter})
		write("12")
		drive(e, check)
		drive(e, e.pressTypedAhead())
		if screen := e.screen().Draw().Text; !strings.Contains(screen, want) || e.scenario.View != "learn" {
			t.Errorf("after %s:\n%s", answer, screen)
		}
	}
}
