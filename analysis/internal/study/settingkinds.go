package study

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"mfq/analysis/internal/units"
	"mfq/internal/notation"
	"mfq/internal/quantity"
	"mfq/model"
	"mfq/sample"
)

// The kinds of setting: each knows how to read, check and print its values.

func textIf(given bool, text string) []string {
	if !given {
		return nil
	}
	return []string{text}
}

// scalar is a setting of one value, whose zero value must print as "" or "0".
func scalar[T any](name, takes, help string, field func(*Scenario) *T, parse func(string) (T, error), show func(T) string) Setting {
	return Setting{Name: name, Takes: takes, Help: help,
		set: func(s *Scenario, text string) (err error) {
			*field(s), err = parse(text)
			return err
		},
		unset: func(s *Scenario) { *field(s) = *new(T) },
		values: func(s Scenario) []string {
			var unset T
			text := show(*field(&s))
			return textIf(text != show(unset), text)
		}}
}

func list[T any](name, takes, help string, field func(*Scenario) *[]T, parse func(string) (T, error), show func(T) string) Setting {
	return scalar(name, takes, help, field,
		func(text string) (items []T, err error) {
			for part := range strings.SplitSeq(text, ",") {
				item, err := parse(strings.TrimSpace(part))
				if err != nil {
					return nil, err
				}
				items = append(items, item)
			}
			return items, nil
		},
		func(items []T) string {
			parts := make([]string, len(items))
			for i, item := range items {
				parts[i] = show(item)
			}
			return strings.Join(parts, ",")
		})
}

// repeated is a read option that may be given several times.
func repeated(name, takes, help string, field func(*sample.Options) *[]string) Setting {
	return Setting{Name: name, Takes: takes, Help: help + "; may be repeated", Repeats: true,
		set: func(s *Scenario, text string) error {
			var alone sample.Options
			*field(&alone), *field(&s.Input) = []string{text}, append(slices.Clip(*field(&s.Input)), text)
			return alone.Validate()
		},
		values: func(s Scenario) []string { return *field(&s.Input) }}
}

func word(name, takes, help string, field func(*Scenario) *string) Setting {
	return scalar(name, takes, help, field, func(text string) (string, error) { return text, nil }, func(v string) string { return v })
}

func choice(name, help string, choices []string, field func(*Scenario) *string) Setting {
	setting := scalar(name, "NAME", help+": "+strings.Join(choices, ", "), field,
		func(text string) (string, error) {
			text = strings.Replace(strings.ToLower(text), "centered", "centred", 1)
			if !slices.Contains(choices, text) {
				return "", fmt.Errorf("%q is not one of %s", text, strings.Join(choices, ", "))
			}
			return text, nil
		},
		func(v string) string { return v })
	setting.Choices = choices
	return setting
}

// toggle is a bare flag. Where a value is needed, as in --pin, it is yes or no.
func toggle(name, help string, field func(*Scenario) *bool) Setting {
	setting := scalar(name, "", help, field,
		func(text string) (bool, error) {
			at := slices.Index([]string{"no", "yes", "false", "true", "off", "on"}, strings.ToLower(text))
			if at < 0 {
				return false, fmt.Errorf("%q is not yes or no", text)
			}
			return at%2 == 1, nil
		},
		func(on bool) string { return map[bool]string{true: "yes"}[on] })
	setting.Bare = "yes"
	return setting
}

// Bare is the value that a flag stands for if it takes none, or else "".
func Bare(name string) string {
	setting, _ := findIn(Settings, name)
	return setting.Bare
}

func parseDelay(text string) (units.Buffer, error) {
	v, unit, ok := units.SplitNumber(text)
	if seconds, isTime := quantity.SecondsIn(unit); ok && isTime && !quantity.IsTimeSymbol(unit) { // the word may be a trace's unit of work
		text = units.Exact(v*seconds) + "s"
	}
	b, err := units.ParseBuffer(text)
	if err != nil || !units.IsDelay(b, units.Units{}) && !(ok && v == 0) {
		return b, fmt.Errorf("%q is not a wait; write 20ms, 1.5s or 10slots, or use --limit for the size of a queue", text)
	}
	return b, nil
}

