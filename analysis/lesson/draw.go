package lesson

import (
	"errors"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

var (
	drawLine  = regexp.MustCompile(`^(\$[A-Za-z]\w*)\s+from\s+(\S.*)$`)
	drawnName = regexp.MustCompile(`\$[A-Za-z]\w*`)
)

// A chooser picks one of n values for the draw that label names.
type chooser func(label string, n int) int

// draws holds the values that a lesson has drawn so far. They last until they are drawn again.
type draws struct {
	choose chooser
	values map[string]string
	count  int
	most   int // the longest list
}

func (d *draws) draw(text string) error {
	parts := drawLine.FindStringSubmatch(text)
	if parts == nil {
		return errors.New("write a draw as $load from 0.6 0.7 0.8")
	}
	list := strings.Fields(strings.ReplaceAll(parts[2], ", ", " "))
	d.count, d.most = d.count+1, max(d.most, len(list))
	d.values[parts[1]] = list[d.choose(fmt.Sprint(d.count, parts[1]), len(list))]
	return nil
}

func (d *draws) fill(text string) (filled string, err error) {
	filled = drawnName.ReplaceAllStringFunc(text, func(name string) string {
		value, ok := d.values[name]
		if !ok {
			err = fmt.Errorf("%s has no value; put a line such as draw: %[1]s from 1 2 3 before it", name)
		}
		return value
	})
	return filled, err
}

// Seeded is one student's copy of the lesson. The seed chooses what is drawn, and seeds the
// simulations of the steps that set no seed of their own.
func (l *Lesson) Seeded(seed uint64) (*Lesson, error) {
	copied, err := parseWith(l.path, l.text, func(label string, n int) int {
		hash := fnv.New64a()
		fmt.Fprint(hash, seed, " ", label)
		return int(rand.NewPCG(seed, hash.Sum64()).Uint64() % uint64(n))
	})
	if err != nil {
		return nil, err
	}
	copied.Name, copied.Number = l.Name, l.Number
	for i := range copied.Steps {
		step := &copied.Steps[i]
		if !step.Scenario.SeedSet {
			step.Scenario.Seed, step.Scenario.SeedSet = seed, true
		}
		if !step.After.SeedSet {
			step.After.Seed, step.After.SeedSet = seed, true
		}
	}
	return copied, nil
}

// Varies says whether a seed can change the lesson's numbers.
func (l *Lesson) Varies() bool {
	return l.mostDrawn > 1 || slices.ContainsFunc(l.Steps, func(s Step) bool {
		sc := s.After
		return !sc.SeedSet && (sc.Model.Model != nil || sc.Shuffle > 0 || sc.Copies > 1)
	})
}
