package study

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"mfq/analysis/internal/units"
	"mfq/model"
)

// MaxMembers is the largest family that --vary makes.
const MaxMembers = 64

// A Member is one scenario of a family: the one in which the varied Name has this Value.
type Member struct {
	Name, Value string
	Scenario    Scenario
}

// Measures are the choices for Scenario.Measure; the first is the default.
var Measures = []string{"delay", "delay99", "late", "capacity", "buffer", "hurst"}

func varySetting() Setting {
	return scalar("vary", "NAME=VALUES", "compare the values of a setting, a model's parameter, model or trace: load=0.3,0.5,0.7, or FROM:TO:COUNT as in H=0.6:0.9:4 and slot=1ms:1s:4:log",
		func(s *Scenario) *string { return &s.Vary },
		func(text string) (string, error) {
			_, _, err := parseVary(text)
			return text, err
		}, func(text string) string { return text })
}

// Varied is the name of what the scenario varies; empty if it is no family.
func (s Scenario) Varied() string {
	name, _, _ := strings.Cut(s.Vary, "=")
	return name
}

// Varying is s as a family over these values.
func (s Scenario) Varying(name string, values ...string) Scenario {
	var list strings.Builder
	_ = csv.NewWriter(&list).WriteAll([][]string{values}) // a Builder does not fail
	s.Vary = name + "=" + strings.TrimSuffix(list.String(), "\n")
	return s
}

// Members lists the scenarios that s stands for, in the order of their values: itself, if nothing varies.
func (s Scenario) Members() ([]Member, error) {
	if s.Vary == "" {
		return []Member{{Scenario: s}}, nil
	}
	name, values, err := parseVary(s.Vary)
	if err != nil {
		return nil, err
	}
	s.Vary, s.Measure = "", ""
	members := make([]Member, len(values))
	for i, value := range values {
		one, err := withValue(s, name, value)
		if err != nil {
			return nil, fmt.Errorf("--vary: %w", err)
		}
		members[i] = Member{name, value, one}
	}
	return members, nil
}

// Overruled says whether s also gives one value to what it varies.
func (s Scenario) Overruled() bool {
	name := s.Varied()
	if setting, ok := findIn(changeable(), name); ok {
		return !setting.Repeats && len(setting.Values(s)) > 0 || len(givenRivals(s, name)) > 0
	}
	p, ok := s.Spec().Model.Param(strings.TrimPrefix(name, ModelPrefix))
	return ok && s.Model.Has(p.Name)
}

// withValue is s as if the flag were added to its command. An empty value means the default.
func withValue(s Scenario, name, value string) (Scenario, error) {
	setting, isSetting := findIn(changeable(), name)
	switch {
	case s.IsKendall() && slices.Contains(kendallParams, strings.TrimPrefix(name, ModelPrefix)):
		return WithKendallParam(s, strings.TrimPrefix(name, ModelPrefix), value)
	case !isSetting:
		return withParam(s, strings.TrimPrefix(name, ModelPrefix), value)
	case name == traceName && s.Iface != "":
		return s, errors.New("--iface samples an interface instead of reading a trace; give only one")
	case name == traceName:
		s.Traces = textIf(value != "", value)
		return s, nil
	case value == "" && setting.Repeats:
		return s, nil
	case value == "":
		plain, err := changed(s, []string{name + "="})
		plain.View, plain.Plot, plain.Style, plain.Burst = s.View, s.Plot, s.Style, s.Burst
		return plain, err
	}
	if err := s.Set(name, value); err != nil {
		return s, err
	}
	return s, s.Input.Validate()
}

func withParam(s Scenario, name, value string) (Scenario, error) {
	spec := s.Spec()
	p, ok := spec.Model.Param(name)
	s.Model = spec.Without(p.Name)
	if ok && value == "" {
		return s, nil
	}
	one, err := model.Parse(spec.Model.Name + ":" + name + "=" + strings.ReplaceAll(value, ",", ";"))
	if err == nil {
		s.Model = spec.With(p.Name, one.Get(p.Name))
	} else if !ok {
		err = fmt.Errorf("%w; choose another with --model", err)
	}
	return s, err
}

