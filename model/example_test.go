package model_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"gonum.org/v1/gonum/stat"

	"mfq/model"
)

// Synthesise bursty traffic. A cascade has exactly the mean asked for, and the
// same seed gives the same traffic.
func ExampleSpec_Generate() {
	spec, err := model.Parse("cascade-beta:alpha=15,mean=1500")
	if err != nil {
		log.Fatal(err)
	}
	const slots, seed = 4096, 1
	work, err := spec.Generate(context.Background(), slots, seed)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d slots, mean %.0f, peak %.0f\n", len(work), stat.Mean(work, nil), slices.Max(work))
	// Output: 4096 slots, mean 1500, peak 11180
}
