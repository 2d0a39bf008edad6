package study

import (
	"errors"
	"fmt"
	"slices"

	"mfq/internal/discipline"
)

// MostClasses is how many can be named. What matches none is one more.
const MostClasses = 7

// Disciplines are the choices for Scenario.Discipline; the first is the default.
func Disciplines() (names []string) {
	for _, d := range discipline.All {
		names = append(names, d.Name)
	}
	return names
}

func classSetting() Setting {
	return Setting{Name: "class", Takes: "PATTERN", Repeats: true,
		Help: "a class with figures of its own, such as protocol=udp; repeat it in order of priority. What matches none is last, or where rest stands. A target is for the first",
		set: func(s *Scenario, text string) error {
			switch {
			case len(s.Classes) == MostClasses:
				return fmt.Errorf("there can be at most %d classes", MostClasses)
			case slices.Contains(s.Classes, text):
				return errors.New("that class is given twice")
			}
			s.Classes = append(slices.Clip(s.Classes), text)
			return nil
		},
		values: func(s Scenario) []string { return s.Classes }}
}

// ClassCurve is the key of a class's tail, counting from 0.
func ClassCurve(class int) string { return fmt.Sprint("class", class+1) }
