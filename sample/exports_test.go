package sample

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// expectedIn returns the rows of a folder's expected.tsv, each by its column names.
func expectedIn(t *testing.T, folder string) []map[string]string {
	t.Helper()
	text, err := os.ReadFile(measured(t, folder, "expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	var rows []map[string]string
	for _, line := range lines[1:] {
		row, names := map[string]string{}, strings.Split(lines[0], "\t")
		for i, cell := range strings.Split(line, "\t") {
			row[names[i]] = cell
		}
		rows = append(rows, row)
	}
	return rows
}

// placeAmong returns which of the totals between bars is within 1% of got, or -1.
func placeAmong(totals string, got float64) int {
	return slices.IndexFunc(strings.Split(totals, "|"), func(text string) bool {
		want, err := strconv.ParseFloat(text, 64)
		return err == nil && math.Abs(got-want) <= want/100
	})
}

func TestExportsAreReadWithNoFlags(t *testing.T) {
	for _, want := range expectedIn(t, "exports") {
		t.Run(want["file"], func(t *testing.T) {
			path := measured(t, "exports", want["file"])
			s := mustLoad(t, Options{}, path)
			place := placeAmong(want["totals"], total(s))
			if place < 0 || s.Unit != want["unit"] {
				t.Errorf("%.0f %s, want %s %s (%s)", total(s), s.Unit, want["totals"], want["unit"], s.How)
			}
			span, _ := strconv.ParseFloat(want["span_s"], 64)
			if got := s.Slot.Seconds() * float64(len(s.Values)); math.Abs(got-span) > max(0.03*span, 2*s.Slot.Seconds()) {
				t.Errorf("covers %v s, want %v", got, span)
			}
			if peak, err := strconv.ParseFloat(want["peak_1s"], 64); err == nil && place == 0 {
				if s.Slot < time.Second {
					s = mustLoad(t, perSecond, path)
				}
				if got := slices.Max(s.Values) / s.Slot.Seconds(); math.Abs(got-peak) > peak/10 {
					t.Errorf("peaks at %.0f a second, want %v", got, peak)
				}
			}
		})
	}
}

func TestEdgesAreReadOrExplained(t *testing.T) { checkReadOrExplained(t, "edges") }

func TestToolsAreReadAsTheirManualsSay(t *testing.T) { checkReadOrExplained(t, "field/formats") }

func checkReadOrExplained(t *testing.T, folder string) {
	for _, want := range expectedIn(t, folder) {
		if strings.Contains(want["flags"], "--overhead") {
			continue // it is for a capture
		}
		t.Run(want["file"], func(t *testing.T) {
			var opt Options
			paths, words := []string{measured(t, folder, want["file"])}, strings.Fields(want["flags"])
			if len(words)%2 == 1 {
				paths, words = append(paths, measured(t, folder, words[0])), words[1:]
			}
			for pair := range slices.Chunk(words, 2) {
				switch flag, value := pair[0], pair[1]; flag {
				case "--slot":
					opt.Slot, _ = time.ParseDuration(value)
				case "--to":
					opt.To, _ = time.ParseDuration(value)
				case "--src":
					opt.Src = value
				default:
					opt = opt.With(flag, value)
				}
			}
			s, err := Load(t.Context(), paths, opt, nil)
			var said string
			var sum float64
			if err != nil {
				said = strings.ReplaceAll(err.Error(), want["file"], "")
			} else {
				said, sum = s.How+"\n"+strings.Join(s.Warnings, "\n"), total(s)
			}
			explained := want["or_says"] != "" && regexp.MustCompile("(?i)"+want["or_says"]).MatchString(said)
			if !explained && placeAmong(want["total"], sum) < 0 {
				t.Errorf("%v in all and %q, want %s or %q", sum, said, want["total"], want["or_says"])
			}
		})
	}
}

// Each choice loads, or leads to one more question whose choices do.
func TestEveryQuestionLeadsSomewhere(t *testing.T) {
	var follow func(path string, opt Options, asked int)
	follow = func(path string, opt Options, asked int) {
		_, err := Load(t.Context(), []string{path}, opt, nil)
		choice, isQuestion := errors.AsType[*ChoiceError](err)
		switch {
		case isQuestion && asked < 2 && len(choice.Choices) <= 9:
			for _, answer := range choice.Choices {
				follow(path, opt.With(choice.Flag, answer), asked+1)
			}
		case isQuestion || err != nil && asked > 0:
			t.Errorf("after %d answers, with %+v: %v", asked, opt, err)
		}
	}
	for _, folder := range []string{"exports", "edges", "forms", "traces"} {
		paths, _ := filepath.Glob(measured(t, folder, "*"))
		for _, path := range paths {
			if filepath.Ext(path) != ".md" && filepath.Base(path) != "expected.tsv" {
				follow(path, Options{}, 0)
			}
		}
	}
}
