package views_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"mfq/analysis"
	"mfq/views"
)

// This draws the queue's tail for a built-in synthetic trace, as an SVG file.
func ExampleScene_Export() {
	ctx := context.Background()
	scenario := analysis.Scenario{Traces: []string{"sample:lan"}, Load: 0.7}
	trace, err := scenario.Read(ctx, nil)
	if err != nil {
		log.Fatal(err)
	}
	wants, err := views.FigureWants("tails")
	if err != nil {
		log.Fatal(err)
	}
	result, err := new(analysis.Engine).Analyse(ctx, analysis.Request{Scenario: scenario, Trace: trace, Effort: analysis.Final, Wants: wants})
	if err != nil {
		log.Fatal(err)
	}

	scene := views.Scene{Result: result}
	var svg strings.Builder
	if err := scene.Export(&svg, "tails", "svg"); err != nil {
		log.Fatal(err)
	}
	figure := scene.Figure("tails")
	fmt.Printf("%s: %s against %s\n", figure.Title, figure.Y.Name, figure.X.Name)
	fmt.Println(strings.Contains(svg.String(), "<svg"))
	// Output:
	// Queue tail: P[Q > b] against buffer b
	// true
}
