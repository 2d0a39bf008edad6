package causes

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestABroadCauseCountsForATenth(t *testing.T) {
	trace, _ := randomTrace(t, rand.New(rand.NewPCG(1, 1)))
	index, err := NewIndex(t.Context(), trace)
	if err != nil {
		t.Fatal(err)
	}
	findings := []Finding{{Cause: &Part{Broad: true, key: key{1}}}, {Cause: &Part{key: key{0, 1}}}}
	for backlog, want := range map[float64]int{900: 1, 1100: 0} {
		if _, behind := index.Common(findings, []float64{backlog, 100}); !slices.Equal(behind, []int{want}) {
			t.Errorf("with a broad backlog of %g beside a narrow one of 100, the main cause is behind %v", backlog, behind)
		}
	}
}
