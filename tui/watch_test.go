package tui

import (
	"context"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"mfq/analysis/lesson"
	"mfq/internal/station"
)

// A cinema is an explorer whose frames come only when a test asks for them.
type cinema struct {
	*explorer
	t     *testing.T
	ticks []continuation
}

func openCinema(t *testing.T, width, height int, config Config) *cinema {
	c := &cinema{explorer: newExplorer(context.Background(), config), t: t}
	c.width, c.height = width, height
	c.after = func(delay time.Duration, next continuation) tea.Cmd {
		if delay < shortestFrame { // the scheduler's
			return func() tea.Msg { return next }
		}
		c.ticks = append(c.ticks, next)
		return nil
	}
	drive(c.explorer, c.Init())
	c.send(continuation(func() tea.Cmd { return nil }))
	return c
}

func watching(t *testing.T, width, height int, words ...string) *cinema {
	return openCinema(t, width, height, Config{Scenario: scenario(t, append(words, "--view", "watch")...)})
}

func (c *cinema) send(msg tea.Msg) {
	_, cmd := c.Update(msg)
	drive(c.explorer, cmd)
	drive(c.explorer, c.keepWatching())
}

func (c *cinema) keys(keys string) {
	for _, key := range keys {
		c.send(tea.KeyPressMsg{Code: key, Text: string(key)})
	}
}

// play shows at most so many frames, and returns how many came.
func (c *cinema) play(frames int) (played int) {
	for ; played < frames && len(c.ticks) > 0; played++ {
		tick := c.ticks[0]
		c.ticks = c.ticks[1:]
		c.send(tick)
	}
	return played
}

func (c *cinema) text() string { return ansi.Strip(c.screen().Draw().Text) }

// numbers reads those that a pattern captures on the screen.
func (c *cinema) numbers(pattern string) (numbers []float64) {
	c.t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(c.text())
	if match == nil {
		c.t.Fatalf("no %s in:\n%s", pattern, c.text())
	}
	for _, text := range match[1:] {
		v, _ := strconv.ParseFloat(strings.ReplaceAll(text, ",", ""), 64)
		numbers = append(numbers, v)
	}
	return numbers
}

func (c *cinema) shows(texts ...string) {
	c.t.Helper()
	for _, text := range texts {
		if !strings.Contains(c.text(), text) {
			c.t.Fatalf("no %q in:\n%s", text, c.text())
		}
	}
}

const littlesLaw = `measured L is ([\d.]+), .* is ([\d.]+)\S* × .* = ([\d.]+)(?:; they meet in the long run)?\. The formula gives (\d+\.?\d*)\.`

// The exact values are ρ/(1−ρ) and sums of pₙ done by hand.
func TestWatchedMeansComeToTheFormula(t *testing.T) {
	t.Parallel()
	for model, exact := range map[string]struct{ l, lambda float64 }{
		"M/M/1:lambda=0.8,mu=1":          {4, 0.8},
		"M/M/1/4:lambda=3,mu=4":          {1128.0 / 781, 3 * 700.0 / 781},
		"M/M/2/5/5:lambda=1/h,mu=2/h":    {1155.0 / 579, 5 - 1155.0/579},
		"M/M/1:lambda=2,mu=1,patience=1": {2, 2}, // all leave at rate 1, as with unlimited servers
	} {
		c := watching(t, 160, 48, "--model", model)
		c.keys(strings.Repeat("+", 16))
		c.play(80)
		got := c.numbers(littlesLaw)
		if math.Abs(got[0]/exact.l-1) > 0.06 || math.Abs(got[1]/exact.lambda-1) > 0.02 || math.Abs(got[2]/got[0]-1) > 0.002 || math.Abs(got[3]/exact.l-1) > 0.001 {
			t.Errorf("%s: L, λ, λW and the formula are %v, for %v", model, got, exact)
		}
	}
}

