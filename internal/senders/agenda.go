package senders

// A signal is something that a sender will learn.
type signal struct {
	at     float64
	sender int32
	flight int32 // the packet that was acknowledged or lost, or wake
}

// wake signals that the next segment is ready.
const wake = -1

// An agenda is a heap of signals by time. container/heap's calls would double the time of a run.
type agenda []signal

func (a *agenda) push(s signal) {
	heap := append(*a, s)
	at := len(heap) - 1
	for ; at > 0 && s.at < heap[(at-1)/2].at; at = (at - 1) / 2 {
		heap[at] = heap[(at-1)/2]
	}
	heap[at] = s
	*a = heap
}

func (a *agenda) pop() signal {
	heap, last := *a, len(*a)-1
	first, at := heap[0], 0
	for child := 1; child < last; child = 2*at + 1 {
		if child+1 < last && heap[child+1].at < heap[child].at {
			child++
		}
		if heap[last].at <= heap[child].at {
			break
		}
		heap[at], at = heap[child], child
	}
	heap[at] = heap[last]
	*a = heap[:last]
	return first
}
