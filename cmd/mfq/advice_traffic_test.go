package main

import (
	"bytes"
	"cmp"
	"context"
	"flag"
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

var seeds = flag.Int("seeds", 1, "how many traces of each kind the properties of advice are tried on")

// A madeTrace is a file, with what was written to it.
type madeTrace struct {
	*rand.Rand
	args     []string
	packets  []packet  // single arrivals, in time order; or else
	slots    []float64 // bytes in each slot
	slot     float64   // in seconds
	requests bool
	twoWay   bool
	delay    time.Duration // one that is worth asking about
	grow     float64
	mean     bool // --sizes mean
}

var host = end("10.0.0.1:5004")

// burstyPackets are a trickle from many peers, and trains from one. A share of them go from the host.
func burstyPackets(r *rand.Rand, count int, sent float64) (packets []packet) {
	gap := 0.002 + 0.02*r.Float64()
	for at := 0.0; len(packets) < count; at += r.ExpFloat64() * gap {
		p, length := packet{at: at, size: 60 + r.IntN(1441), protocol: 17, src: end("192.0.2.%d:5000", 10+r.IntN(200)), dst: host}, 1
		if r.Float64() < 0.02 || len(packets) == count/2 {
			p.src, p.size, length = end("192.0.2.7:873"), 1500, min(count/4, int(6/math.Pow(r.Float64(), 0.7)))
		}
		if r.Float64() < sent {
			p.src, p.dst = p.dst, p.src
		}
		for ; length > 0; length-- {
			p.at = (math.Floor(at*1e6) + 0.5) / 1e6 // mid-tick, so that a file's microseconds are exact
			packets = append(packets, p)
			at += 20e-6 + 300e-6*r.Float64()
		}
	}
	return packets[:count]
}

func madeCapture(t *testing.T, r *rand.Rand, count int, sent float64) *madeTrace {
	s := scene{packets: burstyPackets(r, count, sent)}
	return &madeTrace{args: []string{s.capture(t, false)}, packets: s.packets, twoWay: sent > 0, delay: 20 * time.Millisecond}
}

func madeList(t *testing.T, r *rand.Rand, count int, sent float64) *madeTrace {
	packets, text := burstyPackets(r, count, sent), []byte("time,src,dst,length\n")
	for _, p := range packets {
		text = fmt.Appendf(text, "%.6f,%s,%s,%d\n", p.at-0.5e-6, p.src.Addr(), p.dst.Addr(), p.size)
	}
	return &madeTrace{args: []string{writeFile(t, "packets.csv", text)}, packets: packets, twoWay: sent > 0, delay: 20 * time.Millisecond}
}

// madeLog is a web server's, in whole seconds.
func madeLog(t *testing.T, r *rand.Rand, count int) *madeTrace {
	packets, text := burstyPackets(r, count, 0), []byte(nil)
	for i := range packets {
		p := &packets[i]
		p.at, p.size = math.Floor(p.at*40), p.size*(1+r.IntN(30))
		when := time.Unix(1.7e9+int64(p.at), 0).UTC().Format("02/Jan/2006:15:04:05 -0700")
		text = fmt.Appendf(text, "%s - - [%s] \"GET / HTTP/1.1\" 200 %d\n", p.src.Addr(), when, p.size)
	}
	return &madeTrace{args: []string{writeFile(t, "access.log", text)}, packets: packets, requests: true, delay: 5 * time.Second}
}

// madeTotals are log-normal, with some memory.
func madeTotals(t *testing.T, r *rand.Rand, count int, slot time.Duration) *madeTrace {
	m, text := &madeTrace{slot: slot.Seconds(), delay: 5 * slot}, []byte("time,bytes\n")
	level, spread := 0.0, 0.2+0.6*r.Float64()
	for i := range count {
		level = 0.8*level + spread*r.NormFloat64()
		m.slots = append(m.slots, math.Ceil(1e6*m.slot*math.Exp(level)))
		text = fmt.Appendf(text, "%s,%.0f\n", time.Unix(1.7e9+100, 0).UTC().Add(time.Duration(i)*slot).Format("2006-01-02T15:04:05.000Z"), m.slots[i])
	}
	m.args = []string{writeFile(t, "totals.csv", text)}
	return m
}

var traceKinds = []struct {
	name string
	make func(t *testing.T, r *rand.Rand) *madeTrace
}{
	{"tiny capture", func(t *testing.T, r *rand.Rand) *madeTrace { return madeCapture(t, r, 12+r.IntN(60), 0) }},
	{"short capture", func(t *testing.T, r *rand.Rand) *madeTrace { return madeCapture(t, r, 100+r.IntN(800), 0) }},
	{"long capture", func(t *testing.T, r *rand.Rand) *madeTrace { return madeCapture(t, r, 1500+r.IntN(2000), 0) }},
	{"short two-way capture", func(t *testing.T, r *rand.Rand) *madeTrace {
		return madeCapture(t, r, 200+r.IntN(700), 0.2+0.6*r.Float64())
	}},
	{"long two-way list", func(t *testing.T, r *rand.Rand) *madeTrace {
		return madeList(t, r, 2000+r.IntN(1500), 0.2+0.6*r.Float64())
	}},
	{"request log", func(t *testing.T, r *rand.Rand) *madeTrace { return madeLog(t, r, 400+r.IntN(1500)) }},
	{"series", func(t *testing.T, r *rand.Rand) *madeTrace {
		return madeTotals(t, r, 200+r.IntN(2500), 10*time.Millisecond)
	}},
	{"five-minute totals", func(t *testing.T, r *rand.Rand) *madeTrace { return madeTotals(t, r, 288+r.IntN(1500), 5*time.Minute) }},
}

// forTraces tries a property on the kinds whose names match, some of them grown or with every packet of the mean size.
func forTraces(t *testing.T, kinds string, property func(t *testing.T, m *madeTrace)) {
	salt := uint64(len(t.Name()))
	for k, kind := range traceKinds {
		for seed := 0; seed < *seeds && regexp.MustCompile(kinds).MatchString(kind.name); seed++ {
			t.Run(fmt.Sprint(kind.name, " ", seed), func(t *testing.T) {
				r := rand.New(rand.NewPCG(uint64(seed), salt<<8|uint64(k)))
				m := kind.make(t, r)
				m.Rand, m.grow = r, 1
				if r.IntN(3) == 0 {
					m.grow = pick(r, 0.5, 1.5, 4)
					m.args = append(m.args, "--grow", fmt.Sprint(m.grow))
				}
				if m.packets != nil && (seed+k)%2 == 1 {
					m.mean = true
					m.args = append(m.args, "--sizes", "mean")
				}
				property(t, m)
			})
		}
	}
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// An arrival is a packet, a request, or a slot's total.
type arrival struct{ at, size float64 }

// arrivals are those of one direction, or else of the busier, as the flags change them.
func (m *madeTrace) arrivals(direction string) (list []arrival) {
	for i, x := range m.slots {
		list = append(list, arrival{float64(i) * m.slot, x * m.grow})
	}
	if direction == "" {
		direction = m.busier()
	}
	for _, p := range m.packets {
		if (p.src == host) == (direction == "tx") {
			list = append(list, arrival{p.at, float64(p.size) * m.grow})
		}
	}
	mean := total(list) / float64(len(list))
	for i := 0; i < len(list) && m.mean; i++ {
		list[i].size = mean
	}
	return list
}

func (m *madeTrace) busier() string {
	if m.twoWay && total(m.arrivals("tx")) > total(m.arrivals("rx")) {
		return "tx"
	}
	return "rx"
}

func total(list []arrival) (work float64) {
	for _, a := range list {
		work += a.size
	}
	return work
}

func largest(list []arrival) float64 {
	return slices.MaxFunc(list, func(a, b arrival) int { return cmp.Compare(a.size, b.size) }).size
}

func meanRate(list []arrival) float64 { return total(list) / (list[len(list)-1].at - list[0].at) }

// missed is the share that a plain queue makes late, or drops. The rate is in bytes a second.
func (m *madeTrace) missed(direction string, rate, buffer float64, loss bool) float64 {
	list, room := m.arrivals(direction), buffer*(1+1e-9)+1e-6
	var queue, late, dropped, lost float64
	for i, a := range list {
		if m.slots != nil {
			queue = max(0, queue+a.size-rate*m.slot)
			if queue > room {
				late++
			}
			if loss && queue > room {
				lost += queue - room
				queue = room
			}
			continue
		}
		queue = max(0, queue-rate*(a.at-list[max(0, i-1)].at))
		if queue > room {
			late++
		}
		if loss && queue+a.size > room {
			dropped++
		} else {
			queue += a.size
		}
	}
	switch {
	case loss && m.slots != nil:
		return lost / total(list)
	case loss:
		return dropped / float64(len(list))
	}
	return late / float64(len(list))
}

// A question is what size is asked, apart from the probability. One of its rate, buffer and delay is set.
type question struct {
	rate, buffer, delay float64
	loss                bool
}

// questions are one for each thing that can be given, each for lateness or for loss.
func (m *madeTrace) questions() []question {
	list := m.arrivals("")
	buffer := largest(list) * pick(m.Rand, 2.0, 5, 20)
	if m.requests { // requests with one timestamp come at once, whatever the rate
		buffer = total(list) / 3
	}
	return []question{
		{delay: m.delay.Seconds() * pick(m.Rand, 0.5, 1, 4), loss: m.IntN(3) == 0},
		{buffer: math.Ceil(buffer), loss: m.IntN(3) == 0},
		{rate: math.Ceil(meanRate(list) * pick(m.Rand, 1.5, 3, 10, 300)), loss: m.IntN(3) == 0},
	}
}

// flags give the question. With no probability, mfq chooses one.
func (q question) flags(prob float64) []string {
	flags := []string{"--buffer", fmt.Sprintf("%.0fB", q.buffer)}
	if q.rate > 0 {
		flags = []string{"--rate", fmt.Sprintf("%.0fB/s", q.rate)}
	} else if q.delay > 0 {
		flags[1] = fmt.Sprintf("%gs", q.delay)
	}
	switch {
	case prob == 0:
		return flags
	case q.loss:
		return append(flags, "--loss", fmt.Sprint(prob))
	}
	return append(flags, "--prob", fmt.Sprint(prob))
}

// link is the rate and the buffer, once the question has its answer.
func (q question) link(answer float64) (rate, buffer float64) {
	if q.rate > 0 {
		return q.rate, answer
	}
	return answer, q.buffer + q.delay*answer
}

// A printout is what a command wrote.
type printout struct {
	t                       *testing.T
	command, text, warnings string
}

func (m *madeTrace) run(t *testing.T, command string, flags ...string) printout {
	t.Helper()
	args := slices.Concat([]string{command}, m.args, flags)
	var stdout, stderr bytes.Buffer
	if code := run(context.Background(), args, &stdout, &stderr); code != 0 {
		t.Fatalf("mfq %s: exit status %d: %s", strings.Join(args, " "), code, &stderr)
	}
	return printout{t, strings.Join(args, " "), stdout.String(), stderr.String()}
}

func (p printout) String() string {
	text, _, _ := strings.Cut(p.text, "╭")
	return "\n$ mfq " + p.command + "\n" + p.warnings + text
}

// Each of these finds one kind of sentence. Its group is the part that holds the answer.
var (
	saysNeed    = regexp.MustCompile(`^It (?:needs|has waits of up to) (.*)\.$`)
	saysRange   = regexp.MustCompile(`^(?:Another stretch .*?may need |The sampling error alone allows )(.*)|^(This trace cannot say what another stretch.*)`)
	saysSeen    = regexp.MustCompile(`^This trace itself needed (.*)|^(No \w+ here .* at .*|Nothing .* at .*)`)
	saysBeyond  = regexp.MustCompile(`^By extrapolation, the long run needs (.*)|^(This trace cannot say what the long run needs.*)`)
	saysOther   = regexp.MustCompile(`^The other direction, (.*)`)
	saysMethod  = regexp.MustCompile(`^That is by (.*)`)
	saysWaits   = regexp.MustCompile(`^At (.*, 99(?:\.9)?% of packets .*wait.*)`)
	saysLate    = regexp.MustCompile(`^(\S+ of packets wait over .*)`)
	saysTarget  = regexp.MustCompile(`^The target of (.*)`)
	says95th    = regexp.MustCompile(`^95% of its means (.*)`)
	wrappedLine = regexp.MustCompile(`\n  +`)
)

// line is what the first sentence of a kind says, unwrapped, or else empty.
func (p printout) line(kind *regexp.Regexp) string {
	for sentence := range strings.SplitSeq(wrappedLine.ReplaceAllString(p.text, " "), "\n") {
		if found := kind.FindStringSubmatch(sentence); found != nil {
			return strings.Join(found[1:], "")
		}
	}
	return ""
}

func (p printout) verdict() string {
	verdict, _, _ := strings.Cut(p.text, "\n\n")
	return verdict
}

// figure is the first rate or amount in a statement.
func (p printout) figure(kind *regexp.Regexp) float64 {
	p.t.Helper()
	all := figures(p.line(kind))
	if all == nil {
		p.t.Fatalf("no figure for %q in %s", kind, p)
	}
	return all[0]
}

// measured is what the trace itself needed, wherever that stands.
func (p printout) measured() float64 {
	if seen := figures(p.line(saysSeen)); seen != nil {
		return seen[len(seen)-1]
	}
	return p.figure(saysNeed)
}

var figurePattern = regexp.MustCompile(`([\d.,]+) ([kMGT]?)(bit/s|B)\b`)

// figures are the rates in a text, in bytes a second, and its amounts, in bytes.
func figures(text string) (all []float64) {
	for _, found := range figurePattern.FindAllStringSubmatch(text, -1) {
		value, _ := strconv.ParseFloat(strings.ReplaceAll(found[1], ",", "")+map[string]string{"k": "e3", "M": "e6", "G": "e9", "T": "e12"}[found[2]], 64)
		if found[3] == "bit/s" {
			value /= 8
		}
		all = append(all, value)
	}
	return all
}
