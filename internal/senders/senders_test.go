package senders_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"mfq/internal/arrivals"
	"mfq/internal/discipline"
	"mfq/internal/flows"
	"mfq/internal/senders"
	"mfq/sample"
)

func find(t testing.TB, opt sample.Options, rtt time.Duration, paths ...string) (*arrivals.Trace, *senders.Workload) {
	t.Helper()
	series, err := sample.Load(t.Context(), paths, opt, nil)
	if err != nil {
		t.Fatal(err)
	}
	w, err := senders.Find(t.Context(), series.Arrivals, rtt)
	if err != nil {
		t.Fatal(err)
	}
	return series.Arrivals, w
}

type outcome struct {
	senders.Transfers
	served, largest, longestWait float64
	packets, drops               int
}

func run(ctx context.Context, trace *arrivals.Trace, w *senders.Workload, order string, servers int, rate float64, buffer discipline.Buffer) (o outcome, err error) {
	senderOf, count := trace.Flows.Senders()
	o.Transfers, err = w.Run(ctx, rate, func(done func(*discipline.Job, float64, float64)) discipline.Queue {
		return discipline.Named(order).New(discipline.Config{Servers: servers, Rate: rate / 1e9, Buffer: buffer, Classes: 2, Senders: count, Largest: trace.Largest,
			Done: func(j *discipline.Job, wait, response float64) {
				o.served += j.Size
				o.packets++
				o.largest, o.longestWait = max(o.largest, j.Size), max(o.longestWait, wait/1e9)
				done(j, wait, response)
			}})
	}, func(j *discipline.Job, tag uint32) { j.Sender, j.Class = senderOf[tag], uint8(tag%2) }, func(*discipline.Job) { o.drops++ })
	return o, err
}

func runFIFO(t testing.TB, trace *arrivals.Trace, w *senders.Workload, rate, seconds float64) outcome {
	t.Helper()
	o, err := run(t.Context(), trace, w, "fifo", 1, rate, discipline.Buffer{Size: rate * seconds})
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func quantile(sorted []float64, p float64) float64 { return sorted[int(p*float64(len(sorted)-1))] }

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*want) {
		t.Errorf("%s is %.5g, want %.5g", what, got, want)
	}
}

func says(t *testing.T, w *senders.Workload, words string) {
	t.Helper()
	if all := strings.Join(w.Assumed, " "); !strings.Contains(all, words) || words == "" && all != "" {
		t.Errorf("assumed %q, want %q", all, words)
	}
}

var tidy = scene{rtt: 0.03, connections: 12, requests: 5}

func TestUntidyCaptures(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*scene)
		says   string
	}{
		"tidy":            {func(*scene) {}, ""},
		"near":            {func(s *scene) { s.rtt = 0.002 }, ""},
		"far":             {func(s *scene) { s.rtt = 0.25 }, ""},
		"slow server":     {func(s *scene) { s.think = 0.6 }, ""},
		"paced":           {func(s *scene) { s.pace = 0.04 }, ""},
		"at the sender":   {func(s *scene) { s.fromReceiver = 0.99 }, ""},
		"between":         {func(s *scene) { s.fromReceiver = 0.4 }, ""},
		"upload":          {func(s *scene) { s.upload, s.fromReceiver = true, 0.99 }, ""},
		"upload received": {func(s *scene) { s.upload = true }, ""},
		"mid-connection":  {func(s *scene) { s.connections, s.requests, s.skip = 1, 60, 0.0602 }, ""},
		"repeats":         {func(s *scene) { s.repeats = true }, "its own retransmissions"},
		"holes":           {func(s *scene) { s.holes = true }, ""},
		"merged":          {func(s *scene) { s.merge = 5 }, "merged packets"},
		"no options":      {func(s *scene) { s.snap = 54 }, ""},
		"ports only":      {func(s *scene) { s.snap = 38 }, "headers do not show in all 12 connections"},
		"wrap":            {func(s *scene) { s.wraps = true }, ""},
		"port reuse":      {func(s *scene) { s.reuse = true }, ""},
		"window updates":  {func(s *scene) { s.updates = true }, ""},
		"IPv6":            {func(s *scene) { s.ipv6 = true }, ""},
		"QUIC":            {func(s *scene) { s.quic = true }, "QUIC is taken to act as TCP does, in all 12 connections"},
	} {
		t.Run(name, func(t *testing.T) {
			s := tidy
			c.change(&s)
			path, is := s.pcap(t)
			trace, w := find(t, sample.Options{Dst: s.receiver(), Segments: true}, 0, path)
			says(t, w, c.says)
			if w.Reacting != 1 || w.Bulk || w.Count < len(is.seconds) || w.Count > len(is.seconds)+int(math.Ceil(s.skip)) {
				t.Fatalf("%v reacts in %d transfers, bulk %v; want all in %d", w.Reacting, w.Count, w.Bulk, len(is.seconds))
			}
			if s.pace == 0 {
				near(t, "the captured rate", w.CapturedRate, linkRate, 0.02)
			}
			same := runFIFO(t, trace, w, linkRate, 0.05)
			near(t, "the median transfer", quantile(same.Seconds, 0.5), quantile(is.seconds, 0.5), 0.05)
			near(t, "the least slowdown", same.Slowdowns[0], 1, 0.08)
			near(t, "the 95th percentile of slowdown", quantile(same.Slowdowns, 0.95), 1, 0.08)
			slow := runFIFO(t, trace, w, linkRate/50, 0.02)
			if slow.drops == 0 && s.pace == 0 || slow.longestWait > 0.02 || slow.largest > 1540 || len(slow.Seconds) != w.Count {
				t.Errorf("a slow link drops %d, with waits up to %v, packets up to %v and %d transfers", slow.drops, slow.longestWait, slow.largest, len(slow.Seconds))
			}
			// Each transfer's bytes are served once. Only a replayed ACK may be lost for good.
			near(t, "the work served", same.served, trace.Work-float64(is.repeated), 1e-9)
			near(t, "the work served on a slow link", slow.served, trace.Work-float64(is.repeated), 1e-3)
		})
	}
}

