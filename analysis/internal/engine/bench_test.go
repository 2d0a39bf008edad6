package engine

import (
	"context"
	"testing"

	"mfq/analysis/internal/study"
	"mfq/model"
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
