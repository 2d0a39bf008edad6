//go:build linux

package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"time"
)

const (
	ipv4, ipv6 = "192.0.2.", "2001:db8::"
	causePort  = 5000
)

var (
	heldFor    = regexp.MustCompile(`for\s+up\s+to\s+([\d.]+)\s+(m?s)`)
	servedLast = regexp.MustCompile(`within\s+([\d.]+)\s+(µs|m?s)\s+if\s+the\s+cause`)
)

func checkTC() error {
	if err := makeLink(); err != nil {
		return err
	}
	return errors.Join(checkHTB(ipv4), checkHTB(ipv6), checkHTB(ipv4, ipv6), checkOverhead())
}

// stream is packets at even gaps, from host 1 of a network to host 2.
func stream(network string, port uint16, size, count int, start, gap time.Duration) (packets []packet) {
	from := netip.AddrPortFrom(netip.MustParseAddr(network+"1"), port)
	to := netip.AddrPortFrom(netip.MustParseAddr(network+"2"), 873)
	for i := range count {
		packets = append(packets, packet{at: start + time.Duration(i)*gap, from: from, to: to, size: size})
	}
	return packets
}

func asTable(packets []packet) string {
	var table strings.Builder
	table.WriteString("time,src,dst,protocol,src_port,dst_port,length\n")
	for _, p := range packets {
		fmt.Fprintf(&table, "%.6f,%s,%s,udp,%d,%d,%d\n", p.at.Seconds(), p.from.Addr(), p.to.Addr(), p.from.Port(), p.to.Port(), p.size)
	}
	return table.String()
}

// checkHTB has a steady stream, and bursts that differ from it only in their port.
func checkHTB(networks ...string) error {
	packets := stream(networks[0], causePort+1, 1000, 1000, 0, 5003*time.Microsecond)
	for _, start := range []time.Duration{500 * time.Millisecond, 3 * time.Second} {
		for _, network := range networks {
			packets = append(packets, stream(network, causePort, 1400, 400/len(networks), start, 101*time.Microsecond)...)
		}
	}
	slices.SortFunc(packets, func(p, q packet) int { return cmp.Compare(p.at, q.at) })
	said, err := ask(asTable(packets), "bursts", "--rate", "10Mbit/s")
	if err != nil {
		return err
	}
	lines := printed(said, "tc ")
	second := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, "default") })
	if second < 1 {
		return fmt.Errorf("mfq printed too few lines for tc:\n%s", said)
	}
	held, others, err := waits(packets, lines[:second])
	if err != nil {
		return err
	}
	expected := timeIn(said, heldFor)
	fmt.Printf("%s paced: held for up to %v, mfq %v; 99%% of the others wait within %v\n", networks, held, expected, others)
	if math.Abs(held.Seconds()/expected.Seconds()-1) > 0.05 || others > time.Millisecond {
		return errors.New("the pacing is not as mfq said")
	}
	held, others, err = waits(packets, lines[second:])
	if err != nil {
		return err
	}
	expected = timeIn(said, servedLast)
	fmt.Printf("%s last: 99%% of the others wait within %v, mfq %v; the cause for up to %v\n", networks, others, expected, held)
	if others > expected+5*time.Millisecond || held < 400*time.Millisecond {
		return errors.New("serving last is not as mfq said")
	}
	return nil
}

// timeIn is the time that a sentence gives, or 0.
func timeIn(text string, sentence *regexp.Regexp) (d time.Duration) {
	if match := sentence.FindStringSubmatch(text); match != nil {
		d, _ = time.ParseDuration(match[1] + match[2])
	}
	return d
}

// waits are the cause's longest, and the 99% wait of the others.
func waits(packets []packet, lines []string) (cause, others time.Duration, err error) {
	packets = slices.Clone(packets)
	if err := play(packets, lines); err != nil {
		return 0, 0, err
	}
	var rest []time.Duration
	for i, p := range packets {
		switch wait := p.received.Sub(p.sent); {
		case p.received.IsZero():
			return 0, 0, fmt.Errorf("packet %d was lost", i+1)
		case p.from.Port() == causePort:
			cause = max(cause, wait)
		default:
			rest = append(rest, wait)
		}
	}
	slices.Sort(rest)
	return cause, rest[len(rest)*99/100], nil
}

// checkOverhead floods the tbf line with frames that Ethernet would pad, and so take 84 bytes on the wire.
func checkOverhead() error {
	const rate = 2e6
	calm := stream(ipv4, causePort, 54, 2000, 0, 1003*time.Microsecond)
	said, err := ask(asTable(calm), "size", "--rate", "2Mbit/s", "--overhead", "ethernet")
	if err != nil {
		return err
	}
	lines := printed(said, "tc ")
	if len(lines) != 1 {
		return fmt.Errorf("mfq printed no line for tc:\n%s", said)
	}
	bare, _, _ := strings.Cut(lines[0], " overhead")
	for _, line := range []string{lines[0], bare} {
		flood := stream(ipv4, causePort, 54, 24000, 0, 125*time.Microsecond)
		if err := play(flood, []string{line}); err != nil {
			return err
		}
		var passed float64 // in two seconds, once the bucket is empty
		for _, p := range flood {
			if since := p.received.Sub(flood[0].sent); since >= time.Second && since < 3*time.Second {
				passed += 84 * 8 / 2
			}
		}
		fmt.Printf("%s\n  passes %.3f Mbit/s on the wire\n", line, passed/1e6)
		if line == lines[0] && math.Abs(passed/rate-1) > 0.02 {
			return errors.New("the line with overhead misses its rate")
		}
	}
	return nil
}
