package tui

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
)

// fanOut makes a family of the selected knob, or ends the one that it has.
func (e *explorer) fanOut() tea.Cmd {
	knobs, at := e.knobs()
	sc, err := analysis.Fan(e.intended(), knobs[at], e.result)
	switch {
	case err != nil:
		return e.fail(err)
	case sc.Varied() == e.scenario.Varied():
		return e.endFamily()
	}
	e.say("comparing " + sc.Vary + "; ⏎ takes your own list, F goes back to one curve")
	return e.change(sc)
}

func (e *explorer) endFamily() tea.Cmd {
	sc := e.intended()
	sc.Vary = ""
	e.say("back to one curve; u brings the family back")
	return e.change(sc)
}

// recentreFan moves a fan along with its own knob. A list that the user gave stays as it is.
func (e *explorer) recentreFan(knob string, next analysis.Scenario) analysis.Scenario {
	fan := func(sc analysis.Scenario) string {
		for _, k := range analysis.Knobs(sc, e.result) {
			if k.Name != knob {
				continue
			}
			if fanned, err := analysis.Fan(sc, k, e.result); err == nil {
				return fanned.Vary
			}
		}
		return ""
	}
	if next.Vary != "" && next.Vary == fan(e.intended()) {
		next.Vary = fan(next)
	}
	return next
}

// typedFamily reads a list or a range that was typed as a knob's value.
func (e *explorer) typedFamily(k analysis.Knob, text string) (analysis.Scenario, bool) {
	sc, err := analysis.Fan(e.intended(), k, e.result)
	if err != nil {
		return sc, false
	}
	sc.Vary = sc.Varied() + "=" + text
	members, err := sc.Members()
	return sc, err == nil && len(members) > 1
}

// compareWith draws another trace beside those on show, read with the same options and through the same queue.
func (e *explorer) compareWith(path string) tea.Cmd {
	sc := e.intended()
	if len(sc.Traces) != 1 || strings.Contains(path, joiner) {
		return e.complain("only single traces can be compared; press p to pin these curves, then open the other")
	}
	if path == "-" { // a file of that name
		path = "." + separator + path
	}
	paths := slices.Clone(sc.Traces)
	if members, err := sc.Members(); err == nil && sc.Varied() == "trace" {
		paths = nil
		for _, m := range members {
			paths = append(paths, m.Value)
		}
	}
	if slices.Contains(paths, path) {
		return e.complain("that trace is already on show")
	}
	e.say("comparing traces; the text is about " + sc.Traces[0] + ", and Esc goes back to it alone")
	return e.change(sc.Varying("trace", append(paths, path)...))
}
