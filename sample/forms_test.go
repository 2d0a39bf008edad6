package sample

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding/unicode"
)

var perSecond = Options{Slot: time.Second}

// Each of these holds 100 and 200 in its first second, and 1300 in its third.
var eventForms = []struct {
	name, text string
	opt        Options
	warning    string
}{
	{name: "two columns", text: "  0.25  100 \n0.5\t200\n2.3 1300"},
	{name: "out of order", text: "0.5 200\n2.3 1300\n0.25 100\n", warning: "1 row out of time order"},
	{name: "exponents", text: "2.5e-01 1.0e+02\n5e-1 2e2\n2.3E0 1.3E3\n"},
	{name: "negative times", text: "-1.25 100\n-1 200\n0.8 1300\n"},
	{name: "old Mac line ends", text: "0.25,100\r0.5,200\r2.3,1300\r"},
	{name: "size first", text: "200 0.25\n100 0.5\n1300 2.3\n"},
	{name: "row numbers", text: "1 0.25 100\n2 0.5 200\n3 2.3 1300\n"},
	{name: "pandas index", text: ",time,size\n0,0.25,100\n1,0.5,200\n2,2.3,1300\n"},
	{name: "decimal comma", text: "Büro\n\nZeit [s];Länge\n0,25;100\n0,5;200\n2,3;1.300\n"},
	{name: "decimal comma and spaces", text: "0,25 100\n0,5 200\n2,3 1300\n"},
	{name: "thousands", text: "time,bytes\n0.25,100\n0.5,200\n2.3,\"1,300\"\n"},
	{name: "units in cells", text: "time,size\n250 ms,100 B\n500 ms,200 B\n2.3 s,1.3 kB\n"},
	{name: "units in a header", text: "Time [ms] Size [kB]\n250 0.1\n500 0.2\n2300 1.3\n"},
	{name: "a row of units", text: "time,size\nms,kB\n250,0.1\n500,0.2\n2300,1.3\n"},
	{name: "header in a comment", text: "# made 2026\n# size_bytes time_us\n100 250000\n200 500000\n1300 2300000\n"},
	{name: "title with a number", text: "2026 report\ntime size\n0.25 100\n0.5 200\n2.3 1300\n"},
	{name: "markdown", text: "| time | bytes |\n|--|--|\n| 0.25 | 100 |\n| 0.5 | 200 |\n| 2.3 | 1300 |\n"},
	{name: "repeated header", text: "time,bytes\n0.25,100\n0.5,200\ntime,bytes\n2.3,1300\n"},
	{name: "totals", text: "no,time,bytes\n1,0.25,100\n2,0.5,200\n3,2.3,1300\n,,\nTotal,3.05,1600\n", warning: "of totals"},
	{name: "footer", text: "0.25 100\n0.5 200\n2.3 1300\nend of report\n", warning: "below the data"},
	{name: "last line cut", text: "0.25 100\n0.5 200\n2.3 1300\n2.", warning: "line 4"},
	{name: "empty cell", text: "time,bytes\n0.25,100\n0.3,\n0.5,200\n2.3,1300\n", warning: "line 3"},
	{name: "quoted line end", text: "time,info,bytes\n0.25,\"a,\n9,\"\"b\"\"\",100\n0.5,c,200\n2.3,d,1300\n"},
	{name: "epoch microseconds", text: "1767268795250000 100\n1767268795500000 200\n1767268797300000 1300\n"},
	{name: "epoch nanoseconds", text: "1767268795000000001 100\n1767268796000000000 200\n1767268797000000001 1300\n"},
	{name: "seconds and microseconds", text: "tv_sec tv_usec len\n10 900000 100\n11 100000 200\n12 950000 1300\n"},
	{name: "zones", text: "2026-03-29T01:59:59+01:00,100\n2026-03-29T00:59:59.5Z,200\n2026-03-29 03:00:01 CEST,1300\n"},
	{name: "date and time apart", text: "when bytes\n2026-01-01 23:59:59 100\n2026-01-01 23:59:59.5 200\n2026-01-02 00:00:01 1300\n"},
	{name: "day first", text: "01/02/2026 23:59:59,100\n01/02/2026 23:59:59,200\n02/02/2026 00:00:01,1300\n"},
	{name: "month first", text: "1/2/26 11:59:59 PM,100\n1/2/26 11:59:59 PM,200\n1/3/26 12:00:01 AM,1300\n"},
	{name: "compact dates", text: "20260101115959 100\n20260101115959 200\n20260101120001 1300\n"},
	{name: "across midnight", text: "23:59:59.25 100\n23:59:59.5 200\n00:00:01.3 1300\n"},
	{name: "tshark dates", text: "Jan  1, 2026 11:59:55.1 UTC\t100\nJan  1, 2026 11:59:55.2 UTC\t200\nJan  1, 2026 11:59:57.3 UTC\t1300\n"},
	{name: "gaps before", text: "gap,size\n5,100\n0.25,200\n1.8,1300\n"},
	{name: "gaps after", text: "# Format: sizeBytes, timeToNextSeconds\n100,0.25\n200,1.8\n1300,0\n"},
	{name: "unnamed gaps", text: "100 0.5\n200 0.25\n1300 1.8\n", opt: Options{Kind: "gaps"}},
	{name: "archive", text: "0.25 1 2 23 1024 100\n0.5 2 1 1024 23 200\n2.3 1 2 23 1024 1300\n"},
	{name: "where", text: "time,op,size\n0,w,7\n0.25,r,100\n0.5,R,200\n2.3,r,1300\n", opt: Options{Where: []string{"op=r"}}},
	{
		name: "src", opt: Options{Src: "10.0.0.0/24"},
		text: "Time,Source,Length\n0.25,10.0.0.1,100\n0.5,10.0.0.2,200\n0.6,10.0.1.1,9\n2.3,10.0.0.1,1300\n",
	},
	{
		name: "stray timestamp", warning: "stray timestamp, 20500 d",
		text: "1767268795.25 100\n0 77\n1767268795.5 150\n1767268795.6 50\n1767268797.3 1300\n",
	},
	{name: "JSON Lines", text: `{"at":{"time":0.25},"bytes":100}` + "\n" + `{"bytes":"200","at":{"time":0.5}}` + "\n" + `{"at":{"time":2.3},"bytes":1300}`},
	{name: "JSON array", text: "[\n{\"ts\": 0.25,\n\"size\": 100},{\"ts\":0.5,\"size\":200},{\"ts\":2.3,\"size\":1300}]"},
	{name: "JSON pairs", text: `{"name":"x","points":[[0.25,100],[0.5,200],[2.3,1300]]}`},
	{name: "web log", text: `a - - [01/Jul/1995:00:00:01 -0400] "GET /a,b HTTP/1.0" 200 100
b - - [01/Jul/1995:00:00:01 -0400] "GET /" 200 200
b - - [01/Jul/1995:00:00:02 -0400] "GET /" 304 -
a - - [01/Jul/1995:00:00:03 -0400] "GET /"x" HTTP/1.0" 200 1300
`},
	{name: "tcpdump", warning: "without -e", opt: Options{Dst: "10.0.0.2"}, text: `listening on eth0, link-type EN10MB (Ethernet)
11:59:55.250000 IP 10.0.0.1.80 > 10.0.0.2.999: Flags [.], seq 1:101, length 100: HTTP
11:59:55.500000 IP 10.0.0.1.53 > 10.0.0.2.999: 7 1/0/0 A 10.0.0.9 (200)
11:59:55.600000 IP 10.0.0.2.999 > 10.0.0.1.80: UDP, length 5
11:59:57.300000 IP 10.0.0.1.80 > 10.0.0.2.999: UDP, length 1300
4 packets captured
`},
}

