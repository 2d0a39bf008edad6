package engine

import (
	"context"
	"os"
	"path/filepath"
	"testing"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/studytest"
	"mfq/sample"
)

var scenario, request, near = studytest.Scenario, studytest.Request, studytest.Near

func analyse(t testing.TB, e *Engine, req study.Request) *study.Result {
	t.Helper()
	r, err := e.Analyse(context.Background(), req)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// formulasOf leaves out the long runs of a model, which no formula needs.
func formulasOf(t *testing.T, line string) *study.Result {
	t.Helper()
	req := request(t, line)
	req.Effort = study.Full
	return analyse(t, new(Engine), req)
}

func result(t testing.TB, line string) *study.Result {
	t.Helper()
	return analyse(t, new(Engine), request(t, line))
}

func series(values ...float64) *sample.Series {
	return &sample.Series{Name: "test", Values: values, Unit: "units"}
}

func bellcore(t testing.TB) string {
	t.Helper()
	if os.Getenv("MFQ_TESTDATA") == "" {
		t.Skip("MFQ_TESTDATA is not set")
	}
	return filepath.Join(os.Getenv("MFQ_TESTDATA"), "traces", "BC-pAug89-first100k.TL") + " --slot 4ms"
}
