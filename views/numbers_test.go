package views

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mfq/analysis"
	"mfq/internal/notation"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

// twoBursts is 2,000 slots of 10 ms. Each holds 1 kB, but for 11 kB at 1 s and 31 kB at
// 10 s. A link of 1.6 Mbit/s serves 2 kB a slot, so the queue jumps to 9 kB and to 29 kB,
// and falls by 1 kB a slot. It follows that:
//   - 20 slots (1%) end above 9 kB, which is 45 ms, and 2 end above 27 kB, or 135 ms;
//   - 19 slots end above a buffer of 10 kB, which would lose 19 kB of the 2,040;
//   - 10 slots (0.5%) end above 19 kB;
//   - 10 slots end above 10 kB at a rate c with 31 − c − 10(c − 1) = 10: 31/11 kB a slot.
func twoBursts() []float64 {
	work := slices.Repeat([]float64{1000}, 2000)
	work[100], work[1000] = 11000, 31000
	return work
}

const (
	slotTime = 0.01
	toBits   = 8 / slotTime // from bytes a slot to bit/s
	needed   = 31000.0 / 11
)

func plainQueue(work []float64, service float64) (lengths []float64) {
	q := 0.0
	for _, w := range work {
		q = max(0, q+w-service)
		lengths = append(lengths, q)
	}
	return lengths
}

func shareAbove(values []float64, level float64) float64 {
	count := 0.0
	for _, v := range values {
		if v > level {
			count++
		}
	}
	return count / float64(len(values))
}

// blockMoment is the mean of (K − centre)^q over whole blocks of t slots.
func blockMoment(work []float64, t int, centre, q float64) (mean float64) {
	blocks := len(work) / t
	for block := range slices.Chunk(work[:blocks*t], t) {
		sum := 0.0
		for _, w := range block {
			sum += w
		}
		mean += math.Pow(sum-centre, q) / float64(blocks)
	}
	return mean
}