func TestNoTicksUnlessTheQueueIsPlayingInSight(t *testing.T) {
	t.Parallel()
	c := watching(t, 80, 24, "--model", "M/M/1:lambda=0.8,mu=1")
	for _, keys := range [][2]string{{" ", " "}, {".", " "}, {"1", "9"}, {"?", "q"}} {
		if c.play(10) != 10 || len(c.ticks) != 1 {
			t.Fatalf("before %q there are %d ticks", keys[0], len(c.ticks))
		}
		c.keys(keys[0])
		now := c.watch.player.Course.Now
		if c.play(10) > 1 || c.watch.player.Course.Now != now {
			t.Errorf("the queue plays on after %q", keys[0])
		}
		c.keys(keys[1])
	}
}

func TestSteppingFollowsEachCustomer(t *testing.T) {
	t.Parallel()
	c := watching(t, 80, 24, "--model", "D/D/1/2:lambda=1/min,mu=0.4/min")
	for _, want := range [][]string{
		{"A arrives and starts at once.", "has 1 in the system", "t = 1 min", "0 waiting, room for 1"},
		{"B arrives and waits.", "has 2 in the system", "B ▸ [A"},
		{"C finds no room and is blocked.", "1 blocked"},
		{"A leaves after 2.5 min, and B starts.", "t = 3.5 min", "1 served", "Paused"},
	} {
		c.keys(".")
		c.shows(want...)
	}
}

func TestAKnobChangesTheQueueAsItRuns(t *testing.T) {
	t.Parallel()
	c := watching(t, 80, 24, "--model", "M/M/1:lambda=3,mu=1")
	c.keys("++++")
	c.play(60)
	c.shows("There is no steady state")
	before := c.numbers(`has (\d+) in the system`)[0]
	drive(c.explorer, c.edit("model", "M/M/1:lambda=0.5,mu=1"))
	c.keepWatching()
	if after := c.numbers(`has (\d+) in the system`)[0]; before < 20 || after != before {
		t.Fatalf("%v were present, and then %v", before, after)
	}
	c.play(600)
	if left := c.numbers(`has (\d+) in the system`)[0]; left > 12 {
		t.Errorf("%v are left", left)
	}
}

// Three slots of 5 at a rate of 2 leave 3, 6 and 9, which then drain.
func TestASeriesFillsAndDrainsTheBuffer(t *testing.T) {
	t.Parallel()
	c := watching(t, 80, 24, writeFile(t, "x.txt", strings.Repeat("5\n5\n5\n0\n0\n0\n0\n0\n0\n0\n", 20)), "--rate", "2/slot")
	for _, want := range []float64{3, 6, 9, 7, 5, 3, 1, 0} {
		c.keys(".")
		if got := c.numbers(`─ ([\d.]+) \w+ of \d+`)[0]; got != want {
			t.Fatalf("the backlog is %v, not %v:\n%s", got, want, c.text())
		}
	}
	c.keys(strings.Repeat(".", 250))
	c.shows("100% is seen")
	if buffers, shares := c.watch.player.Fluid.Lanes[0].Tail(1, 10); shares[slices.Index(buffers, 5)] != 0.3 {
		t.Errorf("the tail is %v at %v", shares, buffers)
	}
}

func TestPoissonPlaysBesideBurstyTraffic(t *testing.T) {
	t.Parallel()
	c := watching(t, 80, 24, "--model", "fgn:H=0.85", "--slots", "4096", "--load", "0.8")
	c.keys("c")
	c.shows("fgn at load 0.8", "Poisson at load 0.8")
	drive(c.explorer, c.edit("load", "0.9"))
	c.play(1)
	c.shows("fgn at load 0.9", "Poisson at load 0.9")
	if lanes := c.watch.player.Fluid.Lanes; lanes[0].Whole.Mean < 10*lanes[1].Whole.Mean || !strings.Contains(c.command(), "--pin model=poisson") {
		t.Errorf("the mean queues are %v and %v in %s", lanes[0].Whole.Mean, lanes[1].Whole.Mean, c.command())
	}
	c.keys("c")
	if strings.Contains(c.text(), "Poisson at") {
		t.Error("c does not remove Poisson")
	}
}

