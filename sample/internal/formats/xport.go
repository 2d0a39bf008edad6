package formats

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"mfq/sample/internal/jsondoc"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/tools"
)

// xportMeta is the head of rrdtool xport's output, in JSON or XML.
type xportMeta struct {
	Start  int64    `xml:"start"`
	Step   int64    `xml:"step"`
	Legend []string `xml:"legend>entry"`
}

// readXport reads rows of values, which have a time before them only with --showtime.
func (s *source) readXport(meta xportMeta, produce func(row func([]string) error) error) error {
	if meta.Step <= 0 {
		return errors.New("the rrdtool export states no step; export it again")
	}
	return s.readGenerated(tools.RRDExport, append([]string{"time"}, meta.Legend...), func(row func(...string) error) error {
		at := meta.Start - meta.Step
		return produce(func(cells []string) error {
			at += meta.Step
			if len(cells) == len(meta.Legend) {
				cells = slices.Insert(cells, 0, strconv.FormatInt(at, 10))
			}
			return row(cells...)
		})
	})
}

func isXportJSON(s *source) bool {
	return s.document().Has("data") && s.document().Inside("meta").Has("start", "step", "legend")
}

func readXportJSON(s *source, doc jsondoc.Document) error {
	var meta xportMeta
	if err := jsondoc.Member(doc, "meta", &meta); err != nil {
		return err
	}
	return s.readXport(meta, func(row func([]string) error) error {
		return jsondoc.EachItem(doc["data"], func(values []json.RawMessage) error {
			var cells []string
			for _, value := range values {
				cells = append(cells, strings.Trim(string(value), `"`))
			}
			return row(cells)
		})
	})
}

// Older versions of rrdtool wrote JavaScript: bare keys and single quotes.
var (
	oldXportOpening = lazy.Compile(`^\{ about: 'RRDtool`)
	bareKey         = lazy.Compile(`(?m)^([{ ]+)(\w+):`)
)

func isOldXport(s *source) bool { return oldXportOpening.Match(s.text().head) }

func readOldXport(s *source) error {
	text, err := io.ReadAll(io.LimitReader(s.text(), jsondoc.MostInMemory))
	if err != nil {
		return err
	}
	text = bytes.ReplaceAll(bareKey.Compiled().ReplaceAll(text, []byte(`$1"$2":`)), []byte("'"), []byte(`"`))
	doc, err := jsondoc.Parse(text)
	if err != nil {
		return err
	}
	return readXportJSON(s, doc)
}

func isXportXML(s *source) bool {
	return (s.raw.StartsWith("<?xml") || s.raw.StartsWith("<xport>")) && bytes.Contains(s.text().head, []byte("<xport>"))
}

func readXportXML(s *source) error {
	d := xml.NewDecoder(s.text())
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	var meta xportMeta
	if err := nextElement(d, "meta", &meta); err != nil {
		return fmt.Errorf("the rrdtool export has no head that can be read: %w", err)
	}
	return s.readXport(meta, func(row func([]string) error) error {
		for {
			var found struct {
				Cells []string `xml:",any"`
			}
			if err := nextElement(d, "row", &found); err == io.EOF {
				return nil
			} else if err != nil {
				return err
			}
			if err := row(found.Cells); err != nil {
				return err
			}
		}
	})
}

func nextElement[T any](d *xml.Decoder, name string, into *T) error {
	for {
		token, err := d.Token()
		if err != nil {
			return err
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == name {
			return d.DecodeElement(into, &start)
		}
	}
}