func TestEventForms(t *testing.T) {
	for _, form := range eventForms {
		t.Run(form.name, func(t *testing.T) {
			form.opt.Slot = time.Second
			s, err := loadText(t, form.text, form.opt)
			if err != nil {
				t.Fatal(err)
			}
			checkValues(t, s, 300, 0, 1300)
			checkWarning(t, s, form.warning)
		})
	}
}

var seriesForms = []struct {
	name, text    string
	opt           Options
	want          []float64
	slot          time.Duration
	unit, warning string
}{
	{name: "one value a line", text: "5\n0\n\n7.5\n", want: []float64{5, 0, 7.5}},
	{name: "one value", text: "5", want: []float64{5}},
	{name: "all zero", text: "0\n0\n", want: []float64{0, 0}},
	{name: "rising", text: "1\n2\n3\n4\n5\n", want: []float64{1, 2, 3, 4, 5}},
	{name: "sawtooth", text: strings.Repeat("1\n2\n3\n4\n5\n6\n7\n8\n9\n10\n11\n12\n13\n14\n15\n16\n17\n18\n19\n20\n21\n22\n", 2), opt: Options{FromSlot: 21, ToSlot: 23}, want: []float64{22, 1}},
	{name: "labelled slot", text: "requests\n5\n6\n", opt: Options{Slot: time.Minute}, want: []float64{5, 6}, slot: time.Minute, unit: "requests"},
	{name: "lone decimal commas", text: "1,5\n2,05\n0,25\n", want: []float64{1.5, 2.05, 0.25}},
	{name: "missing value", text: "5\nNA\n7\n", want: []float64{5, 0, 7}, warning: "counted as zero"},
	{name: "slots cut", text: "1\n5\n2\n4\n", opt: Options{FromSlot: 1, ToSlot: 3}, want: []float64{5, 2}},
	{name: "times alone", text: "0.1\n0.2\n0.9\n2.5\n", opt: perSecond, want: []float64{3, 0, 1}, slot: time.Second, unit: "events"},
	{name: "packets", text: "0.1 60\n0.2 70\n2.5 80\n", opt: Options{Slot: time.Second, Unit: "packets"}, want: []float64{2, 0, 1}, slot: time.Second, unit: "packets"},
	{name: "bits", text: "time,bytes\n0,1\n2,3\n4,2\n", opt: Options{Unit: "bits"}, want: []float64{8, 24, 16}, slot: 2 * time.Second, unit: "bits"},
	{name: "missing rows", text: "time,value\n0,1\n60,5\n120,2\n240,3\n300,4\n", want: []float64{1, 5, 2, 0, 3, 4}, slot: time.Minute, warning: "1 row missing"},
	{name: "newest first", text: "time,value\n20,1\n10,5\n0,2\n", want: []float64{2, 5, 1}, slot: 10 * time.Second},
	{name: "jitter", text: "0.002 1\n0.998 5\n2.001 2\n3.0 4\n4.002 1\n5 2\n5.999 3\n7 0\n", opt: Options{Slot: 2 * time.Second}, want: []float64{6, 6, 3, 3}, slot: 2 * time.Second},
	{name: "rates", text: "time,Mbit/s\n0,1\n10,2\n20,0.5\n", want: []float64{1e7, 2e7, 5e6}, slot: 10 * time.Second, unit: "bits"},
	{name: "rates in cells", text: "time,eth0\n0,1 kB/s\n2,500 B/s\n4,1 KiB/s\n", want: []float64{2000, 1000, 2048}, slot: 2 * time.Second},
	{name: "rates with a hole", text: "time,B/s\n0,1\n10,2\n30,3\n", want: []float64{10, 20, 0, 30}, slot: 10 * time.Second, warning: "1 row missing"},
	{name: "counter wraps", text: "0 4294967000\n1 4294967200\n2 4\n3 54\n", opt: Options{Kind: "counter"}, want: []float64{200, 100, 50}, slot: time.Second, warning: "wrapped"},
	{name: "counter resets", text: "0 3000000000\n1 3000000200\n2 4\n3 54\n", opt: Options{Kind: "counter"}, want: []float64{200, 4, 50}, slot: time.Second, warning: "reset"},
	{name: "counter misses a poll", text: "time,IFINOCTETS\n0,10\n1,20\n2,25\n4,45\n5,46\n", want: []float64{10, 5, 10, 10, 1}, slot: time.Second, warning: "even share"},
	{name: "video", text: "1\t\tI\t\t0\t\t9\n2\t\tP\t\t120\t\t5\n3\t\tB\t\t40\t\t1\n4\t\tB\t\t80\t\t2\n", want: []float64{9, 1, 2, 5}, slot: 40 * time.Millisecond},
	{
		name: "thirty frames a second", opt: Options{Slot: 100 * time.Millisecond}, want: []float64{6, 4}, slot: 100 * time.Millisecond, unit: "bits",
		text: "# Frame  Time [ms]  Size [Bit]\n0 0.00000 1\n1 33.33333 3\n2 66.66667 2\n3 100.00000 4\n",
	},
	{
		name: "CloudWatch CSV", want: []float64{4, 1, 2}, slot: 5 * time.Minute,
		text: "Id,m1\nStatusCode,Complete\nMessages,\nLabel,NetworkIn\n2026/01/01 00:00:00,4\n2026/01/01 00:05:00,1\n2026/01/01 00:10:00,2\n",
	},
	{
		name: "CloudWatch JSON", want: []float64{2, 4}, slot: time.Minute,
		text: `{"MetricDataResults":[{"Id":"a","Label":"NetworkIn","Timestamps":["2026-01-01T00:01:00Z","2026-01-01T00:00:00Z"],"Values":[4,2]}]}`,
	},
	{name: "Prometheus rate", text: prometheus, opt: Options{Where: []string{"dev=a"}}, want: []float64{30, 15}, slot: 15 * time.Second},
	{name: "Prometheus counter", text: prometheus, opt: Options{Where: []string{"dev=b"}}, want: []float64{4}, slot: 15 * time.Second},
	{
		name: "iperf3", want: []float64{7, 5}, slot: time.Second,
		text: `{"start":{},"intervals":[{"sum":{"start":0,"bytes":1,"omitted":true}},{"sum":{"start":0,"bytes":7}},{"sum":{"start":1.0002,"bytes":5}}]}`,
	},
	{name: "mfq JSON", text: `{"format":1,"slot_seconds":0.004,"unit":"jobs","values":[1,-2]}`, want: []float64{1, -2}, slot: 4 * time.Millisecond, unit: "jobs", warning: "negative"},
	{name: "mfq JSON with no slot", text: `{"format":1,"slot_seconds":null,"unit":"bytes","values":[1,2]}`, want: []float64{1, 2}},
	{name: "mfq CSV", text: "time_s,widgets\n0,1\n0.004,-2\n0.008,0\n", want: []float64{1, -2, 0}, slot: 4 * time.Millisecond, unit: "widgets", warning: "negative"},
	{name: "mfq CSV of two slots", text: "time_s,bytes\n0,1\n0.004,2\n", want: []float64{1, 2}, slot: 4 * time.Millisecond},
	{name: "mfq CSV with no slot", text: "slot,events\n0,4\n1,2\n", want: []float64{4, 2}, unit: "events"},
}

