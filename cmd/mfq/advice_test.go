package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

const (
	anyTrace     = ""
	withArrivals = "capture|list|log"
)

// Each question is asked for ever rarer targets, from those that the trace shows well to far beyond it.
func TestAnswersRiseMeetTheirTargetsAndKeepTheirBounds(t *testing.T) {
	forTraces(t, anyTrace, func(t *testing.T, m *madeTrace) {
		list := m.arrivals("")
		for _, q := range m.questions() {
			var looser printout
			strictest := m.run(t, "size", q.flags(1e-9)...)
			if strings.Contains(strictest.text, "depends on shorter bursts") { // long totals cannot size a buffer
				if m.packets != nil || m.missed("", q.rate, 0, false) > 0 {
					t.Errorf("no buffer is given, though a queue builds:%s", strictest)
				}
				continue
			}
			for _, prob := range []float64{0.05, 3e-3, pick(m.Rand, 2e-4, 1e-4, 3e-5), 1e-9} {
				p := strictest
				if prob > 1e-9 {
					p = m.run(t, "size", q.flags(prob)...)
				}
				need := p.figure(saysNeed)
				if looser.text != "" && need < looser.figure(saysNeed) {
					t.Errorf("a stricter target needs less:%s%s", looser, p)
				}
				looser = p
				for _, answer := range []float64{need, p.measured()} {
					rate, buffer := q.link(answer)
					if got := m.missed("", rate, buffer, q.loss); got > prob {
						t.Errorf("%g misses for a share of %g:%s", answer, got, p)
					}
				}
				if need > 2*strictest.measured() || need < p.measured() {
					t.Errorf("the answer is under what was measured, or over twice what lets nothing overflow:%s%s", p, strictest)
				}
				if q.rate > 0 && need > max(total(list), p.measured()) {
					t.Errorf("the buffer is over the whole trace, %g B:%s", total(list), p)
				}
				if q.rate > 0 && m.packets != nil && !m.requests && p.measured() < largest(list) {
					t.Errorf("the buffer is under the largest packet, %g B:%s", largest(list), p)
				}
				checkRange(t, p)
			}
		}
	})
}

var rangePattern = regexp.MustCompile(`^([\d.,]+)( \S+)? to ([\d.,]+)( \S+)`)

// checkRange holds a range to tenfold, give or take its rounding, and around its answer.
func checkRange(t *testing.T, p printout) {
	t.Helper()
	found := rangePattern.FindStringSubmatch(p.line(saysRange))
	if found == nil {
		if !strings.HasPrefix(p.line(saysRange), "This trace cannot say") {
			t.Errorf("no range:%s", p)
		}
		return
	}
	if found[2] == "" {
		found[2] = found[4]
	}
	ends, need := figures(found[1]+found[2]+" "+found[3]+found[4]), p.figure(saysNeed)
	if ends[1] > 10.2*ends[0] || ends[0] > need || ends[1] < need {
		t.Errorf("the range is over tenfold, or leaves out the answer:%s", p)
	}
}

func TestLessRoomNeverNeedsLess(t *testing.T) {
	forTraces(t, anyTrace, func(t *testing.T, m *madeTrace) {
		per := []string{"--per", pick(m.Rand, "slot", "arrival")}
		for _, q := range m.questions() {
			q.loss = false // more room can drop more packets, by letting in a large one
			prob := pick(m.Rand, 1e-2, 1e-3, 1e-6)
			tight := m.run(t, "size", append(q.flags(prob), per...)...)
			roomy := m.run(t, "size", append(question{rate: 1.25 * q.rate, buffer: 1.25 * q.buffer, delay: 1.25 * q.delay}.flags(prob), per...)...)
			if strings.Contains(tight.warnings, "stops there") && !strings.Contains(tight.text, "at least") {
				t.Errorf("a warning is about an answer that is not given:%s", tight)
			}
			// A rate is no target. An extrapolated buffer can be a little larger on a faster link.
			if tight.measured() < roomy.measured() || q.rate == 0 && tight.figure(saysNeed) < roomy.figure(saysNeed) {
				t.Errorf("less room needs less:%s%s", tight, roomy)
			}
		}
	})
}

