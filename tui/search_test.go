package tui

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"mfq/analysis"
	"mfq/model"
)

func startSmall(t *testing.T, words ...string) *session {
	s := start(t, 80, 24, append([]string{"sample:lan", "--to", "4096slots", "--model", "cascade-pd", "--load", "0.5"}, words...)...)
	s.see(": search")
	return s
}

func TestEveryModelNamesItsSource(t *testing.T) {
	for _, m := range model.Named() {
		if m.Source() == "" {
			t.Errorf("%s has no source", m.Name)
		}
	}
}

func TestTheListShowsEveryModel(t *testing.T) {
	t.Parallel()
	s := startSmall(t)
	s.press("m")
	texts := []string{"▸ cascade-pd", "Parameters: p, d", "Gao and Rubin"}
	for _, m := range model.Named() {
		texts = append(texts, " "+m.Name+" ")
	}
	s.see(texts...)
	s.resize(160, 48)
	s.see("Gao and Rubin", "Liu and Baras", "mfq's own")
	s.press("zzz")
	s.see("Nothing matches.")
	s.press(enter)
	s.see("No model has")
}

func TestAParameterFindsItsModel(t *testing.T) {
	t.Parallel()
	s := startSmall(t, "--view", "size")
	for _, c := range []struct{ typed, model, knob string }{
		{"r_on", "hoo", "r_on"}, {"alpha", "hoo", "α"}, {"gamma", "hoo", "γ₁"}, {"p", "cascade-pd", "p"}, {"α", "cascade-exp", "α"},
		{"H", "mwm", "H"}, {"gaussian noise", "fgn", "H"}, {"mean", "fgn", "mean"}, {"γ", "hoo", "γ₁"},
	} {
		s.press("m", c.typed, enter)
		s.see("‹"+c.model+"›", "▸"+c.knob+" ", ": search")
	}
	if command := s.quit("q").Command; strings.Contains(command, "--view size") {
		t.Errorf("the model moves nothing in %s", command)
	}
}

func TestKeysWaitForTheChosenModel(t *testing.T) {
	t.Parallel()
	s := startSmall(t)
	s.press("mfgn" + enter + enter + "0.61" + enter)
	s.see("‹fgn›", "0.61", "0.50")
}

func TestSearch(t *testing.T) {
	t.Parallel()
	s := startSmall(t)
	s.press(":unpin")
	if line := lineWith(s.see("search: unpin"), "▸ unpin"); !strings.Contains(line, " P ") {
		t.Errorf("the key is missing from %q", line)
	}
	s.press(escape, ":load 0.8", enter)
	s.see("▸load", "0.80")
	s.press(":seed", enter)
	s.see("▸seed")
	s.press(":load many", enter)
	s.see(`"many"`)
	s.press(":H=0.66", enter)
	s.see("‹mwm›", "▸H", "0.66")
	s.press(":zoom in", enter)
	s.see("+ - zoom")
	s.press(":spectrum", enter)
	s.see("‹spectrum›")
	s.press(":quit, keep")
	if farewell := s.quit(enter); farewell.Screen == "" || !strings.Contains(farewell.Command, "--plot spectrum") {
		t.Errorf("the farewell is %+v", farewell)
	}
}

func TestEveryActionIsFoundByItsName(t *testing.T) {
	e := newExplorer(context.Background(), Config{Scenario: scenario(t)})
	candidates := e.actionCandidates()
	for _, c := range candidates {
		found := find(candidates, c.Label)
		if at := slices.IndexFunc(found, func(en entry) bool { return en.Key == c.Key }); at < 0 || at > 1 { // fit is a view too
			t.Errorf("%q finds the key %s at place %d", c.Label, c.Key, at)
		}
	}
}

func TestHintsAreFewAndReal(t *testing.T) {
	for _, view := range analysis.Views {
		e := newExplorer(context.Background(), Config{Scenario: scenario(t, "--view", view)})
		e.result = new(analysis.Result)
		width := 0
		for _, h := range e.hints() {
			width += ansi.StringWidth(h[0]+h[1]) + 3
			if !slices.ContainsFunc(e.activeBindings(), func(b binding) bool { return b.label == h[0] }) {
				t.Errorf("the %s view has no key %s", view, h[0])
			}
		}
		if n := len(e.hints()); n > maxHints || n == len(lastHints) || width > 80 {
			t.Errorf("the %s view has the hints %v", view, e.hints())
		}
	}
}

func TestTheBoundIsOneKeyAway(t *testing.T) {
	t.Parallel()
	for _, words := range [][]string{{"sample:lan", "--to", "4096slots"}, {"--model", "cascade-beta", "--slots", "4096"}} {
		s := start(t, 80, 24, append(words, "--view", "tails", "--curves", "simulated")...)
		s.see("b bound")
		s.press("b")
		s.see("Eq. 4 of Dang, Molnár and Maricza is an upper bound")
		s.press("b")
		s.see("The bound is hidden")
		s.press("b")
		if command := s.quit("q").Command; strings.Count(command, "multifractal") != 1 {
			t.Errorf("the command is %s", command)
		}
	}
}
