package engine

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/sample"
)

const (
	// atOnce is how many members are worked on together, each of which keeps more than one core busy.
	atOnce = 2
	// mostEngines bounds the engines, and so the traces and simulated runs, that a Family holds.
	mostEngines = 5
)

// A Family analyses the members of a scenario. The zero value is ready, and calls take turns.
type Family struct {
	// Lasting gives each member of a small family an engine of its own, for a caller that will ask again.
	Lasting bool
	// Beside, if set, is an engine whose work on the same traffic the members share.
	Beside *Engine

	own     traffic.InvariantCache
	mu      sync.Mutex
	workers [mostEngines]worker
}

// A worker analyses members in turn, and keeps the trace that it last read.
type worker struct {
	Engine
	read study.Request
}

// Remembers says whether so many members each keep their stages from one call to the next.
// Otherwise they take turns at an engine, and an effort below Complete would leave them each other's results.
func (f *Family) Remembers(members int) bool { return f.Lasting && members <= mostEngines }

// Each calls do for every member, several at a time, with an engine and the member's request.
// Base gives the effort and the wants, and its trace serves the members that would read the same.
// The first failure ends the work.
func (f *Family) Each(ctx context.Context, base study.Request, members []study.Member, do func(ctx context.Context, index int, e *Engine, req study.Request) error) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	work, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	workers := atOnce
	if f.Remembers(len(members)) {
		workers = len(members)
	}
	clear(f.workers[workers:])
	shared := &f.own
	if f.Beside != nil {
		shared = &f.Beside.own
	}
	// Members that differ in their model would only wait for each other at the cache.
	sameRuns := slices.ContainsFunc(study.Settings, func(t study.Setting) bool { return t.Name == members[0].Name && t.Group == study.QueueGroup })
	for i := range workers {
		f.workers[i].shared.trace = shared
		f.workers[i].shared.run = nil
		if sameRuns {
			f.workers[i].shared.run = shared
		}
	}
	var wg sync.WaitGroup
	for first := range atOnce {
		wg.Go(func() {
			for i := first; i < len(members) && work.Err() == nil; i += atOnce {
				w, req := &f.workers[i%workers], base
				req.Scenario = members[i].Scenario
				var err error
				if req.Trace, err = w.trace(work, base, req.Scenario); err == nil {
					err = req.Trace.Explain(do(work, i, &w.Engine, req))
				}
				if err != nil {
					stop(fmt.Errorf("%s=%s: %w", members[i].Name, members[i].Value, err))
				}
			}
		})
	}
	wg.Wait()
	return cmp.Or(ctx.Err(), context.Cause(work))
}

func (w *worker) trace(ctx context.Context, base study.Request, sc study.Scenario) (trace *sample.Series, err error) {
	if !study.Serves(base, sc) && study.Serves(w.read, sc) {
		return w.read.Trace, nil
	}
	w.read = study.Request{Scenario: sc}
	w.read.Trace, err = study.ReadBeside(ctx, base, sc)
	return w.read.Trace, err
}