func TestAnAnswerForAShareOfTimeMeetsItsTarget(t *testing.T) {
	forTraces(t, "^(short|long) capture", func(t *testing.T, m *madeTrace) {
		list := m.arrivals("")
		binned := madeTrace{slot: 0.005, grow: 1}
		for _, a := range list {
			i := int(math.Round((a.at-list[0].at)*1e6)) / 5000
			binned.slots = append(binned.slots, make([]float64, i+1-len(binned.slots))...)
			binned.slots[i] += a.size
		}
		for _, q := range m.questions() {
			prob := pick(m.Rand, 1e-2, 1e-3, 1e-6)
			p := m.run(t, "size", append(q.flags(prob), "--per", "slot", "--slot", "5ms")...)
			rate, buffer := q.link(p.figure(saysNeed))
			if got := binned.missed("", rate, buffer, q.loss); got > prob {
				t.Errorf("it misses for a share of %g:%s", got, p)
			}
		}
	})
}

var tableRow = regexp.MustCompile(`(?m)^[\d.]+ [kMGT]?bit/s .*B$`)

func TestTheUsualRatesBuffersMeetTheTarget(t *testing.T) {
	forTraces(t, anyTrace, func(t *testing.T, m *madeTrace) {
		q, prob := m.questions()[0], pick(m.Rand, 1e-2, 1e-3, 1e-6)
		p := m.run(t, "size", q.flags(prob)...)
		rows := tableRow.FindAllString(p.text, -1)
		if rows == nil {
			t.Fatalf("no table:%s", p)
		}
		for _, row := range rows {
			link := figures(row)
			if got := m.missed("", link[0], link[1], q.loss); got > prob || m.packets != nil && !m.requests && link[1] < largest(m.arrivals("")) {
				t.Errorf("%q misses for a share of %g, or holds no packet:%s", row, got, p)
			}
		}
	})
}

func TestTheCommandsAgreeAndSuggestedFlagsKeepTheirPromise(t *testing.T) {
	suggestions := 0
	forTraces(t, anyTrace, func(t *testing.T, m *madeTrace) {
		q := m.questions()[m.IntN(2)]
		target := q.flags(pick(m.Rand, 0, 1e-2, 1e-5))
		size, report := m.run(t, "size", target...), m.run(t, "report", target...)
		for _, kind := range []*regexp.Regexp{saysNeed, saysBeyond, saysSeen, saysOther} {
			if size.line(kind) != report.line(kind) {
				t.Errorf("%s differs:%s%s", kind, size, report)
			}
		}
		bursts := m.run(t, "bursts", target...)
		tries := regexp.MustCompile(`(?m)^(?:Try)? +(--.*)$`).FindAllStringSubmatch(bursts.text, -1)
		if tries == nil {
			return
		}
		replay := append(target, "--method", "replay")
		if !strings.HasPrefix(bursts.line(saysNeed), size.line(saysNeed)) {
			t.Errorf("the need differs:%s%s", size, bursts)
		}
		compared := bursts.figure(saysNeed)
		if own := figures(regexp.MustCompile(`\S+ \S+ for this trace itself`).FindString(bursts.text)); own != nil {
			compared = own[0]
		}
		if compared != m.run(t, "size", replay...).figure(saysNeed) || size.line(saysSeen) != "" && compared != size.measured() {
			t.Errorf("the cures are not compared with the replay:%s%s", size, bursts)
		}
		for _, try := range tries {
			if strings.HasPrefix(try[1], "--discipline") {
				checkReordering(t, bursts, try[1], m.run(t, "report", append(strings.Fields(try[1]), "--load", "0.5")...))
				continue
			}
			cure := "without that cause"
			if strings.Contains(try[1], "--pace") {
				cure = "with that cause paced"
			}
			promised := figures(regexp.MustCompile(`\S+ \S+ ` + cure).FindString(bursts.text))
			if promised == nil {
				t.Errorf("a flag is suggested with no figure:%s", bursts)
				continue
			}
			suggestions++
			if cured := m.run(t, "size", append(replay, strings.Fields(try[1])...)...); cured.figure(saysNeed) != promised[0] {
				t.Errorf("the flag gives another figure:%s%s", bursts, cured)
			}
		}
	})
	if suggestions == 0 {
		t.Error("no flag was suggested")
	}
}

