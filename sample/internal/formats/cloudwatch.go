package formats

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/jsondoc"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

// A cloudWatchSeries is the pages of get-metric-data that have one Id.
type cloudWatchSeries struct {
	label, status string
	times         []int64
	values        []float64
	messages      []string
}

var cloudWatchOpening = lazy.Compile(`^\{\s*"MetricDataResults"`)

// isCloudWatch also takes replies that were saved one a line.
func isCloudWatch(s *source) bool {
	if in := s.text(); in.isJSONLines && cloudWatchOpening.Match(skipPreamble(in.head)) {
		in.isJSONLines, s.object = false, nil
	}
	return s.document().Has("MetricDataResults")
}

func readCloudWatch(s *source) error {
	var all []*cloudWatchSeries
	var labels []map[string]string
	var messages []string
	var token string
	byID := map[[2]string]*cloudWatchSeries{}
	for doc := s.document(); ; doc = s.object.Members {
		token, messages = "", append(messages, cloudWatchMessages(doc)...)
		if err := cmp.Or(jsondoc.Member(doc, "NextToken", &token), doc["MetricDataResults"].EachObject(func(page jsondoc.Document) error {
			var key [2]string
			if err := cmp.Or(jsondoc.Member(page, "Id", &key[0]), jsondoc.Member(page, "Label", &key[1])); err != nil {
				return err
			}
			if byID[key] == nil {
				byID[key] = &cloudWatchSeries{label: key[1]}
				all, labels = append(all, byID[key]), append(labels, map[string]string{"Id": key[0], "Label": key[1]})
			}
			return byID[key].addPage(page, &s.Clock)
		})); err != nil {
			return err
		}
		if next := s.object.Next(); next != '{' {
			if next != 0 {
				s.sink.Warn("left out the text after the JSON")
			}
			break
		}
		if err := s.object.Read(); err != nil {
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
		s.sink.Warn("the data are partial: CloudWatch marked the series " + cell.Excerpt(series.status, 40) + "; fetch its other pages, or a shorter time")
	} else if hasNextPage {
		s.sink.Warn("the reply is partial: it has a NextToken for a page that is not here")
	}
	u := cell.UnitInName(series.label)
	l := &recordList{labelled: true, form: slots.Form{Kind: cmp.Or(s.Kind, slots.Series), Unit: u.Word, Noun: "samples"}}
	oldestFirst := table.Column{Numbers: slices.Clone(series.values[:min(len(series.values), table.RowsForLayout)])}
	if len(series.times) > 1 && series.times[0] > series.times[1] {
		slices.Reverse(oldestFirst.Numbers)
	}
	switch {
	case s.Kind != slots.Unknown:
	case u.Per != 0:
		l.form.Kind = slots.Rate
	case oldestFirst.MayBeCounter():
		return table.MayBeCounterQuestion("of " + cell.Quote(series.label))
	case !slices.Contains(cell.WordsOf(series.label), "sum"):
		l.Guess("--kind", "each sample is the Sum for its period")
	}
	return s.deliver(l, func() (err error) {
		scale := scaleInName(series.label, l.form.Kind)
		for i := 0; i < len(series.times) && err == nil; i++ {
			err = l.add(series.times[i], series.values[i]*scale)
		}
		return err
	})
}

func (c *cloudWatchSeries) addPage(page jsondoc.Document, dates *cell.Clock) error {
	lacks := func(sample int) error { return fmt.Errorf("sample %d lacks a time or a value", sample+1) }
	c.messages = append(c.messages, cloudWatchMessages(page)...)
	err := cmp.Or(jsondoc.Member(page, "StatusCode", &c.status), jsondoc.EachItem(page["Timestamps"], func(raw json.RawMessage) error {
		text := strings.Trim(string(raw), `"`)
		at, ok := cell.SecondsIn(text)
		if number, _, isNumber := cell.SplitNumber(text, false); isNumber && cell.EpochUnit(cell.ToFloat(number)) != 0 {
			at, ok = cell.ToNanoseconds(number, cell.EpochUnit(cell.ToFloat(number)))
		} else if when, isDate := cell.ParseStamp(text); isDate {
			at, ok = dates.Timestamp(when)
		}
		if !ok {
			return lacks(len(c.times))
		}
		c.times = append(c.times, at)
		return nil
	}), jsondoc.EachItem(page["Values"], func(value *float64) error {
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

func cloudWatchMessages(doc jsondoc.Document) (texts []string) {
	var messages []struct{ Code, Value string }
	_ = jsondoc.Member(doc, "Messages", &messages) // the data stand without them
	for _, m := range messages {
		texts = append(texts, cmp.Or(m.Value, m.Code))
	}
	return texts
}
