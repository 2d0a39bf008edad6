package tui

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis/lesson"
	"mfq/sample"
	"mfq/views/canvas"
)

func TestATraceOpensWithAVerdict(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, "sample:lan")
	screen := s.see("sample:lan", "▸load", "0.50", "mean 5 Mbit/s", "17.8 Mbit/s to keep the delay under 20 ms", "all but 0.1% of the time",
		"12.4 to 25.4 Mbit/s", "Queue tail", "─● trace", "─■ model simulated", "─◇ model predicted", "100 kB", "q quit")
	if !strings.ContainsFunc(screen, isBraille) {
		t.Errorf("no curve is drawn:\n%s", screen)
	}
}

func TestEveryViewHasItsPlots(t *testing.T) {
	t.Parallel()
	s := start(t, 160, 48, "sample:lan")
	s.see("Trace", "Moments E|K|^q", "Scaling τ₀(q)", "Queue tail")
	for _, view := range [][]string{
		{"2", "Histogram", "Worst bursts", "service rate"},
		{"3", "Fitted lines", "fit range", "q=2, slope", "Residuals"},
		{"4", "Bend", "Variance-time", "Wavelet logscale", "local Whittle", "monofractal"},
		{"5", "At b = 25 kB = 20 ms", "cdtsq-wig"},
		{"JJJ", "needs the connections"},
		{"b", "Best q"},
		{"7", "Capacity needed", "What each method advises", "too little", "12.4 to 25.4 Mbit/s, with 90% confidence"},
		{"8", "Lessons", "Why Poisson misleads"},
	} {
		s.press(view[0])
		s.see(view[1:]...)
	}
}

func TestFitViewRanksEveryModel(t *testing.T) {
	t.Parallel()
	s := start(t, 160, 48, "sample:lan", "--to", "2048slots", "--view", "fit")
	s.see("Equi-burstiness", "load 0.7", "Knee", "↓ more")
	s.press("JJJ")
	s.see("11 ", "12 ", " gg ", " poisson ")
	s.press("f")
	s.see("fitted cascade-pd")
	if command := s.quit("q").Command; !regexp.MustCompile(`--model cascade-pd:p=[\d.]+,d=[\d.]+ `).MatchString(command) {
		t.Errorf("the fit is not in %q", command)
	}
}

func TestKeysMoveCurvesAndNotAxes(t *testing.T) {
	t.Parallel()
	s := start(t, 100, 30, "sample:lan", "--model", "cascade-pd:p=0.6,d=0.2")
	before := s.see("0.50")
	for _, step := range [][2]string{{"LL", "0.60"}, {"jjjL", "0.65"}, {"jL", "0.25"}} {
		s.press(step[0])
		s.see(step[1])
		after := s.until("moved curves", func(screen string) bool { return curves(screen) != curves(before) })
		if ticks := regexp.MustCompile(`1 kB +10 kB.*`); ticks.FindString(after) != ticks.FindString(before) || !ticks.MatchString(after) {
			t.Errorf("the axis moved:\n%s\n%s", before, after)
		}
		before = after
	}
}

func TestAHeldKeyEndsOnItsLastValue(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, "sample:lan")
	s.see("0.50")
	s.press(strings.Repeat(right, 200) + strings.Repeat(left, 19))
	s.see("At 0.80, 1% of slots")
}

func TestTypingUndoAndReset(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, "sample:lan")
	s.see("0.50")
	s.press(down, enter, "20Mbit/s", enter)
	s.see("0.25", "20 Mbit/s")
	s.press(enter, "fast", enter)
	s.see("is not a rate", "0.25")
	s.press(enter, "4M", enter)
	s.see("1.25", "! The load is 1.25")
	s.press("u")
	s.see("0.25")
	s.press("r")
	s.see("0.50", "10 Mbit/s")
}

func TestEachModelKeepsItsSettings(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, "sample:lan")
	s.see("0.50")
	s.press("jjj", enter, "0.12", enter)
	s.see("0.12")
	s.press("m", down, enter)
	s.see("‹cascade-exp›", "α")
	s.press("MM")
	s.see("‹cascade-measured›", "spread")
	s.press("m", "cascade-pd", enter)
	s.see("‹cascade-pd›", "0.12")
}

func TestResize(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, "sample:lan")
	s.see("‹tails›")
	s.resize(60, 20)
	s.see("at least 80×24", "60×20")
	s.resize(140, 44)
	s.see("Moments E|K|^q", "Queue tail")
}

