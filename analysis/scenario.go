// Package analysis turns a Scenario, which holds every setting, into a Result. The
// explorer and the commands get their numbers from the same call, Engine.Analyse.
package analysis

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"

	"mfq/model"
	"mfq/sample"
)

// A Scenario holds every setting. The zero value of each field means its default.
// Edits replace a slice and never change one, so a copy is safe to keep.
type Scenario struct {
	Traces []string
	Input  sample.Options

	Iface, Direction string
	Duration         time.Duration

	Load    float64
	Rate    Rate
	Buffers []Buffer // the first is the target and the cursor
	Prob    float64
	Loss    float64 // if set, the target is this share of work lost, not Prob
	Method  string

	Grow    float64
	Copies  int
	Shuffle int // block length in slots

	Model       model.Spec
	Slots, Runs int
	Seed        uint64
	SeedSet     bool // so that seed 0 can be told from the default

	ScaleLo, ScaleHi int
	Moments          string
	QueueAt          string

	View, Plot, Axes, Style string
	Curves                  []string
	ZoomFrom, ZoomTo        int // slots in view in the Trace view
}

// Views are the explorer's views, in the order of their keys.
var Views = []string{"overview", "trace", "moments", "scaling", "tails", "fit", "size", "learn"}

// The choices for Scenario.Axes and Scenario.Style; the first is the default.
var (
	TailAxes = []string{"log-log", "semi-log", "weibull"}
	Styles   = []string{"braille", "line", "ascii"}
)

const (
	defaultLoad = 0.5
	defaultProb = 1e-3
)

// Spec is the chosen model, with only the parameters that the user has set.
func (s Scenario) Spec() model.Spec {
	if s.Model.Model == nil {
		return model.Spec{Model: model.All[0]}
	}
	return s.Model
}

// ViewName is the explorer's current view.
func (s Scenario) ViewName() string { return cmp.Or(s.View, Views[0]) }

// RandomSeed is the seed of the first simulated run.
func (s Scenario) RandomSeed() uint64 {
	if s.SeedSet {
		return s.Seed
	}
	return 1
}

// targetProb is the probability, or the share of work lost, to size for.
func (s Scenario) targetProb() float64 { return cmp.Or(s.Loss, s.Prob, defaultProb) }

// OrExample opens the built-in example when neither a trace nor a model is named.
func (s Scenario) OrExample() Scenario {
	if len(s.Traces) == 0 && s.Iface == "" && s.Model.Model == nil {
		s.Traces = []string{"sample:" + sample.Examples()[0].Name}
	}
	return s
}

// Command is the shell command that reproduces the scenario, after the given words.
func (s Scenario) Command(words ...string) string {
	for _, path := range s.Traces {
		if len(path) > 1 && path[0] == '-' {
			path = "./" + path
		}
		words = append(words, path)
	}
	for _, setting := range Settings {
		for _, value := range setting.Values(s) {
			words = append(words, "--"+setting.Name, value)
		}
	}
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = shellQuote(word)
	}
	return strings.Join(quoted, " ")
}

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_@%+:,./-][A-Za-z0-9_@%+=:,./-]*$`)

// shellQuote keeps a word one word, and keeps control characters off the terminal.
func shellQuote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	if sample.Printable(word) == word {
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	var escaped strings.Builder
	for _, b := range []byte(word) {
		if b < ' ' || b > '~' || strings.IndexByte(`'\!`, b) >= 0 {
			fmt.Fprintf(&escaped, `\%03o`, b)
		} else {
			escaped.WriteByte(b)
		}
	}
	return "$'" + escaped.String() + "'"
}
