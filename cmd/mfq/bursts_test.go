package main

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

type packet struct {
	at       float64
	size     int
	protocol byte
	src, dst netip.AddrPort
	planted  bool
}

// A scene is two seconds of traffic for a link of 100 Mbit/s.
type scene struct {
	*rand.Rand
	packets []packet
}

func end(format string, args ...any) netip.AddrPort {
	return netip.MustParseAddrPort(fmt.Sprintf(format, args...))
}

func (s *scene) port() int { return 20000 + s.IntN(40000) }

func (s *scene) send(p packet, count int, bitRate float64) {
	for ; count > 0 && p.at < 2; count-- {
		s.packets = append(s.packets, p)
		p.at += float64(8*p.size) / bitRate * (0.8 + 0.4*s.Float64())
	}
}

func (s *scene) steady() {
	s.send(packet{0, 1500, 6, end("10.0.0.1:5000"), end("10.0.0.2:5001"), false}, 1<<20, 60e6)
}

// shortFlows bring about 55 Mbit/s.
func (s *scene) shortFlows() {
	for at := 0.0; at < 2; at += s.ExpFloat64() / 1700 {
		s.send(packet{at, 1000, []byte{6, 17}[s.IntN(2)], end("10.1.%d.%d:%d", s.IntN(9), s.IntN(250), s.port()), end("10.2.0.%d:443", s.IntN(250)), false}, 1+s.IntN(7), 5e6)
	}
}

// capture writes the scene as raw IP, in time order unless told to swap two halves.
func (s *scene) capture(t *testing.T, swapped bool) string {
	slices.SortStableFunc(s.packets, func(a, b packet) int { return cmp.Compare(a.at, b.at) })
	if cut := slices.IndexFunc(s.packets, func(p packet) bool { return p.at > 1.005 }); swapped {
		s.packets = slices.Concat(s.packets[cut:], s.packets[:cut])
	}
	var file []byte
	put := func(words ...uint32) {
		for _, w := range words {
			file = binary.BigEndian.AppendUint32(file, w)
		}
	}
	put(0xa1b2c3d4, 2<<16|4, 0, 0, 60, 101)
	for _, p := range s.packets {
		micros, size, protocol := uint32(p.at*1e6), uint32(p.size), uint32(p.protocol)
		if p.src.Addr().Is4() {
			put(1.7e9+micros/1e6, micros%1e6, 40, size, 0x45<<24|size, 0, 64<<24|protocol<<16)
		} else {
			put(1.7e9+micros/1e6, micros%1e6, 60, size, 6<<28, (size-40)<<16|protocol<<8|64)
		}
		file = append(append(file, p.src.Addr().AsSlice()...), p.dst.Addr().AsSlice()...)
		put(uint32(p.src.Port())<<16|uint32(p.dst.Port()), 100<<16, 0, 0x5010ffff, 0)
	}
	return writeFile(t, "scene.pcap", file)
}

func writeFile(t *testing.T, name string, content []byte) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

type sender struct {
	Fields map[string]string
	Share  float64
	Flows  int
}

type burstsOutput struct {
	Period float64 `json:"period_seconds"`
	Main   struct {
		Pattern, Pace string
		Bursts        int
		AsIs          float64 `json:"need_per_slot"`
		Without       float64 `json:"need_without_per_slot"`
		Paced         float64 `json:"need_paced_per_slot"`
		Held          float64 `json:"held_seconds"`
	}
	Bursts []struct {
		Start  float64 `json:"start_seconds"`
		First  int     `json:"first_record"`
		Last   int     `json:"last_record"`
		End    float64 `json:"end_seconds"`
		Filter string
		Cause  *sender
		Top    []sender
	}
}

func decoded[T any](t *testing.T, args ...string) (document T) {
	t.Helper()
	if err := json.Unmarshal(output(t, append(args, "--format", "json")...), &document); err != nil {
		t.Fatal(err)
	}
	return document
}