func TestStyles(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, "sample:lan")
	s.see("0.50")
	s.press("s")
	s.until("lines in place of braille", func(screen string) bool {
		return strings.Contains(screen, "─╮ ") && strings.Contains(screen, "line style") && !strings.ContainsFunc(screen, isBraille)
	})
	s.press("s4")
	if screen := s.see("tau0(q)"); strings.ContainsFunc(screen, func(r rune) bool { return r > '~' }) {
		t.Errorf("Unicode in the ascii style:\n%s", screen)
	}
}

func TestTailCursorAxesAndCurves(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, "sample:lan", "--view", "tails")
	s.see("25 kB = 20 ms", "against trace")
	s.press("]]")
	s.see("37.5 kB = 30 ms")
	s.press("aa")
	s.see("Weibull scale")
	s.press("c", down, down, down, down, enter)
	s.see("[x] trace, predicted (norros)")
	s.press(escape)
	s.see("─n trace, predicted (norros)")
}

func TestZoomBurstAndWindow(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, "sample:lan", "--view", "trace")
	s.see("262 s")
	s.press("b")
	s.see("burst 1 of 10 at", "Burst 1")
	s.press("r++w")
	s.see("65.5 s from 98.3 s · slot 4 ms")
	s.press("w")
	s.see("262 s")
}

func TestSlotChangesByMergingOrRereading(t *testing.T) {
	t.Parallel()
	var rows strings.Builder
	for k := range 4000 {
		fmt.Fprintf(&rows, "%.6f %d\n", float64(k)*0.0025+float64(k*k%17)*1e-4, 100+k%7*200)
	}
	s := start(t, 80, 24, writeFile(t, "packets.txt", rows.String()), "--slot", "10ms")
	s.see("slot 10 ms")
	s.press("A", strings.Repeat(up, 5), right)
	s.see("slot 20 ms")
	s.press(left, left)
	s.see("slot 4 ms", "4,000")
}

func TestOpenPanel(t *testing.T) {
	t.Parallel()
	bad := writeFile(t, "bad.txt", "0.1 100\n0.2 -5\n")
	two := writeFile(t, "two\x1b[31m.csv", "north,south\n"+strings.Repeat("1,20\n3,40\n", 200))
	s := start(t, 100, 30, "sample:lan")
	s.see("sample:lan")
	s.press("o")
	s.see("sample:backbone", "no trace")
	s.press(bad, enter)
	s.see("negative", "sample:lan")
	s.press(escape, "o", filepath.Dir(two)+"/tw", enter)
	s.see("How should this be read?", "north,south", "--value-col")
	s.press(down, enter)
	s.see(`two\x1b[31m.csv`, "mean 30 B/slot")
	if command := s.quit("q").Command; strings.Contains(command, "\x1b") || strings.Contains(s.output(), "two\x1b") {
		t.Errorf("a file name's escape reached the terminal, or %q", command)
	}
}

func TestAFailedFirstLoadEndsWithItsError(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, filepath.Join(t.TempDir(), "missing.pcap"))
	<-s.done
	if s.err == nil || !strings.Contains(s.err.Error(), "missing.pcap") {
		t.Errorf("got %v", s.err)
	}
}

func TestEscCancelsATask(t *testing.T) {
	t.Parallel()
	e := newExplorer(context.Background(), Config{Scenario: scenario(t)})
	drive(e, e.Init())
	finished := false
	cmd := e.begin("reading", func(t *task) continuation {
		<-t.ctx.Done()
		return func() tea.Cmd { finished = true; return nil }
	})
	e.cancelTask()
	drive(e, cmd)
	if finished || e.notice != "cancelled reading" || e.result.Trace.Series.Name != "sample:lan" {
		t.Errorf("finished %v, notice %q", finished, e.notice)
	}
}

func TestLiveInput(t *testing.T) {
	t.Parallel()
	in, out := io.Pipe()
	s := startWith(t, 80, 24, Config{Scenario: scenario(t, "-", "--slot", "10ms"), Stdin: in})
	send := func(from, to int) {
		for k := from; k < to; k++ {
			fmt.Fprintf(out, "%.3f %d\n", float64(k)/100+0.001, 500+k*k%900)
		}
	}
	s.see("waiting for standard input")
	send(0, 300)
	s.see("LIVE", " 3 s ")
	s.press(right, " ")
	s.see("PAUSED", "0.51")
	send(300, 600)
	s.press(" ")
	s.see("LIVE", " 6 s ")
	out.Close()
	s.see("the input has ended")
}

