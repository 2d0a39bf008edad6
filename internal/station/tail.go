package station

import (
	"context"
	"slices"

	"mfq/internal/discipline"
	"mfq/internal/fifo"
	"mfq/internal/ranking"
)

// mostRanked bounds the waits that Tail holds.
const mostRanked = 1 << 21

// Tail is the Levels and the Late of the served traffic that a target is for. Where the queue allows, it
// makes no Outcome, and takes one pass that looks only at the longest waits.
func Tail(ctx context.Context, s Station, service float64, buffer Buffer, shares ...float64) (levels []float64, late float64, err error) {
	extent, most := s.Extent(), slices.Max(shares)
	scanner, ok := s.(tailScanner)
	if !ok || !scanner.servesAll() || buffer.Counted || allowedOver(most, extent.Count) > mostRanked {
		outcome, err := s.Serve(ctx, service)
		if err != nil {
			return nil, 0, err
		}
		return Targeted(outcome).Levels(shares...), Targeted(outcome).Late(buffer), nil
	}
	count := extent.Targeted
	highest := ranking.NewHighest(allowedOver(most, count) + 1)
	over, err := scanner.scanTail(ctx, service, buffer.Size, highest)
	for _, share := range shares {
		levels = append(levels, highest.At(allowedOver(share, count)))
	}
	return levels, float64(over) / float64(max(1, count)), err
}

// allowedOver rounds as a histogram's Level does.
func allowedOver(share float64, count int) int { return int(share*float64(count) + 1e-7) }

type tailScanner interface {
	// servesAll says that every arrival is served once, so that their number is known in advance.
	servesAll() bool
	// scanTail adds to highest the waits of targeted arrivals that may pass its floor, and counts the late ones.
	scanTail(ctx context.Context, service, buffer float64, highest *ranking.Highest) (late int, err error)
}

func (q packetQueue) servesAll() bool { return true }

func (q packetQueue) scanTail(ctx context.Context, service, buffer float64, highest *ranking.Highest) (late int, err error) {
	return fifo.ScanTail(ctx, q.trace.Log, q.perSecond(service), buffer, highest)
}

func (q scheduledQueue) servesAll() bool {
	return q.Reacting == nil && q.Limit == nil && q.promises(discipline.TailDrop)
}

func (q scheduledQueue) scanTail(ctx context.Context, service, buffer float64, highest *ranking.Highest) (late int, err error) {
	q.matters = func(work float64) bool { return work > highest.Floor || work > buffer }
	err = q.run(ctx, service, discipline.Unlimited, func(j *discipline.Job, wait, _ float64) {
		if j.Class == 0 {
			highest.Add(wait)
			if wait > buffer {
				late++
			}
		}
	}, ignoreDrop)
	return late, err
}
