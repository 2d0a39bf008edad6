package formats

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/jsondoc"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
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
	recordList
	seen    int
	lastEnd int64
	failure string
}

func (s *source) readIperfTest(fill func(*iperfTest) error) error {
	if !slices.Contains([]string{"", "bytes", "forward", "reverse"}, s.ValueCol) {
		return fmt.Errorf("--value-col %s: mfq reads the bytes of an iperf3 report", cell.Quote(s.ValueCol))
	}
	t := &iperfTest{recordList: recordList{form: slots.Form{Kind: slots.Series, Unit: "bytes", Noun: "intervals"}}}
	return s.deliver(&t.recordList, func() error {
		switch err := fill(t); {
		case err != nil:
			return err
		case t.failure != "" && t.seen == 0:
			return fmt.Errorf("%w: iperf3 failed: %s", slots.ErrEmpty, cell.Excerpt(t.failure, 200))
		case t.failure != "":
			s.sink.Warn("iperf3 stopped early: " + cell.Excerpt(t.failure, 200))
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
	t.seen++
	if direction == "reverse" {
		sum = interval.Reverse
	} else if interval.Reverse != nil && direction != "forward" {
		return &table.Choice{Question: "the test ran both ways; which direction?", Flag: "--value-col", Choices: []string{"forward", "reverse"}}
	}
	if sum == nil || sum.Bytes == nil {
		return fmt.Errorf("interval %d of the iperf3 report has no sum of bytes", t.seen)
	}
	at, ok := cell.SecondsIn(string(sum.Start))
	if !ok {
		return fmt.Errorf("interval %d of the iperf3 report has no start", t.seen)
	}
	if sum.Omitted {
		return nil
	}
	t.lastEnd, _ = cell.SecondsIn(string(sum.End))
	// iperf3 reports at multiples of 0.1 s, a little late each time.
	return t.add(int64(time.Duration(at).Round(10*time.Millisecond)), *sum.Bytes)
}

func readIperf(s *source, doc jsondoc.Document) error {
	return s.readIperfTest(func(t *iperfTest) error {
		return cmp.Or(jsondoc.Member(doc, "error", &t.failure), jsondoc.EachItem(doc["intervals"], t.take))
	})
}

var iperfEvent = lazy.Compile(`^\{\s*"event":\s*"(start|interval|error)",\s*"data":\s*(\{\s*"(connected|streams|sum)"|")|^\{\s*"data":.*"test_start":.*"event":\s*"start"`).Needing(`"event":`)

func isIperfStream(s *source) bool {
	return s.text().isJSON && iperfEvent.Match(skipPreamble(s.text().head))
}

func readIperfStream(s *source) error {
	events := jsondoc.DecoderOf(s.text().withoutPreamble())
	return s.readIperfTest(func(t *iperfTest) error {
		for {
			var event struct {
				Event string
				Data  json.RawMessage
			}
			var interval iperfInterval
			err := jsondoc.DecodeNext(events, &event)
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
				return jsondoc.Explain(err)
			}
		}
	})
}
