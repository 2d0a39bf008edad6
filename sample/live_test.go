package sample

import (
	"context"
	"io"
	"net"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"mfq/sample/internal/netdev"
)

// await returns the first snapshot that satisfies ready.
func await(t *testing.T, l *Live, ready func(*Series) bool) *Series {
	t.Helper()
	for {
		select {
		case <-l.Changed():
		case <-time.After(20 * time.Second):
			t.Fatal("the data never showed")
		}
		s, err := l.Snapshot()
		if err != nil {
			t.Fatal(err)
		}
		if s != nil && ready(s) {
			return s
		}
	}
}

func TestFollowShowsATrickle(t *testing.T) {
	packets := pcapOf(2, manyRecords())
	for name, pieces := range map[string][]string{
		"values":     {"5\n", "6\n7"},
		"table":      {"time,bytes\n0.5,100\n", "0.7,200\n"},
		"JSON Lines": {`{"ts":1,"bytes":5}` + "\n", `{"ts":2.5,"bytes":6}` + "\n"},
		"capture":    {packets[:110], packets[110:]},
	} {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			r, w := io.Pipe()
			defer w.Close()
			l := Follow(ctx, r, Options{})
			if s, err := l.Snapshot(); s != nil || err != nil {
				t.Fatalf("%v, %v before any data", s, err)
			}
			for i, piece := range pieces {
				if _, err := io.WriteString(w, piece); err != nil {
					t.Fatal(err)
				}
				await(t, l, func(s *Series) bool { return s.Records == int64(i+1) })
			}
			cancel()
			<-l.Done()
			if s, err := l.Snapshot(); err != nil || s.Records != 2 {
				t.Errorf("%v, %v after cancelling", s, err)
			}
		})
	}
}

func TestFollowEndsAsLoadDoes(t *testing.T) {
	contents := []string{pcapOf(9000, manyRecords()), strings.ReplaceAll(linesOf(15000, "%d.%06d %d\n"), "\n", "\r\n") + "end"}
	for _, form := range eventForms {
		contents = append(contents, form.text)
	}
	for _, content := range contents {
		want, wantErr := loadText(t, content, Options{})
		l := Follow(t.Context(), iotest.OneByteReader(strings.NewReader(content)), Options{})
		<-l.Done()
		got, err := l.Snapshot()
		if want != nil {
			want.Name = stdinName
		}
		if (err == nil) != (wantErr == nil) || !alike(got, want) {
			t.Errorf("%.40q: following gave another result (%v, %v)", content, err, wantErr)
		}
	}
}

func TestWatchLoopback(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs Linux")
	}
	_, err := Watch(t.Context(), "nonesuch", "rx", Options{})
	checkError(t, err, "nonesuch", "lo")
	l, err := Watch(t.Context(), "lo", "tx", Options{})
	if err != nil {
		t.Fatal(err)
	}
	socket, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer socket.Close()
	for range 20 {
		if _, err := socket.WriteTo(make([]byte, 1000), socket.LocalAddr()); err != nil {
			t.Fatal(err)
		}
	}
	if s := await(t, l, func(s *Series) bool { return total(s) >= 20000 }); s.Slot != defaultWatchSlot {
		t.Errorf("slot %v", s.Slot)
	}
	if l, err = Watch(t.Context(), "lo", "rx", Options{ToSlot: 3}); err != nil {
		t.Fatal(err)
	}
	<-l.Done()
	if s, err := l.Snapshot(); err != nil || len(s.Values) != 3 {
		t.Errorf("%v, %v after three slots", s, err)
	}
}

func TestWatchWarnsOfSlowCounters(t *testing.T) {
	for period, warning := range map[uint64]string{1: "", 100: "only about every 1 s"} {
		w := newWatcher("eth0", "rx", Options{Slot: defaultWatchSlot, Unit: "bytes"})
		for slot := range uint64(600) {
			if err := w.record(netdev.Reading{Bytes: slot / period * 9000, Packets: slot / period * 9}, 1); err != nil {
				t.Fatal(err)
			}
		}
		checkWarning(t, await(t, w.live, func(*Series) bool { return true }), warning)
	}
}

// alike compares arrivals by what they are, and not by how they are stored.
func alike(a, b *Series) bool {
	if a == nil || b == nil {
		return a == b
	}
	x, y := *a, *b
	x.Arrivals, x.whole, y.Arrivals, y.whole = nil, nil, nil, nil
	return reflect.DeepEqual(x, y) && reflect.DeepEqual(listed(a), listed(b))
}

func TestLookingAtPartsOfAFileChangesNothing(t *testing.T) {
	const packets = 100_000
	path := writeFile(t, "long.pcap", pcapOf(packets, func(i int) (int64, uint32) { return int64(1e6 + 100*i - i%7*120), uint32(64 + i*i%1400) }))
	for _, opt := range []Options{{}, {Slot: time.Millisecond, Unit: "bits"}, {Overhead: "ethernet", From: 3 * time.Second}} {
		var parts []*Series
		started := make(chan *Live, 1)
		started <- FollowFiles(t.Context(), []string{path}, opt, func(_, _ int64) {
			live := <-started
			started <- live
			if part, _ := live.Snapshot(); part != nil {
				parts = append(parts, part)
			}
		})
		live := <-started
		started <- live
		<-live.Done()
		whole, err := live.Snapshot()
		if err != nil || !alike(whole, mustLoad(t, opt, path)) || len(parts) < 5 {
			t.Fatalf("%+v: after %d parts, the whole differs from a plain reading; %v", opt, len(parts), err)
		}
		for _, part := range parts {
			sent := opt
			sent.Sizes, sent.Overhead = "mean", "4"
			if again, err := part.Rebuild(t.Context(), opt, sent); err != nil || again.Slot != part.Slot {
				t.Errorf("%+v: %s has another slot after a step; %v", opt, part.Name, err)
			}
			if !strings.HasPrefix(part.Name, "first ") || !strings.HasSuffix(part.Name, "% of long.pcap") || total(part) != part.Arrivals.Work {
				t.Errorf("%+v: %s has %g in its slots and %g in its packets", opt, part.Name, total(part), part.Arrivals.Work)
			}
		}
	}
}