// plantedCauses each start at 1 s.
var plantedCauses = []struct {
	name, cause string
	plant       func(s *scene)
}{
	{"a small flow beside a steady heavy one", "map[dst:10.0.0.9 dst_port:873 protocol:tcp src:10.0.0.7 src_port:40000]", func(s *scene) {
		s.steady()
		s.send(packet{1, 1500, 6, end("10.0.0.7:40000"), end("10.0.0.9:873"), true}, 260, 90e6)
	}},
	{"40 servers answer one client", "map[dst:198.51.100.9 protocol:tcp src_port:11211]", func(s *scene) {
		s.shortFlows()
		for server := range 40 {
			s.send(packet{1 + s.Float64()/200, 1500, 6, end("10.3.0.%d:11211", server), end("198.51.100.9:%d", s.port()), true}, 8, 50e6)
		}
	}},
	{"one host sends to 50", "map[protocol:udp src:192.0.2.7]", func(s *scene) {
		s.shortFlows()
		for host := range 50 {
			s.send(packet{1 + s.Float64()/200, 1500, 17, end("192.0.2.7:%d", s.port()), end("10.4.0.%d:%d", host, s.port()), true}, 6, 50e6)
		}
	}},
	{"an IPv6 flow", "map[dst:2001:db8::2 dst_port:4433 protocol:udp src:2001:db8::1 src_port:5353]", func(s *scene) {
		s.shortFlows()
		s.send(packet{1, 1400, 17, end("[2001:db8::1]:5353"), end("[2001:db8::2]:4433"), true}, 300, 400e6)
	}},
	{"a UDP flood from random addresses and ports", "map[dst:192.0.2.99 protocol:udp]", func(s *scene) {
		s.shortFlows()
		for i := range 1000 {
			s.send(packet{1 + float64(i)/1e5, 1200, 17, end("10.6.%d.%d:%d", s.IntN(250), s.IntN(250), s.port()), end("192.0.2.99:%d", s.port()), true}, 1, 1)
		}
	}},
	{"a scan", "map[dst_port:22 protocol:tcp src:203.0.113.5]", func(s *scene) {
		s.steady()
		for host := range 4000 {
			s.send(packet{1 + s.Float64()/100, 60, 6, end("203.0.113.5:%d", s.port()), end("10.5.%d.%d:22", host/250, host%250), true}, 1, 1)
		}
	}},
}

func TestPlantedCausesAreNamed(t *testing.T) {
	for _, c := range plantedCauses {
		for seed := range uint64(5) {
			s := &scene{Rand: rand.New(rand.NewPCG(seed, 1))}
			c.plant(s)
			worst := decoded[burstsOutput](t, "bursts", s.capture(t, false), "--rate", "100Mbit/s").Bursts[0]
			if worst.Cause == nil || !strings.EqualFold(fmt.Sprint(worst.Cause.Fields), c.cause) || worst.Cause.Share < 0.88 || worst.Cause.Share > 1 || math.Abs(worst.Start-1) > 0.01 {
				t.Errorf("%s, seed %d: at %v by %+v", c.name, seed, worst.Start, worst.Cause)
			}
		}
	}
}

func TestTwoCausesAtOnceAreBothListed(t *testing.T) {
	// With one protocol, the rule's cause is only that protocol.
	for seed, protocol := range []byte{6, 17, 6, 17} {
		s := &scene{Rand: rand.New(rand.NewPCG(uint64(seed), 2))}
		s.steady()
		s.send(packet{1, 1500, 6, end("192.0.2.1:1001"), end("192.0.2.2:1002"), true}, 220, 220e6)
		s.send(packet{1, 1500, protocol, end("192.0.2.3:1003"), end("192.0.2.4:1004"), true}, 180, 180e6)
		found := decoded[burstsOutput](t, "bursts", s.capture(t, false), "--rate", "100Mbit/s")
		if !strings.HasPrefix(found.Main.Pattern, "src=192.0.2.1,") {
			t.Errorf("protocol %d: the cure is for %q, not the larger sender", protocol, found.Main.Pattern)
		}
		worst := found.Bursts[0]
		if (worst.Cause != nil) != (protocol == 6) || len(worst.Top) != 2 || worst.Top[0].Fields["src"] != "192.0.2.1" || worst.Top[1].Fields["src"] != "192.0.2.3" ||
			math.Abs(worst.Top[0].Share-0.55) > 0.03 || math.Abs(worst.Top[1].Share-0.45) > 0.03 {
			t.Errorf("protocol %d: cause %+v, then %+v", protocol, worst.Cause, worst.Top)
		}
	}
}

func TestATenantIsNamed(t *testing.T) {
	random, log := rand.New(rand.NewPCG(1, 3)), []byte("time,bytes,tenant,url\n")
	for at := 0.0; at < 100; at += random.ExpFloat64() / 100 {
		tenant, count := []string{"big", "big", "big", "small"}[random.IntN(4)], 1
		if at > 50 && at < 50.1 {
			tenant, count = "=acme", 30
		}
		for range count {
			log = fmt.Appendf(log, "%.6f,%d,%s,/%d\n", at, 500+random.IntN(1000), tenant, random.IntN(50))
		}
	}
	args := []string{"bursts", writeFile(t, "log.csv", log), "--by", "tenant,url"}
	if worst := decoded[burstsOutput](t, args...).Bursts[0]; worst.Cause == nil || fmt.Sprint(worst.Cause.Fields) != "map[tenant:=acme]" || worst.Filter != "" {
		t.Errorf("cause %+v, filter %q", worst.Cause, worst.Filter)
	}
}

