package table

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/slots"
)

type iperfTotals struct {
	Start, End json.Number
	Bytes      *float64
	Omitted    bool
}

type iperfInterval struct {
	Sum     *iperfTotals
	Reverse *iperfTotals `json:"sum_bidir_reverse"`
}

// An iperfTest gathers the intervals of iperf3 -J or --json-stream.
type iperfTest struct {
	listing
	seen    int
	lastEnd int64
	failure string
}

func (s *source) readIperfTest(fill func(*iperfTest) error) error {
	if !slices.Contains([]string{"", "bytes", "forward", "reverse"}, s.ValueCol) {
		return fmt.Errorf("--value-col %s: mfq reads the bytes of an iperf3 report", quote(s.ValueCol))
	}
	t := &iperfTest{listing: listing{form: slots.Form{Kind: slots.Series, Unit: "bytes", Noun: "intervals"}}}
	return s.deliver(&t.listing, func() error {
		switch err := fill(t); {
		case err != nil:
			return err
		case t.failure != "" && t.seen == 0:
			return fmt.Errorf("%w: iperf3 failed: %s", slots.ErrEmpty, excerpt(t.failure, 200))
		case t.failure != "":
			s.sink.Warn("iperf3 stopped early: " + excerpt(t.failure, 200))
		}
		if t.count == 1 && s.Slot == 0 {
			return fmt.Errorf("%w: the test has one interval, which shows no bursts; run iperf3 with -i 0.1, or pass --slot %v",
				slots.ErrEmpty, time.Duration(t.lastEnd).Round(10*time.Millisecond))
		}
		return nil
	})
}

func (t *iperfTest) take(interval iperfInterval) error {
	sum, direction := interval.Sum, t.source.ValueCol
	if t.seen++; direction == "reverse" {
		sum = interval.Reverse
	} else if interval.Reverse != nil && direction != "forward" {
		return &Choice{Question: "the test ran both ways; which direction?", Flag: "--value-col", Choices: []string{"forward", "reverse"}}
	}
	if sum == nil || sum.Bytes == nil {
		return fmt.Errorf("interval %d of the iperf3 report has no sum of bytes", t.seen)
	}
	at, ok := secondsIn(string(sum.Start))
	if !ok {
		return fmt.Errorf("interval %d of the iperf3 report has no start", t.seen)
	}
	if sum.Omitted {
		return nil
	}
	t.lastEnd, _ = secondsIn(string(sum.End))
	// iperf3 reports at multiples of 0.1 s, a little late each time.
	return t.add(int64(time.Duration(at).Round(10*time.Millisecond)), *sum.Bytes)
}

func readIperf(s *source, doc document) error {
	return s.readIperfTest(func(t *iperfTest) error {
		return cmp.Or(member(doc, "error", &t.failure), eachItem(doc["intervals"], t.take))
	})
}

var iperfEvent = lazily(`^\{\s*"event":\s*"(start|interval|error)",\s*"data":\s*(\{\s*"(connected|streams|sum)"|")|^\{\s*"data":.*"test_start":.*"event":\s*"start"`).needing(`"event":`)

func isIperfStream(s *source) bool {
	return s.text().isJSON && iperfEvent.Match(skipPreamble(s.text().head))
}

func readIperfStream(s *source) error {
	events := decoderOf(s.text().withoutPreamble())
	return s.readIperfTest(func(t *iperfTest) error {
		for {
			var event struct {
				Event string
				Data  json.RawMessage
			}
			var interval iperfInterval
			err := decodeNext(events, &event)
			switch {
			case err == io.EOF:
				return nil
			case err == io.ErrUnexpectedEOF:
				s.sink.Warn("the file is cut short; its last, incomplete line was left out")
				return nil
			case err != nil:
			case event.Event == "start" && t.seen > 0:
				s.sink.Warn("left out the tests after the first")
				return nil
			case event.Event == "error":
				err = json.Unmarshal(event.Data, &t.failure)
			case strings.Contains(strings.ToLower(event.Event), "interval"):
				if err = json.Unmarshal(event.Data, &interval); err == nil {
					err = cmp.Or(t.take(interval), t.flush())
				}
			}
			if err != nil {
				return jsonError(err)
			}
		}
	})
}
