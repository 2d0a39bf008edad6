package formats

import (
	"errors"
	"fmt"
	"io"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/jsondoc"
	"mfq/sample/internal/page"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/stream"
	"mfq/sample/internal/table"
)

// An everydayForm writes a row from its time, the last byte of its source, and its size.
type everydayForm struct{ header, time, row string }

var everydayForms = []everydayForm{
	{`"Time","Source","Length","Info"` + "\n", "150405.000000", `"%s","192.0.2.%d","%d","443 → 80 [ACK] ""x"", y"`},
	{"timestamp,src,bytes\n", "2006-01-02T15:04:05.000Z", "%s,192.0.2.%d,%d"},
	{"timestamp;src;bytes\n", "Jan 2 2006 3:04:05,000 PM CET", "%s; 192.0.2.%d ;%d"},
	{"time src bytes\n", "150405.000", "%s 192.0.2.%d  %d"},
	{"", "150405.000", `{"ts":%s,"id":{"src":"192.0.2.%d"},"tags":["a\n",null],"bytes":%d}`},
	{"", time.RFC3339Nano, `{"time": "%s", "src": "192.0.2.%d", "bytes": %d}`},
	{"", "02/Jan/2006:15:04:05 -0700", `192.0.2.%[2]d - - [%[1]s] "GET / HTTP/1.1" 200 %[3]d "-" "curl"`},
	{"", "02/Jan/2006:15:04:05 -0700", `192.0.2.%[2]d - bob [%[1]s] "GET /%[3]d[] HTTP/1.1" 304 -`},
	{"time,bytes,src,note,more\n", "150405.000", `%s,%[3]d,192.0.2.%[2]d,a b,"c,d"`},
	{"host\ttime_ms\tbytes\tsrc\n", "150405", "srv\t%s\t%[3]d.25\t192.0.2.%[2]d"},
	{"time;src;bytes\n", "150405,000000000", "%s;192.0.2.%d;%d,5"},
	{"src time bytes path\n", "2006-01-02 15:04:05", `  192.0.2.%[2]d [%[1]s]  %[3]d "/a b"`},
	{"time,src,bytes\n", "15:04:05.000", "%s,192.0.2.%d,%d"},
	{"time,src,bytes\n", "01/02/2006 15:04:05.000", "%s,192.0.2.%d,%d"},
	{"date,time,src,bytes\n", "02/01/2006,3:04:05.000 PM", "%s,192.0.2.%d,%d"},
	{"date time src bytes\n", "2006-01-02 15:04:05.000", "%s 192.0.2.%d %d"},
	{"src,bytes\n", "", "192.0.2.%[2]d%[1]s,%[3]d"},
	{"bytes\n", "", "%[1]s%[3]d.%[2]d"},
}

func (f everydayForm) lines(n int) []string {
	lines, at := make([]string, n), time.Date(2026, 3, 1, 22, 1, 0, 0, time.UTC) // 7,000 rows pass midnight
	for i := range lines {
		at = at.Add(time.Duration(i*i*7919%2503) * time.Millisecond)
		lines[i] = fmt.Sprintf(f.row, at.Format(f.time), i%3, 60+i*i*7919%1400)
	}
	return lines
}

