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

	"mfq/internal/notation"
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

func startsAsJSON(s *source) bool { return s.text().isJSON }

func isJSONLines(s *source) bool { return s.text().isJSONLines }

func readJSONLines(s *source) error { return s.readItems(s.text()) }

// readJSONValues reads an array, or a run of objects that are one record each.
func readJSONValues(s *source) error {
	if s.document() == nil {
		return s.readSequence(json.NewDecoder(s.text().withoutPreamble()), true)
	}
	all := io.MultiReader(bytes.NewReader(s.object.whole), s.object.decoder.Buffered(), s.text())
	return s.readSequence(json.NewDecoder(all), false)
}

// An object is the JSON object that an input starts with.
type object struct {
	whole   json.RawMessage
	members document
	decoder *json.Decoder // has read up to its end
}

func (o *object) read(r io.Reader) error {
	limited := &io.LimitedReader{R: r, N: mostDocument}
	o.decoder = json.NewDecoder(limited)
	switch err := o.decoder.Decode(&o.whole); {
	case err != nil && limited.N == 0:
		return errors.New("the JSON object is over the limit of 512 MiB; write its records as JSON Lines")
	case err == io.ErrUnexpectedEOF:
		return errors.New("the JSON is cut short; export it again")
	case err != nil:
		return jsonError(err)
	}
	return jsonError(json.Unmarshal(o.whole, &o.members))
}

// lists returns the keys of the members that could be lists of records.
func (d document) lists() []string {
	var keys []string
	for key, value := range d {
		inside := bytes.TrimLeft(value[1:], " \t\r\n")
		if value[0] == '[' && inside[0] != ']' && inside[0] != '"' {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	return keys
}

func holdsList(s *source) bool { return len(s.document().lists()) > 0 }

func readList(s *source, doc document) error {
	lists := doc.lists()
	if len(lists) > 1 {
		return fmt.Errorf("the JSON holds several lists (%s); pipe one in: jq .%s FILE | mfq -",
			excerpt(strings.Join(lists, ", "), 100), excerpt(lists[0], 40))
	}
	return s.readSequence(json.NewDecoder(bytes.NewReader(doc[lists[0]])), true)
}

// A listing is a document's records, and what it says about them.
type listing struct {
	form     slots.Form // its Unit may be empty
	records  []slots.Record
	signed   bool
	labelled bool // --where has been applied
}

// deliver applies the options to a listing.
func (s *source) deliver(l listing) error {
	if s.TimeCol != "" || s.TimeUnit != 0 || s.Src.IsValid() || s.Dst.IsValid() || len(s.Where) > 0 && !l.labelled || s.Kind == slots.Gaps {
		return fmt.Errorf("%s has a fixed layout; leave out --time-col, --time-unit, --src, --dst, --where and --kind gaps", s.name)
	}
	if len(l.records) == 0 {
		return fmt.Errorf("%w: the %s holds no values", slots.ErrEmpty, s.name)
	}
	negative := int64(0)
	for i, r := range l.records {
		if !isFinite(r.Work) || r.Work < 0 && !l.signed {
			return fmt.Errorf("value %d is %g, but traffic must be finite and not negative; correct or remove it", i+1, r.Work)
		}
		if r.Work < 0 {
			negative++
		}
	}
	stated := l.form.Unit
	l.form.Kind, l.form.Unit = cmp.Or(s.Kind, l.form.Kind), cmp.Or(s.Unit, stated, "bytes")
	var convertible bool
	if l.form.Scale, convertible = conversion(stated, l.form.Unit); !convertible && isData(stated) && s.Unit == "packets" {
		return fmt.Errorf("--unit packets: the %s holds only %s", s.name, stated)
	}
	how := s.name + ", " + l.form.Unit
	if stated == "" && s.Unit == "" {
		how += " (assumed)"
	}
	if err := s.sink.Begin(l.form); err != nil {
		return err
	}
	s.sink.Describe(slots.Summary{How: how})
	if negative > 0 {
		s.sink.Warn("negative work in " + notation.Counted(negative, "slots") + ", which a Gaussian model can produce")
	}
	return s.sink.Add(l.records, nil)
}

// member decodes one of a document's members, if it is there.
func member[T any](doc document, key string, into *T) error {
	if doc[key] == nil {
		return nil
	}
	return jsonError(json.Unmarshal(doc[key], into))
}

func readOwnJSON(s *source, doc document) error {
	var format int
	if err := member(doc, "format", &format); err != nil {
		return err
	}
	if format > SeriesFormat {
		return newerFormat(format)
	}
	var seconds float64
	var values []float64
	l := listing{form: slots.Form{Kind: slots.Series, Clockless: true, Noun: "rows"}, signed: true}
	if err := cmp.Or(member(doc, "slot_seconds", &seconds), member(doc, "unit", &l.form.Unit), member(doc, "values", &values)); err != nil {
		return err
	}
	if bytes.Contains(doc["values"], []byte("null")) && len(values) > 0 {
		return errors.New("a value is null; correct or remove it")
	}
	if seconds < 0 || seconds*1e9 > slots.MostTime {
		return fmt.Errorf("slot_seconds is %g, which cannot be the length of a slot", seconds)
	}
	l.form.Step = time.Duration(math.Round(seconds * 1e9))
	l.records = make([]slots.Record, len(values))
	for i, value := range values {
		l.records[i].Work = value
	}
	return s.deliver(l)
}
