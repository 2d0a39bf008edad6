package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"mfq/sample"
)

// tuneCollector paces the garbage collector, unless the user has done so.
func tuneCollector() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		paceCollector()
	}
}

// paceCollector lets the heap grow by a tenth and 24 MB between collections. It is a few
// large arrays without pointers, so collecting often is cheap and keeps the footprint near
// what is in use, but a small heap need not be collected at every step.
func paceCollector() {
	const slack, smallestHeap = 24 << 20, 4 << 20
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(10 + int(100*slack/max(live[0].Value.Uint64(), smallestHeap)))
	runtime.AddCleanup(new(*int), func(struct{}) { paceCollector() }, struct{}{})
}

// freeAfterReading gives back the arrays that a long series outgrew. They are too small
// for the analysis to use, and the runtime would return them too slowly.
func freeAfterReading(trace *sample.Series) {
	if trace != nil && len(trace.Values) > 1<<22 {
		debug.FreeOSMemory()
	}
}
