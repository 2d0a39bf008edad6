package formats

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
	"mfq/sample/internal/cell"
	"mfq/sample/internal/jsondoc"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

func startsAsJSON(s *source) bool { return s.text().isJSON }

func isJSONLines(s *source) bool { return s.text().isJSONLines }

func readJSONLines(s *source) error { return s.readItems(s.text(), table.Dialect{}) }

// readJSONValues reads an array, or a run of objects that are one record each.
func readJSONValues(s *source) error {
	if s.document() == nil {
		return s.readSequence(s.text().withoutPreamble(), true)
	}
	return s.readSequence(s.object.Text(), false)
}

// A recordList takes the records of a document whose layout is fixed.
type recordList struct {
	table.Evidence
	form     slots.Form // its Unit may be empty
	signed   bool
	labelled bool // --where has been applied

	source                   *source
	records                  []slots.Record
	count, negative, unknown int64
}

// deliver applies the options to a list, whose records fill adds.
func (s *source) deliver(l *recordList, fill func() error) error {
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

func (l *recordList) begin() error {
	s, stated := l.source, l.form.Unit
	l.form.Kind, l.form.Unit = cmp.Or(s.Kind, l.form.Kind), cmp.Or(s.Unit, stated, "bytes")
	var convertible bool
	if l.form.Scale, convertible = cell.Conversion(stated, l.form.Unit); !convertible && cell.IsData(stated) && s.Unit == "packets" {
		return fmt.Errorf("--unit packets: the %s holds only %s", s.name, stated)
	}
	how := s.name + ", " + l.form.Unit
	if stated == "" && s.Unit == "" {
		how += " (assumed)"
		l.Guess("--unit", "the values are in bytes")
	}
	if s.Explain != nil {
		s.Explain(&table.Explanation{Format: s.name, Doubt: l.Doubt()})
	}
	s.sink.Describe(slots.Summary{How: how})
	return s.sink.Begin(l.form)
}

// add takes a record. A value that is not a number is unknown.
func (l *recordList) add(at int64, work float64) error {
	const batch = 4096
	switch {
	case math.IsNaN(work):
		l.unknown++
		return nil
	case !cell.IsFinite(work) || work < 0 && !l.signed:
		return fmt.Errorf("value %d is %g, but traffic must be finite and not negative; correct or remove it", l.count+l.unknown+1, work)
	case work < 0:
		l.negative++
	}
	if l.count++; l.count == 1 {
		if err := l.begin(); err != nil {
			return err
		}
	}
	l.records = append(l.records, slots.Record{At: at, Work: work})
	if len(l.records) < batch {
		return nil
	}
	return l.flush()
}

func (l *recordList) flush() error {
	records := l.records
	l.records = l.records[:0]
	return l.source.sink.Add(records, nil)
}

func readOwnJSON(s *source, doc jsondoc.Document) error {
	var format int
	if err := jsondoc.Member(doc, "format", &format); err != nil {
		return err
	}
	if format > SeriesFormat {
		return newerFormat(format)
	}
	var seconds float64
	l := &recordList{form: slots.Form{Kind: slots.Series, Clockless: true, Noun: "rows"}, signed: true}
	if err := cmp.Or(jsondoc.Member(doc, "slot_seconds", &seconds), jsondoc.Member(doc, "unit", &l.form.Unit)); err != nil {
		return err
	}
	if seconds < 0 || seconds*1e9 > slots.MostTime {
		return fmt.Errorf("slot_seconds is %g, which cannot be the length of a slot", seconds)
	}
	l.form.Step = time.Duration(math.Round(seconds * 1e9))
	return s.deliver(l, func() error {
		return jsondoc.EachItem(doc["values"], func(value *float64) error {
			if value == nil {
				return errors.New("a value is null; correct or remove it")
			}
			return l.add(0, *value)
		})
	})
}

// readGenerated reads, as a tool's table, the rows that produce gives.
func (s *source) readGenerated(advisor table.Advisor, names []string, produce func(row func(cells ...string) error) error) error {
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
		err = s.readTable(text, table.Dialect{Name: s.name, Names: names, Advisor: advisor, Extract: func(line string, cells []string) []string {
			return slices.AppendSeq(cells, strings.SplitSeq(line, separator))
		}})
	}
	return table.AsItemError(err)
}
