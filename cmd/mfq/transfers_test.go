package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func packetList(t *testing.T, rows func(add func(at float64, flow string, bytes int))) string {
	var text strings.Builder
	text.WriteString("time_s,src,dst,protocol,src_port,dst_port,length\n")
	rows(func(at float64, flow string, bytes int) { fmt.Fprintf(&text, "%.6f,%s,%d\n", at, flow, bytes) })
	path := filepath.Join(t.TempDir(), "packets.csv")
	if err := os.WriteFile(path, []byte(text.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// growingReplies has a request each second, and 50 ms later a reply at 100 Mbit/s, of 11 to 110 packets of 1,250 bytes.
// One of n packets takes 50 + (n−1)/10 ms as captured, and 50 + (n−1) ms at 10 Mbit/s. The median has 60, and the 95th 105.
func growingReplies(t *testing.T) string {
	return packetList(t, func(add func(float64, string, int)) {
		for second := range 100 {
			add(float64(second), fmt.Sprintf("192.0.2.1,198.51.100.1,tcp,%d,443", 40000+second), 300)
			for packet := range 11 + second*37%100 {
				add(float64(second)+0.05+float64(packet)*1e-4, fmt.Sprintf("198.51.100.1,192.0.2.1,tcp,443,%d", 40000+second), 1250)
			}
		}
	})
}

var repliesAt10M = map[string]float64{"seconds.p50": 0.109, "seconds.p95": 0.154, "slowdown.p50": 109 / 55.9, "slowdown.p95": 154 / 60.4}

func checkTransfers(t *testing.T, path, flags string, want map[string]float64, within float64) {
	t.Helper()
	document := output(t, append(strings.Fields("report --slots 1024 --format json "+flags), path)...)
	for key, truth := range want {
		if got := numberAt(document, "trace.arrivals.transfers."+key); !(math.Abs(got/truth-1) < within) {
			t.Errorf("%s: %s is %g, want %g", flags, key, got, truth)
		}
	}
}

func TestThePercentilesOfTransfers(t *testing.T) {
	path := growingReplies(t)
	checkTransfers(t, path, "--rate 10M", repliesAt10M, 1e-4)

	// The 95th percentile's slowdown and the median's time are in the verdict and in the table.
	text := string(output(t, "report", "--slots", "1024", "--rate", "10M", path))
	row := regexp.MustCompile(`10 Mbit/s .* 109 ms +154 ms +\D*2\.55`)
	if rest := row.ReplaceAllString(text, ""); rest == text || !strings.Contains(rest, "2.55") || !strings.Contains(rest, "109 ms") {
		t.Errorf("the median takes 109 ms, and the 95th percentile 154 ms or 2.55 times as long:\n%.2000s", text)
	}
}

func TestThePlotOfSlowdownHasBothPercentiles(t *testing.T) {
	var figure struct {
		Curves []struct {
			Name string
			X, Y []float64
		}
	}
	if err := json.Unmarshal(output(t, "plot", "slowdown", "--format", "json", growingReplies(t)), &figure); err != nil || len(figure.Curves) != 2 {
		t.Fatalf("%d curves; %v", len(figure.Curves), err)
	}
	for _, curve := range figure.Curves {
		gaps := 59.0
		if strings.Contains(curve.Name, "95") {
			gaps = 104
		}
		for i, rate := range curve.X {
			if want := (0.05 + gaps*max(1e-4, 1e4/rate)) / (0.05 + gaps*1e-4); rate > 2e6 && math.Abs(curve.Y[i]/want-1) > 1e-3 {
				t.Errorf("%s at %g bit/s is %g, want %g", curve.Name, rate, curve.Y[i], want)
			}
		}
	}
}

// A shaper of 10 Mbit/s before a fast link slows the replies as a link of 10 Mbit/s does.
func TestAShapersDelayIsPartOfASlowdown(t *testing.T) {
	path := growingReplies(t)
	for _, senders := range []string{"replay", "tcp"} {
		checkTransfers(t, path, "--rate 1G --rtt 1ms --pace src_port=443@10Mbit/s --senders "+senders, repliesAt10M, 0.02)
	}
}

// Every 100 ms come 40 packets, 0.43 ms apart, to a server that takes 1 ms for each. Many more are late than a full buffer drops.
func TestAClassHasItsOwnSharesLateAndDropped(t *testing.T) {
	const packets, gap, places = 40, 0.43, 5
	path := packetList(t, func(add func(float64, string, int)) {
		for burst := range 50 {
			for packet := range packets {
				add(float64(burst)/10+float64(packet)*gap/1000, "198.51.100.1,192.0.2.1,udp,5004,5004", 1000)
			}
			add(float64(burst)/10+0.07, "198.51.100.2,192.0.2.1,icmp,,", 1000)
		}
	})
	var late, dropped float64
	for i := range packets {
		ahead := float64(i) - math.Floor(float64(i)*gap) // the server is never idle
		if ahead > places {
			late++
		}
		if ahead-dropped > places {
			dropped++
		}
	}
	args := append(strings.Fields("report --slots 1024 --rate 8M --buffer 5packets --class protocol=udp"), path)
	document := output(t, append(args, "--format", "json")...)
	for key, want := range map[string]float64{"0.late.0": late / packets, "0.dropped.0": dropped / packets, "1.late.0": 0, "1.dropped.0": 0} {
		if got := numberAt(document, "trace.arrivals.classes."+key); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("classes.%s is %g, want %g", key, got, want)
		}
	}
	row := fmt.Sprintf(`protocol=udp .* %.3g%% +%.3g%%`, 100*late/packets, 100*dropped/packets)
	if text := output(t, args...); late <= dropped || !regexp.MustCompile(row).Match(text) {
		t.Errorf("no row matches %s:\n%s", row, text)
	}
}
