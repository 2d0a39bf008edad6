package sample

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"mfq/internal/arrivals"
)

func listed(s *Series) (all []arrivals.Arrival) {
	if s.Arrivals != nil {
		for some := range s.Arrivals.Reader().Arrivals(0, s.Arrivals.Len()) {
			all = append(all, some...)
		}
	}
	return all
}

func numbers(s *Series) (all []int64) {
	for _, a := range listed(s) {
		all = append(all, a.Number)
	}
	return all
}

func drawOptions(t *rapid.T) Options {
	const ms = time.Millisecond
	opt := Options{
		Slot:      rapid.SampledFrom([]time.Duration{0, 3 * ms, 10 * ms, 70 * ms}).Draw(t, "slot"),
		Direction: rapid.SampledFrom([]string{"", "rx", "tx"}).Draw(t, "direction"),
		Overhead:  rapid.SampledFrom([]string{"", "7", "ethernet"}).Draw(t, "overhead"),
	}
	switch rapid.IntRange(0, 2).Draw(t, "window") {
	case 1:
		opt.From, opt.To = time.Duration(rapid.IntRange(0, 200).Draw(t, "from"))*ms, time.Duration(rapid.IntRange(400, 2000).Draw(t, "to"))*ms
	case 2:
		opt.FromSlot, opt.ToSlot = rapid.IntRange(0, 5).Draw(t, "from"), rapid.IntRange(40, 400).Draw(t, "to")
	}
	return opt
}

func TestArrivalsAreWhatTheSlotsHoldHoweverTheyAreCut(t *testing.T) {
	var text strings.Builder
	text.WriteString("time,src,dst,length\n5,192.0.2.1,192.0.2.9,999\n") // a stray
	for k := range 1000 {
		ends := []string{"192.0.2.1", fmt.Sprint("198.51.100.", k%5)}
		fmt.Fprintf(&text, "1767268795.%06d,%s,%s,%d\n", k*990+k*k%7*700, ends[k%2], ends[1-k%2], 40+k%97)
	}
	path := writeFile(t, "trace", text.String())
	rapid.Check(t, func(r *rapid.T) {
		had, want := drawOptions(r), drawOptions(r)
		read := mustLoad(t, want, path)
		kept, counted := read.Arrivals, make([]float64, len(read.Values))
		for _, a := range listed(read) {
			counted[(a.At-kept.Origin)/int64(read.Slot)] += a.Size
		}
		if !slices.Equal(counted, read.Values) || !kept.Dated || !kept.TwoWay || kept.Host != "192.0.2.1" {
			r.Fatalf("the arrivals are not those in the slots: %+v", kept)
		}
		if had.Slot == 0 && want.Slot == 0 {
			return // Recut keeps an automatic slot as the window narrows
		}
		rebuilt, err := mustLoad(t, had, path).Rebuild(t.Context(), had, want)
		if err != nil || !slices.Equal(rebuilt.Values, read.Values) || !slices.Equal(listed(rebuilt), listed(read)) || rebuilt.Mixed() != read.Mixed() {
			r.Fatalf("rebuilding differs from reading again (%v)", err)
		}
	})
}

func TestWhatHasArrivalsAndWhatTheyAreCalled(t *testing.T) {
	for text, want := range map[string]string{
		"0.1 64\n0.25 1518\n0.9 64\n":           "packets",
		"0.1 64000\n0.25 1518\n0.9 64\n":        "events",
		"time,op,size\n0,w,512\n0.3,r,4096\n":   "requests",
		"0 100\n1 200\n2 150\n3 100\n":          "",
		"100\n200\n150\n":                       "",
		"time,Mbit/s\n0,1\n1.3,2\n2,5\n3.7,2\n": "",
	} {
		s, err := loadText(t, text, Options{})
		if err != nil || (s.Arrivals == nil) != (want == "") || want != "" && s.Arrivals.Noun != want {
			t.Errorf("%q: got %+v, %v; want %q", text, s, err, want)
		}
		if s, _ := loadText(t, text, Options{SlotsOnly: true}); s.Arrivals != nil {
			t.Errorf("%q: arrivals were kept for slots only", text)
		}
	}
}

const conversation = "time,src,dst,length\n0.1,203.0.113.5,10.0.0.2,1000\n0.35,10.0.0.2,203.0.113.5,54\n0.2,203.0.113.5,10.0.0.2,500\n2.5,10.0.0.2,203.0.113.5,100\n"

