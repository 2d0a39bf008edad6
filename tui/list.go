package tui

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	tea "charm.land/bubbletea/v2"

	"mfq/views"
)

// An entry is one line of a list that typing filters.
type entry struct {
	views.MenuItem
	choose func() tea.Cmd
}

// openList shows the entries for what is being typed. If there are none, Enter gives the text to unmatched.
func (e *explorer) openList(title, label, start string, list func(typed string) []entry, unmatched func(typed string) tea.Cmd) {
	d := &dialog{Menu: views.Menu{Title: title, Dialog: true}}
	var entries []entry
	e.ask(label, start, func(typed string) (tea.Cmd, error) {
		selected := d.menu().Selected
		e.dialog = nil
		if len(entries) == 0 {
			return unmatched(typed), nil
		}
		return entries[selected].choose(), nil
	})
	input, listed := &e.prompt.input, start
	fill := func() {
		entries = list(listed)
		d.Items, d.Intro, d.Selected = nil, nil, 0
		for _, entry := range entries {
			d.Items = append(d.Items, entry.MenuItem)
		}
		if len(entries) == 0 {
			d.Intro = []string{"Nothing matches."}
		}
	}
	d.items = func() []views.MenuItem {
		if input.Value() != listed {
			listed = input.Value()
			fill()
		}
		return d.Items
	}
	fill()
	e.dialog = d
}

// A candidate is an entry and what finds it.
type candidate struct {
	entry
	names []string
	// set, if not nil, takes a value that is typed after one of the names.
	set func(value string) tea.Cmd
}

// A match is how well some text finds a candidate, the best first.
type match int

const (
	wholeName match = iota
	startOfName
	wordsOfName
	nameAndValue
	wordsOfDetail
	noMatch
)

// leastForDetail keeps a letter or two, such as H, from finding every word that starts so.
const leastForDetail = 3

func (c candidate) match(typed string) (best match, value string) {
	best = noMatch
	if len(typed) >= leastForDetail && hasWords(c.Label+" "+c.Detail+" "+c.More, typed) {
		best = wordsOfDetail
	}
	for _, name := range c.names {
		rest, isNamed := cutPrefixFold(typed, name)
		_, starts := cutPrefixFold(name, typed)
		switch {
		case isNamed && rest == "":
			return wholeName, ""
		case starts:
			best = startOfName
		case hasWords(name, typed):
			best = min(best, wordsOfName)
		case isNamed && c.set != nil && strings.ContainsAny(rest[:1], " ="):
			best = min(best, nameAndValue)
			value = strings.TrimLeft(rest, " =")
		}
	}
	return best, value
}

func cutPrefixFold(text, prefix string) (rest string, found bool) {
	if len(text) < len(prefix) || !strings.EqualFold(text[:len(prefix)], prefix) {
		return "", false
	}
	return text[len(prefix):], true
}

func words(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsNumber(r) && r != '_' })
}

// hasWords says whether each typed word starts a word of the text, in order.
func hasWords(text, typed string) bool {
	wanted := words(typed)
	for _, word := range words(text) {
		if len(wanted) > 0 && strings.HasPrefix(word, wanted[0]) {
			if wanted = wanted[1:]; len(wanted) == 0 {
				return true
			}
		}
	}
	return false
}

// find lists the candidates that match, the best first and otherwise in their order.
func find(candidates []candidate, typed string) []entry {
	typed = strings.TrimSpace(typed)
	var found [noMatch + 1][]entry
	first, _, _ := strings.Cut(strings.Replace(typed, "=", " ", 1), " ")
	hasExactly := func(c candidate) bool { return slices.Contains(c.names, first) }
	for _, c := range candidates {
		if len(first) == 1 && !hasExactly(c) && slices.Contains(c.names, swapCase(first)) && slices.ContainsFunc(candidates, hasExactly) {
			continue // k and K are two things
		}
		quality, value := c.match(typed)
		if quality == nameAndValue && value != "" {
			c.Label = fmt.Sprintf("%s = %s", c.Label, value)
			c.choose = func() tea.Cmd { return c.set(value) }
		}
		found[quality] = append(found[quality], c.entry)
	}
	return slices.Concat(found[:noMatch]...)
}

func swapCase(letter string) string {
	if upper := strings.ToUpper(letter); upper != letter {
		return upper
	}
	return strings.ToLower(letter)
}
