package study

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis/internal/question"
	"mfq/sample"
)

// A change is NAME=VALUE, where NAME is a setting or "trace". An empty value means the default,
// and a name that is repeated builds a list.
const traceName, noChange = "trace", "same"

// changeable lists what can differ between two scenarios that are drawn in one figure.
func changeable() []Setting {
	traces := Setting{Name: traceName, values: func(s Scenario) []string { return s.Traces },
		set: func(s *Scenario, path string) error {
			s.Traces = append(slices.Clip(s.Traces), path)
			return nil
		}}
	return append([]Setting{traces}, analysisSettings...)
}

// Changes lists, as NAME=VALUE, what turns s into other. It leaves out how they are viewed.
// If nothing differs, the list is the one word "same".
func (s Scenario) Changes(other Scenario) (changes []string) {
	for _, setting := range changeable() {
		values := setting.Values(other)
		if slices.Equal(setting.Values(s), values) {
			continue
		}
		if len(values) == 0 {
			values = []string{""}
		}
		for _, value := range values {
			changes = append(changes, setting.Name+"="+value)
		}
	}
	for _, change := range slices.Clone(changes) {
		name, value, _ := strings.Cut(change, "=")
		for _, rival := range question.Rivals(name) { // setting one unsets the other
			changes = slices.DeleteFunc(changes, func(c string) bool { return value != "" && c == rival+"=" })
		}
	}
	if changes == nil {
		return []string{noChange}
	}
	return changes
}

// changed is the inverse of Changes.
func changed(s Scenario, changes []string) (Scenario, error) {
	other, settings := Scenario{}, changeable()
	var kept []string
	for _, setting := range settings {
		if !slices.ContainsFunc(changes, func(c string) bool { return strings.HasPrefix(c, setting.Name+"=") }) {
			for _, value := range setting.Values(s) {
				kept = append(kept, setting.Name+"="+value)
			}
		}
	}
	for _, change := range append(kept, changes...) {
		name, value, assigns := strings.Cut(change, "=")
		at := slices.IndexFunc(settings, func(t Setting) bool { return t.Name == name })
		if !assigns && at >= 0 && settings[at].Bare != "" {
			value, assigns = settings[at].Bare, true
		}
		switch {
		case change == noChange:
		case !assigns || at < 0:
			return s, fmt.Errorf("%q does not change the traffic, the queue or the model; write a setting as in load=0.7, or trace=FILE", change)
		case value != "":
			if err := settings[at].apply(&other, value); err != nil {
				return s, err
			}
		}
	}
	other.Axes, other.Curves = s.Axes, s.Curves
	other.ZoomFrom, other.ZoomTo, other.ZoomStart, other.ZoomEnd = s.ZoomFrom, s.ZoomTo, s.ZoomStart, s.ZoomEnd
	return other, nil
}

// Beside prepares the analysis of another scenario, which is s with some changes, to be drawn
// beside it. Trace is what s has read, and is used again where it serves.
func (s Scenario) Beside(ctx context.Context, changes []string, trace *sample.Series) (request Request, err error) {
	other, err := changed(s, changes)
	request.Scenario = other
	if err != nil {
		return request, err
	}
	request.Trace, err = ReadBeside(ctx, Request{Scenario: s, Trace: trace}, other)
	return request, err
}

// Serves says whether a request's trace is the one that another scenario would read.
func Serves(read Request, other Scenario) bool {
	s := read.Scenario
	return read.Trace != nil && slices.Equal(s.Traces, other.Traces) && s.Iface == other.Iface && s.ReadOptions().Equal(other.ReadOptions())
}

// ReadBeside reads another scenario's trace, unless the request's serves.
func ReadBeside(ctx context.Context, read Request, other Scenario) (*sample.Series, error) {
	if Serves(read, other) {
		return read.Trace, nil
	}
	ungrown := other
	ungrown.Grow = read.Scenario.Grow
	if Serves(read, ungrown) { // only the pacing must be redone, which works on a pipe too
		series, err := read.Trace.Rebuild(ctx, read.Scenario.ReadOptions(), other.ReadOptions())
		if series != nil || err != nil {
			return series, err
		}
	}
	if other.Iface != "" || slices.Contains(other.Traces, "-") {
		return nil, errors.New("a pipe or an interface is read only once; save it to a file first")
	}
	return other.Read(ctx, nil)
}

func pinSetting() Setting {
	return Setting{Name: "pin", Repeats: true, Takes: "NAME=VALUE", Help: "also draw, faintly, the curves with this setting changed: load=0.5, trace=FILE, or shuffle= for its default; repeat it to change several",
		set: func(s *Scenario, text string) error {
			s.Pin = append(slices.Clip(s.Pin), text)
			_, err := changed(Scenario{}, s.Pin)
			return err
		},
		values: func(s Scenario) []string { return s.Pin }}
}