// The live station must meet what the analysis found, burst by burst.
func TestABurstPlaysAsItWasFound(t *testing.T) {
	t.Parallel()
	c := watching(t, 160, 48, "sample:office", "--rate", "150Mbit/s")
	for _, title := range []string{"Burst 1, at", "Burst 2, at"} {
		c.shows(title, "A TCP from")
		b, most := c.watch.player.Burst, 0.0
		for b.Counts[station.Leaves] < b.Of.Records {
			c.watch.player.Step()
			most = max(most, b.Queued())
		}
		if got := c.numbers(`([\d,]+) of ([\d,]+) packets have come`); got[0] != got[1] || math.Abs(most/b.Of.Backlog-1) > 1e-6 || math.Abs(b.Now/b.Length-1) > 1e-6 {
			t.Errorf("%v came; %v was queued, not %v; it lasted %v, not %v", got, most, b.Of.Backlog, b.Now, b.Length)
		}
		c.keys(" ")
		c.play(50)
		if b.Arrived() == b.Of.Records {
			t.Error("the burst does not start again")
		}
		c.keys("b")
	}
	drive(c.explorer, c.edit("limit", "20kB"))
	c.play(1)
	for b := c.watch.player.Burst; b.Arrived() < b.Of.Records; {
		c.watch.player.Step()
	}
	c.shows(" dropped")
}

func TestALessonPlaysWithItsPin(t *testing.T) {
	t.Parallel()
	l, err := lesson.Open(writeFile(t, "x.lesson", "mfq lesson 2\ntitle: Mine\nstep\nset: --model M/M/1:lambda=1,mu=2 --view watch\nask: What?\ntry: →\nexplain: That.\n"+
		"step\nset: --model fgn:H=0.85 --slots 4096 --pin model=poisson --view watch\nask: And?\ntry: →\nexplain: This.\n"))
	if err != nil {
		t.Fatal(err)
	}
	c := openCinema(t, 80, 24, Config{Lesson: l})
	c.play(100)
	c.shows("What?", "Playing", "N(t)", "in theory 1", "Space pause")
	c.keys("nn")
	c.play(2)
	c.send(continuation(func() tea.Cmd { return nil }))
	c.shows("And?", "fgn at load", "Poisson at load")
	t.Log(c.text())
}

func TestEveryShowFitsEveryScreen(t *testing.T) {
	t.Parallel()
	for _, words := range [][]string{
		{"--model", "M/M/inf:lambda=500,mu=1"}, {"--model", "M/M/1/1:lambda=1,mu=1"}, {"--model", "M/M/1000/1000000:lambda=900,mu=1"},
		{"--model", "M/D/2:lambda=0.1,mu=1,batch=9,balk=0.3"}, {"--model", "M/M/1:lambda=1,mu=2", "--discipline", "ps"},
		{"--model", "gg", "--slots", "1024"}, {writeFile(t, "zero", strings.Repeat("0\n", 99))}, {writeFile(t, "one", "5\n")},
		{"--model", "onoff", "--slots", "1024", "--limit", "3"},
	} {
		c := watching(t, 80, 24, words...)
		for i := range 16 {
			c.width, c.height, c.config.Theme.ASCII = 80+i*i%97, 24+i*7%30, i%2 == 1
			c.play(3)
			c.keys("+")
			if screen := c.text(); undefined.MatchString(screen) || strings.Count(screen, "\n") != c.height-1 || strings.Contains(screen, "p?") {
				t.Fatalf("%v:\n%s", words, screen)
			}
		}
	}
}

func TestWatchingOnATerminal(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, "--model", "M/M/3/10:lambda=30/h,mu=12/h")
	s.see("9 Watch")
	s.press("9")
	s.see("Playing at 0.05 h (3 min) a second.", "◂24", "room for 7", "in theory 4.061")
	s.press(" ")
	s.see("Paused")
	s.press("e")
	s.see("Export the")
	s.press(escape)
	if farewell := s.quit("q"); !strings.Contains(farewell.Command, "--view watch") {
		t.Error(farewell.Command)
	}
}

func TestNineTabsFit(t *testing.T) {
	t.Parallel()
	c := watching(t, 80, 24, writeFile(t, "x.txt", strings.Repeat("5\n0\n", 99)))
	for c.width = 80; c.width < 100; c.width++ {
		c.shows("mfq", "1 Overview", "6 Fit", "▸9 Watch")
	}
}