func TestHostileTextStaysText(t *testing.T) {
	log := []byte("time,bytes,tenant\n")
	for i := range 400 {
		log = fmt.Appendf(log, "%d,100,calm\n", i)
		for k := 0; i == 200 && k < 30; k++ {
			log = append(log, "200.5,100,\"=a|b, c@d '$(echo e)' \x1b[31m \"\"f\"\"\"\n"...)
		}
	}
	args := []string{"bursts", writeFile(t, "log.csv", log), "--by", "tenant"}
	text, table := string(output(t, args...)), output(t, append(args, "--format", "csv")...)
	rows, err := csv.NewReader(bytes.NewReader(table)).ReadAll()
	if err != nil || strings.Contains(text+string(table), "\x1b") {
		t.Fatalf("%v in %q and %q", err, text, table)
	}
	for _, cell := range rows[1] {
		if strings.HasPrefix(cell, "=") {
			t.Errorf("a spreadsheet would run %q", cell)
		}
	}
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs a shell")
	}
	flag := regexp.MustCompile(`--without (.*)`).FindStringSubmatch(text)
	if flag == nil {
		t.Fatalf("no flag in %q", text)
	}
	pattern, err := exec.Command("sh", "-c", "printf %s "+flag[1]).Output()
	if left := decoded[struct{ Records int }](t, "bin", args[1], "--by", "tenant", "--without", string(pattern)).Records; err != nil || left != 400 {
		t.Errorf("--without %s leaves %d rows, want 400; %v", pattern, left, err)
	}
}

func TestTsharkShowsThePlantedPackets(t *testing.T) {
	if _, err := exec.LookPath("tshark"); err != nil || testing.Short() {
		t.Skip("needs tshark")
	}
	for i, c := range plantedCauses[:5] {
		s := &scene{Rand: rand.New(rand.NewPCG(7, 1))}
		c.plant(s)
		// The cause sends again later, outside the burst.
		later := s.packets[len(s.packets)-1]
		later.at, later.planted = 1.9, false
		s.packets = append(s.packets, later)
		path := s.capture(t, i == 2)
		var want []string
		for k, p := range s.packets {
			if p.planted {
				want = append(want, strconv.Itoa(k+1))
			}
		}
		filter := decoded[burstsOutput](t, "bursts", path, "--rate", "100Mbit/s").Bursts[0].Filter
		shown, err := exec.Command("tshark", "-n", "-r", path, "-Y", filter, "-T", "fields", "-e", "frame.number").Output()
		if got := strings.Fields(string(shown)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: %q shows %d packets, want %d; %v", c.name, filter, len(got), len(want), err)
		}
	}
}

func TestTheCureIsWhatSizeGives(t *testing.T) {
	for _, flags := range []string{"sample:office --buffer 20ms", "sample:office --buffer 30kB --prob 0.01 --per slot --grow 2 --from 5s",
		"sample:office --buffer 20ms --prob 1e-8 --grow 4", "sample:office --buffer 20ms --method norros"} {
		args := strings.Fields(flags)
		found := decoded[burstsOutput](t, append([]string{"bursts"}, args...)...)
		type need struct {
			Service float64 `json:"service_per_slot"`
		}
		size := func(more ...string) float64 {
			answer := decoded[struct {
				need
				PerArrival need `json:"per_arrival"`
			}](t, slices.Concat([]string{"size"}, args, more, []string{"--method", "replay"})...)
			if slices.Contains(args, "slot") {
				return answer.Service
			}
			return answer.PerArrival.Service
		}
		m := found.Main
		if got, want := [...]float64{m.AsIs, m.Without, m.Paced}, [...]float64{size(), size("--without", m.Pattern), size("--pace", m.Pace)}; got != want || m.Paced > 0.8*m.AsIs {
			t.Errorf("%s: needs %v, but size gives %v", flags, got, want)
		}
		if !strings.Contains(m.Pattern, "192.0.2.7") || m.Bursts < 7 || math.Abs(found.Period-8) > 0.01 || m.Held < 0.1 {
			t.Errorf("%s: main cause %+v, period %v", flags, m, found.Period)
		}
	}
}
