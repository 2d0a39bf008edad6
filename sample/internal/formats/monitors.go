package formats

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/jsondoc"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

func isPrometheus(s *source) bool {
	doc := s.document()
	return doc.Inside("data").Has("resultType") || doc.Has("status", "errorType") || doc.Has("resultType", "result")
}

func readPrometheus(s *source, doc jsondoc.Document) error {
	var failure, kind string
	var warnings, infos []string
	if err := cmp.Or(jsondoc.Member(doc, "error", &failure), jsondoc.Member(doc, "warnings", &warnings), jsondoc.Member(doc, "infos", &infos)); err != nil || failure != "" {
		return cmp.Or(err, fmt.Errorf("the Prometheus query failed: %s", cell.Excerpt(failure, 200)))
	}
	var isPartial bool // as VictoriaMetrics says it
	if jsondoc.Member(doc, "isPartial", &isPartial) == nil && isPartial {
		warnings = append(warnings, "partial response")
	}
	s.passOn("Prometheus", append(warnings, infos...))
	if doc.Has("data") {
		doc = doc.Inside("data")
	}
	if err := jsondoc.Member(doc, "resultType", &kind); err != nil || kind != "matrix" {
		return errors.New("this is not the result of a Prometheus range query; use /api/v1/query_range")
	}
	var labels []map[string]string
	var samples []jsondoc.Node
	if err := doc["result"].EachObject(func(series jsondoc.Document) error {
		labels, samples = append(labels, nil), append(samples, series["values"])
		return jsondoc.Member(series, "metric", &labels[len(labels)-1])
	}); err != nil {
		return err
	}
	picked, err := s.pickSeries(labels)
	if err != nil {
		return err
	}
	valueOf := func(pair [2]json.RawMessage) float64 { return cell.ToFloat(strings.Trim(string(pair[1]), `" `)) }
	var first table.Column
	if err := jsondoc.EachItem(samples[picked], func(pair [2]json.RawMessage) error {
		if cell.IsFinite(valueOf(pair)) {
			first.Numbers = append(first.Numbers, valueOf(pair))
		}
		if len(first.Numbers) == table.RowsForLayout {
			return jsondoc.ErrEnough
		}
		return nil
	}); err != nil && err != jsondoc.ErrEnough {
		return err
	}
	name := labels[picked]["__name__"]
	l := &recordList{labelled: true, form: slots.Form{Kind: s.Kind, Unit: cell.UnitInName(name).Word, Noun: "samples", NeverWraps: true}}
	if l.form.Kind == slots.Unknown {
		if l.form.Kind, err = prometheusKind(name, &first); err != nil {
			return err
		}
		if name == "" {
			l.Guess("--kind", "the query gives a rate")
		} else if l.form.Kind == slots.Series {
			l.Guess("--kind", "each sample is a total, not a rate or a level")
		}
	}
	scale := scaleInName(name, l.form.Kind)
	return s.deliver(l, func() error {
		return jsondoc.EachItem(samples[picked], func(pair [2]json.RawMessage) error {
			at, ok := cell.SecondsIn(strings.Trim(string(pair[0]), `"`))
			if !ok {
				return fmt.Errorf("sample %d has no time", l.count+l.unknown+1)
			}
			return l.add(at, valueOf(pair)*scale)
		})
	})
}

var (
	rateRule       = lazy.Compile(`(^|[:_])(i?rate|deriv)(\d+[smhd])?($|[:_])`)
	histogramTotal = lazy.Compile(`_(sum|count|bucket)$`)
)

// prometheusKind goes by the metric's name, which functions such as rate() and sum() drop.
func prometheusKind(name string, first *table.Column) (slots.Kind, error) {
	_, falls := first.Moves(1)
	switch {
	case cell.UnitInName(name).Per != 0 || rateRule.MatchString(name):
		return slots.Rate, nil
	case strings.HasSuffix(name, "_total") || cell.NamesCounter(name) || histogramTotal.MatchString(name) && (falls == 0 || first.RunsAsCounter()):
		return slots.Counter, nil
	case first.MayBeCounter() || len(first.Numbers) >= table.RowsToJudge/2 && falls == 0 && first.Climbs():
		return slots.Unknown, table.MayBeCounterQuestion("of this series")
	case name == "":
		return slots.Rate, nil
	}
	return slots.Series, nil
}

// scaleInName turns a series' numbers into its unit, and a rate's into that a second.
func scaleInName(name string, kind slots.Kind) float64 {
	u := cell.UnitInName(name)
	if kind == slots.Rate && u.Per != 0 {
		return u.Scale / u.Per.Seconds()
	}
	return u.Scale
}

// passOn gives the first few of a server's own warnings.
func (s *source) passOn(server string, warnings []string) {
	warnings = slices.Compact(warnings)
	for _, text := range warnings[:min(len(warnings), 5)] {
		s.sink.Warn(server + " says: " + cell.Excerpt(text, 200))
	}
}

// labelIn finds a label in any letter case, preferring the exact one.
func labelIn(set map[string]string, key string) string {
	if value, exact := set[key]; exact {
		return value
	}
	for _, name := range slices.Sorted(maps.Keys(set)) {
		if strings.EqualFold(name, key) {
			return set[name]
		}
	}
	return ""
}

// pickSeries returns the one series whose labels match --where.
func (s *source) pickSeries(labels []map[string]string) (int, error) {
	var matching []int
	var preview []string
	values := map[string][]string{}
	for i, set := range labels {
		if slices.ContainsFunc(s.Where, func(where string) bool {
			key, want, _ := strings.Cut(where, "=")
			return !strings.EqualFold(labelIn(set, strings.TrimSpace(key)), strings.TrimSpace(want))
		}) {
			continue
		}
		matching = append(matching, i)
		if len(preview) < table.PreviewRows {
			preview = append(preview, cell.Excerpt(strings.TrimPrefix(fmt.Sprint(set), "map"), 200))
		}
		for key, value := range set {
			values[key] = append(values[key], key+"="+value)
		}
	}
	if exact := slices.DeleteFunc(slices.Clone(matching), func(i int) bool {
		return slices.ContainsFunc(s.Where, func(where string) bool {
			key, want, _ := strings.Cut(where, "=")
			return labelIn(labels[i], key) != want
		})
	}); len(exact) == 1 {
		matching = exact // the others differ only in case
	}
	switch {
	case len(labels) == 0:
		return 0, fmt.Errorf("%w: the query returned no series", slots.ErrEmpty)
	case len(matching) == 0:
		return 0, fmt.Errorf("%w: no series matches --where; the first is labelled %s", slots.ErrEmpty,
			cell.Excerpt(strings.TrimPrefix(fmt.Sprint(labels[0]), "map"), 200))
	case len(matching) == 1:
		return matching[0], nil
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if len(values[key]) < len(matching) {
			values[key] = append(values[key], key+"=")
		}
		if choices := slices.Compact(slices.Sorted(slices.Values(values[key]))); len(choices) > 1 {
			return 0, &table.Choice{Question: fmt.Sprintf("there are %d series; which one?", len(matching)), Flag: "--where", Choices: choices, Preview: preview}
		}
	}
	return 0, errors.New("several series have the same labels; query for one")
}
