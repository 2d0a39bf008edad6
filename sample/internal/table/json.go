package table

import (
	"cmp"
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

func (d document) has(keys ...string) bool {
	return !slices.ContainsFunc(keys, func(key string) bool { return !d[key].exists() })
}

// inside returns the members of one member, or none if it is no object.
func (d document) inside(key string) document {
	members, _ := d[key].members()
	return members
}

func startsAsJSON(s *source) bool { return s.text().isJSON }

func isJSONLines(s *source) bool { return s.text().isJSONLines }

func readJSONLines(s *source) error { return s.readItems(s.text()) }

// readJSONValues reads an array, or a run of objects that are one record each.
func readJSONValues(s *source) error {
	if s.document() == nil {
		return s.readSequence(s.text().withoutPreamble(), true)
	}
	return s.readSequence(io.MultiReader(s.object.whole.reader(), s.object.rest), false)
}

// lists returns the keys of the members that could be lists of records.
func (d document) lists() []string {
	var keys []string
	for key, value := range d {
		if first := value.opening(); first[0] == '[' && first[1] != ']' && first[1] != '"' {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	return keys
}

func holdsList(s *source) bool { return len(s.document().lists()) > 0 }

func readList(s *source, doc document) error {
	lists := slices.DeleteFunc(doc.lists(), func(key string) bool { return key == "searchedLogStreams" && doc.has("events") })
	if len(lists) != 1 {
		lists = doc.lists()
	}
	if len(lists) > 1 {
		return fmt.Errorf("the JSON holds several lists (%s); pipe one in: jq .%s FILE | mfq -",
			excerpt(strings.Join(lists, ", "), 100), excerpt(lists[0], 40))
	}
	if doc.has("nextToken") || doc.has("NextToken") {
		s.sink.Warn("the reply is partial: it has a token for a next page")
	}
	return s.readSequence(doc[lists[0]].reader(), true)
}

// A listing takes the records of a document whose layout is fixed.
type listing struct {
	form     slots.Form // its Unit may be empty
	signed   bool
	labelled bool // --where has been applied

	source                   *source
	records                  []slots.Record
	count, negative, unknown int64
}

// deliver applies the options to a listing, whose records fill adds.
func (s *source) deliver(l *listing, fill func() error) error {
	if s.TimeCol != "" || s.TimeUnit != 0 || s.Src.IsValid() || s.Dst.IsValid() || len(s.Where) > 0 && !l.labelled || s.Kind == slots.Gaps {
		return fmt.Errorf("%s has a fixed layout; leave out --time-col, --time-unit, --src, --dst, --where and --kind gaps", s.name)
	}
	l.source = s
	if err := fill(); err != nil {
		return err
	}
	if l.count == 0 {
		return fmt.Errorf("%w: the %s holds no values", slots.ErrEmpty, s.name)
	}
	if l.negative > 0 {
		s.sink.Warn("negative work in " + notation.Counted(l.negative, "slots") + ", which a Gaussian model can produce")
	}
	if l.unknown > 0 {
		s.sink.Warn("left out " + notation.Counted(l.unknown, l.form.Noun) + " with no value")
	}
	return l.flush()
}

func (l *listing) begin() error {
	s, stated := l.source, l.form.Unit
	l.form.Kind, l.form.Unit = cmp.Or(s.Kind, l.form.Kind), cmp.Or(s.Unit, stated, "bytes")
	var convertible bool
	if l.form.Scale, convertible = conversion(stated, l.form.Unit); !convertible && isData(stated) && s.Unit == "packets" {
		return fmt.Errorf("--unit packets: the %s holds only %s", s.name, stated)
	}
	how := s.name + ", " + l.form.Unit
	if stated == "" && s.Unit == "" {
		how += " (assumed)"
	}
	s.sink.Describe(slots.Summary{How: how})
	return s.sink.Begin(l.form)
}

// add takes a record. A value that is not a number is unknown.
func (l *listing) add(at int64, work float64) error {
	const batch = 4096
	switch {
	case math.IsNaN(work):
		l.unknown++
		return nil
	case !isFinite(work) || work < 0 && !l.signed:
		return fmt.Errorf("value %d is %g, but traffic must be finite and not negative; correct or remove it", l.count+l.unknown+1, work)
	case work < 0:
		l.negative++
	}
	if l.count++; l.count == 1 {
		if err := l.begin(); err != nil {
			return err
		}
	}
	if l.records = append(l.records, slots.Record{At: at, Work: work}); len(l.records) < batch {
		return nil
	}
	return l.flush()
}

func (l *listing) flush() error {
	records := l.records
	l.records = l.records[:0]
	return l.source.sink.Add(records, nil)
}

// member decodes one of a document's members, if it is there.
func member[T any](doc document, key string, into *T) error { return decode(doc[key], into) }

func readOwnJSON(s *source, doc document) error {
	var format int
	if err := member(doc, "format", &format); err != nil {
		return err
	}
	if format > SeriesFormat {
		return newerFormat(format)
	}
	var seconds float64
	l := &listing{form: slots.Form{Kind: slots.Series, Clockless: true, Noun: "rows"}, signed: true}
	if err := cmp.Or(member(doc, "slot_seconds", &seconds), member(doc, "unit", &l.form.Unit)); err != nil {
		return err
	}
	if seconds < 0 || seconds*1e9 > slots.MostTime {
		return fmt.Errorf("slot_seconds is %g, which cannot be the length of a slot", seconds)
	}
	l.form.Step = time.Duration(math.Round(seconds * 1e9))
	return s.deliver(l, func() error {
		return eachItem(doc["values"], func(value *float64) error {
			if value == nil {
				return errors.New("a value is null; correct or remove it")
			}
			return l.add(0, *value)
		})
	})
}

// readMade reads, as a tool's table, the rows that produce gives.
func (s *source) readMade(t tool, names []string, produce func(row func(cells ...string) error) error) error {
	const separator = "\x1f"
	out, in := io.Pipe()
	done := make(chan struct{})
	defer func() { out.Close(); <-done }()
	go func() {
		defer close(done)
		oneLine := strings.NewReplacer("\n", " ", "\r", " ", separator, " ")
		in.CloseWithError(produce(func(cells ...string) error {
			for i, cell := range cells {
				cells[i] = oneLine.Replace(cell)
			}
			_, err := io.WriteString(in, strings.Join(cells, separator)+"\n")
			return err
		}))
	}()
	text, err := readHead(out, nil)
	if err == nil {
		err = s.readTable(text, dialect{name: s.name, names: names, tool: &t, extract: func(line string, cells []string) []string {
			return slices.AppendSeq(cells, strings.SplitSeq(line, separator))
		}}, text.headLines())
	}
	return asItemError(err)
}
