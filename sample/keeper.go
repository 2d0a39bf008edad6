package sample

import (
	"context"
	"slices"
	"sync"

	"mfq/internal/arrivals"
	"mfq/internal/flows"
	"mfq/sample/internal/slots"
)

const (
	// handful is how many arrivals go to the second core at a time.
	handful = 1 << 15
	// mostLive bounds the arrivals of a live source, and so its temporary file, to about
	// a gigabyte. When it is reached, the older half goes.
	mostLive = 1 << 27
)

// A keeper packs records into a log on a second core, while the reader goes on.
type keeper struct {
	scale    float64
	most     int // 0 for no bound
	flows    *flows.Builder
	count    int
	numbered int64
	negative bool

	filling, spare []arrivals.Arrival
	packing        sync.WaitGroup
	builder        *arrivals.Builder
	err            error
}

func newKeeper(most int) *keeper {
	return &keeper{most: most, flows: flows.NewBuilder(), builder: arrivals.NewBuilder()}
}

// add numbers records in turn, unless they come with marks.
func (k *keeper) add(records []slots.Record, marks []slots.Mark) {
	had, scale := len(k.filling), k.scale
	room := len(records)
	if had > 0 && cap(k.filling) < handful {
		room += handful // in one step, since each new page is costly
	}
	k.filling = slices.Grow(k.filling, room)[:had+len(records)]
	added, number := k.filling[had:][:len(records)], k.numbered
	for i, r := range records {
		if r.Work < 0 {
			k.negative = true
		}
		number++
		added[i] = arrivals.Arrival{At: r.At, Size: r.Work * scale, Number: number}
	}
	k.numbered = number
	for i, tag := range k.flows.TagAll(marks) {
		added[i].Number, added[i].Tag = marks[i].Number, tag
	}
	if len(k.filling) >= handful {
		k.handOver()
	}
}

func (k *keeper) handOver() {
	k.packing.Wait()
	full := k.filling
	k.filling, k.spare = k.spare[:0], full
	if k.negative || k.err != nil {
		return
	}
	k.packing.Go(func() {
		k.builder.Add(full)
		if k.count += len(full); k.most > 0 && k.count >= k.most {
			k.err = k.dropOlderHalf()
		}
	})
}

func (k *keeper) dropOlderHalf() error {
	all, err := k.builder.Log(context.Background())
	if err != nil {
		return err
	}
	half, reader := all.Search(all.Reader().At(all.Len()/2).At+1), all.Reader()
	half = min(half, all.Len()-1)
	k.builder, k.count = arrivals.NewBuilder(), all.Len()-half
	for some := range reader.Arrivals(half, all.Len()) {
		k.builder.Add(some)
	}
	return all.Err()
}

// log returns the arrivals so far, or nil if some were negative and so are no arrivals.
func (k *keeper) log(ctx context.Context) (*arrivals.Log, error) {
	k.handOver()
	k.packing.Wait()
	if k.negative || k.err != nil {
		return nil, k.err
	}
	return k.builder.Log(ctx)
}
