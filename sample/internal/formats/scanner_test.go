package formats

import (
	"cmp"
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"mfq/internal/doubt"
	"mfq/internal/flows"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/stream"
	"mfq/sample/internal/table"
)

// A recorder is a sink that keeps all it gets.
type recorder struct {
	records  []slots.Record
	marks    []slots.Mark
	warnings []string
	err      string
}

func (*recorder) Begin(slots.Form) error { return nil }

func (*recorder) Describe(slots.Summary) {}

func (r *recorder) Raise(d doubt.Doubt) { r.Warn(d.Text) }
func (r *recorder) Warn(text string)    { r.warnings = append(r.warnings, text) }

func (r *recorder) Add(records []slots.Record, marks []slots.Mark, _ ...slots.Share) error {
	for i := range records {
		mark := slots.Mark{Number: 1}
		if len(marks) > 0 {
			mark = marks[i]
		} else if len(r.marks) > 0 {
			mark.Number += r.marks[len(r.marks)-1].Number
		}
		r.marks = append(r.marks, mark)
	}
	r.records = append(r.records, records...)
	return nil
}

// pathsDiffer reads text with and without the fast path, and describes any difference.
func pathsDiffer(text string) string {
	return pathsDifferOn(func() io.Reader { return strings.NewReader(text) }, Reader{Reader: table.Reader{NeverWaits: true}})
}

func pathsDifferOn(open func() io.Reader, settings Reader) string {
	return cmp.Or(pathsDifferWith(open, settings, flows.NewBuilder), pathsDifferWith(open, settings, func() *flows.Builder { return nil }))
}

func pathsDifferWith(open func() io.Reader, settings Reader, newFlows func() *flows.Builder) string {
	var results [2]recorder
	for i := range results {
		reader := settings
		reader.Flows, reader.PlainOnly = newFlows(), i == 1
		in, err := stream.Open(open())
		if err != nil {
			return "" // neither path is reached
		}
		if err := reader.Read(in, &results[i]); err != nil {
			results[i] = recorder{err: err.Error()}
		}
	}
	if reflect.DeepEqual(results[0], results[1]) {
		return ""
	}
	return fmt.Sprintf("fast: %.600s\ncareful: %.600s", fmt.Sprint(results[0]), fmt.Sprint(results[1]))
}

// openings settle a layout, so that what follows meets each kind of fast scanner.
var openings = []string{
	"time bytes\n0.5 1\n", "time,bytes\n0.5,1\n", "time_ms\tbytes\n0.5\t1\n", "time_ns;bytes\n0.5;1\n", "bytes\n1.5\n", "time\n0.5\n",
	"host,bytes,time\nx,1,0.5\n", "no time host bytes\n1 0.5 x 1\n",
	"time,src,dst,length\n0.5,192.0.2.1,x,1\n", "time length src\n0.5 1 x\n",
}

func surround(opening, middle string) string {
	_, row, _ := strings.Cut(opening, "\n")
	return opening + strings.Repeat(row, 30) + middle + "\n" + strings.Repeat(row, 30)
}

func TestFastPathReadsNumbersAsTheCarefulOneDoes(t *testing.T) {
	number := rapid.StringMatching(` {0,3}[0-9]{1,11}(\.[0-9]{0,20})?`)
	rapid.Check(t, func(t *rapid.T) {
		opening := rapid.SampledFrom(openings[:4]).Draw(t, "opening")
		separator := opening[len(opening)-3:][:1]
		line := number.Draw(t, "time") + separator + number.Draw(t, "size") + rapid.SampledFrom([]string{"", " ", "\r"}).Draw(t, "end")
		if difference := pathsDiffer(surround(opening, line)); difference != "" {
			t.Fatal(difference)
		}
	})
}

func TestLinesOfOneSecondReadAsTheCarefulPathReadsThem(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		whole := rapid.StringMatching(` {0,9}[0-9]{1,10}\.`).Draw(t, "whole")
		rest := rapid.OneOf(rapid.StringMatching(`[0-9]{6} [0-9]{1,9}`), rapid.StringMatching(`[0-9]{5,9}[ ,x] ?[0-9]{0,4}(\.5| |\r)?`))
		lines := whole + strings.Join(rapid.SliceOfN(rest, 2, 6).Draw(t, "rests"), "\n"+whole)
		if difference := pathsDiffer(surround(openings[0], lines)); difference != "" {
			t.Fatal(difference)
		}
	})
}

func TestChunksKeepTheirLineNumbers(t *testing.T) {
	for _, oddity := range []string{"# note", "1e3 5", "7 -1", "words", "7 NA"} {
		for _, at := range []int{20000, 30000, 45000, 59999} {
			lines := make([]string, 60000)
			for i := range lines {
				lines[i] = fmt.Sprintf("%d.%03d %d", i/7, i%1000, i%1500)
			}
			lines[at] = oddity
			if difference := pathsDiffer(strings.Join(lines, "\n")); difference != "" {
				t.Errorf("%q on line %d:\n%s", oddity, at+1, difference)
			}
		}
	}
}

func FuzzFastPath(f *testing.F) {
	for i := range openings {
		f.Add(uint8(i), "12.25 7\n1767268795.123456789,1514\r\n3\t4.5\nTotal,1,2")
	}
	f.Fuzz(func(t *testing.T, pick uint8, middle string) {
		if difference := pathsDiffer(surround(openings[int(pick)%len(openings)], middle)); difference != "" {
			t.Fatal(difference)
		}
	})
}

func TestFastPathFindsTheSameStarts(t *testing.T) {
	const common = `192.0.2.1 - - [20/Jan/2026:10:00:09 +0000] "GET / HTTP/1.1" 200 `
	logs := []struct{ opening, start string }{
		{"\n" + common + `5 "-" "a" 0.004` + "\n", common},
		{"time_local,bytes,request_time\n1700000000.5,1,0.004\n", "1700000009.5,"},
		{"\n" + `{"ts":1700000000.5,"logger":"a","request":{"uri":"/"},"size":1,"duration":0.004}` + "\n", `{"ts":1700000009.5,"logger":"a","request":{"uri":"/"},"size":1,"duration":`},
	}
	piece := rapid.SampledFrom([]string{"7", "-", " ", " ", ",", `"`, `"a b"`, `\"`, "[", "]", "rt=", "2.700", "1.5", "0.0000000001", "1e3", "}", "\t", "99999999999"})
	rapid.Check(t, func(t *rapid.T) {
		log := rapid.SampledFrom(logs).Draw(t, "log")
		line := log.start + "7" + strings.Join(rapid.SliceOfN(piece, 0, 9).Draw(t, "rest"), "")
		if difference := pathsDiffer(surround(log.opening, line)); difference != "" {
			t.Fatal(difference)
		}
	})
}
