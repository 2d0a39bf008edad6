package sample

import (
	"context"
	"sync"

	"mfq/internal/arrivals"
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
	most     int   // 0 for no bound
	since    int64 // arrivals before this time may have been dropped for the bound
	count    int
	numbered int64
	negative bool

	filling, spare []arrivals.Arrival
	packing        sync.WaitGroup
	builder        *arrivals.Builder
	err            error
}

func newKeeper(most int) *keeper {
	return &keeper{most: most, since: -slots.MostTime, builder: arrivals.NewBuilder()}
}

// add numbers records in turn, unless they come with marks.
func (k *keeper) add(records []slots.Record, marks []slots.Mark) {
	had, scale := len(k.filling), k.scale
	k.filling = append(k.filling, make([]arrivals.Arrival, len(records))...)
	added := k.filling[had:][:len(records)]
	for i, r := range records {
		mark := slots.Mark{Number: int64(i) + 1}
		if marks != nil {
			mark = marks[i]
		}
		if r.Work < 0 {
			k.negative = true
		}
		added[i] = arrivals.Arrival{At: r.At, Size: r.Work * scale, Number: k.numbered + mark.Number, Tag: mark.Tag}
	}
	if marks == nil {
		k.numbered += int64(len(records))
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
	half, reader := all.Len()/2, all.Reader()
	k.builder, k.count, k.since = arrivals.NewBuilder(), all.Len()-half, reader.At(half-1).At+1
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