func TestFlowsAndTimesAlone(t *testing.T) {
	pcap, is := tidy.pcap(t)
	csv, _ := tidy.csv(t)
	tunnelled := tidy
	tunnelled.vxlan = true
	vxlan, _ := tunnelled.pcap(t)
	for name, c := range map[string]struct {
		path string
		opt  sample.Options
		says string
	}{
		"both directions": {pcap, sample.Options{}, ""},
		"picked":          {pcap, sample.Options{Direction: "rx"}, ""},
		"filtered":        {pcap, sample.Options{Dst: client}, "no request shows for 48 of 60 transfers"},
		"in bits":         {pcap, sample.Options{Direction: "rx", Unit: "bits", Overhead: "ethernet"}, ""},
		"in VXLAN":        {vxlan, sample.Options{Direction: "rx"}, ""},
		"Wireshark":       {csv, sample.Options{Direction: "rx"}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			_, w := find(t, c.opt, 0, c.path)
			says(t, w, c.says)
			if w.Count != len(is.seconds) {
				t.Fatalf("%d transfers, want %d", w.Count, len(is.seconds))
			}
			for i, seconds := range w.Estimate(1e15).Seconds {
				near(t, "a transfer's time", seconds, is.seconds[i], 0.01)
			}
		})
	}
}

func TestTheSideThatOnlyAcknowledges(t *testing.T) {
	pcap, _ := tidy.pcap(t)
	for direction, want := range map[string]bool{"rx": false, "tx": true} {
		if _, w := find(t, sample.Options{Direction: direction}, 0, pcap); w.MostlyACKs != want {
			t.Errorf("%s is mostly ACKs: %v, want %v", direction, w.MostlyACKs, want)
		}
	}
}

// A lone transfer of one window ends when the link has sent it all, less its last packet in the estimate.
func TestOneWindowByHand(t *testing.T) {
	path := write(t, "one.csv", []byte("time,src,dst,protocol,src_port,dst_port,bytes\n"+strings.Repeat("1.5,192.0.2.1,192.0.2.2,tcp,80,5000,1000\n", 8)+"9.5,192.0.2.1,192.0.2.2,udp,53,53,2000\n"))
	trace, w := find(t, sample.Options{}, 100*time.Millisecond, path)
	says(t, w, "the round trip is taken as 100 ms")
	near(t, "the share that reacts", w.Reacting, 0.8, 1e-9)
	near(t, "the estimate", w.Estimate(1e5).Seconds[0], 0.17, 1e-6)
	near(t, "the model", runFIFO(t, trace, w, 1e5, 1).Slowdowns[0], 1.8, 1e-6)
	// Three are dropped. That is noticed after 50 + 100 ms, and they take 30 ms more.
	lossy := runFIFO(t, trace, w, 1e5, 0.05)
	near(t, "the drops", float64(lossy.drops), 3, 0)
	near(t, "the time with drops", lossy.Seconds[0], 0.28, 1e-6)
}