// checkReordering holds the wait that bursts promises the other traffic to what a report with its flags gives.
func checkReordering(t *testing.T, bursts printout, flags string, report printout) {
	order := map[bool]string{false: "senders are served fairly", true: "the cause is served last"}[strings.Contains(flags, "priority")]
	promised := regexp.MustCompile(`(\S+ \S+) if ` + order).FindStringSubmatch(bursts.text)
	if given := regexp.MustCompile(`(?m)^1 rest +\S+ +\S+ \S+ +(\S+ \S+)`).FindStringSubmatch(report.text); promised == nil || given == nil || promised[1] != given[1] {
		t.Errorf("the flags give another wait:%s%s", bursts, report)
	}
}

func TestAShortTraceLeadsWithWhatWasMeasured(t *testing.T) {
	forTraces(t, "tiny|short", func(t *testing.T, m *madeTrace) {
		p := m.run(t, "report")
		need, beyond := p.figure(saysNeed), p.line(saysBeyond)
		if !strings.HasSuffix(p.line(saysNeed), "so that no packet here waits over 20 ms") || m.missed("", need, 0.02*need, false) > 0 {
			t.Errorf("the lead is not what was measured:%s", p)
		}
		if less := need / 1.011; m.missed("", less, 0.02*less, false) == 0 && less > 1.2*meanRate(m.arrivals("")) {
			t.Errorf("less would do:%s", p)
		}
		asked := m.run(t, "size", "--buffer", "20ms", "--prob", "1e-3")
		if strings.HasPrefix(asked.line(saysMethod), "replay") {
			if !strings.HasPrefix(beyond, "This trace cannot say") {
				t.Errorf("replay's answer is passed off as the long run's:%s", p)
			}
		} else if p.figure(saysBeyond) != asked.figure(saysNeed) || p.figure(saysBeyond) > 2*need {
			t.Errorf("the extrapolated answer is not the one for 1e-3, or is over twice the measured:%s%s", p, asked)
		}
		if size := m.run(t, "size", "--buffer", "20ms"); strings.Contains(size.warnings, "the answer is extrapolated") {
			t.Errorf("the measured answer is called extrapolated:%s", size)
		}
	})
}

// Ten late packets in 1e9 take 1e10 packets, which is that many times the trace's own.
func TestAHeldAnswerSaysWhatWouldSettleIt(t *testing.T) {
	m := madeCapture(t, rand.New(rand.NewPCG(1, 1)), 500, 0)
	p := m.run(t, "size", "--buffer", "20ms", "--prob", "1e-9")
	found := regexp.MustCompile(`a trace of ([\d.,]+) d would settle it`).FindStringSubmatch(p.warnings)
	if found == nil || !strings.HasPrefix(p.line(saysNeed), "at least ") || p.figure(saysNeed) < 1.95*p.measured() {
		t.Fatalf("the answer is not held at twice the measured one:%s", p)
	}
	days, _ := strconv.ParseFloat(strings.ReplaceAll(found[1], ",", ""), 64)
	if want := m.packets[499].at * 1e10 / 500 / 86400; math.Abs(days/want-1) > 0.02 {
		t.Errorf("want %.0f days:%s", want, p)
	}
}