const prometheus = `{"status":"success","data":{"resultType":"matrix","result":[
{"metric":{"dev":"a"},"values":[[100,"2"],[115,"1"]]},
{"metric":{"__name__":"rx_bytes_total","dev":"b"},"values":[[100,"5"],[115,"9"]]}]}}`

func TestSeriesForms(t *testing.T) {
	for _, form := range seriesForms {
		t.Run(form.name, func(t *testing.T) {
			s, err := loadText(t, form.text, form.opt)
			if err != nil {
				t.Fatal(err)
			}
			checkValues(t, s, form.want...)
			checkWarning(t, s, form.warning)
			if unit := cmp.Or(form.unit, "bytes"); s.Slot != form.slot || s.Unit != unit {
				t.Errorf("%s per %v, want %s per %v", s.Unit, s.Slot, unit, form.slot)
			}
		})
	}
}

func TestBadInputNamesItsCause(t *testing.T) {
	for _, bad := range []struct {
		text  string
		opt   Options
		cause string
	}{
		{text: "", cause: "empty"},
		{text: "# nothing\n\n", cause: "empty"},
		{text: "time,bytes\n", cause: "no row holds a number"},
		{text: "0.1 5\n0.2 -3\n", cause: `line 2: "-3" in column 2 is negative`},
		{text: "5\nInf\n", cause: "line 2"},
		{text: "5\n1e999\n7\n", cause: "not a finite number"},
		{text: "1e308\n1e308\n", cause: "too large"},
		{text: "5\nfive\n7\n", cause: `line 2: "five"`},
		{text: "5\n#DIV/0!\n7\n", cause: "line 2"},
		{text: "5\n6\n7\n8 9\n1\n", cause: "line 4"},
		{text: "bytes,time\nabout 5,0.1\n6,0.2\n7,0.4\n", cause: "line 2"},
		{text: "0.1 5\n0.2 6\n0.3\n0.4 7\n", cause: "line 3: 1 cell"},
		{text: "time,bytes\nnoon,5\nlater,6\n", cause: "not a time"},
		{text: "time,rx\n0,\n1,\n", cause: "empty in every row"},
		{text: "time,a,bytes\n0,x,1\n1,\"y,2\n2,z,3\n", cause: "line 3: a quote is never closed"},
		{text: "time,bytes\n0,1\n", opt: Options{ValueCol: "size"}, cause: "the columns are: time, bytes"},
		{text: "time,op,bytes\n0,r,1\n", opt: Options{Where: []string{"op=w"}}, cause: `values like "r"`},
		{text: "0 1\n100000 1\n", opt: Options{Slot: time.Microsecond}, cause: "such as 20ms"},
		{text: "0 1\n1.5 1\n", opt: Options{From: time.Minute}, cause: "past the end"},
		{text: "1\n2\n", opt: Options{From: time.Second}, cause: "100slots"},
		{text: "0 1\n60 2\n120 1\n", opt: Options{Kind: "rate", Slot: time.Second}, cause: "cannot be split"},
		{text: "1\n" + strings.Repeat("2", 2<<20), cause: "line 2: longer"},
		{text: strings.Repeat("2", 2<<20), cause: "line 1: longer"},
		{text: "# mfq series, format 2\n1\n", cause: "newer mfq"},
		{text: `{"format":2,"values":[1]}`, cause: "newer mfq"},
		{text: `[{"ts":1,"bytes":2},{"ts":2,"bytes":-2}]`, cause: "item 2"},
		{text: `{"ts":1,"bytes":NaN}` + "\n" + `{"ts":2,"bytes":2}` + "\n", cause: "line 1"},
		{text: "PK\x03\x04rest", cause: "CSV"},
		{text: "\x00\x01\x02\x00\x00\x07", cause: "binary"},
		{text: "0.1 5\n0.2 \x1b[2J\n0.3 4\n", cause: `\x1b[2J`},
		{text: pcapOf(1, manyRecords()), opt: Options{ValueCol: "2"}, cause: "is for tables"},
	} {
		_, err := loadText(t, bad.text, bad.opt)
		checkError(t, err, "trace: ", bad.cause)
	}
}

