package table

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/slots"
)

// mostDocument bounds a JSON object, which is held whole. Arrays and JSON Lines
// are streamed.
const mostDocument = 512 << 20

// A document is a JSON object's members.
type document map[string]json.RawMessage

func (d document) has(keys ...string) bool {
	return !slices.ContainsFunc(keys, func(key string) bool { return d[key] == nil })
}

func (t *Reader) readJSON(in *input, sink slots.Sink) error {
	text := skipPreamble(in.head)
	first, rest := cutLine(text)
	looksWhole := json.Valid(first) || text[0] == '{' && bytes.HasSuffix(first, []byte("}"))
	if next := skipPreamble(rest); len(next) > 0 && next[0] == text[0] && looksWhole {
		return t.readItems(in, "JSON Lines", sink)
	}
	if in.head = text; text[0] == '[' {
		return t.readSequence(json.NewDecoder(in), true, sink)
	}
	limited := &io.LimitedReader{R: in, N: mostDocument}
	decoder := json.NewDecoder(limited)
	var whole json.RawMessage
	switch err := decoder.Decode(&whole); {
	case err != nil && limited.N == 0:
		return errors.New("the JSON object is over the limit of 512 MiB; write its records as JSON Lines")
	case err == io.ErrUnexpectedEOF:
		return errors.New("the JSON is cut short; export it again")
	case err != nil:
		return jsonError(err)
	}
	var doc document
	if err := json.Unmarshal(whole, &doc); err != nil {
		return jsonError(err)
	}
	known := t.readerOf(doc)
	if known == nil {
		return t.readSequence(json.NewDecoder(io.MultiReader(bytes.NewReader(whole), decoder.Buffered(), in)), false, sink)
	}
	if decoder.More() {
		sink.Warn("left out the text after the first JSON document")
	}
	return known(doc, sink)
}

// readerOf returns the reader for a document that holds a whole trace, or nil for
// one that is a single record.
func (t *Reader) readerOf(doc document) func(document, slots.Sink) error {
	switch {
	case doc.has("format", "values"):
		return t.readOwnJSON
	case doc.has("start", "intervals"):
		return t.readIperf
	case bytes.Contains(doc["data"], []byte(`"resultType"`)), doc.has("status", "errorType"), doc.has("resultType", "result"):
		return t.readPrometheus
	case doc.has("MetricDataResults"):
		return t.readCloudWatch
	}
	var lists []string
	for key, value := range doc {
		inside := bytes.TrimLeft(value[1:], " \t\r\n")
		if value[0] == '[' && inside[0] != ']' && inside[0] != '"' {
			lists = append(lists, key)
		}
	}
	if len(lists) == 0 {
		return nil
	}
	return func(doc document, sink slots.Sink) error {
		if slices.Sort(lists); len(lists) > 1 {
			return fmt.Errorf("the JSON holds several lists (%s); pipe one in: jq .%s FILE | mfq -",
				excerpt(strings.Join(lists, ", "), 100), excerpt(lists[0], 40))
		}
		return t.readSequence(json.NewDecoder(bytes.NewReader(doc[lists[0]])), true, sink)
	}
}

// A listing is a document's records, and what it says about them.
type listing struct {
	how      string
	form     slots.Form // its Unit may be empty
	records  []slots.Record
	signed   bool
	labelled bool // --where has been applied
}

// deliver applies the options to a listing.
func (t *Reader) deliver(l listing, sink slots.Sink) error {
	if t.TimeCol != "" || t.TimeUnit != 0 || t.Src.IsValid() || t.Dst.IsValid() || len(t.Where) > 0 && !l.labelled || t.Kind == slots.Gaps {
		return fmt.Errorf("%s has a fixed layout; leave out --time-col, --time-unit, --src, --dst, --where and --kind gaps", l.how)
	}
	if len(l.records) == 0 {
		return fmt.Errorf("%w: the %s holds no values", slots.ErrEmpty, l.how)
	}
	negative := int64(0)
	for i, r := range l.records {
		if !isFinite(r.Work) || r.Work < 0 && !l.signed {
			return fmt.Errorf("value %d is %v, and traffic must be finite and not negative; mend or remove it", i+1, r.Work)
		}
		if r.Work < 0 {
			negative++
		}
	}
	stated := l.form.Unit
	l.form.Kind, l.form.Unit = cmp.Or(t.Kind, l.form.Kind), cmp.Or(t.Unit, stated, "bytes")
	var convertible bool
	if l.form.Scale, convertible = conversion(stated, l.form.Unit); !convertible && isData(stated) && t.Unit == "packets" {
		return fmt.Errorf("--unit packets: the %s holds only %s", l.how, stated)
	}
	if l.how += ", " + l.form.Unit; stated == "" && t.Unit == "" {
		l.how += " (assumed)"
	}
	if err := sink.Begin(l.form); err != nil {
		return err
	}
	sink.Describe(l.how)
	if negative > 0 {
		sink.Warn("negative work in " + slots.Count(negative, "slots") + ", as a Gaussian model gives")
	}
	return sink.Add(l.records)
}

// member decodes one of a document's members, if it is there.
func member[T any](doc document, key string, into *T) error {
	if doc[key] == nil {
		return nil
	}
	return jsonError(json.Unmarshal(doc[key], into))
}

func (t *Reader) readOwnJSON(doc document, sink slots.Sink) error {
	var format int
	if err := member(doc, "format", &format); err != nil {
		return err
	}
	if format > SeriesFormat {
		return newerFormat(format)
	}
	var seconds float64
	var values []float64
	l := listing{how: "mfq JSON", form: slots.Form{Kind: slots.Series, Clockless: true, Noun: "rows"}, signed: true}
	if err := cmp.Or(member(doc, "slot_seconds", &seconds), member(doc, "unit", &l.form.Unit), member(doc, "values", &values)); err != nil {
		return err
	}
	if bytes.Contains(doc["values"], []byte("null")) && len(values) > 0 {
		return errors.New("a value is null; mend or remove it")
	}
	if seconds < 0 || seconds*1e9 > slots.MostTime {
		return fmt.Errorf("slot_seconds is %v, which is no slot", seconds)
	}
	l.form.Step = time.Duration(math.Round(seconds * 1e9))
	l.records = make([]slots.Record, len(values))
	for i, value := range values {
		l.records[i].Work = value
	}
	return t.deliver(l, sink)
}
