package main

import (
	"encoding/binary"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// namedBurst is a capture in which one server sends a burst, over a connection for each server name. "" is one that was open before.
func namedBurst(t *testing.T, names ...string) string {
	counted := func(parts ...[]byte) []byte {
		all := slices.Concat(parts...)
		return append(binary.BigEndian.AppendUint16(nil, uint16(len(all))), all...)
	}
	file := littleEndian(0xa1b2c3d4, 4<<16|2, 0, 0, 1500, 101)
	add := func(micros int, from, to netip.AddrPort, payload []byte) {
		ip := slices.Concat([]byte{0x45, 0, 5, 0xdc, 8: 64, 6, 0, 0}, from.Addr().AsSlice(), to.Addr().AsSlice())
		ip = binary.BigEndian.AppendUint32(ip, uint32(from.Port())<<16|uint32(to.Port()))
		ip = slices.Concat(ip, []byte{8: 0x50, 0x18, 15: 0}, payload)
		file = slices.Concat(file, littleEndian(1.7e9+micros/1e6, micros%1e6, len(ip), 1500), ip)
	}
	server := end("192.0.2.7:443")
	for i, name := range names {
		extensions := counted([]byte{0, 0}, counted(counted([]byte{0}, counted([]byte(name)))))
		hello := append([]byte{22, 3, 1}, counted([]byte{1, 0}, counted([]byte{3, 3, 35: 0, 2, 0x13, 1, 1, 0}, extensions))...)
		add(i, end("10.0.0.2:%d", 50000+i), server, hello)
	}
	for tick := 1; tick < 1000; tick++ {
		add(2000*tick, end("10.0.0.8:5000"), end("10.0.0.9:5001"), nil)
		for i := 0; tick == 500 && i < 200; i++ {
			add(2000*tick+i, server, end("10.0.0.2:%d", 50000+i%len(names)), nil)
		}
	}
	return writeFile(t, "namedBurst.pcap", file)
}

func TestNamesStandBesideAddresses(t *testing.T) {
	long := strings.Repeat("a.", 100) + "example.com"
	for _, c := range []struct {
		sent, listed []string
		words        string
	}{
		{[]string{"Video.example.com"}, []string{"video.example.com"}, "(video.example.com) port"},
		{[]string{"a.test", "b.test"}, []string{"a.test", "b.test"}, "(several names) port"},
		{[]string{"a.test", ""}, []string{"a.test"}, "(partly a.test) port"},
		{[]string{long}, []string{long}, "(…a.a.a.a.a.a.a.example.com) port"},
		{[]string{""}, []string{}, "port"},
	} {
		type cause struct {
			Names          []string
			Words, Pattern string
		}
		got := decoded[struct {
			Main   cause
			Bursts []struct{ Cause cause }
		}](t, "bursts", namedBurst(t, c.sent...), "--rate", "20M", "--top", "1")
		for _, got := range []cause{got.Main, got.Bursts[0].Cause} {
			if got.Names == nil || !slices.Equal(got.Names, c.listed) || !strings.Contains(got.Words, "192.0.2.7 "+c.words) || strings.Contains(got.Pattern, "(") {
				t.Errorf("%q gives %+v", c.sent, got)
			}
		}
	}
}

func TestOnlySafeNamesAreShownAndNeverInCommands(t *testing.T) {
	const good = "marker.test"
	for _, name := range []string{good, "marker\x1b[2J", "<script>marker</script>", "=marker(1),\"", "$(marker)'"} {
		path, picture := namedBurst(t, name), filepath.Join(t.TempDir(), "burst.svg")
		shown := map[string][]byte{}
		for _, command := range []string{"bursts", "bursts --format csv", "report --format html", "plot trace --burst 1"} {
			shown[command] = output(t, append(strings.Fields(command), path, "--rate", "20M")...)
		}
		output(t, "plot", "trace", path, "--rate", "20M", "--burst", "1", "-o", picture)
		shown["SVG"], _ = os.ReadFile(picture)
		for form, text := range shown {
			if strings.Contains(string(text), "marker") != (name == good) {
				t.Errorf("%q in %s:\n%.2000s", name, form, text)
			}
		}
		for line := range strings.Lines(string(shown["bursts"])) {
			if strings.Contains(line, "marker") && (strings.Contains(line, "--") || strings.Contains(line, "==")) {
				t.Errorf("a command or a filter has a name: %s", line)
			}
		}
	}
}
