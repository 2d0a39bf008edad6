package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mfq/analysis"
	"mfq/views"
)

type textbookSource struct {
	Tails    map[string][]float64
	Arrivals struct {
		Waited         float64
		Wait, Response struct{ Mean float64 }
		Late, Dropped  []float64
		Classes        []struct{ Wait struct{ Mean float64 } }
	}
	Theory struct {
		Name          string
		Wait          float64 `json:"wait_mean"`
		Waited        float64
		Late, Dropped []float64
	}
}

func textbookReport(t *testing.T, args string) (d struct{ Trace textbookSource }) {
	t.Helper()
	if err := json.Unmarshal(output(t, strings.Fields("report --format json "+args)...), &d); err != nil {
		t.Fatal(err)
	}
	return d
}

// simulatedModel is the report's part on a model. It leaves out the sizing, which takes long on millions of arrivals.
func simulatedModel(t *testing.T, flags string) textbookSource {
	t.Helper()
	var sc analysis.Scenario
	for pair := range slices.Chunk(strings.Fields(flags), 2) {
		if err := sc.Set(strings.TrimPrefix(pair[0], "--"), pair[1]); err != nil {
			t.Fatal(err)
		}
	}
	r, err := new(analysis.Engine).Analyse(t.Context(), analysis.Request{Scenario: sc, Effort: analysis.Full, Wants: analysis.Wants{Table: true, Responses: true}})
	if err != nil {
		t.Fatal(err)
	}
	var report bytes.Buffer
	var d struct{ Model textbookSource }
	if err := errors.Join(views.ReportJSON(&report, r), json.Unmarshal(report.Bytes(), &d)); err != nil {
		t.Fatal(err)
	}
	return d.Model
}

func expectNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("%s = %.6g, want %.6g", what, got, want)
	}
}

// The values are from SciPy, for one arrival in a slot at load 0.8.
func TestSimulationsMatchTheTextbook(t *testing.T) {
	seeds := 3
	if testing.Short() {
		seeds = 1
	}
	for _, c := range []struct {
		args, name         string
		waited, wait, late float64
		lateError          float64 // a rare event rests on fewer busy periods
	}{
		{"gg", "M/M/1", 0.8, 3.2, 0.0656680, 0.06},
		{"gg:cs=0", "M/D/1", 0.8, 1.6, 0.003970, 0.15},
		{"gg:cs=2", "M/G/1", 0.8, 8, 0.292322, 0.04},
		{"gg:ca=2", "G/M/1", 0.916355, 8.76418, 0.322092, 0.04},
		{"gg --servers 4", "M/M/4", 0.596432, 2.38573, 0.0489582, 0.06},
	} {
		for seed := 1; seed <= seeds; seed++ {
			m := simulatedModel(t, fmt.Sprint("--load 0.8 --buffer 10slots --seed ", seed, " --model ", c.args))
			if m.Theory.Name != c.name {
				t.Errorf("%s is called %q", c.name, m.Theory.Name)
			}
			expectNear(t, c.name+" theory's mean wait", m.Theory.Wait, c.wait, 1e-5)
			expectNear(t, c.name+" theory's share that waits", m.Theory.Waited, c.waited, 1e-5)
			expectNear(t, c.name+" theory's share late", m.Theory.Late[0], c.late, 2e-4)
			expectNear(t, c.name+" mean wait", m.Arrivals.Wait.Mean, c.wait, 0.04)
			expectNear(t, c.name+" share that waits", m.Arrivals.Waited, c.waited, 0.01)
			expectNear(t, c.name+" share late", m.Arrivals.Late[0], c.late, c.lateError)
		}
	}
}

func TestOtherQueuesMatchTheTextbook(t *testing.T) {
	m := simulatedModel(t, "--load 0.8 --model gg --buffer 5arrivals")
	expectNear(t, "M/M/1/6 in theory", m.Theory.Dropped[0], 0.0663417, 1e-5)
	expectNear(t, "M/M/1/6", m.Arrivals.Dropped[0], 0.0663417, 0.03)
	m = simulatedModel(t, "--load 0.8 --model gg:urgent=0.25 --discipline priority")
	expectNear(t, "the urgent", m.Arrivals.Classes[0].Wait.Mean, 0.8, 0.03)
	expectNear(t, "the rest", m.Arrivals.Classes[1].Wait.Mean, 4, 0.04)
	m = simulatedModel(t, "--load 0.8 --model gg:cs=2 --discipline ps --slot 1ms")
	expectNear(t, "the response when sharing", m.Arrivals.Response.Mean, 0.004, 0.04)
	expectNear(t, "the wait when sharing, in theory", m.Theory.Wait, 0.0032, 1e-9)
}

func TestPoissonLeadsWithMD1(t *testing.T) {
	text := string(output(t, "report", "--model", "poisson", "--load", "0.5"))
	if !strings.HasPrefix(text, "M/D/1 has a mean wait of 0.0357 slots") || !strings.Contains(strings.Join(strings.Fields(text), " "), "the mean work queued is 0.5 units") {
		t.Errorf("the report starts:\n%.400s", text)
	}
}

func TestThePoissonFormulaFitsMM1Traffic(t *testing.T) {
	var rows strings.Builder
	rows.WriteString("time,bytes\n")
	random, at := rand.New(rand.NewPCG(1, 2)), 0.0
	for range 400_000 {
		at += random.ExpFloat64() / 1000
		fmt.Fprintf(&rows, "%.6f,%.0f\n", at, math.Ceil(1000*random.ExpFloat64()))
	}
	path := filepath.Join(t.TempDir(), "mm1.csv")
	if err := os.WriteFile(path, []byte(rows.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, slot := range []string{"1ms", "10ms"} {
		tails := textbookReport(t, path+" --load 0.7 --buffer 2kB,8kB --slot "+slot).Trace.Tails
		for i, replayed := range tails["replay"] {
			expectNear(t, "the formula in slots of "+slot, tails["poisson"][i], replayed, 0.08)
		}
	}
}
