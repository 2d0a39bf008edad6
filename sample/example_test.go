package sample_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"mfq/sample"
)

// The file lists five packets, at 0, 4, 12, 31 and 38 ms.
func ExampleLoad() {
	options := sample.Options{Slot: 10 * time.Millisecond}
	series, err := sample.Load(context.Background(), []string{"testdata/packets.csv"}, options, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(series.How)
	fmt.Println(series.Records, series.Noun)
	fmt.Println(series.Values, series.Unit)
	// Output:
	// CSV: time from "Time [ms]" (ms), bytes from "Length"
	// 5 packets
	// [1564 1500 0 640] bytes
}
