// Package doubt holds the reasons to distrust a figure. Code goes by a doubt's kind, and never by its words.
package doubt

import (
	"cmp"
	"slices"
)

// A Doubt is one reason to distrust a figure, with what to do about it.
type Doubt struct {
	Kind    Kind
	Gravity Gravity
	Text    string
}

// A Gravity says how far a doubt can move an answer.
type Gravity int

const (
	// Minor doubts leave the answer as a fair guide.
	Minor Gravity = iota
	// Serious doubts mean that the true need may be far from the answer.
	Serious
	// Grave doubts mean that the answer may be to another question, or for other traffic.
	Grave
	// Basic doubts are about what all else rests on.
	Basic
)

// A Kind is the name of a doubt in JSON, which scripts rely on.
type Kind string

// New is a doubt with the gravity of its kind.
func New(kind Kind, text string) Doubt { return Doubt{kind, gravities[kind], text} }

// A List is some doubts. Its methods leave it as it is.
type List []Doubt

// Texts are the doubts in words; nil if there are none.
func (l List) Texts() (texts []string) {
	for _, d := range l {
		texts = append(texts, d.Text)
	}
	return texts
}

// Find is the first doubt of any of these kinds.
func (l List) Find(kinds ...Kind) (Doubt, bool) {
	for _, d := range l {
		if slices.Contains(kinds, d.Kind) {
			return d, true
		}
	}
	return Doubt{}, false
}

// Has says whether a doubt is of any of these kinds.
func (l List) Has(kinds ...Kind) bool {
	_, found := l.Find(kinds...)
	return found
}

// Without leaves out the doubts of these kinds.
func (l List) Without(kinds ...Kind) List {
	return slices.DeleteFunc(slices.Clone(l), func(d Doubt) bool { return slices.Contains(kinds, d.Kind) })
}

// Only keeps the doubts of one kind.
func (l List) Only(kind Kind) List {
	return slices.DeleteFunc(slices.Clone(l), func(d Doubt) bool { return d.Kind != kind })
}

// With adds those of more whose kinds are not there yet.
func (l List) With(more ...Doubt) List {
	l = slices.Clip(l)
	for _, d := range more {
		if !l.Has(d.Kind) {
			l = append(l, d)
		}
	}
	return l
}

// GravestFirst keeps the order of doubts that are equally grave.
func (l List) GravestFirst() List {
	return slices.SortedStableFunc(slices.Values(l), func(a, b Doubt) int { return cmp.Compare(b.Gravity, a.Gravity) })
}
