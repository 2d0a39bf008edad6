package analysis_test

import (
	"context"
	"fmt"
	"log"

	"mfq/analysis"
	"mfq/sample"
)

// Served at 2 a slot, this traffic leaves 3, 1, 0, 0, 2, 3, 1 and 0 in the queue.
func ExampleEngine_Analyse() {
	trace := &sample.Series{Values: []float64{5, 0, 0, 1, 4, 3, 0, 0}, Unit: "packets"}
	var sc analysis.Scenario
	for _, setting := range [][2]string{{"rate", "2/slot"}, {"buffer", "1"}} {
		if err := sc.Set(setting[0], setting[1]); err != nil {
			log.Fatal(err)
		}
	}
	r, err := new(analysis.Engine).Analyse(context.Background(), analysis.Request{Scenario: sc, Trace: trace, Effort: analysis.Final, Wants: analysis.Wants{Cursor: true}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("load", r.Load)
	fmt.Println("P[Q > 1] =", r.Curve(analysis.Replay).AtTarget)
	// Output:
	// load 0.8125
	// P[Q > 1] = 0.375
}

func ExampleSynthesise() {
	var sc analysis.Scenario
	for _, setting := range [][2]string{{"model", "cascade-beta:mean=10"}, {"slots", "1024"}} {
		if err := sc.Set(setting[0], setting[1]); err != nil {
			log.Fatal(err)
		}
	}
	series, _, err := analysis.Synthesise(context.Background(), sc, nil, nil)
	if err != nil {
		log.Fatal(err)
	}
	// A cascade only splits its mass, so a run has exactly the mean that was asked for.
	fmt.Printf("%d slots of mean %.3f\n", len(series.Values), analysis.Summarise(series.Values).Mean)
	// Output: 1024 slots of mean 10.000
}
