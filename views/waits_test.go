package views

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"

	"mfq/analysis"
)

// onePileUp is 1,000 packets of 1 kB, five in every 100 ms, but for eleven at once at 5 s. At 8 Mbit/s
// each takes 1 ms, so the eleven wait 0, 1, … 10 ms and no other packet waits. It follows that:
//   - the mean wait is 55 µs, and all but one packet (0.1%) are within 9 ms, or 9 kB, and 10 kB with the packet itself;
//   - five wait over 5 ms, and a buffer of 5 kB drops six;
//   - all but one are within 5 ms at 9 kB in 5 ms, which is 14.4 Mbit/s;
//   - at 10 Mbit/s each takes 0.8 ms, and four wait over 5 ms;
//   - a token bucket must be 11 kB deep, and the busiest 100 ms hold 15 kB.
func onePileUp(t *testing.T) analysis.Scenario {
	t.Helper()
	text := "time,bytes\n"
	for i := range 990 {
		line := fmt.Sprintf("%.6f,1000\n", 0.02*float64(i)+0.001237*float64(i%5))
		text += line
		if i == 250 {
			text += strings.Repeat(line, 10)
		}
	}
	sc := twoBurstsScenario(t, "rate 8Mbit/s", "buffer 5ms", "prob 0.001")
	if err := os.WriteFile(sc.Traces[0], []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return sc
}

func TestNumbersForSingleArrivals(t *testing.T) {
	s := Scene{Result: analyse(t, onePileUp(t), ReportWants.And(Wants("size")))}
	says(t, Page{Width: 120}.Report(s.Result),
		"99% of packets do not wait, and 99.9% of packets wait at most 9 ms", "mean wait is 55 µs, the median 0 s and the longest 10 ms",
		"0.5% of packets wait over 5 ms with no limit; a buffer of 5 kB would drop 6 packets (0.6%), which carry 6 kB (0.6%)",
		"14.4 Mbit/s to keep the delay under 5 ms for all but 0.1% of packets", "Judged from slots, it needs 3.52 Mbit/s for 99.9% of the time",
		"10 Mbit/s 0.0404 0 s 0.4% 10 kB", "100 ms 1.2 Mbit/s 2.97 15 kB", "packets late 5e-3 dropped if finite 6e-3 work lost if finite 6e-3")
	says(t, Screen{Width: 80, Height: 24, Scenario: s.Scenario, Scene: s}.Draw().Text, "8 Mbit/s is too small; add 80%. It needs 14.4 Mbit/s for 99.9% of packets within 5 ms", "This trace cannot say", "! Guessed that times are in seconds")
	says(t, Screen{Scene: s}.consequence(analysis.Knob{Section: "Queue"}), "1% of packets wait over 0 s")
	near(t, "the bucket", curveNamed(t, s.Figure("bucket"), "now").Y[0], 11000)
	near(t, "the share that waits", curveNamed(t, s.Figure("tails"), "trace, measured (packets)").Y[0], 0.01)
	peaks := curveNamed(t, s.Figure("peaks"), "busiest")
	near(t, "the peak in 10 s", peaks.Y[len(peaks.Y)-1], 510*8000/10)

	var written, csv strings.Builder
	if ReportJSON(&written, s.Result) != nil || ReportCSV(&csv, s.Result) != nil {
		t.Fatal("cannot write the report")
	}
	says(t, written.String(), `"count":1000,"bucket":11000`, `"p999":0.009,"max":0.01}`, `"late":[0.005],"dropped":[0.006],"dropped_work":[0.006]`,
		`{"window_seconds":0.1,"work":15000,"resolved":true}`, `"rate_p95":null`, `"per":"slot","at_least":false,"servers":1,"per_arrival":{"method":"replay"`, `"arrivals":null`)
	says(t, csv.String(), "trace,arrivals.late,5000,0.005", "trace,peaks.work,0.1,15000")
}

func TestTheShaperHoldsTheAnswer(t *testing.T) {
	sc := onePileUp(t)
	sc.Buffers = nil
	trace, err := sc.Read(context.Background(), nil)
	if err != nil {
		t.Fatal(err)
	}
	r, err := analysis.Size(context.Background(), analysis.Request{Scenario: sc, Trace: trace})
	if err != nil {
		t.Fatal(err)
	}
	text := Page{Width: 40}.Size(r)
	says(t, text, "a buffer of 9 kB (9 ms) at 8 Mbit/s", "A token bucket 11 kB deep")
	says(t, text, "burst and limit are raised above the bucket and the buffer, to 79 kB (79 ms)")
	// TCP needs 75 kB and 4 ms.
	if line := "\ntc qdisc replace dev eth0 root tbf rate 8000000bit burst 79000 limit 79000\n"; !strings.Contains(text, line) {
		t.Errorf("%q is missing from:\n%s", line, text)
	}
	// Above that, the burst has a microsecond to spare, and the limit one frame.
	r.Bucket.Value.Depth = 110_000
	says(t, Page{Width: 80}.Size(r), "Its limit is raised above the buffer, to 79 kB", "burst 110001 limit 79000")
	r.Verdict.Lead.Value.Buffer = 90_000
	text = Page{Width: 80}.Size(r)
	says(t, text, "burst 110001 limit 91514")
	if strings.Contains(text, "raised") {
		t.Errorf("nothing was raised in:\n%s", text)
	}
	r.Bucket.Value.Depth = 5e9
	says(t, Page{Width: 80}.Size(r), "tc cannot hold this answer")
}

// At 10 Mbit/s the pile-up's packets come at once, and a buffer of 5 ms has room for 6 of the 11.
func TestTheUsualRatesShowLossForALossTarget(t *testing.T) {
	sc := onePileUp(t)
	if err := sc.Set("loss", "1e-3"); err != nil {
		t.Fatal(err)
	}
	says(t, printed(linksTable(Scene{Result: analyse(t, sc, ReportWants)})), "99% wait lost", "10 Mbit/s 0.0404 0 s 0.5%", "dropped by a buffer")
}
