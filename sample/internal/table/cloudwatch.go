package table

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"mfq/sample/internal/slots"
)

// A cloudWatchSeries is the pages of get-metric-data that have one Id.
type cloudWatchSeries struct {
	label, status string
	times         []int64
	values        []float64
	messages      []string
}

var cloudWatchOpening = lazily(`^\{\s*"MetricDataResults"`)

// isCloudWatch also takes replies that were saved one a line.
func isCloudWatch(s *source) bool {
	if in := s.text(); in.isJSONLines && cloudWatchOpening.Match(skipPreamble(in.head)) {
		in.isJSONLines, s.object = false, nil
	}
	return s.document().has("MetricDataResults")
}

func readCloudWatch(s *source) error {
	var all []*cloudWatchSeries
	var labels []map[string]string
	var messages []string
	var token string
	byID := map[[2]string]*cloudWatchSeries{}
	for doc := s.document(); ; doc = s.object.members {
		token, messages = "", append(messages, cloudWatchMessages(doc)...)
		if err := cmp.Or(member(doc, "NextToken", &token), doc["MetricDataResults"].eachObject(func(page document) error {
			var key [2]string
			if err := cmp.Or(member(page, "Id", &key[0]), member(page, "Label", &key[1])); err != nil {
				return err
			}
			if byID[key] == nil {
				byID[key] = &cloudWatchSeries{label: key[1]}
				all, labels = append(all, byID[key]), append(labels, map[string]string{"Id": key[0], "Label": key[1]})
			}
			return byID[key].addPage(page, &s.clock)
		})); err != nil {
			return err
		}
		if next := s.object.next(); next != '{' {
			if next != 0 {
				s.sink.Warn("left out the text after the JSON")
			}
			break
		}
		if err := s.object.read(); err != nil {
			return err
		}
	}
	picked, err := s.pickSeries(labels)
	if err != nil {
		return err
	}
	return s.deliverCloudWatch(all[picked], messages, token != "")
}

func (s *source) deliverCloudWatch(series *cloudWatchSeries, messages []string, hasNextPage bool) error {
	s.passOn("CloudWatch", append(messages, series.messages...))
	if series.status != "" && series.status != "Complete" {
		s.sink.Warn("the data are partial: CloudWatch marked the series " + excerpt(series.status, 40) + "; fetch its other pages, or a shorter time")
	} else if hasNextPage {
		s.sink.Warn("the reply is partial: it has a NextToken for a page that is not here")
	}
	u := unitInName(series.label)
	l := &listing{labelled: true, form: slots.Form{Kind: cmp.Or(s.Kind, slots.Series), Unit: u.word, Noun: "samples"}}
	oldestFirst := column{numbers: slices.Clone(series.values[:min(len(series.values), rowsForLayout)])}
	if len(series.times) > 1 && series.times[0] > series.times[1] {
		slices.Reverse(oldestFirst.numbers)
	}
	switch {
	case s.Kind != slots.Unknown:
	case u.per != 0:
		l.form.Kind = slots.Rate
	case oldestFirst.mayBeCounter():
		return mayBeCounterQuestion("of " + quote(series.label))
	}
	return s.deliver(l, func() (err error) {
		scale := scaleInName(series.label, l.form.Kind)
		for i := 0; i < len(series.times) && err == nil; i++ {
			err = l.add(series.times[i], series.values[i]*scale)
		}
		return err
	})
}

func (c *cloudWatchSeries) addPage(page document, dates *clock) error {
	lacks := func(sample int) error { return fmt.Errorf("sample %d lacks a time or a value", sample+1) }
	c.messages = append(c.messages, cloudWatchMessages(page)...)
	err := cmp.Or(member(page, "StatusCode", &c.status), eachItem(page["Timestamps"], func(raw json.RawMessage) error {
		text := strings.Trim(string(raw), `"`)
		at, ok := secondsIn(text)
		if number, _, isNumber := splitNumber(text, false); isNumber && epochUnit(toFloat(number)) != 0 {
			at, ok = toNanoseconds(number, epochUnit(toFloat(number)))
		} else if when, isDate := parseStamp(text); isDate {
			at, ok = dates.timestamp(when)
		}
		if !ok {
			return lacks(len(c.times))
		}
		c.times = append(c.times, at)
		return nil
	}), eachItem(page["Values"], func(value *float64) error {
		if value == nil {
			return lacks(len(c.values))
		}
		c.values = append(c.values, *value)
		return nil
	}))
	if err == nil && len(c.times) != len(c.values) {
		return lacks(min(len(c.times), len(c.values)))
	}
	return err
}

func cloudWatchMessages(doc document) (texts []string) {
	var messages []struct{ Code, Value string }
	_ = member(doc, "Messages", &messages) // the data stand without them
	for _, m := range messages {
		texts = append(texts, cmp.Or(m.Value, m.Code))
	}
	return texts
}
