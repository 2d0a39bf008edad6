package views

import (
	"strings"
	"testing"

	"mfq/analysis"
	"mfq/views/plot"
)

func TestAFigureTakesATitleAndLeavesPartsOut(t *testing.T) {
	s := twoBurstsScene(t)
	svg := func() string {
		var out strings.Builder
		if err := s.Export(&out, "tails", "svg"); err != nil {
			t.Fatal(err)
		}
		picture, _, _ := strings.Cut(out.String(), "<desc>")
		return picture
	}
	result, whole := *s.Result, svg()
	result.Scenario.Title, result.Scenario.Omit = "<b>R&D</b>", []string{"target", "cursor", "ratio", "model"}
	s.Result = &result
	bare := svg()
	says(t, bare, ">&lt;b&gt;R&amp;D&lt;/b&gt;</text>")
	for _, part := range []string{"Queue tail", ">target<", "ratio to", "simulated", "model ", "seed 1"} {
		if !strings.Contains(whole, part) || strings.Contains(bare, part) {
			t.Errorf("%q should be in the whole figure alone", part)
		}
	}
	result.Scenario.Title = strings.Repeat("a long title ", 9) + "to its end"
	says(t, svg(), "end</text>")
	if guides := s.Figure("tails").Guides; len(guides) > 0 {
		t.Errorf("guides remain: %v", guides)
	}
}

func TestASubtitleNamesTheLinkOnlyWhereItMatters(t *testing.T) {
	s := twoBurstsScene(t)
	for name, want := range map[string]bool{"tails": true, "moments": false, "knee": false} {
		if caption := s.Figure(name).Caption; strings.Contains(caption, "load") != want {
			t.Errorf("%s has the subtitle %q", name, caption)
		}
	}
}

func TestNoTwoCurvesShareColourAndMarker(t *testing.T) {
	seen := map[[2]rune]string{}
	note := func(look plot.Curve, name string) {
		key := [2]rune{rune(look.Ink), look.Marker}
		if other, taken := seen[key]; taken {
			t.Errorf("%s looks like %s", name, other)
		}
		seen[key] = name
	}
	for method := range methodLooks {
		for _, key := range []string{method, "model." + method} {
			note(curveLook(&analysis.Curve{Key: key, Method: method}), key)
		}
	}
	clear(seen)
	const members = 7 // one for each colour
	for member := range members {
		for k := range 5 {
			note(inLook(traceLook, memberLook(member, members), k), "a member's curve")
		}
	}
}
