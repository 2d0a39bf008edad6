package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// downloads has, each second, a request and then a reply of 100 packets of 1,250 bytes. The replies start
// 50 ms after the request, and come at 100 Mbit/s, so each transfer takes about 60 ms. A call goes on beside them.
func downloads(t *testing.T) string {
	var text strings.Builder
	text.WriteString("time,src,dst,protocol,src_port,dst_port,length\n")
	for second := range 60 {
		at := float64(second)
		fmt.Fprintf(&text, "%.6f,192.0.2.1,198.51.100.1,tcp,%d,443,300\n", at, 40000+second)
		for packet := range 100 {
			fmt.Fprintf(&text, "%.6f,198.51.100.1,192.0.2.1,tcp,443,%d,1250\n", at+0.05+float64(packet)*1e-4, 40000+second)
		}
		for packet := range 10 {
			fmt.Fprintf(&text, "%.6f,198.51.100.2,192.0.2.1,udp,5004,5004,100\n", at+0.07+float64(packet)*0.09)
		}
	}
	path := filepath.Join(t.TempDir(), "downloads.csv")
	if err := os.WriteFile(path, []byte(text.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func says(t *testing.T, args string, path string, wants ...string) {
	t.Helper()
	got := strings.Join(strings.Fields(string(output(t, append(strings.Fields(args), path)...))), " ")
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("%s: %q is missing from:\n%.1200s", args, want, got)
		}
	}
}

// The last packet of a reply finds 990 kbit ahead of it, less what 9.9 ms have served. At 25 Mbit/s it waits
// 29.7 ms, which is just under half of 59.9 ms; at 10 Mbit/s it waits 89.1 ms.
func TestTheVerdictLeadsWithTransfers(t *testing.T) {
	path := downloads(t)
	says(t, "report --slots 1024", path, "It needs 25 Mbit/s for rx to keep 95% of transfers within 1.5 times their captured time",
		"by a quick estimate, and may be 20 to 31.3 Mbit/s", "99.2% of the bytes are TCP or QUIC", "nothing would have to slow down", "10 Mbit/s 0.101 149 ms 149 ms ×2.49")
	says(t, "report --slots 1024 --rate 10M", path, "At 10 Mbit/s, 95% of transfers are within 2.49 times their captured time; the median takes 149 ms")
	says(t, "report --slots 1024 --rate 10M --buffer 20ms", path, "if nothing slowed down", "25 Mbit/s would do to keep 95% of transfers")
	says(t, "size --senders replay --slowdown 2", path, "It needs 15 Mbit/s for rx to keep 95% of transfers within 2 times")
}

// Linux met the slowdown beside the bulk download from between 50 and 55 Mbit/s. The video's clients fetch every 2 s.
func TestTheVerdictHoldsForCapturesOfLinux(t *testing.T) {
	folder := filepath.Join(os.Getenv("MFQ_TESTDATA"), "tcp")
	if _, err := os.Stat(filepath.Join(folder, "measured.tsv")); err != nil {
		t.Skip("MFQ_TESTDATA has no captures of TCP")
	}
	t.Chdir(folder)
	says(t, "report --slots 1024", "bulk1-cubic.pcap.gz", "may be 50.6 to", "may be too high")
	says(t, "bursts --rate 50M", "video1-cubic.pcap.gz", "recur every 2 s")
	says(t, "report --slots 1024 --grow 2", "web1-cubic.pcap.gz", "the captured link's speed, about 100 Mbit/s")
	if acks := output(t, "report", "--slots", "1024", "--direction", "tx", "web1-cubic.pcap.gz"); strings.Contains(string(acks), "captured link") {
		t.Errorf("the pace of ACKs is given as the link's speed:\n%.800s", acks)
	}
}

func TestACureKeepsTheColumnsThatNameItsCause(t *testing.T) {
	says(t, "bursts --by src --direction both", downloads(t), "--by src --without src=198.51.100.1", "--discipline fair --by src --class")
}

func TestEveryCommandTakesSendersThatReact(t *testing.T) {
	path := downloads(t)
	const link = " --senders tcp --rtt 10ms --slots 1024 --rate 5M --class protocol=udp"
	figure := func(flags, at string) float64 {
		return numberAt(output(t, append(strings.Fields("report --format json"+link+flags), path)...), "trace.arrivals."+at)
	}
	shallow, deep := " --buffer 20ms", " --buffer 1s"
	replayed := figure(shallow+" --senders replay", "dropped.0")
	if a, b := figure(shallow, "dropped.0"), figure(deep, "dropped.0"); !(a > 0.005 && a < replayed && b == 0) {
		t.Errorf("a shallow buffer drops %g and a deep one %g; a replay drops %g", a, b, replayed)
	}
	const call = "classes.0.wait.p99"
	if a, b, fair := figure(shallow, call), figure(deep, call), figure(deep+" --discipline fair", call); !(a <= 0.02 && b > 0.02 && fair < 0.005) {
		t.Errorf("the call waits %g with a shallow buffer, %g with a deep one and %g if served fairly", a, b, fair)
	}
	// No sender gets 1 Mbit through 5 Mbit/s in under 0.2 s.
	if took := figure(deep, "transfers.seconds.p50"); !(took > 0.2 && took < 0.35) || figure(deep, "transfers.count") != 60 {
		t.Errorf("the median transfer takes %g s", took)
	}
	says(t, "report"+link, path, "modelled as CUBIC; BBR differs", " drops ", "describes traffic that does not slow down")
	says(t, "size --slowdown 3 --rtt 10ms", path, "within 3 times their captured time", "it holds 50 ms")
	says(t, "bursts"+link, path, "to keep 95% of transfers")
	says(t, "plot bloat"+link, path, "Bufferbloat", "if fair", "dropped")
	says(t, "plot slowdown", path, "95th percentile", "quick estimate")
	says(t, "report --vary buffer=20ms,1s"+link, path, "dropped 95% slowdown")
}

// Linux kept 95% of these transfers within 1.565 times at 26 Mbit/s, and within 1.357 at 32.
func TestTheRateForASlowdownMatchesLinux(t *testing.T) {
	const truth = 28e6
	for _, senders := range []string{"tcp", "replay"} {
		document := output(t, "size", sharedFile(t, "tcp/rpc1-cubic.pcap.gz"), "--slowdown", "1.5", "--senders", senders, "--format", "json")
		if rate := 8 * numberAt(document, "service_per_slot") / numberAt(document, "slot_seconds"); !(math.Abs(rate/truth-1) < 0.25) {
			t.Errorf("--senders %s needs %g bit/s", senders, rate)
		}
	}
}