func TestDirectionAndOverhead(t *testing.T) {
	for _, c := range []struct {
		opt     Options
		values  []float64
		numbers []int64
		how     string
	}{
		{Options{}, []float64{1554, 0, 100}, []int64{1, 3, 2, 4}, "--direction rx or tx picks one"},
		{Options{Direction: "rx"}, []float64{1500, 0, 0}, []int64{1, 3}, "received by 10.0.0.2, taken as the local one of two hosts"},
		{Options{Direction: "tx", Overhead: "ethernet"}, []float64{84, 0, 124}, []int64{2, 4}, "24 bytes added"},
		{Options{Direction: "tx", Overhead: "ethernet", Unit: "bits", SlotsOnly: true}, []float64{672, 0, 992}, nil, "padding to 60"},
		{Options{Src: "10.0.0.2", Overhead: "4"}, []float64{58, 0, 104}, []int64{2, 4}, "4 bytes added"},
	} {
		c.opt.Slot = time.Second
		s, err := loadText(t, conversation, c.opt)
		if err != nil {
			t.Fatal(err)
		}
		checkValues(t, s, c.values...)
		if !slices.Equal(numbers(s), c.numbers) || !strings.Contains(s.How, c.how) {
			t.Errorf("%+v: rows %v, read as %q", c.opt, numbers(s), s.How)
		}
	}
}

func TestStepsAreRefusedWithTheReason(t *testing.T) {
	for _, c := range []struct {
		text  string
		opt   Options
		words string
	}{
		{"1\n5\n2\n", Options{Overhead: "24"}, "only totals"},
		{"1\n5\n2\n", Options{Direction: "rx"}, "only totals"},
		{conversation, Options{Overhead: "24", Unit: "packets"}, "counted in packets"},
		{conversation, Options{Overhead: "-1"}, "or ethernet"},
		{"0.1 64\n0.25 1518\n0.9 64\n", Options{Direction: "tx"}, "shows none"},
		{"time,src,dst,length\n0.1,a,b,60\n0.3,c,d,60\n0.9,e,f,60\n", Options{Direction: "tx"}, "--src or --dst"},
		{"time,src,dst,length\n0.1,a,b,60\n0.3,a,c,60\n0.9,a,d,60\n", Options{Direction: "rx"}, "no packets were received by a"},
	} {
		_, err := loadText(t, c.text, c.opt)
		checkError(t, err, c.words)
	}
}

func TestWarnsOfMergedFramesButNotOfJumboFramesOrLoopback(t *testing.T) {
	for _, c := range []struct {
		mac     byte
		length  uint32
		warning string
	}{{2, 66 + 3*1448, "ethtool"}, {2, 30000, "ethtool"}, {2, 9014, ""}, {2, 1514, ""}, {0, 65549, ""}} {
		file := []byte(pcapOf(3, func(i int) (int64, uint32) { return int64(1 + i*i), c.length }))
		for frame := range slices.Chunk(file[24:], 80) {
			frame = frame[16:]
			frame[0], frame[14], frame[23], frame[26], frame[30] = c.mac, 0x45, 6, 10, 11
			binary.BigEndian.PutUint16(frame[12:], 0x0800)
		}
		checkWarning(t, mustLoad(t, Options{}, writeFile(t, "trace", string(file))), c.warning)
	}
}

func TestAnEndlessPipeKeepsItsLatestArrivals(t *testing.T) {
	const packets = 5 * arrivalsPerBatch
	live := newLive("pipe", Options{Slot: 10 * time.Millisecond})
	live.trace.recorder.most = 2 * arrivalsPerBatch
	if err := live.trace.read(bytes.NewReader([]byte(pcapOf(packets, manyRecords())))); err != nil {
		t.Fatal(err)
	}
	s, err := live.Snapshot()
	if err != nil {
		t.Fatal(err)
	}
	kept := numbers(s)
	if len(kept) >= 2*arrivalsPerBatch || kept[len(kept)-1] != packets || total(s) != s.Arrivals.Work {
		t.Errorf("kept %d packets of %v bytes, in slots of %v bytes", len(kept), s.Arrivals.Work, total(s))
	}
	checkWarning(t, s, "older ones were dropped")
}
