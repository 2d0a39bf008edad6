package tui

import "slices"

const maxHints = 8

// A hint is a key's label and a word for what it does.
type hint = [2]string

var (
	selectHint, tuneHint = hint{"↑↓", "select"}, hint{"←→", "tune"}
	modelHint, plotHint  = hint{"m", "model"}, hint{"v", "plots"}
	boundHint, cureHint  = hint{"b", "bound"}, hint{"x", "remove"}
	fitRangeHints        = []hint{selectHint, tuneHint, modelHint, {"[ ]", "from"}, {"{ }", "to"}}
	lastHints            = []hint{{":", "search"}, {"?", "help"}, {"q", "quit"}}
)

// hintsAt has the keys that matter most in each place that a binding can name.
var hintsAt = map[string][]hint{
	"lesson":        {{"n N", "next, back"}, selectHint, tuneHint, {"⏎", "type"}, {"A", "settings"}},
	"family":        {{"Esc", "one curve"}},
	"live":          {{"Space", "pause"}},
	inBurstTable[0]: {{"↑↓", "burst"}, {"⏎", "zoom"}, cureHint, {"d", "pace"}, {"t", "plots"}},
	"overview":      {selectHint, tuneHint, modelHint, {"o", "open"}, boundHint},
	"course":        {selectHint, tuneHint, {"⏎", "type"}, {"9", "watch"}, plotHint},
	"trace":         {selectHint, tuneHint, {"b", "burst"}, cureHint, {"+ -", "zoom"}},
	"moments":       fitRangeHints,
	"scaling":       fitRangeHints,
	"tails":         {selectHint, tuneHint, modelHint, {"c", "curves"}, boundHint},
	"fit":           {selectHint, tuneHint, {"f", "fit"}, modelHint, plotHint},
	"size":          {selectHint, tuneHint, {"⏎", "type"}, {"[ ]", "cursor"}, plotHint},
	"learn":         {selectHint, {"⏎", "start"}},
}

func (e *explorer) hints() (hints []hint) {
	switch d := e.dialog; {
	case e.prompt != nil && e.prompt.compare != nil:
		return []hint{{"⏎", "accept"}, {"Ctrl+O", "compare with the trace on show"}, {"Esc", "cancel"}}
	case d != nil && d.Page:
		return []hint{{"↑↓", "scroll"}, {"Esc", "close"}}
	case d != nil:
		return []hint{selectHint, {"⏎", "choose"}, {"Esc", "close"}}
	case e.prompt != nil:
		return []hint{{"⏎", "accept"}, {"Esc", "cancel"}}
	case e.result == nil:
		return []hint{{"q", "quit"}}
	case e.viewName() == watchView:
		return slices.Concat(e.watchHints(), lastHints)
	}
	for _, place := range e.places() {
		hints = append(hints, hintsAt[place]...)
	}
	return slices.Concat(hints[:min(len(hints), maxHints-len(lastHints))], lastHints)
}
