// Package lesson reads guided experiments: text files whose steps each set a
// Scenario, ask a question, and explain the answer with live numbers.
package lesson

import (
	"embed"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"

	"mfq/analysis"
)

// A Lesson is a titled run of steps.
type Lesson struct {
	Name, Title, Summary string
	Steps                []Step
	// Number opens a built-in lesson, as its name does. It is 0 for any other.
	Number int

	path, text string // for Seeded to read again
	mostDrawn  int
}

// A Step is one experiment.
type Step struct {
	// Scenario is where the step starts, and After where its explanation takes place.
	Scenario, After   analysis.Scenario
	Knob              string // the sidebar line to select
	Pin               bool   // keep the starting curves as a reference
	Ask, Try, Explain string
	Question          *Question // nil unless the step asks for a number
	Line              int
}

//go:embed lessons/*.lesson
var files embed.FS

// BuiltIn lists the lessons that ship with mfq, by number. ByTopic gives the order to take them in.
var BuiltIn = sync.OnceValues(func() (lessons []*Lesson, err error) {
	entries, err := files.ReadDir("lessons")
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		text, err := files.ReadFile("lessons/" + entry.Name())
		if err != nil {
			return nil, err
		}
		l, err := parse(entry.Name(), string(text))
		if err != nil {
			return nil, err
		}
		_, l.Name, _ = strings.Cut(l.Name, "-")
		l.Number = len(lessons) + 1
		lessons = append(lessons, l)
	}
	return lessons, nil
})

const maxFileSize = 1 << 20

// Open finds a built-in lesson by name or number, or else reads a file.
func Open(name string) (*Lesson, error) {
	lessons, err := BuiltIn()
	if err != nil {
		return nil, err
	}
	for _, l := range lessons {
		if name == l.Name || name == strconv.Itoa(l.Number) {
			return l, nil
		}
	}
	file, err := os.Open(name)
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("there is no lesson or file %q; mfq learn --list shows the lessons", name)
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxFileSize {
		return nil, fmt.Errorf("%s is over 1 MiB, too large to be a lesson", name)
	}
	return parse(filepath.Clean(name), string(text))
}