func TestEveryChoiceCanBeAnswered(t *testing.T) {
	rows := func(row func(i int) string) (text string) {
		for i := range 40 {
			text += row(i) + "\n"
		}
		return text
	}
	for text, flag := range map[string]string{
		"down,up\n1,7\n5,2\n":                       "--value-col",
		"time,in_bytes,out_bytes\n0,1,7\n1,5,2\n":   "--value-col",
		"time,\x1b[1m,b\n0,1,7\n1,5,2\n":            "--value-col",
		"date,bytes\n46023.5,1\n46023.50001157,2\n": "--time-unit",
		prometheus: "--where",
		rows(func(i int) string { return fmt.Sprint(i * i) }):                          "--kind",
		rows(func(i int) string { return fmt.Sprint(i, i*i) }):                         "--kind",
		rows(func(i int) string { return fmt.Sprint(0.5/float64(1+i*7%11), 100+i%3) }): "--kind",
		rows(func(i int) string { return fmt.Sprint(i*i*1001, 100+i%3) }):              "--time-unit",
	} {
		_, err := loadText(t, text, Options{})
		choice, ok := errors.AsType[*ChoiceError](err)
		if !ok || choice.Flag != flag || len(choice.Preview) == 0 {
			t.Errorf("%.30q: got %v, want a choice of %s", text, err, flag)
			continue
		}
		checkError(t, err, append(slices.Clone(choice.Choices), flag)...)
		for _, answer := range choice.Choices {
			if _, err := loadText(t, text, Options{}.With(flag, answer)); err != nil {
				t.Errorf("%s %s: %v", flag, answer, err)
			}
		}
	}
}

