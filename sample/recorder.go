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
	// arrivalsPerBatch is how many arrivals go to the second core at a time.
	arrivalsPerBatch = 1 << 15
	// mostLive bounds the arrivals of a live source, and so its temporary file, to about
	// a gigabyte. When it is reached, the older half goes.
	mostLive = 1 << 27
)

// A recorder packs records into a log on a second core, while the reader goes on.
type recorder struct {
	scale    float64
	most     int // 0 for no bound
	flows    *flows.Builder
	count    int
	numbered int64
	negative bool

	filling, recycled []arrivals.Arrival
	packing           sync.WaitGroup
	builder           *arrivals.Builder
	err               error
}

func newRecorder(most int) *recorder {
	return &recorder{most: most, flows: flows.NewBuilder(), builder: arrivals.NewBuilder()}
}

// add numbers records in turn, unless they come with marks.
func (rec *recorder) add(records []slots.Record, marks []slots.Mark, shares []slots.Share) {
	had, scale := len(rec.filling), rec.scale
	room := len(records)
	if had > 0 && cap(rec.filling) < arrivalsPerBatch {
		room += arrivalsPerBatch // in one step, since each new page is costly
	}
	rec.filling = slices.Grow(rec.filling, room)[:had+len(records)]
	added, number := rec.filling[had:][:len(records)], rec.numbered
	for i, r := range records {
		if r.Work < 0 {
			rec.negative = true
		}
		number++
		added[i] = arrivals.Arrival{At: r.At, Size: r.Work * scale, Number: number}
	}
	rec.numbered = number
	if len(shares) > 0 {
		for i, tag := range rec.flows.TagShared(marks, shares) {
			added[i].Number, added[i].Tag = marks[shares[i].Place].Number+int64(shares[i].Later), tag
		}
	} else {
		for i, tag := range rec.flows.TagAll(marks) {
			added[i].Number, added[i].Tag = marks[i].Number, tag
		}
	}
	if len(rec.filling) >= arrivalsPerBatch {
		rec.packBatch()
	}
}

func (rec *recorder) packBatch() {
	rec.packing.Wait()
	full := rec.filling
	rec.filling, rec.recycled = rec.recycled[:0], full
	if rec.negative || rec.err != nil {
		return
	}
	rec.packing.Go(func() {
		rec.builder.Add(full)
		if rec.count += len(full); rec.most > 0 && rec.count >= rec.most {
			rec.err = rec.dropOlderHalf()
		}
	})
}

func (rec *recorder) dropOlderHalf() error {
	all, err := rec.builder.Log(context.Background())
	if err != nil {
		return err
	}
	half, reader := all.Search(all.Reader().At(all.Len()/2).At+1), all.Reader()
	half = min(half, all.Len()-1)
	rec.builder, rec.count = arrivals.NewBuilder(), all.Len()-half
	for some := range reader.Arrivals(half, all.Len()) {
		rec.builder.Add(some)
	}
	return all.Err()
}

// log returns the arrivals so far, or nil if some were negative and so are no arrivals.
func (rec *recorder) log(ctx context.Context) (*arrivals.Log, error) {
	rec.packBatch()
	rec.packing.Wait()
	if rec.negative || rec.err != nil {
		return nil, rec.err
	}
	return rec.builder.Log(ctx)
}
