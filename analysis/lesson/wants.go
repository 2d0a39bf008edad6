package lesson

import (
	"strings"

	"mfq/analysis"
	"mfq/analysis/internal/study"
)

// Wants is what the analysis must supply for the numbers in a step's text and its answer.
func (s Step) Wants() (w analysis.Wants) {
	text := s.Ask + s.Try + s.Explain
	if q := s.Question; q != nil {
		text += q.hint + "{" + q.name + ":" + q.argument + "}"
	}
	for _, match := range placeholder.FindAllStringSubmatch(text, -1) {
		switch name, argument := match[1], match[2]; name {
		case "capacity", "headroom":
			w.Need = true
			w.Size = w.Size || argument != ""
		case "cause":
			w.Bursts = true
		case "p":
			w.Cursor = true
			w.Steady = w.Steady || strings.HasSuffix(argument, study.Steady)
		}
	}
	return w
}