func TestPackings(t *testing.T) {
	const text = "0.25 100\n0.5 200\n2.3 1300\n"
	pack := func(open func(io.Writer) (io.WriteCloser, error)) string {
		var packed bytes.Buffer
		w, err := open(&packed)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := io.WriteString(w, text); err != nil || w.Close() != nil {
			t.Fatal("cannot pack", err)
		}
		return packed.String()
	}
	marked, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(text)
	unmarked, _ := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(text)
	gzipped := pack(func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil })
	for name, content := range map[string]string{
		"gzip": gzipped,
		"zstd": pack(func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) }),
		"xz":   pack(func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) }),
		"bzip2": "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x90\x60\xb3\x81\x00\x00\x06\x58\x00\x00\x10\x40\x01\x7a\x00\x20\x00\x21" +
			"\xa9\xe9\x3f\x52\x7e\xa8\x43\x02\x3b\xc5\xb8\xd9\x08\x27\xa1\x58\x19\xf1\x77\x24\x53\x85\x09\x09\x06\x0b\x38\x10",
		"UTF-8": "\ufeff" + text, "UTF-16": marked, "unmarked UTF-16": unmarked,
	} {
		t.Run(name, func(t *testing.T) {
			checkValues(t, mustLoad(t, perSecond, writeFile(t, "trace", content)), 300, 0, 1300)
		})
	}
	checkWarning(t, mustLoad(t, perSecond, writeFile(t, "cut", gzipped[:len(gzipped)-4])), "cut short")
}