func parseLimit(text string) (units.Buffer, error) {
	b, err := units.ParseBuffer(text)
	if err != nil {
		return b, fmt.Errorf("%q is not the size of a queue; write 64kB, 100packets, or the time that it takes to drain, such as 50ms", text)
	}
	return b, nil
}

// parseShare reads a number or a percentage.
func parseShare(text string) (float64, bool) {
	v, rest, ok := units.SplitNumber(text)
	if rest == "%" {
		return model.Round(v/100, 14), ok
	}
	return v, ok && rest == ""
}

func number(name, help string, lo, hi float64, field func(*Scenario) *float64) Setting {
	return scalar(name, "X", help, field, func(text string) (float64, error) {
		v, ok := parseShare(text)
		if !ok || v < lo || v > hi {
			return 0, fmt.Errorf("%s must be a number from %s to %s, not %q", name, notation.Number(lo), notation.Number(hi), text)
		}
		return v, nil
	}, units.Exact)
}

func probability(name, help string, field func(*Scenario) *float64) Setting {
	return scalar(name, "P", help, field, func(text string) (float64, error) {
		v, ok := parseShare(text)
		if ok && v == 0 {
			return 0, errors.New("a probability of 0 is unreachable: no measurement rules out a larger burst; try 1e-6")
		}
		if !ok || v < 1e-15 || v >= 1 {
			return 0, fmt.Errorf("%q is not a probability from 1e-15 to below 1; write 1e-3 or 0.1%%", text)
		}
		return v, nil
	}, units.Exact)
}

func whole(name, help string, lo, hi int, field func(*Scenario) *int) Setting {
	return scalar(name, "N", help, field, func(text string) (int, error) {
		v, rest, ok := units.SplitNumber(text)
		if !ok || rest != "" || v < float64(lo) || v > float64(hi) || v != float64(int(v)) {
			return 0, fmt.Errorf("%s must be a whole number from %d to %d, not %q", name, lo, hi, text)
		}
		return int(v), nil
	}, strconv.Itoa)
}

func duration(name, help string, field func(*Scenario) *time.Duration) Setting {
	return scalar(name, "TIME", help, field, func(text string) (time.Duration, error) {
		d, err := units.ParseDuration(text)
		if err == nil && d == 0 {
			err = fmt.Errorf("%s must be at least 1ns, not %q", name, text)
		}
		return d, err
	}, notation.Flag)
}

func offset(name, help string, fields func(*Scenario) (*time.Duration, *int, *string)) Setting {
	return Setting{Name: name, Takes: "TIME", Help: help,
		set: func(s *Scenario, text string) (err error) {
			d, slots, clock := fields(s)
			*d, *slots, *clock = 0, 0, ""
			if v, rest, ok := units.SplitNumber(text); ok && v < 1e15 && (rest == "slot" || rest == "slots") {
				*slots = int(v)
				return nil
			}
			if *d, err = units.ParseDuration(text); err == nil {
				return nil
			}
			*clock = strings.TrimSpace(text)
			if *clock == "" || (sample.Options{FromClock: *clock}).Validate() != nil {
				return fmt.Errorf("%q is not a time; write an offset like 30s, a date like 2026-11-01 or 2026-11-01T09:30, a time like 09:30, or -7d from the end", text)
			}
			return nil
		},
		values: func(s Scenario) []string {
			d, slots, clock := fields(&s)
			if *clock != "" {
				return []string{*clock}
			}
			return append(textIf(*d > 0, notation.Flag(*d)), textIf(*slots > 0, strconv.Itoa(*slots)+"slots")...)
		}}
}

func span(name, help string, least int, fields func(*Scenario) (*int, *int)) Setting {
	return Setting{Name: name, Takes: "FROM:TO", Help: help,
		set: func(s *Scenario, text string) error {
			first, last, _ := strings.Cut(text, ":")
			from, fromErr := strconv.Atoi(first)
			to, toErr := strconv.Atoi(last)
			if fromErr != nil || toErr != nil || from < least || to <= from {
				return fmt.Errorf("%q is not a range of slots; write FROM:TO with %d ≤ FROM < TO", text, least)
			}
			lo, hi := fields(s)
			*lo, *hi = from, to
			return nil
		},
		values: func(s Scenario) []string {
			lo, hi := fields(&s)
			return textIf(*hi > 0, fmt.Sprintf("%d:%d", *lo, *hi))
		}}
}