func TestAWrongRoundTripSlowsNothingAtTheCapturedRate(t *testing.T) {
	path, _ := scene{rtt: 0.003, connections: 6, requests: 5, quic: true}.pcap(t)
	trace, w := find(t, sample.Options{Dst: client}, 80*time.Millisecond, path)
	near(t, "the greatest slowdown", slices.Max(runFIFO(t, trace, w, linkRate, 0.05).Slowdowns), 1, 0.05)
}

func TestAFasterLinkHelpsOnlyWhatFilledTheLink(t *testing.T) {
	for _, c := range []struct {
		scene
		least, most float64
	}{
		{scene{rtt: 0.0005}, 0.16, 0.3}, // 6.2 ms become a round trip or three, and 0.57 ms
		{scene{rtt: 0.0005, think: 0.3}, 0.97, 1},
		{scene{rtt: 0.03, pace: 0.04}, 0.97, 1.01},
	} {
		c.connections, c.requests = 12, 5
		path, _ := c.pcap(t)
		trace, w := find(t, sample.Options{Dst: client, Segments: true}, 0, path)
		if got := quantile(runFIFO(t, trace, w, 10*linkRate, 0.05).Slowdowns, 0.5); got < c.least || got > c.most {
			t.Errorf("%+v: the median slowdown is %v", c, got)
		}
	}
}

func TestSteps(t *testing.T) {
	path, is := tidy.pcap(t)
	for name, c := range map[string]struct {
		opt   sample.Options
		count int
	}{
		"where":    {sample.Options{Where: []string{"dst_port=40003"}}, 5},
		"without":  {sample.Options{Direction: "rx", Without: []string{"dst_port=40003"}}, 55},
		"pace":     {sample.Options{Direction: "rx", Pace: []string{"dst_port=40003@1Mbit/s"}}, 60},
		"mean":     {sample.Options{Direction: "rx", Sizes: "mean"}, 60},
		"packets":  {sample.Options{Direction: "rx", Unit: "packets"}, 60},
		"both":     {sample.Options{}, len(is.seconds)},
		"requests": {sample.Options{Direction: "tx"}, 60},
	} {
		t.Run(name, func(t *testing.T) {
			c.opt.Segments = true
			trace, w := find(t, c.opt, 0, path)
			o := runFIFO(t, trace, w, 1e9, 1)
			if w.Count != c.count || o.packets != trace.Len() {
				t.Errorf("%d transfers in %d packets, want %d in %d", w.Count, o.packets, c.count, trace.Len())
			}
			near(t, "the work served", o.served, trace.Work, 1e-9)
		})
	}
	trace, _ := find(t, sample.Options{}, 0, path)
	trace.Rearranged = true
	if _, err := senders.Find(t.Context(), trace, 0); !errors.Is(err, senders.ErrRearranged) {
		t.Errorf("copies give %v", err)
	}
}

// The packets of each file are numbered from 1.
func TestSeveralFiles(t *testing.T) {
	first, _ := tidy.pcap(t)
	second, _ := scene{rtt: 0.03, connections: 3, requests: 5, ipv6: true}.pcap(t)
	_, w := find(t, sample.Options{Segments: true}, 0, first, second)
	says(t, w, "")
	near(t, "the transfers", float64(w.Count), 75, 0)
}

func TestEveryRunEnds(t *testing.T) {
	path, _ := scene{rtt: 0.03, connections: 6, requests: 3}.pcap(t)
	trace, w := find(t, sample.Options{Dst: client, Segments: true}, 0, path)
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		order, servers, rate := discipline.All[random.IntN(len(discipline.All))].Name, 1+random.IntN(2), math.Pow(10, 12*random.Float64())
		buffer := []discipline.Buffer{{Size: 1514 * math.Pow(100, random.Float64())}, {Size: float64(random.IntN(4)), Counted: true}, discipline.Unlimited}[random.IntN(3)]
		o, err := run(t.Context(), trace, w, order, servers, rate, buffer)
		if err != nil || len(o.Seconds) != 18 || !(o.Seconds[0] > 0) || math.IsInf(o.Seconds[17], 0) || o.served > trace.Work || o.served < trace.Work-18*66 {
			t.Fatalf("%s, %d servers, %v B/s, %+v: %v; %v of %v served, in %v", order, servers, rate, buffer, err, o.served, trace.Work, o.Seconds)
		}
	}
	for _, size := range []float64{0, 1000} {
		if _, err := run(t.Context(), trace, w, "fifo", 1, 1e6, discipline.Buffer{Size: size}); !errors.Is(err, senders.ErrNoRoom) {
			t.Errorf("a buffer of %v bytes gives %v", size, err)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := run(cancelled, trace, w, "fifo", 1, 1e6, discipline.Unlimited); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gives %v", err)
	}
}

