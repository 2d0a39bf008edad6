package lesson

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"mfq/analysis"
	"mfq/analysis/internal/study"
	"mfq/sample"
)

// Format 2 adds answer, hint and draw.
const signature, version = "mfq lesson", "2"

// A field is a line "key: text" with the indented lines that continue it.
type field struct {
	line      int
	key, text string
}

func split(text string) (fields []field) {
	for i, line := range strings.Split(text, "\n") {
		trimmed := strings.TrimSpace(line)
		switch {
		case trimmed == "" || line[0] == '#':
		case (line[0] == ' ' || line[0] == '\t') && len(fields) > 1:
			last := &fields[len(fields)-1]
			last.text = strings.TrimSpace(last.text + " " + trimmed)
		default:
			key, value, _ := strings.Cut(trimmed, ":")
			fields = append(fields, field{i + 1, strings.TrimSpace(key), strings.TrimSpace(value)})
		}
	}
	return fields
}

// parse reads a lesson with the first value of each draw. It tries the others too, so that a
// mistake shows whatever the seed.
func parse(path, text string) (*Lesson, error) {
	l, err := parseWith(path, text, func(string, int) int { return 0 })
	for i := 1; err == nil && i < min(l.mostDrawn, 100); i++ {
		_, err = parseWith(path, text, func(_ string, n int) int { return i % n })
	}
	if err != nil {
		return nil, err
	}
	return l, nil
}

func parseWith(path, text string, choose chooser) (*Lesson, error) {
	text, _, _ = transform.String(unicode.BOMOverride(transform.Nop), text)
	fields := split(text)
	at := func(line int, err error) error { return fmt.Errorf("%s, line %d: %w", path, line, err) }
	if len(fields) == 0 || !strings.HasPrefix(fields[0].key, signature) {
		return nil, at(1, fmt.Errorf("a lesson starts with the line %q", signature+" "+version))
	}
	format := strings.TrimSpace(strings.TrimPrefix(fields[0].key, signature))
	if format != "1" && format != version {
		return nil, at(fields[0].line, fmt.Errorf("this is lesson format %q, and this mfq reads formats 1 and %s; use a newer mfq", format, version))
	}
	l := &Lesson{Name: strings.TrimSuffix(filepath.Base(path), ".lesson"), path: path, text: text}
	seen, drawn := map[string]bool{}, draws{choose: choose, values: map[string]string{}}
	for _, f := range fields[1:] {
		if f.key == "step" {
			l.Steps = append(l.Steps, Step{Line: f.line})
			clear(seen)
			continue
		}
		if seen[f.key] {
			return nil, at(f.line, fmt.Errorf("%s is given twice; put a line that says step before each experiment", f.key))
		}
		var err error
		switch {
		case format == "1" && slices.Contains([]string{"answer", "hint", "draw"}, f.key):
			err = fmt.Errorf("%s needs format 2; make the first line %q", f.key, signature+" 2")
		case f.key == "draw":
			err = drawn.draw(f.text)
		case format != "1":
			f.text, err = drawn.fill(f.text)
		}
		if err == nil && f.key != "draw" {
			err, seen[f.key] = l.take(f, filepath.Dir(path), seen), true
		}
		if err != nil {
			return nil, at(f.line, err)
		}
	}
	l.mostDrawn = drawn.most
	if l.Title == "" || l.Steps == nil {
		return nil, at(fields[0].line, errors.New("a lesson needs a title: line and at least one step"))
	}
	for i, step := range l.Steps {
		if step.Ask == "" || step.Try == "" || step.Explain == "" {
			return nil, at(step.Line, errors.New("this step needs ask:, try: and explain: lines"))
		}
		l.Steps[i].Scenario, l.Steps[i].After = step.Scenario.OrExample(), step.After.OrExample()
	}
	return l, nil
}

func (l *Lesson) take(f field, folder string, seen map[string]bool) (err error) {
	if l.Steps == nil {
		target, ok := map[string]*string{"title": &l.Title, "summary": &l.Summary}[f.key]
		if !ok {
			return fmt.Errorf("unknown key %q; before the first step there are only title, summary and draw", f.key)
		}
		*target = sample.Printable(f.text)
		return nil
	}
	step := &l.Steps[len(l.Steps)-1]
	if target, ok := map[string]*string{"ask": &step.Ask, "try": &step.Try, "explain": &step.Explain}[f.key]; ok {
		*target = sample.Printable(f.text)
		return checkPlaceholders(f.text)
	}
	switch f.key {
	case "set":
		if seen["then"] || seen["select"] {
			return errors.New("set must come before then and select")
		}
		err := apply(&step.Scenario, f.text, folder)
		step.After = step.Scenario
		return err
	case "then":
		return apply(&step.After, f.text, folder)
	case "select":
		if names := analysis.KnobNames(step.Scenario); !slices.Contains(names, f.text) {
			return fmt.Errorf("the sidebar has no %q here; it has %s", f.text, strings.Join(names, ", "))
		}
		step.Knob = f.text
		return nil
	case "answer":
		step.Question, err = parseQuestion(f.text)
		return err
	case "hint":
		if step.Question == nil {
			return errors.New("a hint comes after the answer that it helps with")
		}
		step.Question.hint = sample.Printable(f.text)
		return checkPlaceholders(f.text)
	case "pin":
		step.Pin = f.text == "yes"
		if !step.Pin && f.text != "no" {
			return fmt.Errorf("pin is yes or no, not %q", f.text)
		}
		return nil
	}
	return fmt.Errorf("unknown key %q; a step has draw, set, select, pin, ask, try, then, answer, hint and explain, and a continued line is indented", f.key)
}

var word = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|\S)+`)

// apply reads traces and flags as the command line does. A trace's path is relative
// to the lesson.
func apply(sc *analysis.Scenario, text, folder string) error {
	words := word.FindAllString(text, -1)
	for i, w := range words {
		if len(w) >= 2 && w[0] == w[len(w)-1] && (w[0] == '\'' || w[0] == '"') {
			words[i] = w[1 : len(w)-1]
		}
	}
	var traces []string
	for i := 0; i < len(words); i++ {
		flag, isFlag := strings.CutPrefix(words[i], "--")
		name, value, joined := strings.Cut(flag, "=")
		switch {
		case words[i] == "-" || isFlag && name == "iface":
			return errors.New("a lesson cannot read live input; name a file or an example")
		case isFlag && (name == "vary" || name == "measure"):
			return fmt.Errorf("a lesson takes no --%s; compare two scenes with pin: yes", name)
		case !isFlag && (strings.HasPrefix(flag, "sample:") || filepath.IsAbs(flag)):
			traces = append(traces, flag)
			continue
		case !isFlag:
			traces = append(traces, filepath.Join(folder, flag))
			continue
		case !joined && study.Bare(name) != "":
			value = study.Bare(name)
		case !joined && i+1 == len(words):
			return fmt.Errorf("--%s needs a value", name)
		case !joined:
			i++
			value = words[i]
		}
		if err := sc.Set(name, value); err != nil {
			return fmt.Errorf("--%s: %w", name, err)
		}
	}
	if traces != nil {
		sc.Traces = traces
	}
	if sc.View == "learn" {
		return errors.New("--view names the view to show beside the lesson, so it cannot be learn")
	}
	return sc.Input.Validate()
}
