// Package formats picks the reader for an input. It passes captures and rows of text to their
// packages, and itself reads the documents whose layout is fixed.
package formats

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"mfq/internal/arrivals"
	"mfq/internal/flows"
	"mfq/internal/headers"
	"mfq/sample/internal/capture"
	"mfq/sample/internal/jsondoc"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/stream"
	"mfq/sample/internal/table"
	"mfq/sample/internal/tools"
)

// A format is one kind of input, with the test that recognises it and its reader.
type format struct {
	name string // as the summary line gives it; a guessed table is named by its separator
	test func(*source) bool
	read func(*source) error
}

// formats alone decides which reader takes an input: the first whose test passes.
// A tool that writes a table needs only an entry in package tools.
var formats = []format{
	// These are known by their first bytes. They come first because any later test
	// waits for the head of the text, and refuses binary data.
	{"capture", startsWith(capture.Magics...), readCapture},
	{"rrdtool xport", isXportXML, readXportXML},
	{"workbook", startsWith(zipMagic), readWorkbook},
	{"foreign format", isForeign, refuseForeign},

	// The output of known tools.
	{"rrdtool xport", isOldXport, readOldXport},
	{"iperf3 stream", isIperfStream, readIperfStream},
	{"mfq JSON", hasKeys("format", "values"), wholeDocument(readOwnJSON)},
	{"iperf3 report", hasKeys("start", "intervals"), wholeDocument(readIperf)},
	{"Prometheus range", isPrometheus, wholeDocument(readPrometheus)},
	{"CloudWatch JSON", isCloudWatch, readCloudWatch},
	{"HAR", isHAR, wholeDocument(readHAR)},
	{"rrdtool xport", isXportJSON, wholeDocument(readXportJSON)},
	{"mfq series", firstLineStarts(SeriesMark), readSeries},
	{"sadf", isOtherSadf, refuse("mfq does not read this layout of sadf's; print the report with sadf -d, and without -h")},
	{"known tool", isToolText, readToolText},
	{"sar", isLongSarReport, readLongSarReport},
	{"tcpdump text", isTcpdump, readTcpdump},
	{"tcpdump -t text", isUntimedTcpdump, refuse("these lines of tcpdump have no times; print with tcpdump -tt -e, or read the capture")},
	{"web log", isWebLog, readWebLog},

	// General forms, whose columns have to be guessed.
	{"JSON", holdsSeries, readFoundSeries},
	{"JSON Lines", isJSONLines, readJSONLines},
	{"JSON", startsAsJSON, readJSONValues},
	{"table", func(*source) bool { return true }, readGuessedTable},
}

// A Reader reads the inputs of one trace in turn.
type Reader struct {
	table.Reader
	// Waiting, if set, gets all the whole lines so far, each time more arrive and
	// they are still too few to settle the layout. It may keep them.
	Waiting func(lines []byte)
	// Segments, if set, gets the packets of a capture with their TCP headers.
	Segments *arrivals.SourceBuilder
	// Headers, if set, gets the start of each packet of a capture.
	Headers *headers.Store
	// Dedup and Order are those of [capture.Options].
	Dedup bool
	Order capture.FileOrder
}

// Read passes the records in an input to sink, whatever its format.
func (r *Reader) Read(in *stream.Input, sink slots.Sink) error {
	s := &source{Reader: r, raw: in, sink: sink}
	defer func() { s.object.Close() }()
	for _, f := range formats {
		passes := f.test(s)
		if err := cmp.Or(in.Err(), s.err); err != nil {
			return err
		}
		if passes && f.name != "capture" && (r.Dedup || r.Order != nil || r.Tunnel != "") {
			return errors.New("--dedup, --tunnel and --order file are for pcap and pcapng files, and this is neither")
		}
		if passes {
			s.name = f.name
			return f.read(s)
		}
	}
	return errors.New("this is in no format that mfq knows")
}

func startsWith(magics ...string) func(*source) bool {
	return func(s *source) bool { return slices.ContainsFunc(magics, s.raw.StartsWith) }
}

// hasKeys tests for a JSON object with all of these members.
func hasKeys(keys ...string) func(*source) bool {
	return func(s *source) bool { return s.document().Has(keys...) }
}

func firstLineStarts(prefix string) func(*source) bool {
	return func(s *source) bool { return len(s.lines()) > 0 && strings.HasPrefix(s.lines()[0], prefix) }
}

func refuse(reason string) func(*source) error {
	return func(*source) error { return errors.New(reason) }
}

// wholeDocument makes a reader of the one JSON object that holds a whole trace.
func wholeDocument(read func(*source, jsondoc.Document) error) func(*source) error {
	return func(s *source) error {
		doc := s.document()
		if s.object.Next() != 0 {
			s.sink.Warn("left out the text after the first JSON document")
		}
		return read(s, doc)
	}
}

// readTable reads rows, as those of a known tool if their lines or their columns show one.
func (s *source) readTable(in table.Source, d table.Dialect) error {
	if d.Advisor == nil {
		d.Advisor = tools.ByColumns
	}
	return s.ReadRows(in, d, s.sink)
}

func isToolText(s *source) bool {
	_, known := tools.ByLines(s.lines())
	return known
}

func readToolText(s *source) error {
	d, _ := tools.ByLines(s.lines())
	return s.readTable(s.text(), d)
}

func readGuessedTable(s *source) error { return s.readTable(s.text(), table.DialectOf(s.lines())) }

func readCapture(s *source) error {
	others := s.Options
	others.Where, others.By = nil, nil
	if flag := others.TableFlag(); flag != "" {
		return fmt.Errorf("%s is for tables, and this is a capture; select packets with --src, --dst or --where", flag)
	}
	fields, err := flows.FieldsNamed(s.By)
	if err != nil {
		return fmt.Errorf("--by: %w", err)
	}
	if s.Flows != nil {
		s.Flows.GroupBy(fields)
	}
	return capture.Read(s.raw, capture.Options{Unit: s.Unit, Src: s.Src, Dst: s.Dst, Where: s.Where, Tunnel: s.Tunnel, Dedup: s.Dedup, Order: s.Order,
		Marks: s.Flows != nil, Flows: s.Flows, File: s.raw.File, Segments: s.Segments, Headers: s.Headers}, s.sink)
}
