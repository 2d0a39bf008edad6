package senders

import (
	"cmp"

	"mfq/internal/arrivals"
	"mfq/internal/flows"
)

// Repeats counts TCP's segments with data, and those of them that start below bytes already seen. Before the
// place of a loss those are second copies, and after it they fill holes, as reordered segments also do.
type Repeats struct{ Segments, Repeated int }

// A sequence is the progress of one side of a connection.
type sequence struct {
	started   bool
	next      uint32
	lastStart uint32
	lastAt    int64
}

// add counts one segment. Sequence numbers wrap.
func (s *sequence) add(at int64, segment arrivals.Segment, count *Repeats) {
	const mirrorDelay, widestWindow = 500_000, 1 << 30 // nanoseconds and bytes
	if segment.Flags&(arrivals.SYN|arrivals.RST) != 0 {
		*s = sequence{}
		return
	}
	isCopy := s.started && segment.Seq == s.lastStart && at-s.lastAt < mirrorDelay
	if segment.Length <= 1 || isCopy { // a keep-alive may repeat one byte
		return
	}
	count.Segments++
	behind := int32(s.next - segment.Seq)
	isRepeat := s.started && behind > 0 && behind < widestWindow
	if isRepeat {
		count.Repeated++
	}
	if end := segment.Seq + segment.Length; !isRepeat || int32(end-s.next) > 0 {
		s.next = end
	}
	s.started, s.lastStart, s.lastAt = true, segment.Seq, at
}

// CountRepeats is for the flows and the time of a trace. It counts nothing unless the source has headers.
func CountRepeats(served *arrivals.Trace) (count Repeats, err error) {
	source := served.Source
	if source == nil || source.Headers == nil || served.Flows == nil || source.Flows.Approximate {
		return count, nil
	}
	wanted := flowsOf(served)
	sequences := make([]sequence, source.Flows.Len())
	isWanted := make([]bool, len(sequences))
	for tag := range isWanted {
		isWanted[tag] = wanted[endsOf(source.Flows.Flow(uint32(tag)))]
	}
	headerReader, from := source.Headers.Reader(), source.Search(served.First)
	for some := range source.Reader().Arrivals(from, source.Search(served.Last+1)) {
		for headers := range headerReader.Arrivals(from, from+len(some)) { // one piece, as the logs are cut alike
			for i, a := range some {
				if isWanted[a.Tag] {
					sequences[a.Tag].add(a.At, arrivals.SegmentOf(headers[i]), &count)
				}
			}
		}
		from += len(some)
	}
	if 2*count.Repeated > count.Segments { // the sequence numbers were wiped, or never set
		count = Repeats{}
	}
	return count, cmp.Or(served.Err(), source.Err(), source.Headers.Err())
}

func endsOf(f *flows.Flow) [2]endpoint { return [2]endpoint{{f.Src, f.SrcPort}, {f.Dst, f.DstPort}} }

// flowsOf are those that have a packet in a trace.
func flowsOf(trace *arrivals.Trace) map[[2]endpoint]bool {
	found, seen := map[[2]endpoint]bool{}, make([]bool, trace.Flows.Len())
	for some := range trace.Reader().Arrivals(0, trace.Len()) {
		for _, a := range some {
			if !seen[a.Tag] {
				seen[a.Tag] = true
				found[endsOf(trace.Flows.Flow(a.Tag))] = true
			}
		}
	}
	return found
}