// parseVary reads NAME=A,B,C or NAME=FROM:TO:COUNT. The list is a row of CSV.
func parseVary(text string) (name string, values []string, err error) {
	name, list, _ := strings.Cut(text, "=")
	setting, isSetting := findIn(changeable(), name)
	isParam, whole := slices.Contains(kendallParams, name), setting.Takes == "N" || slices.Contains([]string{"k", "K", "N", "batch"}, name)
	for _, m := range model.Named() {
		if p, ok := m.Param(strings.TrimPrefix(name, ModelPrefix)); ok && !isSetting {
			isParam, whole = true, p.Whole
		}
	}
	switch {
	case strings.TrimSpace(list) == "":
		return "", nil, fmt.Errorf("%q has no values; write load=0.3,0.5,0.7 or load=0.1:0.9:9", text)
	case !isSetting && !isParam || setting.Group == LiveGroup:
		return "", nil, fmt.Errorf("%q cannot be varied; name trace, model, a model's parameter, or a setting of the input, the queue or the analysis, such as load", name)
	}
	reader := csv.NewReader(strings.NewReader(list))
	reader.LazyQuotes, reader.TrimLeadingSpace = true, true
	rows, err := reader.ReadAll()
	values = slices.Concat(rows...)
	if err != nil {
		return "", nil, err
	}
	if name == "model" {
		values = joinSpecs(values)
	}
	if parts := strings.Split(list, ":"); len(values) == 1 && len(parts) > 2 && !slices.Contains([]string{traceName, "src", "dst"}, name) {
		if _, _, isNumber := units.SplitNumber(parts[0]); isNumber {
			values, err = spread(parts, whole)
		}
	}
	if len(values) > MaxMembers {
		err = tooMany(len(values))
	}
	return name, values, err
}

func tooMany(count int) error {
	return fmt.Errorf("%d members are too many; a family has at most %d", count, MaxMembers)
}

// joinSpecs gives each key=value back to the model before it.
func joinSpecs(parts []string) (specs []string) {
	for _, part := range parts {
		if key, _, assigns := strings.Cut(part, "="); assigns && !strings.Contains(key, ":") && specs != nil {
			specs[len(specs)-1] += "," + part
		} else {
			specs = append(specs, part)
		}
	}
	return specs
}

// spread lists the values of FROM:TO:COUNT, in equal steps, or with :log in equal ratios.
func spread(parts []string, whole bool) (values []string, err error) {
	from, to, unit, ok := inOneUnit(parts[0], parts[1])
	count, countErr := strconv.Atoi(parts[2])
	isLog := len(parts) == 4 && parts[3] == "log"
	switch {
	case !ok || countErr != nil || count < 2 || from == to || len(parts) > 3 && !isLog:
		return nil, fmt.Errorf("%q is not a range; write FROM:TO:COUNT or FROM:TO:COUNT:log, with two different ends in one unit and a COUNT of 2 or more", strings.Join(parts, ":"))
	case count > MaxMembers:
		return nil, tooMany(count)
	case isLog && (from <= 0 || to <= 0):
		return nil, errors.New("a log range needs both ends above 0")
	}
	for i := range count {
		share := float64(i) / float64(count-1)
		v := from*(1-share) + to*share
		if isLog {
			v = math.Pow(from, 1-share) * math.Pow(to, share)
		}
		if whole {
			v = math.Round(v)
		}
		values = append(values, strconv.FormatFloat(model.Round(v, 10), 'f', -1, 64)+unit)
	}
	return slices.Compact(values), nil
}

// inOneUnit reads the ends of a range, such as 1ms and 1s, in the unit of the first.
func inOneUnit(first, last string) (from, to float64, unit string, ok bool) {
	from, unit, fromOK := units.SplitNumber(first)
	to, toUnit, toOK := units.SplitNumber(last)
	if unit == toUnit || !fromOK || !toOK {
		return from, to, unit, fromOK && toOK
	}
	if step, err := units.ParseDuration("1" + unit); err == nil {
		end, err := units.ParseDuration(last)
		return from, float64(end) / float64(step), unit, err == nil
	}
	unprefixed := func(unit string) (float64, string) {
		if at := strings.IndexAny("kMGT", unit[:min(1, len(unit))]); at >= 0 {
			return math.Pow(1000, float64(at+1)), unit[1:]
		}
		return 1, unit
	}
	fromFactor, fromBase := unprefixed(unit)
	toFactor, toBase := unprefixed(toUnit)
	return from, to * toFactor / fromFactor, unit, fromBase == toBase && !strings.HasPrefix(toBase, "i")
}
