package table

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/slots"
)

func readIperf(s *source, doc document) error {
	type totals struct {
		Start   json.Number
		Bytes   *float64
		Omitted bool
	}
	var intervals []struct {
		Sum     *totals
		Reverse *totals `json:"sum_bidir_reverse"`
	}
	var failure string
	if err := cmp.Or(member(doc, "intervals", &intervals), member(doc, "error", &failure)); err != nil {
		return err
	}
	if failure != "" && len(intervals) == 0 {
		return fmt.Errorf("%w: iperf3 failed: %s", slots.ErrEmpty, excerpt(failure, 200))
	} else if failure != "" {
		s.sink.Warn("iperf3 stopped early: " + excerpt(failure, 200))
	}
	reverse := s.ValueCol == "reverse"
	if len(intervals) > 0 && intervals[0].Reverse != nil && !reverse && s.ValueCol != "forward" {
		return &Choice{Question: "the test ran both ways; which direction?", Flag: "--value-col", Choices: []string{"forward", "reverse"}}
	}
	if !slices.Contains([]string{"", "bytes", "forward", "reverse"}, s.ValueCol) {
		return fmt.Errorf("--value-col %s: mfq reads the bytes of an iperf3 report", quote(s.ValueCol))
	}
	l := listing{form: slots.Form{Kind: slots.Series, Unit: "bytes", Noun: "intervals"}}
	for i, interval := range intervals {
		sum := interval.Sum
		if reverse {
			sum = interval.Reverse
		}
		if sum == nil || sum.Bytes == nil {
			return fmt.Errorf("interval %d of the iperf3 report has no sum of bytes", i+1)
		}
		at, ok := secondsIn(string(sum.Start))
		if !ok {
			return fmt.Errorf("interval %d of the iperf3 report has no start", i+1)
		}
		if !sum.Omitted {
			// iperf3 reports at multiples of 0.1 s, a little late each time.
			l.records = append(l.records, slots.Record{At: int64(time.Duration(at).Round(10 * time.Millisecond)), Work: *sum.Bytes})
		}
	}
	return s.deliver(l)
}

func secondsIn(text string) (int64, bool) {
	number, suffix, ok := splitNumber(text, false)
	if !ok || suffix != "" {
		return 0, false
	}
	return toNanoseconds(number, time.Second)
}

func isPrometheus(s *source) bool {
	doc := s.document()
	return bytes.Contains(doc["data"], []byte(`"resultType"`)) || doc.has("status", "errorType") || doc.has("resultType", "result")
}

func readPrometheus(s *source, doc document) error {
	var failure string
	if err := member(doc, "error", &failure); err != nil || failure != "" {
		return cmp.Or(err, fmt.Errorf("the Prometheus query failed: %s", excerpt(failure, 200)))
	}
	if err := member(doc, "data", &doc); err != nil {
		return err
	}
	var kind string
	if err := member(doc, "resultType", &kind); err != nil || kind != "matrix" {
		return errors.New("this is not the result of a Prometheus range query; use /api/v1/query_range")
	}
	var all []struct {
		Metric map[string]string
		Values [][2]json.RawMessage
	}
	if err := member(doc, "result", &all); err != nil {
		return err
	}
	labels := make([]map[string]string, len(all))
	for i, series := range all {
		labels[i] = series.Metric
	}
	picked, err := s.pickSeries(labels)
	if err != nil {
		return err
	}
	// Functions such as rate() drop the metric's name; a bare selector keeps it.
	name := all[picked].Metric["__name__"]
	inName := unitInName(name)
	l := listing{labelled: true, form: slots.Form{Kind: slots.Series, Unit: inName.word, Noun: "samples"}}
	switch {
	case name == "" || inName.per != 0:
		l.form.Kind = slots.Rate
	case strings.HasSuffix(name, "_total") || namesCounter(name):
		l.form.Kind = slots.Counter
	}
	for i, pair := range all[picked].Values {
		at, ok := secondsIn(strings.Trim(string(pair[0]), `"`))
		if !ok {
			return fmt.Errorf("sample %d has no time", i+1)
		}
		l.records = append(l.records, slots.Record{At: at, Work: toFloat(strings.Trim(string(pair[1]), `" `)) * inName.scale})
	}
	return s.deliver(l)
}

func readCloudWatch(s *source, doc document) error {
	var all []struct {
		ID, Label  string
		Timestamps []string
		Values     []*float64
	}
	if err := member(doc, "MetricDataResults", &all); err != nil {
		return err
	}
	labels := make([]map[string]string, len(all))
	for i, series := range all {
		labels[i] = map[string]string{"Id": series.ID, "Label": series.Label}
	}
	picked, err := s.pickSeries(labels)
	if err != nil {
		return err
	}
	series := all[picked]
	l := listing{labelled: true, form: slots.Form{Kind: slots.Series, Unit: unitInName(series.Label).word, Noun: "samples"}}
	for i, text := range series.Timestamps {
		when, readable := parseStamp(text)
		at, ok := s.clock.timestamp(when)
		if !readable || !ok || i >= len(series.Values) || series.Values[i] == nil {
			return fmt.Errorf("sample %d lacks a time or a value", i+1)
		}
		l.records = append(l.records, slots.Record{At: at, Work: *series.Values[i]})
	}
	return s.deliver(l)
}

// pickSeries returns the one series whose labels match --where.
func (s *source) pickSeries(labels []map[string]string) (int, error) {
	var matching []int
	var preview []string
	values := map[string][]string{}
	for i, set := range labels {
		if slices.ContainsFunc(s.Where, func(where string) bool {
			key, want, _ := strings.Cut(where, "=")
			return set[key] != want
		}) {
			continue
		}
		if matching = append(matching, i); len(preview) < previewRows {
			preview = append(preview, excerpt(strings.TrimPrefix(fmt.Sprint(set), "map"), 200))
		}
		for key, value := range set {
			values[key] = append(values[key], key+"="+value)
		}
	}
	switch {
	case len(labels) == 0:
		return 0, fmt.Errorf("%w: the query returned no series", slots.ErrEmpty)
	case len(matching) == 0:
		return 0, fmt.Errorf("%w: no series matches --where; the first is labelled %s", slots.ErrEmpty,
			excerpt(strings.TrimPrefix(fmt.Sprint(labels[0]), "map"), 200))
	case len(matching) == 1:
		return matching[0], nil
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if len(values[key]) < len(matching) {
			values[key] = append(values[key], key+"=")
		}
		if choices := slices.Compact(slices.Sorted(slices.Values(values[key]))); len(choices) > 1 {
			return 0, &Choice{Question: fmt.Sprintf("there are %d series; which one?", len(matching)), Flag: "--where", Choices: choices, Preview: preview}
		}
	}
	return 0, errors.New("several series have the same labels; query for one")
}