func TestAFewPacketsVouchForNoRareTargetAndNoRange(t *testing.T) {
	s := scene{Rand: rand.New(rand.NewPCG(1, 1))}
	s.send(packet{0, 1000, 17, end("192.0.2.9:53"), host, false}, 10, 80e6)
	m := madeTrace{args: []string{s.capture(t, false)}}
	if p := m.run(t, "size", "--buffer", "20ms", "--prob", "1e-6"); !strings.HasPrefix(p.line(saysNeed), "at least ") {
		t.Errorf("ten packets vouch for 1e-6:%s", p)
	}
	if p := m.run(t, "report"); !strings.HasPrefix(p.line(saysRange), "This trace cannot say") {
		t.Errorf("a millisecond has a range:%s", p)
	}
}

func TestOneBurstInATrickleHasNoRange(t *testing.T) {
	s := scene{Rand: rand.New(rand.NewPCG(1, 1))}
	s.send(packet{0, 100, 17, end("192.0.2.9:53"), host, false}, 2000, 800e3)
	s.send(packet{1, 1500, 17, end("192.0.2.7:873"), host, false}, 900, 1e9)
	m := madeTrace{args: []string{s.capture(t, false)}}
	for _, p := range []printout{m.run(t, "report"), m.run(t, "size", "--buffer", "20ms"), m.run(t, "size", "--rate", "50M")} {
		if !strings.HasPrefix(p.line(saysRange), "This trace cannot say") || figures(p.line(saysRange)) != nil {
			t.Errorf("a range is given:%s", p)
		}
	}
}

var linkTalk = regexp.MustCompile(`(?m)^(At|With) \d|^\S+ of (\w+ wait|the work finds) over|^A buffer of|load \d|queued`)

func TestTheVerdictIsShortAndInventsNoLink(t *testing.T) {
	forTraces(t, anyTrace, func(t *testing.T, m *madeTrace) {
		p := m.run(t, "report")
		// Which burst is worst depends on the load, so that sentence alone names it.
		verdict := strings.Replace(p.verdict(), "At load 0.5, the worst burst", "The worst burst", 1)
		if strings.Contains(verdict, "from from") {
			t.Errorf("a word is doubled:%s", p)
		}
		if linkTalk.MatchString(verdict) || strings.Count(verdict, "\n") >= 12 || strings.Count(verdict, "\n! ") > 2 || regexp.MustCompile(`\bH\b`).MatchString(verdict) {
			t.Errorf("the verdict is long, or speaks of a link or of H:%s", p)
		}
	})
	m := madeCapture(t, rand.New(rand.NewPCG(1, 1)), 1500, 0)
	if p := m.run(t, "report", "--rate", "5M"); !strings.Contains(p.line(saysWaits), "5 Mbit/s") || p.line(saysLate) == "" {
		t.Errorf("the verdict is silent on a link that was given:%s", p)
	}
}

func TestTheBusierDirectionLeadsAndEachIsAsItsFlagGives(t *testing.T) {
	forTraces(t, "two-way", func(t *testing.T, m *madeTrace) {
		busier := m.busier()
		other := map[string]string{"rx": "tx", "tx": "rx"}[busier]
		for _, prob := range []float64{0, 1e-2, 1e-3, 1e-6} {
			target := question{delay: 0.02}.flags(prob)
			p := m.run(t, "size", target...)
			if !strings.Contains(p.line(saysNeed), " for "+busier) || !strings.HasPrefix(p.line(saysOther), other+", needs ") {
				t.Fatalf("%s is the busier:%s", busier, p)
			}
			first, second := m.run(t, "size", append(target, "--direction", busier)...), m.run(t, "size", append(target, "--direction", other)...)
			if p.figure(saysNeed) != first.figure(saysNeed) || p.figure(saysOther) != second.measured() {
				t.Errorf("--direction gives other figures:%s%s%s", p, first, second)
			}
			if p.figure(saysOther) != second.figure(saysNeed) && !strings.Contains(p.line(saysOther), "as seen in this trace") {
				t.Errorf("a measured need is given as if it met a target beyond the trace:%s%s", p, second)
			}
			if rate := p.figure(saysOther); m.missed(other, rate, 0.02*rate, false) > max(prob, 1e-3) {
				t.Errorf("the other direction misses its target:%s", p)
			}
		}
	})
}

