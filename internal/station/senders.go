package station

import (
	"context"
	"slices"

	"mfq/internal/discipline"
	"mfq/internal/ranking"
)

// Senders are what the senders meet where each has a queue of its own.
type Senders struct {
	// Count is how many there are, and Refused how many of them lose an arrival to the buffer.
	// They lose Dropped arrivals in all.
	Count, Refused, Dropped int
	Deepest                 []Sender
	// Allowances are some bursts to choose from, the least first. They are nil unless each queue is a token bucket.
	Allowances []Allowance
	// Counted says that each arrival is one unit of work, and ByAddress that a sender is one source address.
	Counted, ByAddress bool
}

// A Sender is one of them.
type Sender struct {
	Tag uint32 // of one of its flows
	// Depth is the least token bucket that passes all of its Arrivals at once. The buffer refuses Dropped of them.
	Depth             float64
	Arrivals, Dropped int
}

// SendersAt lists at most count senders, the deepest first. It is nil unless they have separate queues.
// A finite queue has its Limit in place of the buffer.
func SendersAt(ctx context.Context, s Station, service float64, buffer Buffer, count int) (*Senders, error) {
	q, ok := s.(scheduledQueue)
	if !ok || !q.discipline().Separate {
		return nil, nil
	}
	each := make([]Sender, q.Senders)
	err := q.depths(ctx, service, func(j *discipline.Job, backlog float64) {
		each[j.Sender].Arrivals++
		each[j.Sender].Depth = max(each[j.Sender].Depth, backlog)
	})
	if limit := q.replayLimit(); limit != nil {
		buffer = limit.At(service)
	}
	if err == nil {
		err = q.run(ctx, service, buffer, ignoreDone, func(j *discipline.Job) { each[j.Sender].Dropped++ })
	}
	all, deepest := new(Senders), ranking.New[uint32](count)
	for number, sender := range each {
		all.Count += min(1, sender.Arrivals)
		all.Dropped += sender.Dropped
		all.Refused += min(1, sender.Dropped)
		if sender.Depth > deepest.Floor {
			deepest.Add(uint32(number), sender.Depth)
		}
	}
	for _, number := range deepest.Items {
		each[number].Tag = uint32(slices.Index(q.SenderOf, number))
		all.Deepest = append(all.Deepest, each[number])
	}
	all.Counted = q.counted()
	all.ByAddress = q.trace.Flows != nil && len(all.Deepest) > 0 && q.trace.Flows.SenderIsAddress(all.Deepest[0].Tag)
	if err == nil {
		all.Allowances, err = q.allowances(ctx, service, each, buffer)
	}
	return all, err
}
