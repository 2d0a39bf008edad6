package main

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	_ "mfq/internal/hugepages/wholeheap"
)

// paceCollector lets the heap grow by a quarter and 24 MB between collections. It is a few
// large arrays without pointers, so collecting often is cheap and keeps the footprint near
// what is in use, but a small heap need not be collected at every step.
func paceCollector() {
	const slack, smallestHeap = 24 << 20, 4 << 20
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(25 + int(100*slack/max(live[0].Value.Uint64(), smallestHeap)))
	runtime.AddCleanup(new(*int), func(struct{}) { paceCollector() }, struct{}{})
}
