package views

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mfq/analysis"
	"mfq/analysis/lesson"
	"mfq/views/canvas"
)

func analyse(t *testing.T, sc analysis.Scenario, wants analysis.Wants) *analysis.Result {
	t.Helper()
	trace, err := sc.Read(context.Background(), nil)
	if err != nil {
		t.Fatal(err)
	}
	r, err := new(analysis.Engine).Analyse(context.Background(), analysis.Request{Scenario: sc, Trace: trace, Effort: analysis.Final, Wants: wants})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// weeksOfTotals writes 70 rising totals, with no times.
func weeksOfTotals(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "days.txt")
	var rows []byte
	for day := range 70 {
		rows = fmt.Appendln(rows, 1000+10*day+day%3*50)
	}
	if err := os.WriteFile(path, rows, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEveryFigureHasNamedAxesAndALegend(t *testing.T) {
	sc := analysis.Scenario{}.OrExample()
	sc.Input.ToSlot, sc.Cycle.Slots = 2048, 64
	var all analysis.Wants
	for _, p := range panels {
		all = all.And(p.wants)
	}
	slots, packets := analyse(t, sc, all), analyse(t, analysis.Scenario{Traces: []string{"sample:office"}, Slots: 1024}, analysis.Wants{Connections: true})
	reacting := analyse(t, analysis.Scenario{Traces: []string{"sample:office"}, Slots: 1024, Senders: "tcp"}, analysis.Wants{Slowdowns: true, Bloat: true})
	for _, figure := range Figures() {
		scene := Scene{Result: slots}
		if figure[0] == "connections" {
			scene.Result = packets
		} else if figure[0] == "growth" {
			scene.Result = analyse(t, withSettings(t, analysis.Scenario{Traces: []string{weeksOfTotals(t)}}, "slot 24h"), analysis.Wants{})
		} else if figure[0] == "slowdown" || figure[0] == "bloat" {
			scene.Result = reacting
		} else if p, _ := findPanel(figure[0]); p.ofCourse {
			scene.Result = analyse(t, withSettings(t, analysis.Scenario{}, "model M/M/1"), p.wants)
		}
		f := scene.Figure(figure[0])
		if f.Empty != "" || f.X.Name == "" || f.Y.Name == "" || f.Curves[0].Name == "" || !(f.X.Min < f.X.Max && f.Y.Min < f.Y.Max) {
			t.Errorf("%s: %q, x %+v, y %+v", figure[0], f.Empty, f.X, f.Y)
		}
		if err := scene.Export(io.Discard, figure[0], "svg"); err != nil {
			t.Errorf("%s: %v", figure[0], err)
		}
	}
}

var placeholder = regexp.MustCompile(`\{.*?\}`)

func TestLessonsFitTheSmallestScreen(t *testing.T) {
	lessons, err := lesson.BuiltIn()
	if err != nil {
		t.Fatal(err)
	}
	for _, l := range lessons {
		if err := CheckLesson(l); err != nil {
			t.Error(err)
		}
		for i, step := range l.Steps {
			sc := step.After
			if !sc.IsKendall() {
				sc.Slots = 1024 // only the text matters here
			}
			r := analyse(t, sc, Wants(sc.ViewName()))
			sc.View = "learn"
			for explained, text := range map[bool]string{false: step.Try, true: step.Explain} {
				screen := Screen{Width: MinWidth, Height: MinHeight, Scenario: sc, Scene: Scene{Result: r},
					Lesson: &LessonPage{Lesson: l, Index: i, Explained: explained}}.Draw().Text
				lines := canvas.Theme{}.Wrap(lesson.Fill(text, r), 46)
				if !strings.Contains(screen, lines[len(lines)-1]) || !strings.Contains(screen, "┤") && sc.Plot != "advice" && step.After.View != "watch" { // only the explorer has a player
					t.Errorf("%s, step %d is cut off:\n%s", l.Name, i+1, screen)
				}
				if _, below, ok := strings.Cut(screen, "Queue tail"); ok {
					words := strings.FieldsFunc(placeholder.ReplaceAllString(step.Ask+" "+step.Try+" "+step.Explain, ""), func(r rune) bool { return strings.ContainsRune(" ,;:()?", r) })
					for _, c := range (Scene{Result: r}).shownCurves() {
						if named := slices.Contains(words, c.Method) || slices.Contains(words, c.Method+"."); named && c.Method != arrivalsCurve && !strings.Contains(below, c.Method) {
							t.Errorf("%s, step %d names %s, which no curve is called:\n%s", l.Name, i+1, c.Method, screen)
						}
					}
				}
			}
		}
	}
}

func TestWriteFileIsAtomicAndAsksFirst(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "out")
	writing := func(text string, failure error) func(io.Writer) error {
		return func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return errors.Join(err, failure)
		}
	}
	holds := func(want string) {
		t.Helper()
		entries, _ := os.ReadDir(folder)
		if got, _ := os.ReadFile(path); string(got) != want || len(entries) != 1 {
			t.Errorf("the file holds %q, want %q, among %d files", got, want, len(entries))
		}
	}
	if err := WriteFile(path, false, writing("first", nil)); err != nil {
		t.Fatal(err)
	}
	if err := WriteFile(path, false, writing("second", nil)); !errors.Is(err, fs.ErrExist) {
		t.Errorf("got %v", err)
	}
	if err := WriteFile(path, true, writing("half", io.ErrUnexpectedEOF)); err == nil {
		t.Error("a failed write must be reported")
	}
	holds("first")
	if err := WriteFile(path, true, writing("third", nil)); err != nil {
		t.Fatal(err)
	}
	holds("third")
}
