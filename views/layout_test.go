package views

import (
	"fmt"
	"slices"
	"testing"

	"mfq/analysis"
)

func TestPanelsAreChosenByRankAndKeepTheirOrder(t *testing.T) {
	for _, c := range []struct {
		view          string
		width, height int
		want          string
	}{
		{"overview", 56, 14, "[[tails]]"},
		{"overview", 56, 38, "[[trace] [tails]]"},
		{"overview", 132, 14, "[[trace tails]]"},
		{"overview", 96, 26, "[[trace moments] [scaling tails]]"},
		{"trace", 132, 19, "[[trace] [queue]]"},
		{"trace", 56, 43, "[[trace] [queue] [bursts]]"},
		{"trace", 96, 31, "[[trace] [queue] [bursts]]"},
		{"scaling", 96, 27, "[[scaling factor] [variance logscale]]"},
		{"scaling", 132, 39, "[[scaling factor spectrum] [variance logscale]]"},
		{"tails", 132, 43, "[[tails] [formulas best-q]]"},
	} {
		var rows [][]string
		for _, row := range arrange(tilesOf(c.view), c.width, c.height) {
			rows = append(rows, namesOf(row))
		}
		if got := fmt.Sprint(rows); got != c.want {
			t.Errorf("%s in %d×%d is %s, want %s", c.view, c.width, c.height, got, c.want)
		}
	}
}

func TestALeastWidthIsKept(t *testing.T) {
	plain, wide := tile{place: place{rank: 2}}, tile{panel{name: "wide", leastWidth: 58}, place{rank: 1}}
	for width, want := range map[int][]int{96: {58, 38}, 132: {80, 52}} {
		if got := columnWidths([]tile{wide, plain}, width); !slices.Equal(got, want) {
			t.Errorf("%d columns are shared as %v, want %v", width, got, want)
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
