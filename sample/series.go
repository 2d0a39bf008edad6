// Package sample holds the Series, traffic counted in equal slots, and reads one
// from captures, tables, pipes, interface counters and the built-in examples.
package sample

import "time"

// A Series is the work that arrived in each of a run of equal slots. Nothing
// changes a Series once it is handed out, so goroutines may share it.
type Series struct {
	Name     string        // short and safe to print
	Values   []float64     // finite; negative only in a Gaussian model's output
	Slot     time.Duration // 0 when the source has no clock and none was given
	Unit     string        // "bytes", "bits", "packets" or another plural word
	Records  int64         // packets or rows that went into Values
	Noun     string        // what a record is: "packets", "rows", "events"
	ItemSize float64       // mean work in one arrival; 0 when the source holds only totals
	How      string        // one line: how the source was read and what was assumed
	Warnings []string
}