func TestTheHeadlineDoesNotFollowTheSlot(t *testing.T) {
	forTraces(t, withArrivals, func(t *testing.T, m *madeTrace) {
		usual, slotted := m.run(t, "report"), m.run(t, "report", "--slot", (m.delay/time.Duration(pick(m.Rand, 1, 5))).String())
		if usual.figure(saysNeed) != slotted.figure(saysNeed) || !strings.Contains(slotted.line(saysNeed), strings.Replace(fmt.Sprintf(" %g ms", m.delay.Seconds()*1e3), "5000 ms", "5 s", 1)) {
			t.Errorf("the headline moved:%s%s", usual, slotted)
		}
		if !strings.Contains(usual.line(saysTarget), " is ") {
			t.Errorf("no reason is given for the delay:%s", usual)
		}
	})
}

func TestFiveMinuteTotalsLeadWithThePeakAndThe95thPercentile(t *testing.T) {
	forTraces(t, "five-minute", func(t *testing.T, m *madeTrace) {
		p, sorted := m.run(t, "report"), slices.Sorted(slices.Values(m.slots))
		peak, p95 := sorted[len(sorted)-1]*m.grow/300, sorted[(95*len(sorted)+99)/100-1]*m.grow/300
		if need := p.figure(saysNeed); need < peak || need > 1.01*peak || math.Abs(p.figure(says95th)/p95-1) > 0.005 || strings.Contains(p.verdict(), "delay") {
			t.Errorf("want a peak of %g and a 95th percentile of %g bit/s:%s", 8*peak, 8*p95, p)
		}
	})
}

// Scripts get both directions added up, a share of time, a load of 0.5, and a delay that follows the slot.
func TestJSONAndCSVKeepTheirDefaults(t *testing.T) {
	m := madeCapture(t, rand.New(rand.NewPCG(1, 1)), 600, 0.3)
	m.grow = 1
	report := decoded[struct {
		Trace struct{ Records, Total, Mean float64 }
		Queue struct {
			Load    float64
			Service float64 `json:"service_per_slot"`
		}
	}](t, "report", m.args[0])
	if report.Trace.Records != 600 || report.Trace.Total != total(m.arrivals("rx"))+total(m.arrivals("tx")) || report.Queue.Load != 0.5 || math.Abs(report.Queue.Service/report.Trace.Mean-2) > 1e-9 {
		t.Errorf("the report is of %+v", report)
	}
	spelt := []string{"--direction", "both", "--per", "slot", "--prob", "1e-3"}
	type answer struct {
		Method    string
		Service   float64 `json:"service_per_slot"`
		Low, High float64
	}
	size := []string{"size", m.args[0], "--buffer", "20ms"}
	if got, want := decoded[answer](t, size...), decoded[answer](t, append(size, spelt...)...); got != want || got.Service == 0 {
		t.Errorf("size gives %+v, want %+v", got, want)
	}
	if p := m.run(t, "size", "--buffer", "20ms", "--format", "json"); strings.Contains(p.warnings, "only the worst") || !strings.Contains(p.warnings, "is extrapolated") {
		t.Errorf("the warnings are not about the answer that is given:%s", p)
	}
	for _, command := range []string{"report", "size"} {
		rows := func(flags ...string) [][]string {
			all, err := csv.NewReader(strings.NewReader(m.run(t, command, append(flags, "--buffer", "20ms", "--format", "csv")...).text)).ReadAll()
			if err != nil {
				t.Fatal(err)
			}
			return all
		}
		if got, want := rows(), rows(spelt...); !slices.Equal(got[1][:4], want[1][:4]) {
			t.Errorf("%s gives %q, want %q", command, got[:2], want[:2])
		}
	}
}
