package model

import (
	"context"
	"fmt"
	"maps"
	"math"
	"strconv"
	"strings"
)

// A Spec is a model with values for some or all of its parameters. It is a
// value: With returns a changed copy.
type Spec struct {
	Model *Model
	// Profile bends the variances of mwm and wig away from a power law: entry j
	// is log₂ of Var K_t / (sd² t^2H) at t = 2^j. The last entry repeats.
	Profile []float64
	// Splits is the trace that Measured resamples. String leaves it out.
	Splits *Splits
	values map[string]float64
}

const maxProfile = 64

// Parse reads NAME or NAME:key=value,….
func Parse(text string) (Spec, error) {
	name, list, _ := strings.Cut(strings.TrimSpace(text), ":")
	m, err := Lookup(name)
	if err != nil {
		return Spec{}, err
	}
	s := Spec{Model: m}
	for item := range strings.SplitSeq(list, ",") {
		if strings.TrimSpace(item) == "" {
			continue
		}
		key, value, _ := strings.Cut(item, "=")
		if s, err = s.withText(strings.TrimSpace(key), strings.TrimSpace(value)); err != nil {
			return Spec{}, fmt.Errorf("%s: %w", m.Name, err)
		}
	}
	return s, nil
}

func (s Spec) withText(key, text string) (Spec, error) {
	if key == "profile" && s.Model.Profiled {
		s.Profile = nil
		for item := range strings.SplitSeq(text, "/") {
			v, err := strconv.ParseFloat(item, 64)
			if err != nil || !(math.Abs(v) <= maxProfile) {
				return s, fmt.Errorf("profile holds %q; write numbers within ±%d, as in profile=0/0.1/-0.2", item, maxProfile)
			}
			s.Profile = append(s.Profile, v)
		}
		return s, nil
	}
	p, ok := s.Model.Param(key)
	if !ok {
		names := make([]string, len(s.Model.Params))
		for i, p := range s.Model.Params {
			names[i] = p.Name
		}
		return s, fmt.Errorf("no parameter %q; it has %s", key, strings.Join(names, ", "))
	}
	v, err := parseNumber(text)
	if err != nil {
		return s, fmt.Errorf("%s needs a number, as in %s=%.3g; got %q", p.Name, p.Name, p.Default, text)
	}
	return s.With(p.Name, v), p.Check(v)
}

// parseNumber also takes a fraction, since the papers write λ = 1/300.
func parseNumber(text string) (float64, error) {
	top, bottom, isFraction := strings.Cut(text, "/")
	v, err := strconv.ParseFloat(top, 64)
	if err != nil || !isFraction {
		return v, err
	}
	divisor, err := strconv.ParseFloat(bottom, 64)
	return v / divisor, err
}

// String writes the Spec as Parse reads it.
func (s Spec) String() string {
	if s.Model == nil {
		return ""
	}
	var items []string
	for _, p := range s.Model.Params {
		if v, ok := s.values[p.Name]; ok {
			items = append(items, p.Name+"="+strconv.FormatFloat(v, 'g', -1, 64))
		}
	}
	if len(s.Profile) > 0 {
		bends := make([]string, len(s.Profile))
		for j, v := range s.Profile {
			bends[j] = strconv.FormatFloat(v, 'g', -1, 64)
		}
		items = append(items, "profile="+strings.Join(bends, "/"))
	}
	if len(items) == 0 {
		return s.Model.Name
	}
	return s.Model.Name + ":" + strings.Join(items, ",")
}

// Has says whether the parameter has been given a value.
func (s Spec) Has(name string) bool {
	_, ok := s.values[name]
	return ok
}

// Takes says whether the model has such a parameter.
func (s Spec) Takes(name string) bool {
	_, ok := s.Model.Param(name)
	return ok
}

// Get returns a parameter's value, or its default.
func (s Spec) Get(name string) float64 {
	if v, ok := s.values[name]; ok {
		return v
	}
	if name == sdParam.Name {
		return s.Get("mean")
	}
	p, _ := s.Model.Param(name)
	return p.Default
}

// With sets a parameter, moved into its range. It ignores a name that the model
// does not take.
func (s Spec) With(name string, v float64) Spec {
	p, ok := s.Model.Param(name)
	if !ok {
		return s
	}
	values := map[string]float64{}
	maps.Copy(values, s.values)
	values[p.Name] = p.clamp(v)
	s.values = values
	return s
}

// Or sets a parameter only if it has no value yet.
func (s Spec) Or(name string, v float64) Spec {
	if s.Has(name) {
		return s
	}
	return s.With(name, v)
}

// Without forgets a parameter's value.
func (s Spec) Without(name string) Spec {
	s.values = maps.Clone(s.values)
	delete(s.values, name)
	return s
}

// Unset is the same model with no parameter given.
func (s Spec) Unset() Spec { return Spec{Model: s.Model} }

// Build settles the model for runs of the given length.
func (s Spec) Build(slots int) *Process { return s.Model.build(s, slots) }

// Generate returns one run.
func (s Spec) Generate(ctx context.Context, slots int, seed uint64) ([]float64, error) {
	if slots < 1 || slots > MaxSlots {
		return nil, fmt.Errorf("cannot generate %d slots; ask for 1 to %d", slots, MaxSlots)
	}
	out := make([]float64, slots)
	if err := s.Build(slots).Fill(ctx, out, seed); err != nil {
		return nil, err
	}
	return out, nil
}