// Damaged headers may give any transfers, but never a panic, a lost packet or a time that is no number.
func TestRandomHeaders(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	path, _ := scene{rtt: 0.01, connections: 3, requests: 2}.pcap(t)
	whole, _ := find(t, sample.Options{Segments: true}, 0, path)
	for range 300 {
		trace, source := *whole, *whole.Source
		var err error
		source.Headers, err = source.Headers.Rewrite(t.Context(), func(some []arrivals.Arrival) []arrivals.Arrival {
			for range 20 {
				a := &some[random.IntN(len(some))]
				a.Number, a.Size, a.Tag = a.Number^1<<random.IntN(64), float64(random.IntN(3)*700), arrivals.Shown|random.Uint32N(32)
			}
			return some
		})
		trace.Source = &source
		w, failed := senders.Find(t.Context(), &trace, 0)
		if err != nil || failed != nil {
			t.Fatal(err, failed)
		}
		for _, rate := range []float64{1e5, 1e9} {
			o := runFIFO(t, &trace, w, rate, 0.05)
			if len(o.Slowdowns) != w.Count || !(o.Slowdowns[0] > 0) || math.IsInf(slices.Max(o.Slowdowns), 0) {
				t.Fatalf("slowdowns at %v: %v", rate, o.Slowdowns)
			}
		}
	}
}

func TestALongTraceIsCutToItsBusiestStretch(t *testing.T) {
	path, _ := scene{rtt: 0.01, connections: 1400, requests: 5}.pcap(t)
	trace, w := find(t, sample.Options{Direction: "rx"}, 0, path)
	says(t, w, "only the busiest stretch is used")
	near(t, "the transfers", float64(w.Count), 7000*float64(w.To-w.From)/float64(trace.Len()), 0.02)
}

func BenchmarkFindAndEstimate(b *testing.B) {
	path, _ := scene{rtt: 0.01, connections: 10000, requests: 5}.pcap(b)
	trace, _ := find(b, sample.Options{Direction: "rx"}, 0, path)
	for b.Loop() {
		w, _ := senders.Find(b.Context(), trace, 0)
		for range 10 {
			w.Estimate(linkRate / 4)
		}
	}
}

func lonePackets(ctx context.Context, count int) *arrivals.Trace {
	table, log := flows.NewBuilder(), arrivals.NewBuilder()
	for i := range count {
		flow := flows.Flow{Src: flows.OfIP(netip.AddrFrom4([4]byte{10, byte(i >> 16), byte(i >> 8), byte(i)})), Protocol: 6, DstPort: 80, Known: flows.HasProtocol | flows.HasSrcPort}
		log.Add([]arrivals.Arrival{{At: int64(i) * 1000, Size: 200, Number: int64(i + 1), Tag: table.Tag(&flow)}})
	}
	trace := &arrivals.Trace{Flows: table.Table(), Captured: true}
	trace.Log, _ = log.Log(ctx)
	trace.Source = &arrivals.Source{Log: trace.Log, Flows: trace.Flows, PerByte: 1, WorkPerByte: 1}
	return trace
}

func TestAFloodOfLonePacketsIsReplayed(t *testing.T) {
	trace := lonePackets(t.Context(), 20000)
	w, err := senders.Find(t.Context(), trace, 0)
	if err != nil {
		t.Fatal(err)
	}
	says(t, w, "the 20,000 flows of one packet are replayed")
	near(t, "the packets served", float64(runFIFO(t, trace, w, 1e9, 1).packets), 20000, 0)
}

func BenchmarkFindAmongLonePackets(b *testing.B) {
	trace := lonePackets(b.Context(), 1<<20)
	for b.Loop() {
		w, _ := senders.Find(b.Context(), trace, 0)
		for range 10 {
			w.Estimate(linkRate)
		}
	}
}

func BenchmarkRun(b *testing.B) {
	path, _ := scene{rtt: 0.01, connections: 4000, requests: 5}.pcap(b)
	trace, w := find(b, sample.Options{Direction: "rx", Segments: true}, 0, path)
	packets := 0
	for b.Loop() {
		packets += runFIFO(b, trace, w, linkRate/30, 0.05).packets
	}
	b.ReportMetric(float64(packets)/b.Elapsed().Seconds(), "packets/s")
}
