package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// sharedFile skips the test unless the shared data is at hand.
func sharedFile(t *testing.T, name string) string {
	if os.Getenv("MFQ_TESTDATA") == "" {
		t.Skip("MFQ_TESTDATA is not set")
	}
	return filepath.Join(os.Getenv("MFQ_TESTDATA"), name)
}

// numberAt follows a path such as trace.arrivals.late.0 into a document. It is NaN if that leads to no number.
func numberAt(document json.RawMessage, path string) float64 {
	for key := range strings.SplitSeq(path, ".") {
		var object map[string]json.RawMessage
		var list []json.RawMessage
		if index, err := strconv.Atoi(key); err == nil && json.Unmarshal(document, &list) == nil && index < len(list) {
			document = list[index]
		} else if json.Unmarshal(document, &object) == nil {
			document = object[key]
		}
	}
	number, err := strconv.ParseFloat(string(document), 64)
	if err != nil {
		return math.NaN()
	}
	return number
}

// The values are from independent NumPy calculations.
func TestOtherQueuesMatchTheReference(t *testing.T) {
	const bellcore, video = "traces/BC-pAug89-first100k.TL", "tcp/video1-cubic.pcap.gz"
	const onBellcore, onVideo = "report --slots 1024 --rate 5Mbit/s --buffer ", "report --slots 1024 --dst 10.77.1.2 --rate 12Mbit/s --buffer 20ms --class protocol=udp"
	waits := func(of string, mean, p99, late float64) map[string]float64 {
		return map[string]float64{of + ".wait.mean": mean / 1000, of + ".wait.p99": p99 / 1000, of + ".late.0": late}
	}
	for _, c := range []struct {
		file, flags string
		want        map[string]float64
	}{
		{bellcore, onBellcore + "20ms --servers 4", waits("trace.arrivals", 1.47139, 19.9824, 1000.0/100001)},
		{bellcore, onBellcore + "20ms --discipline ps", waits("trace.arrivals", 2.40387, 33.0140, 2634.0/100001)},
		{bellcore, onBellcore + "20packets", map[string]float64{"trace.arrivals.dropped.0": 128.0 / 100001, "queue.buffers.0": 20}},
		{video, onVideo, waits("trace.arrivals.classes.0", 55.1074, 345.310, 606.0/1400)},
		{video, onVideo + " --discipline priority", waits("trace.arrivals.classes.0", 0.255591, 0.990667, 0)},
		{video, onVideo + " --discipline priority", waits("trace.arrivals.classes.1", 103.460, 370.507, 12150.0/14982)},
		{"traces/azure-llm-2023-conv.csv", "size --value-col GeneratedTokens --each 40/s --buffer 1s --prob 0.01", map[string]float64{"servers": 43, "erlang_servers": 39}},
		{"field/reports/workers.csv", "size --service-col duration_s --buffer 100ms --prob 0.01", map[string]float64{"servers": 40}},
		{"field/reports/clients.csv", "size --rate 5/s --by client --without client=203.0.113.9 --discipline separate", map[string]float64{"bucket": 11.45, "senders.count": 60}},
	} {
		document := output(t, append(strings.Fields(c.flags), sharedFile(t, c.file), "--format", "json")...)
		for path, want := range c.want {
			if got := numberAt(document, path); !(math.Abs(got-want) <= 1e-5*want) {
				t.Errorf("%s: %s is %g, want %g", c.flags, path, got, want)
			}
		}
	}
}

// batches has, each second, four requests of 100 ms from a, and then one of 100 ms from b.
func batches(t *testing.T) string {
	text := "time,client,duration_ms\n"
	for i := range 5 * 400 {
		text += fmt.Sprintf("%d.%03d,%c,100\n", i/5, i/5%7, "aaaab"[i%5])
	}
	path := filepath.Join(t.TempDir(), "batches.csv")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestOtherQueuesByHand(t *testing.T) {
	path := batches(t)
	const timed, counted = " --service-col duration_ms --by client", " --value-col none --by client --rate 10/s"
	for flags, wants := range map[string][]string{
		"size --buffer 150ms" + timed:                                            {"It needs 3 servers to keep the delay under 150 ms", "2 servers 0.251 200 ms 20%", "Erlang C says 3"},
		"size --buffer 1arrivals --loss 0.1" + timed:                             {"It needs 4 servers to lose at most 10% of requests"},
		"size --servers 2" + timed:                                               {"waits of up to 200 ms at 2 servers"},
		"report --servers 2" + timed:                                             {"mean wait is 80 ms", "60% wait at all", "mean response is 180 ms, with 0.902 requests in the system", "each describes one server"},
		"report --class client=b" + counted:                                      {"1 client=b 400 400 ms 400 ms 100% 100%"},
		"report --class client=b --discipline priority --buffer 200ms" + counted: {"1 client=b 400 100 ms 100 ms 0% 0%", "2 rest 1,600 225 ms 400 ms 50% 50%", "is no wait"},
		"report --class client=b --discipline fair" + counted:                    {"1 client=b 400 200 ms"},
		"report --discipline ps" + counted:                                       {"mean wait is 400 ms", "mean response is 500 ms"},
		"report --discipline separate --buffer 3" + counted:                      {"client a 1,600 4 events 400", "would refuse 1 of the 2 senders at least once, and 400 events"},
		"report --buffer 2arrivals" + counted:                                    {"would drop 800 events (40%)"},
		"report --vary servers=1,5" + counted:                                    {"200 ms 400 ms", "0 s 0 s 0%"},
	} {
		got := strings.Join(strings.Fields(string(output(t, append(strings.Fields(flags), path, "--slots", "1024")...))), " ")
		for _, want := range wants {
			if !strings.Contains(got, want) {
				t.Errorf("%s: %q is missing from:\n%.900s", flags, want, got)
			}
		}
	}
}

func TestQueuesRefuseWhatTheyCannotAnswer(t *testing.T) {
	for flags, want := range map[string]string{
		"report sample:lan --servers 2":                                "only totals in slots",
		"report sample:lan --buffer 20ms,10packets":                    "only totals in slots",
		"report --model fgn --discipline ps":                           "this model makes only totals",
		"report sample:office --discipline priority":                   "needs a first class",
		"report sample:office --discipline preempt":                    "preempt needs a first class",
		"report sample:lan --patience 1s":                              "--patience needs single arrivals",
		"report sample:office --patience 1s --discipline ps":           "which --discipline ps does not have",
		"report sample:office --patience 1s --senders tcp":             "senders that slow down",
		"report --model gg --patience 1s":                              "no clock",
		"report sample:office --class colour=red":                      "there is no field",
		"report sample:office --discipline separate --servers 2":       "leave out --servers",
		"report sample:office --servers 2 --each 1M --rate 5M":         "already fix the rate",
		"size sample:office --servers 2 --buffer 1ms --method norros":  "does not describe a queue with --servers 2",
		"size sample:office --discipline fair --buffer 1ms --per slot": "leave out --per slot",
		"size sample:office --buffer 2.5packets":                       "whole number",
	} {
		var out, problems bytes.Buffer
		if run(t.Context(), strings.Fields(flags), &out, &problems) == 0 || !strings.Contains(problems.String(), want) {
			t.Errorf("%s: %q is missing from %q", flags, want, problems.String())
		}
	}
}
