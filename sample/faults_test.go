package sample_test

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"mfq/sample"
)

// A tapped is a TCP packet of 1,000 bytes, as a tap shows it.
type tapped struct {
	at       time.Duration
	id       uint16
	seq      uint32
	routed   bool
	mirrored bool // in ERSPAN, whose own headers differ in each packet
}

// steadily returns n different packets, each a gap after the one before.
func steadily(start, gap time.Duration, n int) (packets []tapped) {
	for i := range n {
		at := start + time.Duration(i)*gap
		packets = append(packets, tapped{at: at, id: uint16(i%65535 + 1), seq: uint32(at / time.Microsecond)})
	}
	return packets
}

func tapFile(t *testing.T, packets []tapped) string {
	big := binary.BigEndian
	file, _ := binary.Append(nil, big, []uint32{0xa1b2c3d4, 2<<16 | 4, 0, 0, 64, 1})
	for i, p := range packets {
		link, ttl := "receivsender\x08\x00", uint32(64)
		if p.routed {
			link, ttl = "nexthprouter\x81\x00\x00\x07\x08\x00", 63
		}
		var outer []byte
		if p.mirrored {
			outer, _ = binary.Append([]byte("collecswitch\x08\x00"), big, []uint32{0x45<<24 | 1036, uint32(i) << 16, 64<<24 | 47<<16, 0xc6336401, 0xc6336402, 0x100088be, uint32(i), 1 << 28, 0})
		}
		link = string(outer) + link
		file, _ = binary.Append(file, big, []uint32{1e9 + uint32(p.at/time.Second), uint32(p.at % time.Second / time.Microsecond), uint32(len(link) + 40), uint32(len(outer) + 1000)})
		file, _ = binary.Append(append(file, link...), big, []uint32{0x45<<24 | 986, uint32(p.id) << 16, ttl<<24 | 6<<16 | ttl, 0xc0000201, 0xc0000202, 80<<16 | 5000, p.seq, 1, 0x5010ffff, 0})
	}
	path := filepath.Join(t.TempDir(), "tap.pcap")
	if err := os.WriteFile(path, file, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func loadTaps(t *testing.T, opt sample.Options, files ...[]tapped) (s *sample.Series, warnings string) {
	var paths []string
	for _, packets := range files {
		paths = append(paths, tapFile(t, packets))
	}
	s, err := sample.Load(t.Context(), paths, opt, nil)
	if err != nil {
		t.Fatal(err)
	}
	return s, strings.Join(s.Warnings, "\n")
}

func TestAMirrorsCopiesCountOnce(t *testing.T) {
	const n, ms = 3000, time.Millisecond
	again := func(packets []tapped, later time.Duration, change func(*tapped)) []tapped {
		all := slices.Clone(packets)
		for _, p := range packets {
			p.at += later
			change(&p)
			all = append(all, p)
		}
		slices.SortStableFunc(all, func(a, b tapped) int { return int(a.at - b.at) })
		return all
	}
	plain, alike := steadily(0, ms, n), make([]tapped, n)
	for i := range alike {
		alike[i].at = time.Duration(i) * 5 * ms
	}
	same, route := func(*tapped) {}, func(p *tapped) { p.routed = true }
	resent := again(plain, 3*ms, func(p *tapped) { p.id += n })
	tunnelled := func(packets []tapped) []tapped {
		for i := range packets {
			packets[i].mirrored = true
		}
		return packets
	}
	for name, c := range map[string]struct {
		packets []tapped
		want    int64
		warns   bool
	}{
		"once":                    {plain, n, false},
		"twice":                   {again(plain, ms/100, same), n, true},
		"routed behind a queue":   {again(plain, 30*ms, route), n, true},
		"twice in a tunnel":       {tunnelled(again(plain, ms/100, same)), n, true},
		"routed in a tunnel":      {tunnelled(again(plain, 3*ms, route)), n, true},
		"repeated in a tunnel":    {tunnelled(slices.Clone(alike)), n, false},
		"retransmitted":           {resent, 2 * n, false},
		"retransmitted and twice": {again(resent, ms/100, same), 2 * n, true},
		"resent after a timeout":  {again(plain, 200*ms, same), 2 * n, false},
		"repeated":                {alike, n, false},
		"repeated and twice":      {again(alike, ms/100, same), n, false},
		"repeated and routed":     {again(alike, 12*ms, route), n, false},
	} {
		if _, warnings := loadTaps(t, sample.Options{}, c.packets); strings.Contains(warnings, "--dedup") != c.warns {
			t.Errorf("%s: the warnings are %q", name, warnings)
		}
		if s, warnings := loadTaps(t, sample.Options{Dedup: true}, c.packets); s.Records != c.want || strings.Contains(warnings, "--dedup") {
			t.Errorf("%s: %d packets, want %d; %s", name, s.Records, c.want, warnings)
		}
	}
}

func TestFaultsOfACapturesClock(t *testing.T) {
	const s, ms = time.Second, time.Millisecond
	first := steadily(0, ms, 5001)
	moved := func(by time.Duration, places ...int) []tapped {
		packets := slices.Clone(first)
		for _, i := range places {
			packets[i].at += by
		}
		return packets
	}
	milliseconds := slices.Clone(first)
	for i, p := range first {
		milliseconds[i].at = p.at/s*s + p.at%s/1000
	}
	var inTurns []tapped
	for i := range 20 {
		inTurns = append(inTurns, steadily(time.Duration(i/2)*s/4+time.Duration(i%2)*ms/2, ms, 250)...)
	}
	stepped := slices.Concat(first, steadily(2*s, ms, 4001))
	for name, c := range map[string]struct {
		files [][]tapped
		says  string
	}{
		"a step":          {[][]tapped{stepped}, "stepped back by 3 s after 5 s"},
		"frozen":          {[][]tapped{steadily(0, 0, 100)}, "frozen"},
		"milliseconds":    {[][]tapped{milliseconds}, "first millisecond"},
		"a missing file":  {[][]tapped{first, steadily(15*s, ms, 5001)}, "10 s lies between the files (50%"},
		"no missing file": {[][]tapped{first, steadily(5*s+40*ms, ms, 5001)}, ""},
		"slight disorder": {[][]tapped{moved(-5*ms, 100, 3000)}, ""},
		"early strays":    {[][]tapped{moved(-s, 3000, 3001)}, ""},
		"late strays":     {[][]tapped{moved(s, 3000, 3001)}, ""},
		"joined":          {[][]tapped{slices.Concat(first, steadily(7*ms, ms, 5000))}, ""},
		"in turns":        {[][]tapped{inTurns}, ""},
		"each second":     {[][]tapped{steadily(0, s+9*time.Microsecond, 100)}, ""},
	} {
		series, warnings := loadTaps(t, sample.Options{}, c.files...)
		others := slices.DeleteFunc(series.Warnings, func(w string) bool { return strings.Contains(w, "out of time order") })
		if !strings.Contains(warnings, c.says) || c.says == "" && len(others) > 0 {
			t.Errorf("%s: the warnings are %q, want %q", name, warnings, c.says)
		}
	}
	// The second file goes on by the clock that stepped.
	series, warnings := loadTaps(t, sample.Options{Order: "file", Slot: s}, stepped, steadily(6*s+ms, ms, 999))
	if want := []float64{1e6, 1e6, 1e6, 1e6, 1e6, 1.001e6, 1e6, 1e6, 1e6, 1e6}; !slices.Equal(series.Values, want) || warnings != "" {
		t.Errorf("in file order: %v, want %v; %s", series.Values, want, warnings)
	}
	_, err := sample.Load(t.Context(), []string{tapFile(t, stepped)}, sample.Options{From: 8 * s}, nil)
	if err == nil || !strings.Contains(err.Error(), "; warning: the clock stepped") {
		t.Errorf("a refusal hides the step: %v", err)
	}
}
