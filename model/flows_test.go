package model

import (
	"math"
	"testing"
)

func TestAGapCounterAgreesWithAddingTheGaps(t *testing.T) {
	for seed := range 20 {
		random := stream(0).fork(seed)
		counter := newGapCounter(random)
		count, passed, next := 0, 0.0, -math.Log(random.next())
		for _, span := range []float64{0, 0.3, 7, 500, 0, 2345.6} {
			for passed += span; next < passed; next -= math.Log(random.next()) {
				count++
			}
			if got := counter.advance(span); got != count {
				t.Fatalf("seed %d: %d gaps fit in %g, not %d", seed, count, passed, got)
			}
		}
	}
}
