package tui

import (
	"context"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
)

// drive runs a command and all that follows from it, without a program.
func drive(e *explorer, cmd tea.Cmd) {
	if cmd == nil {
		return
	}
	switch msg := cmd().(type) {
	case tea.BatchMsg:
		for i := range msg {
			drive(e, msg[len(msg)-1-i]) // the work comes after its progress ticker
		}
	case continuation:
		drive(e, msg())
	}
}

var undefined = regexp.MustCompile(`NaN|[+-]?Inf\b|%!`)

// Random keys on awkward traffic must never panic, overflow the screen or show a
// number that is not one.
func TestRandomKeys(t *testing.T) {
	t.Parallel()
	traces := map[string]string{
		"zero": strings.Repeat("0\n", 300), "constant": strings.Repeat("7\n", 300), "one": "5\n", "three": "1\n9\n2\n",
		"spike": strings.Repeat("0\n", 400) + "1e12\n" + strings.Repeat("0\n", 200), "tiny": strings.Repeat("1e-20\n3e-20\n0\n", 100),
		"alternating": strings.Repeat("1\n3\n", 256),
	}
	starts := [][]string{{"sample:lan", "--to", "600slots"}, {"--model", "hoo", "--slots", "512"}, {"--model", "wig", "--slots", "2"}}
	for name, content := range traces {
		starts = append(starts, []string{writeFile(t, name, content)})
	}
	presses := 400
	if testing.Short() {
		presses = 40
	}
	for _, words := range starts {
		t.Run(filepath.Base(strings.Join(words, " ")), func(t *testing.T) {
			t.Parallel()
			pressAtRandom(t, words, presses)
		})
	}
}

func pressAtRandom(t *testing.T, words []string, presses int) {
	keys := []rune("1234567jjjjkkhhllHHHLLLMMMvvvaspuzr+-[]{}bwi?")
	random := rand.New(rand.NewPCG(uint64(len(words)), uint64(len(words[0]))))
	e := newExplorer(context.Background(), Config{Scenario: scenario(t, words...)})
	e.after = func(_ time.Duration, next continuation) tea.Cmd { return func() tea.Msg { return next } }
	drive(e, e.Init())
	for range presses {
		key := keys[random.IntN(len(keys))]
		_, cmd := e.Update(tea.KeyPressMsg{Code: key, Text: string(key)})
		if e.scenario.Slots > 4096 {
			e.scenario.Slots = 512
		}
		drive(e, cmd)
		e.width, e.height = 80+random.IntN(100), 24+random.IntN(36)
		lines := strings.Split(e.View().Content, "\n")
		for _, line := range lines {
			if ansi.StringWidth(line) > e.width || len(lines) != e.height || undefined.MatchString(line) {
				t.Fatalf("%s at %d×%d:\n%s", e.command(), e.width, e.height, e.View().Content)
			}
		}
	}
}
