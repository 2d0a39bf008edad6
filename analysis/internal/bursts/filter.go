package bursts

import (
	"fmt"

	"mfq/analysis/internal/study"
	"mfq/internal/flows"
)

// displayFilter is for Wireshark. It goes by frame numbers, or by time where those are out of order.
// A stream's goes by time too, so that it holds in whatever part of the stream is saved.
// Each pattern's test takes a pass over the flows, so tests remembers them.
func displayFilter(b *study.Bursts, burst *study.Burst, inOrder bool, tests map[flows.Pattern]string) string {
	if b.Moved || b.Trace.Noun != "packets" {
		return ""
	}
	filter := fmt.Sprintf("frame.number >= %d && frame.number <= %d", burst.FirstNumber, burst.LastNumber)
	if isStream := b.Trace.Headers != nil; isStream || !inOrder {
		reader := b.Trace.Reader()
		from, to := reader.At(burst.First).At, reader.At(burst.First+burst.Records-1).At
		if !b.Trace.Dated && !isStream {
			return ""
		}
		filter = fmt.Sprintf("frame.time_epoch >= %d.%09d && frame.time_epoch <= %d.%09d", from/1e9, from%1e9, to/1e9, to%1e9)
	}
	if burst.Cause == nil {
		return filter
	}
	who, known := tests[burst.Cause.Pattern]
	if !known {
		who = b.Trace.Flows.Filter(burst.Cause.Pattern)
		tests[burst.Cause.Pattern] = who
	}
	if who != "" {
		return filter + " && " + who
	}
	return ""
}
