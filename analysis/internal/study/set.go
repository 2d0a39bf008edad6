package study

import (
	"fmt"
	"slices"

	"mfq/analysis/internal/question"
	"mfq/internal/doubt"
)

// Set changes the setting with this name and unsets its rivals, or leaves s as it was.
func (s *Scenario) Set(name, text string) error {
	setting, ok := findIn(Settings, name)
	if !ok {
		return fmt.Errorf("there is no setting --%s", name)
	}
	changed := *s
	if err := setting.apply(&changed, text); err != nil {
		return err
	}
	*s = changed
	return nil
}

// SetFlag is Set for a command line, on which a rival that was given too is refused, or is said to have lost.
func (s *Scenario) SetFlag(name, text string) error {
	lost := s.overruled
	for _, rival := range givenRivals(*s, name) {
		d, err := question.BothGiven(rival, name)
		if err != nil {
			return err
		}
		lost = doubt.List{d}
	}
	err := s.Set(name, text)
	s.overruled = lost
	return err
}

func (t Setting) apply(s *Scenario, text string) error {
	for _, name := range question.Rivals(t.Name) {
		rival, _ := findIn(analysisSettings, name)
		rival.unset(s)
		s.overruled = nil
	}
	return t.set(s, text)
}

// givenRivals are those of a setting's rivals that s sets.
func givenRivals(s Scenario, name string) []string {
	return slices.DeleteFunc(question.Rivals(name), func(name string) bool {
		rival, _ := findIn(analysisSettings, name)
		return rival.Values(s) == nil
	})
}

// With changes one setting to a value that is known to be valid.
func With(s Scenario, name, text string) Scenario {
	_ = s.Set(name, text) // a failure leaves s as it was, which is right for a knob at its end
	return s
}

func findIn(settings []Setting, name string) (Setting, bool) {
	if at := slices.IndexFunc(settings, func(t Setting) bool { return t.Name == name }); at >= 0 {
		return settings[at], true
	}
	return Setting{}, false
}
