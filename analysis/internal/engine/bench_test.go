package engine

import (
	"context"
	"testing"
	"time"

	"mfq/analysis/internal/study"
	"mfq/internal/arrivals"
	"mfq/model"
	"mfq/sample"
)

func longRequest(b *testing.B) study.Request {
	trace, _, err := Synthesise(context.Background(), scenario(b, "--model mwm:mean=2500,H=0.8 --slots 1048576 --slot 4ms --unit bytes"), nil, nil)
	if err != nil {
		b.Fatal(err)
	}
	return study.Request{Trace: trace, Effort: study.Complete, Wants: study.Wants{Timeline: true}}
}

func BenchmarkFirstGlance(b *testing.B) {
	for b.Loop() {
		req := request(b, "sample:lan")
		req.Effort, req.Wants = study.Glance, study.Wants{Timeline: true}
		analyse(b, new(Engine), req)
	}
}

func BenchmarkReport(b *testing.B) {
	req := longRequest(b)
	req.Effort, req.Wants.Table = study.Final, true
	for b.Loop() {
		analyse(b, new(Engine), req)
	}
}

func BenchmarkLoadStep(b *testing.B) {
	var e Engine
	req := longRequest(b)
	analyse(b, &e, req)
	req.Effort = study.Glance
	for i := 0; b.Loop(); i++ {
		req.Scenario.Load = 0.5 + float64(i%30)/100
		analyse(b, &e, req)
	}
}

func BenchmarkParameterStep(b *testing.B) {
	req := longRequest(b)
	for _, m := range model.All {
		b.Run(m.Name, func(b *testing.B) {
			var e Engine
			req.Scenario.Model, req.Effort = model.Spec{Model: m}, study.Glance
			spec, p := analyse(b, &e, req).Spec, m.Params[0]
			for i := 0; b.Loop(); i++ {
				req.Scenario.Model = spec.With(p.Name, p.Nudge(spec.Get(p.Name), -1-i%3))
				analyse(b, &e, req)
			}
		})
	}
}

// BenchmarkZoom moves a window through five million packets, at a load of 0.9.
func BenchmarkZoom(b *testing.B) {
	series, builder := &sample.Series{Values: make([]float64, 50_000), Slot: 10 * time.Millisecond, Unit: "bytes"}, arrivals.NewBuilder()
	for i := range int64(5_000_000) {
		a := arrivals.Arrival{At: i * 100_000, Size: float64(64 + i*i%1437), Number: i + 1}
		builder.Add([]arrivals.Arrival{a})
		series.Values[i/100] += a.Size
	}
	log, err := builder.Log(context.Background())
	if err != nil {
		b.Fatal(err)
	}
	series.Arrivals = &arrivals.Trace{Log: log, Noun: "packets", Tick: time.Microsecond}
	var e Engine
	req := study.Request{Scenario: study.Scenario{Load: 0.9}, Trace: series, Effort: study.Complete, Wants: study.Wants{Timeline: true, Backlog: true}}
	analyse(b, &e, req)
	req.Effort = study.Glance
	for _, width := range []time.Duration{2 * time.Millisecond, time.Second, 250 * time.Second} {
		b.Run(width.String(), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				req.Scenario.ZoomStart = time.Duration(100+i%100) * time.Second
				req.Scenario.ZoomEnd = req.Scenario.ZoomStart + width
				analyse(b, &e, req)
			}
		})
	}
}