func TestPinExportAndCopy(t *testing.T) {
	t.Chdir(t.TempDir())
	s := start(t, 120, 40, "sample:lan", "--view", "tails")
	s.see("0.50")
	s.press("pL")
	s.see("── pinned", "0.55")
	s.press("e", enter, enter)
	s.see("wrote mfq-tails.svg")
	first, err := os.ReadFile("mfq-tails.svg")
	if err != nil || !strings.Contains(string(first), "--load 0.55") || !strings.Contains(string(first), ">pinned: load 0.5 at 10 Mbit/s<") {
		t.Fatalf("the export lacks its settings or the pinned curves: %v", err)
	}
	s.press("L", "e", enter, enter)
	s.see("Replace it?")
	s.press("n")
	s.see("kept the old file")
	if kept, _ := os.ReadFile("mfq-tails.svg"); string(kept) != string(first) {
		t.Error("the file was replaced without consent")
	}

	s.press("e", strings.Repeat(down, 5), enter, "kept.txt", enter)
	s.see("wrote kept.txt")
	if series, err := sample.Load(context.Background(), []string{"kept.txt"}, sample.Options{}, nil); err != nil || len(series.Values) != 1<<16 {
		t.Errorf("the saved series does not read back: %v", err)
	}

	s.press("e", strings.Repeat(down, 6), enter, enter)
	s.see("wrote mfq-report.html")
	if page, _ := os.ReadFile("mfq-report.html"); !strings.Contains(string(page), "<pre>mfq report sample:lan --load 0.6</pre>") || !strings.Contains(string(page), "<svg") {
		t.Error("the page lacks its command or its figures")
	}

	s.press("zy")
	const want = "mfq sample:lan --load 0.6 --view tails --pin load="
	s.until("the copied command", func(screen string) bool {
		return strings.Contains(screen, "copied") && strings.Contains(s.output(), "\x1b]52;c;"+base64.StdEncoding.EncodeToString([]byte(want)))
	})
	farewell := s.quit("Q")
	if farewell.Command != want {
		t.Errorf("printed %q", farewell.Command)
	}
	if !strings.Contains(farewell.Screen, "Queue tail") || s.terminal.IsAltScreen() {
		t.Error("Q must restore the terminal and hand back the screen")
	}
}

func TestMouse(t *testing.T) {
	t.Parallel()
	s := startWith(t, 80, 24, Config{Scenario: scenario(t), Mouse: true})
	screen := s.see("0.50")
	click := func(x, y int) { s.press(fmt.Sprintf("\x1b[<0;%d;%dM\x1b[<0;%d;%dm", x+1, y+1, x+1, y+1)) }
	click(strings.Index(lineWith(screen, "5 Tails"), "Tails")-2, 0)
	s.see("25 kB = 20 ms")
	click(9, 3)
	s.see("0.01")
	s.press("u")
	s.see("0.50", "25 kB = 20 ms")
	click(70, 8)
	s.until("a moved cursor", func(screen string) bool { return !strings.Contains(screen, "= 20 ms") })
}

func TestFollowingALesson(t *testing.T) {
	t.Parallel()
	l, err := lesson.Open("burstiness")
	if err != nil {
		t.Fatal(err)
	}
	s := startWith(t, 80, 24, Config{Lesson: l, Theme: canvas.Theme{}})
	s.see("H does not measure burstiness", "estimated at 0.97", "▸α", "pinned", "n answers")
	s.press("n", "\r")
	s.see("Why", "to 0.74", "≤ 0.792")
	s.press("n")
	s.see("Lessons", "that is the end")
}

func TestHelpAndInterrupt(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, "sample:lan", "--view", "moments")
	s.see("▸p")
	s.press("?")
	s.see("Help: moments", "straight lines", "select a setting")
	s.press("\x03")
	<-s.done
	if !errors.Is(s.err, ErrInterrupted) || s.terminal.IsAltScreen() {
		t.Errorf("Ctrl-C gave %v", s.err)
	}
}

func TestBellcoreScreen(t *testing.T) {
	t.Parallel()
	if os.Getenv("MFQ_TESTDATA") == "" {
		t.Skip("MFQ_TESTDATA is not set")
	}
	s := start(t, 160, 48, filepath.Join(os.Getenv("MFQ_TESTDATA"), "traces", "BC-pAug89-first100k.TL"), "--slot", "4ms", "--buffer", "10000", "--load", "0.5", "--moments", "raw")
	s.see("100,001", "252 s · slot 4 ms · mean 1.47 Mbit/s", "2.95 Mbit/s")
	s.press("5")
	s.see("At b = 10 kB = 27.2 ms", " 0.151 ", " 0.27 ")
}
