package table

import (
	"slices"
	"strings"
)

// w3cFields follow the #Fields lines of a W3C log, each of which names the columns from there on.
type w3cFields struct {
	first   []string // the names over the first row
	hasRows bool
	places  []int // of those names in the rows under way; nil while they have not changed
}

func (f *w3cFields) note(comment string) {
	list, found := strings.CutPrefix(comment, "#Fields:")
	if !found {
		return
	}
	names := strings.Fields(list)
	if !f.hasRows {
		f.first = names
	}
	f.places = nil
	if !slices.Equal(names, f.first) {
		for _, name := range f.first {
			f.places = append(f.places, slices.Index(names, name))
		}
	}
}

// arrange puts a row's cells in the order of the first row's.
func (f *w3cFields) arrange(cells []string) []string {
	f.hasRows = true
	if f.places == nil {
		return cells
	}
	arranged := make([]string, len(f.places))
	for i, place := range f.places {
		arranged[i] = "-"
		if place >= 0 && place < len(cells) {
			arranged[i] = cells[place]
		}
	}
	return arranged
}