var damages = []string{
	"", `"`, `""`, "'", ",", ";", " ", "\t", "\n", "\r", "\r\n", "\n\n", "\"a\nb\"", "#", "//", "-", ".", "0", "7", "60", "e3", ":", `\`, `\u0031`,
	"[", "]", "{", "}", "NA", "Total", "\nsum,", "\n total\t", "%", "\f", "00000000", strings.Repeat("x", page.Size), "\u00a0", "\xff", "\x01", table.ByteOrderMark, " kB", "\n01/02/2026 11:00:00,192.0.2.1,5\n13/02/2026 11:00:00,192.0.2.1,5\n",
}

func damaged(t *rapid.T, line string) string {
	at := rapid.IntRange(0, len(line)).Draw(t, "at")
	return line[:at] + rapid.SampledFrom(damages).Draw(t, "damage") + line[min(len(line), at+rapid.IntRange(0, 3).Draw(t, "lost")):]
}

// A delivery gives text in pieces, as a pipe or a growing file does, and then ends.
type delivery struct {
	text  string
	piece int
	end   error
}

func (d *delivery) Read(p []byte) (int, error) {
	if d.text == "" {
		return 0, d.end
	}
	n := copy(p, d.text[:min(d.piece, len(d.text))])
	d.text = d.text[n:]
	return n, nil
}

func TestDamagedTablesReadAsOnThePlainPath(t *testing.T) {
	if testing.Short() {
		t.Skip("reads several chunks for each case")
	}
	rapid.Check(t, func(t *rapid.T) {
		form := rapid.SampledFrom(everydayForms).Draw(t, "form")
		lines := form.lines(rapid.SampledFrom([]int{60, 60, 60, 60, 60, 7000}).Draw(t, "rows"))
		for range rapid.IntRange(0, 3).Draw(t, "damages") {
			i := len(lines) - rapid.IntRange(1, len(lines)).Draw(t, "from the end")
			lines[i] = damaged(t, lines[i])
		}
		if rapid.IntRange(0, 9).Draw(t, "header again") == 0 {
			lines[len(lines)/2] = form.header + lines[len(lines)/2]
		}
		text := form.header + strings.Join(lines, rapid.SampledFrom([]string{"\n", "\n", "\r\n", "\r"}).Draw(t, "line end"))
		source := delivery{
			text[:len(text)-rapid.IntRange(0, 30).Draw(t, "cut")], rapid.SampledFrom([]int{61, page.Size + 200, 256 << 10}).Draw(t, "piece"),
			rapid.SampledFrom([]error{io.EOF, io.EOF, io.ErrUnexpectedEOF, errors.New("a disk fault")}).Draw(t, "end"),
		}
		settings := Reader{Reader: table.Reader{NeverWaits: rapid.IntRange(0, 3).Draw(t, "is a pipe") < 3}}
		if rapid.Bool().Draw(t, "filtered") {
			settings.Src = netip.MustParsePrefix("192.0.2.0/31")
		}
		if difference := pathsDifferOn(func() io.Reader { return new(source) }, settings); difference != "" {
			t.Fatal(difference)
		}
	})
}

func TestEveryDamageToEveryFormReadsAsOnThePlainPath(t *testing.T) {
	if testing.Short() {
		t.Skip("slow, and shares nothing between goroutines")
	}
	for _, form := range everydayForms {
		lines := form.lines(40)
		in, _ := stream.Open(strings.NewReader(form.header + strings.Join(lines, "\n")))
		var got recorder
		if err := new(Reader).Read(in, &got); err != nil || len(got.records) != len(lines) {
			t.Errorf("%q gives %d records: %v", lines[0], len(got.records), err)
		}
		for i, damage := range damages {
			at := i * 7 % (len(lines[30]) + 1)
			changed := slices.Replace(slices.Clone(lines), 30, 31, lines[30][:at]+damage+lines[30][at:])
			if difference := pathsDiffer(form.header + strings.Join(changed, "\n")); difference != "" {
				t.Errorf("%.200q:\n%s", changed[30], difference)
			}
		}
	}
}

func TestQuotedLineBreaksMayHoldRowsAndCrossChunks(t *testing.T) {
	var text strings.Builder
	text.WriteString("time,bytes,note\n")
	const rows = 20000
	for i := range rows {
		if i > table.RowsForLayout && i%3 == 0 {
			fmt.Fprintf(&text, "%d.5,1,\"a\n9,1000,b\n9,1000,c\"\n", i)
		} else {
			fmt.Fprintf(&text, "%d.5,1,a\n", i)
		}
	}
	in, _ := stream.Open(&delivery{text.String(), page.Size + 31, io.EOF})
	var got recorder
	if err := (&Reader{Reader: table.Reader{NeverWaits: true}}).Read(in, &got); err != nil || len(got.records) != rows {
		t.Fatalf("%d records, %v", len(got.records), err)
	}
	for i, record := range got.records {
		if record != (slots.Record{At: int64(i)*1e9 + 5e8, Work: 1}) {
			t.Fatalf("record %d is %v", i, record)
		}
	}
}

// A watchedPipe notes whether all its lines became records before it was asked for more.
type watchedPipe struct {
	delivery
	sink         *recorder
	lines, given int
	heldBack     bool
}

func (w *watchedPipe) Read(p []byte) (int, error) {
	w.heldBack = w.heldBack || w.given > 2*headSize && len(w.sink.records) < w.lines
	n, err := w.delivery.Read(p)
	w.lines, w.given = w.lines+strings.Count(string(p[:n]), "\n"), w.given+n
	return n, err
}

func TestAPipesRowsAreSentBeforeItIsReadAgain(t *testing.T) {
	pipe := &watchedPipe{delivery: delivery{strings.Join(everydayForms[5].lines(12000), "\n"), 64 << 10, io.EOF}, sink: new(recorder)}
	in, _ := stream.Open(pipe)
	if err := new(Reader).Read(in, pipe.sink); err != nil || pipe.heldBack || len(pipe.sink.records) != 12000 {
		t.Fatalf("%d records, held back: %v, %v", len(pipe.sink.records), pipe.heldBack, err)
	}
}

func TestShortCutsGiveTheCellsOfTheGeneralParsers(t *testing.T) {
	object, request := everydayForms[4].lines(1)[0], everydayForms[6].lines(1)[0]
	place := map[string]int{"ts": 0, "id.src": 1, "tags.1": 2, "tags.2": 3, "bytes": 4}
	keys := templateCutter([]string{object}, place)
	p, sameIfBare := new(page.Page), func(span, cell string) bool { return span == cell || span != "" && !table.IsBare(span) }
	stamps := []string{"2026-03-01T11:04:05.123Z", "01/Mar/2026:11:04:05 -0700", "Mar 1 2026 3:04:05,5 PM CET", "20260301 11:04:05"}
	if !webLogCutter.CutOne(request, make([]string, webLogWidth)) || !keys.CutOne(object, make([]string, len(place))) {
		t.Fatal("an ordinary line takes no short cut")
	}
	rapid.Check(t, func(t *rapid.T) {
		for range 30 {
			line, _, _ := strings.Cut(damaged(t, object), "\n")
			got, want := make([]string, len(place)), make([]string, len(place))
			if keys.CutOne(line, got) {
				if !jsondoc.EachLeaf(line, func(path, value string) {
					if i, known := place[path]; known {
						want[i] = value
					}
				}) || !slices.EqualFunc(got, want, sameIfBare) {
					t.Fatalf("%q gives %q, not %q", line, got, want)
				}
			}
			line, _, _ = strings.Cut(damaged(t, request), "\n")
			if got := make([]string, webLogWidth); webLogCutter.CutOne(line, got) {
				if want := webLogLine.FindStringSubmatch(line); want == nil || !slices.EqualFunc(got, want[1:], sameIfBare) {
					t.Fatalf("%q gives %q, not %q", line, got, want)
				}
			}
			var h cell.HourPrefix
			line = rapid.SampledFrom(stamps).Draw(t, "stamp")
			first, _ := cell.ParseStamp(line)
			at, _ := new(cell.Clock).Timestamp(first)
			h.Learn(p, "", page.Span{To: uint16(copy(p.Text[:], line+"\n") - 1)}, at)
			line = damaged(t, line)
			if got, ok := h.TimeIn(p, page.Span{To: uint16(copy(p.Text[:], line+"\n") - 1)}); ok {
				s, ok := cell.ParseStamp(line)
				if want, _ := new(cell.Clock).Timestamp(s); !ok || got != want {
					t.Fatalf("%q gives %d, not %d", line, got, want)
				}
			}
		}
	})
}
