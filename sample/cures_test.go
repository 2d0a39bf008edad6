package sample

import (
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
)

const twoSenders = "time,src,bytes\n0,192.0.2.1,1000\n0,192.0.2.1,1000\n0,192.0.2.1,1000\n0.3,192.0.2.1,1000\n1.5,192.0.2.2,70\n"

func TestPacingSpreadsWorkAndLosesNone(t *testing.T) {
	plain := Options{Slot: time.Second}
	paced := Options{Slot: time.Second, Pace: []string{"src=192.0.2.1@8kbit/s"}}
	s, err := mustLoad(t, plain, writeFile(t, "t", twoSenders)).Rebuild(t.Context(), plain, paced)
	if err != nil {
		t.Fatal(err)
	}
	checkValues(t, s, 1000, 1070, 1000, 1000)
	// They are held for 0, 1, 2 and 2.7 s.
	if did := s.Arrivals.Paced[0]; did.Count != 4 || math.Abs(did.Mean-1.425)+math.Abs(did.Longest-2.7)+math.Abs(did.P99-2.7) > 1e-9 {
		t.Errorf("got %+v", did)
	}
	if !strings.Contains(strings.Join(s.Warnings, "\n"), "own mean of 16 kbit/s") {
		t.Errorf("warned %q", s.Warnings)
	}
}

func TestFurtherStepsGiveWhatReadingAgainDoes(t *testing.T) {
	var rows strings.Builder
	rows.WriteString("time,src,bytes\n")
	for i := range 20000 {
		fmt.Fprintf(&rows, "%.3f,192.0.2.%d,%d\n", float64(i+i*i%3)/1000, i*i%7, 100+i%900)
	}
	path := writeFile(t, "t", rows.String())
	had := Options{Slot: time.Second, Without: []string{"src=192.0.2.0"}}
	more, paced, other := had, had, had
	more.Without = []string{"src=192.0.2.0", "src=192.0.2.1"}
	paced.Pace = []string{"src=192.0.2.2@1.3Mbit/s"}
	other.Without = []string{"src=192.0.2.4"}
	for _, opt := range []Options{more, paced, other} {
		got, err := mustLoad(t, had, path).Rebuild(t.Context(), had, opt)
		if want := mustLoad(t, opt, path); err != nil || got.How != want.How || !slices.Equal(got.Values, want.Values) {
			t.Errorf("%+v: %v; got %+v, want %+v", opt, err, got, want)
		}
	}
}

func TestPatternsSayWhatIsWrong(t *testing.T) {
	for want, opt := range map[string]Options{
		"the fields are src, dst, protocol, src_port, dst_port": {Without: []string{"host=a"}},
		"write FIELD=VALUE":        {Without: []string{"192.0.2.1"}},
		"takes an IP address":      {Without: []string{"src=192.0.2"}},
		"a number from 0 to":       {Without: []string{"dst_port=70000"}},
		"it matches all the":       {Without: []string{"src=192.0.2.0/24"}},
		"matches no packets":       {Without: []string{"src=192.0.2.3"}},
		"use PATTERN@RATE":         {Pace: []string{"src=192.0.2.1"}},
		"far too slow":             {Pace: []string{"src=192.0.2.1@1e-20"}},
		"there is no column \"x\"": {By: []string{"x"}, SlotsOnly: true},
	} {
		s, err := loadText(t, twoSenders, opt)
		said := fmt.Sprint(err)
		if err == nil {
			said = strings.Join(s.Warnings, "\n")
		}
		if !strings.Contains(said, want) {
			t.Errorf("%+v: %q lacks %q", opt, said, want)
		}
	}
}

func TestAnyTextComesBackFromItsFlag(t *testing.T) {
	texts := []string{"a,b", "k=v", "me@example.org", `say "hi"`, `"`, "\x1b[2J", "10.0.0.0/8", "10.0.0.1", "Ab", "aB", `c:\d`}
	var file strings.Builder
	w := csv.NewWriter(&file)
	rows := [][]string{{"time", "bytes", "a", "b", "c", "d", "e=f"}}
	for i, text := range texts {
		rows = append(rows, []string{fmt.Sprint(float64(i*i) / 7), fmt.Sprint(1 << i), text, text, text, text, text})
	}
	if err := w.WriteAll(rows); err != nil {
		t.Fatal(err)
	}
	path, opt := writeFile(t, "t", file.String()), Options{By: rows[0][2:]}
	all := mustLoad(t, opt, path)
	for i := range texts {
		p := patternOf(all.Arrivals.Flows, all.Arrivals.Reader().At(i).Tag, i%5)
		flag, words := all.Arrivals.Flows.Flag(p), all.Arrivals.Flows.Words(p)
		cured := Options{By: opt.By, Without: []string{flag}, Pace: []string{flag + "@1G"}, SlotsOnly: true}
		if gone := total(all) - total(mustLoad(t, cured, path)); gone != float64(int(1)<<i) || Printable(flag+words) != flag+words {
			t.Errorf("%q (%q) removed %v", flag, words, gone)
		}
	}
}

func TestTablesGiveProtocolAndPorts(t *testing.T) {
	for _, text := range []string{
		"No.,Time,Source,Destination,Protocol,Length,Info\n1,0.1,192.0.2.1,192.0.2.2,TCP,66,[TCP Retransmission] 443  >  50200 [ACK]\n2,0.5,192.0.2.3,192.0.2.2,DNS,70,query\n",
		"time,ip.src,ip.dst,ip.proto,udp.srcport,tcp.srcport,tcp.dstport,frame.len\n0.1,192.0.2.1,192.0.2.2,6,,443,50200,66\n0.5,192.0.2.3,192.0.2.2,17,53,,,70\n",
		"1.1 IP 192.0.2.1.443 > 192.0.2.2.50200: Flags [.], ack 1, length 10\n1.5 IP 192.0.2.3.53 > 192.0.2.2.9: UDP, length 70\n",
	} {
		trace := mustLoad(t, Options{Kind: "events"}, writeFile(t, "t", text)).Arrivals
		if got := trace.Flows.Words(patternOf(trace.Flows, trace.Reader().At(0).Tag, 0, 1, 2, 3, 4)); got != "TCP from 192.0.2.1 port 443 to 192.0.2.2 port 50200" {
			t.Errorf("got %q from %q", got, text)
		}
	}
}