func twoBurstsScenario(t *testing.T, settings ...string) analysis.Scenario {
	t.Helper()
	text := "time,bytes\n"
	for i, w := range twoBursts() {
		text += fmt.Sprintf("%.3f,%g\n", float64(i)*slotTime+0.001*float64(min(i, 1)), w)
	}
	sc := analysis.Scenario{Traces: []string{filepath.Join(t.TempDir(), "bursts.csv")}}
	if err := os.WriteFile(sc.Traces[0], []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	for _, setting := range append([]string{"slot 10ms", "rate 1.6Mbit/s", "buffer 10kB", "prob 0.005", "method replay"}, settings...) {
		name, value, _ := strings.Cut(setting, " ")
		if err := sc.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	return sc
}

func twoBurstsScene(t *testing.T, views ...string) Scene {
	t.Helper()
	wants := ReportWants
	for _, view := range views {
		wants = wants.And(Wants(view))
	}
	scenario := twoBurstsScenario(t)
	scenario.Moments = "raw"
	return Scene{Result: analyse(t, scenario, wants)}
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-4*math.Abs(want)) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

// says looks for each text, whatever the spacing.
func says(t *testing.T, output string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(strings.Join(strings.Fields(output), " "), text) {
			t.Errorf("%q is missing from:\n%s", text, output)
		}
	}
}

func printed(t document.Table) string {
	return Page{Width: 120}.print(t)
}

func curveNamed(t *testing.T, f plot.Figure, prefix string) plot.Curve {
	t.Helper()
	at := slices.IndexFunc(f.Curves, func(c plot.Curve) bool { return strings.HasPrefix(c.Name, prefix) && len(c.Y) > 0 })
	if at < 0 {
		t.Fatalf("%s has no curve %q (%s)", f.Title, prefix, f.Empty)
	}
	return f.Curves[at]
}

func TestNumbersInTheReport(t *testing.T) {
	s := twoBurstsScene(t)
	need, hurst := s.Need.Value, s.Trace.Hurst.Value
	says(t, Page{Width: 120}.Report(s.Result),
		"Its mean is 816 kbit/s, and it peaks at 24.8 Mbit/s in the busiest slot, 30.4 times the mean",
		"H is uncertain (0.00 to 1.00)",
		fmt.Sprintf("H is roughly %.2f by wavelets (95%%: 0.00 to 1.00)", hurst.H),
		"At 1.6 Mbit/s, the wait is within 45 ms for 99% of the time, and within 135 ms for 99.9% (replayed at load 0.51).",
		"1.6 Mbit/s is too small; add 41%. It needs 2.26 Mbit/s to keep the queue under 10 kB for all but 0.5% of the time",
		"Another stretch of such traffic may need 863 kbit/s to "+analysis.SI(notation.Up(need.High*toBits), "bit/s")+", with 90% confidence (by replay).",
		"bursts.csv · 2,000 rows · 20 s · slot 10 ms",
		"at 1.6 Mbit/s buffer 10 kB as a delay 50 ms replay 9.5e-3 work lost if finite 9.3e-3",
		" 1 1.000 6.93 1.0000 ", // the first moment is the mean: ln 1020 = 6.93
		"fitted from 10 ms to 1.28 s")
}

func TestNumbersInTheExplorer(t *testing.T) {
	s := twoBurstsScene(t, "trace", "tails", "size")
	screen := func(view string, width, height int) string {
		sc := s.Scenario
		sc.View = view
		return Screen{Width: width, Height: height, Scenario: sc, Scene: s}.Draw().Text
	}
	says(t, screen("overview", 80, 24), "At 1.6 Mbit/s, the wait is ≤ 45 ms 99% of the time", "1.6 Mbit/s is too small; add 41%. It needs 2.26 Mbit/s for 99.5% of the time within 10 kB", "863 kbit/s to 8.53 Mbit/s")
	says(t, screen("overview", 160, 48), "within 45 ms for 99% of the time, and within 135 ms for 99.9%")
	says(t, screen("tails", 80, 24), "10 kB = 50 ms", "trace, measured 9.5e-3")
	says(t, screen("size", 160, 48), "19 kB (95 ms) of buffer at 1.6 Mbit/s", "replay 2.26 Mbit/s the same")
	says(t, printed(formulasTable(s)), "At b = 10 kB = 50 ms", "trace, measured 9.5e-3", "0.931% lost if finite")
	says(t, printed(burstPanel(s)), "1 10 s 290 ms 145 ms 29 kB 2 1 s 90 ms 45 ms 9 kB")
	says(t, Screen{Scene: s}.consequence(analysis.Knob{Section: "Queue"}), "At 0.51, 1% of slots wait over 45 ms")
	says(t, missText(2.5, false)+missText(0.25, false)+missText(3, true), "×2.5 high×4.0 low×3.0 off")
	says(t, gapText(1.2)+gapText(0.7)+gapText(4), "20% too much30% too little4 times as much")
}

func TestNumbersInTheFiguresOverTime(t *testing.T) {
	s, work := twoBurstsScene(t, "trace"), twoBursts()
	trace, queue, lengths := s.Figure("trace"), s.Figure("queue"), plainQueue(work, 2000)
	mean, peak, longest := curveNamed(t, trace, "mean"), curveNamed(t, trace, "busiest"), curveNamed(t, queue, "longest")
	near(t, "the last edge", mean.X[len(mean.Y)], 20)
	for i := range mean.Y {
		from, to := int(math.Round(mean.X[i]/slotTime)), int(math.Round(mean.X[i+1]/slotTime))
		near(t, "the mean rate", mean.Y[i], blockMoment(work[from:to], 1, 0, 1)*toBits)
		near(t, "the peak rate", peak.Y[i], slices.Max(work[from:to])*toBits)
		near(t, "the queue", longest.Y[i], slices.Max(lengths[from:to]))
	}
	near(t, "the end of the time axis", trace.X.Max, 20)
	near(t, "the service line", trace.Guides[0].At, 1.6e6)
	near(t, "the buffer line", queue.Guides[0].At, 10000)

	histogram := curveNamed(t, s.Figure("histogram"), "trace")
	for i, share := range histogram.Y {
		near(t, "a bin's share", share, shareAbove(work, histogram.X[i]-0.5)-shareAbove(work, histogram.X[i+1]-0.5))
	}
}

func TestNumbersInTheQueueFigures(t *testing.T) {
	s := twoBurstsScene(t, "tails", "size")
	tails, lengths := s.Figure("tails"), plainQueue(twoBursts(), 2000)
	replay := curveNamed(t, tails, "trace, measured")
	for i, b := range replay.X {
		// The curve is read from a histogram of the queue, so it may be a little off in b.
		if p := replay.Y[i]; p > shareAbove(lengths, b*0.95)+1e-9 || p < shareAbove(lengths, b*1.05)-1e-9 {
			t.Errorf("P[Q > %g] is drawn at %g, want %g", b, p, shareAbove(lengths, b))
		}
	}
	near(t, "the cursor", tails.Guides[0].At, 10000)
	near(t, "the least bound over q", math.Round(slices.Min(curveNamed(t, s.Figure("best-q"), "trace").Y)/s.Curve("multifractal").AtTarget*10), 10)

	size := s.Figure("size")
	for name, rate := range map[string]float64{"now": 1.6e6, "needed": needed * toBits} {
		near(t, name, curveNamed(t, size, name).X[0], 10000)
		near(t, name, curveNamed(t, size, name).Y[0], rate)
	}
	near(t, "the mean line", size.Guides[0].At, 816e3)
	for i, c := range s.Size.Value.Curves {
		near(t, "a capacity", size.Curves[i].Y[0], c.Capacities[0]*toBits)
	}
}

func TestNumbersInTheScalingFigures(t *testing.T) {
	s, work := twoBurstsScene(t, "scaling"), twoBursts()
	slots := func(seconds float64) int { return int(math.Round(seconds / slotTime)) }
	second := curveNamed(t, s.Figure("moments"), "q=2")
	near(t, "the first scale", second.X[0], slotTime)
	for i, scale := range second.X[:3] {
		near(t, "the second moment", second.Y[i], blockMoment(work, slots(scale), 0, 2)/(1020*1020))
	}
	variance := curveNamed(t, s.Figure("variance"), "trace")
	for i, scale := range variance.X[:4] {
		mean := 1020 * float64(slots(scale))
		near(t, "the variance", variance.Y[i], blockMoment(work, slots(scale), mean, 2)/(mean*mean))
	}
	// The first moment is the mean times t, but for the slots that long blocks leave over.
	tau, factor := curveNamed(t, s.Figure("scaling"), "trace"), curveNamed(t, s.Figure("factor"), "trace")
	near(t, "τ₀(1)", math.Round(100*tau.Y[slices.Index(tau.X, 1)]), 100)
	near(t, "ln c(1)", math.Round(100*factor.Y[slices.Index(factor.X, 1)]), 693)
	line := curveNamed(t, s.Figure("scaling"), "monofractal")
	near(t, "the monofractal's slope", line.Y[1]/line.X[1], tau.Y[slices.Index(tau.X, 2)]/2)

	logscale, hurst := s.Figure("logscale"), s.Trace.Hurst.Value
	near(t, "the first octave", curveNamed(t, logscale, "trace").X[0], math.Exp2(float64(hurst.Logscale.Octaves[0]))*slotTime)
	fit := curveNamed(t, logscale, "fit")
	near(t, "the logscale slope", (fit.Y[1]-fit.Y[0])/math.Log2(fit.X[1]/fit.X[0]), hurst.Logscale.Slope)
}

func TestNumbersInCSVAndJSON(t *testing.T) {
	r := twoBurstsScene(t).Result
	var csv, written strings.Builder
	if ReportCSV(&csv, r) != nil || SeriesCSV(&csv, r.Trace.Series) != nil || SizeCSV(&csv, r) != nil || ReportJSON(&written, r) != nil {
		t.Fatal("cannot write the report")
	}
	says(t, csv.String(), "queue,service_per_slot,,2000 queue,load,,0.51 size,service_per_slot,10000,2818.",
		"trace,slots,,2000 trace,slot_seconds,,0.01 trace,total,,2040000 trace,mean,,1020 trace,variance,,499600",
		"trace,loss,10000,0.009313", "trace,tails.replay,10000,0.0095 ", "time_s,bytes 0,1000 0.01,1000", " 10,31000 ", " replay,2818.")
	says(t, written.String(), `"queue":{"service_per_slot":2000,"load":0.51,"buffers":[10000],"counted":[false],"servers":1,"discipline":"fifo","limit":null}`,
		`"slots":2000,"slot_seconds":0.01,"unit":"bytes","total":2040000,"mean":1020,"variance":499600,"peak":31000`,
		`"longest_queue":29000,"queue_p99":9000,"queue_p999":27000`, `"replay":[0.0095]`, `"loss":[0.009313`)

	sc := r.Scenario
	sc.Buffers = nil
	trace, err := sc.Read(context.Background(), nil)
	if err == nil {
		r, err = analysis.Size(context.Background(), analysis.Request{Scenario: sc, Trace: trace})
	}
	written.Reset()
	var size struct{ Buffer, Low, High, Prob float64 }
	if err != nil || SizeJSON(&written, r) != nil || json.Unmarshal([]byte(written.String()), &size) != nil {
		t.Fatal(err, written.String())
	}
	near(t, "the buffer", size.Buffer, 19000)
	near(t, "the probability", size.Prob, 0.005)
	if !(size.Low < size.Buffer && size.Buffer < size.High) {
		t.Errorf("the range misses the answer: %+v", size)
	}
}

func TestFitFiguresShowTheStudy(t *testing.T) {
	s := twoBurstsScene(t)
	result := *s.Result
	knees := make([]float64, len(analysis.KneeLoads))
	knees[len(knees)-1] = 29000
	result.Fit = &analysis.FitStudy{TraceKnees: knees, ItemSize: 1000, Ranking: []analysis.Fit{{Spec: s.Spec, Factor: 1.25}}}
	s.Result = &result
	knee := curveNamed(t, s.Figure("knee"), "trace")
	near(t, "the knee's load", knee.X[0], slices.Max(analysis.KneeLoads))
	near(t, "the knee", knee.Y[0], 29000)
	near(t, "the M/M/1 knee at load 0.5", curveNamed(t, s.Figure("knee"), "M/M/1").Y[4], 6000)
	now := curveNamed(t, s.Figure("fit"), "now")
	near(t, "p", now.X[0], s.Spec.Get("p"))
	near(t, "d", now.Y[0], s.Spec.Get("d"))
	says(t, printed(rankingTable(s)), "1 cascade-pd ×1.25")
}

func TestAPinnedCurveSaysWhatDiffered(t *testing.T) {
	s := twoBurstsScene(t)
	pin := func(name, value string) {
		sc := s.Scenario
		if err := sc.Set(name, value); err != nil {
			t.Fatal(err)
		}
		s.Pinned = analyse(t, sc, analysis.Wants{})
	}
	for _, c := range [][3]string{{"shuffle", "4", "shuffled in blocks of 40 ms"}, {"grow", "1.5", "grow ×1.5"}, {"seed", "7", "seed 7"},
		{"model", "fgn", "model fgn"}, {"model", "cascade-pd:p=0.123", "p=0.123"}, {"to", "15s", "to 15s"}, {"rate", "1600kbit/s", "the same settings"}} {
		pin(c[0], c[1])
		if got := wording.Differences(s.Result, s.Pinned); got != c[2] {
			t.Errorf("--%s %s is called %q, want %q", c[0], c[1], got, c[2])
		}
	}
	pin("shuffle", "4")
	says(t, wording.Differences(s.Pinned, s.Result), "not shuffled")
	pin("rate", "3.2Mbit/s")
	says(t, curveNamed(t, s.Figure("tails"), "pinned").Name, "pinned: load 0.255 at 3.2 Mbit/s")
	// At 4 kB a slot the queue ends 6 slots above 10 kB: 27, 24, … 12.
	says(t, printed(cursorReadings(s)), "pinned trace 3e-3")
}

// At 2 kB a slot, 10 slots (0.5%) end above 19 kB. At 4 kB a slot the queue falls by 3 kB from 27 kB
// and from 7 kB, so 10 slots end above 3 kB: eight of the large burst and two of the small.
func TestASweepOfTheBufferPlotsTheBuffer(t *testing.T) {
	sc := twoBurstsScenario(t, "vary rate=1.6Mbit/s,3.2Mbit/s")
	sc.Buffers = nil
	trace, err := sc.Read(context.Background(), nil)
	if err != nil {
		t.Fatal(err)
	}
	members, err := sc.Members()
	if err != nil {
		t.Fatal(err)
	}
	var s Scene
	for _, m := range members {
		if s.Result, err = analysis.Size(context.Background(), analysis.Request{Scenario: m.Scenario, Trace: trace}); err != nil {
			t.Fatal(err)
		}
		s.Family = append(s.Family, NewSweepMember(m, s.Result, "buffer"))
	}
	curve := curveNamed(t, s.Figure(Sweep), "needed")
	for i, want := range [][2]float64{{1.6e6, 19000}, {3.2e6, 3000}} {
		near(t, "the rate", curve.X[i], want[0])
		near(t, "the buffer", curve.Y[i], want[1])
	}
}

func TestAFamilyLeavesOutAidsByRoleAndNotByColour(t *testing.T) {
	r := twoBurstsScene(t, "scaling").Result
	for _, name := range []string{"scaling", "variance", "logscale"} {
		curves := NewMember(analysis.Member{Name: "load", Value: "0.5"}, r, name).figures[name].Curves
		if len(curves) != 1 || kindOf(curves[0]) != "trace" {
			t.Errorf("a member's %s figure should have the trace alone, but has %+v", name, curves)
		}
	}
	twoPoints := through(methodLooks["poisson"], []float64{0.8, 0.9}, []float64{10, 20})
	if isAside(r, twoPoints) {
		t.Error("a short curve in the colour of the reference lines is left out")
	}
}
