package views

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"mfq/analysis"
)

func TestPanelsAreChosenByRankAroundTheMainPlot(t *testing.T) {
	for _, c := range []struct {
		view                 string
		width, height, spare int
		want                 string // main, beside it, below it
	}{
		{"overview", 56, 15, 0, "[tails] [] []"},
		{"overview", 130, 15, 0, "[tails] [trace] []"},
		{"trace", 56, 20, 5, "[trace queue] [] []"},
		{"trace", 94, 32, 10, "[trace queue] [] [bursts]"},
		{"tails", 94, 32, 10, "[tails] [] [formulas]"},
		{"tails", 130, 44, 15, "[tails] [] [formulas best-q]"},
		{"size", 94, 26, 4, "[size] [links advice] []"},
	} {
		a := arrange(tilesOf(c.view), c.width, c.height, c.spare)
		if got := fmt.Sprint(namesOf(a.main), namesOf(a.side), namesOf(a.below)); got != c.want {
			t.Errorf("%s in %d×%d is %s, want %s", c.view, c.width, c.height, got, c.want)
		}
	}
}

func TestTheMainPlotHasThreeFifthsOfTheHeight(t *testing.T) {
	s := twoBurstsScene(t, "tails")
	for height := MinHeight; height <= 60; height += 3 {
		for _, width := range []int{80, 120, 160} {
			for _, view := range []string{"overview", "moments", "scaling", "tails", "size"} {
				screen := Screen{Width: width, Height: height, Scenario: s.Scenario, Scene: s}
				screen.Scenario.View = view
				if height < 28 { // the verdict comes first, until the plot is enlarged
					screen.Scenario.Plot = MainFigure(view, "")
				}
				var edge strings.Builder // the column right of the sidebar
				for line := range strings.SplitSeq(screen.Draw().Text, "\n") {
					edge.WriteRune([]rune(line + strings.Repeat(" ", width))[sidebarWidth(width)])
				}
				_, box, _ := strings.Cut(edge.String(), "╭")
				box, _, _ = strings.Cut(box, "╰")
				if rows := len([]rune(box)) + 2; rows*5 < height*3 {
					t.Errorf("the %s plot has %d rows at %d×%d", view, rows, width, height)
				}
			}
		}
	}
}

func TestEveryPanelIsDeclaredSoundly(t *testing.T) {
	names := map[string]bool{}
	for _, p := range panels {
		unknown := slices.ContainsFunc(p.places, func(at place) bool { return !slices.Contains(analysis.Views, at.view) })
		if names[p.name] || unknown || (p.figure == nil) == (p.table == nil) {
			t.Errorf("%s needs a name of its own, views that exist, and either a figure or a table", p.name)
		}
		names[p.name] = true
	}
	for _, view := range analysis.Views {
		for i, tile := range tilesOf(view) {
			if (i == 0) != (tile.rank == 1) || i == 0 && tile.figure == nil {
				t.Errorf("the %s view needs exactly one panel of rank 1, a figure; see %s", view, tile.name)
			}
		}
	}
}
