package model

import "fmt"

// hoo is the hierarchical on-off model (Liu and Baras, §2). The defaults are the
// setting of their Fig. 2a.
var hoo = &Model{
	Name:    "hoo",
	Summary: "hierarchical on-off: connections hold bursts, which hold packets",
	Formula: "hoo",
	Params: []Param{
		paretoIndexParam,
		workParam("r_on", "work/slot", 5, "rate while a packet is being sent"),
		{Name: "gamma1", Symbol: "γ₁", Min: 0.01, Max: 1, Step: 0.01, Default: 0.2,
			Meaning: "share of a connection spent in bursts"},
		{Name: "gamma2", Symbol: "γ₂", Min: 0.01, Max: 1, Step: 0.01, Default: 1,
			Meaning: "share of a burst spent sending packets"},
		shortestParam,
		arrivalParam,
		{Name: "burst", Symbol: "burst", Min: 0.01, Max: 100000, Step: 0.1, Log: true, Default: 1, Unit: "slots", Detail: true,
			Meaning: "length of the shortest burst; the silences follow from γ₁"},
		{Name: "alpha_on", Symbol: "α_on", Min: 1.1, Max: 10, Step: 0.1, Default: 2, Detail: true,
			Meaning: "Pareto index of burst lengths"},
		{Name: "alpha_off", Symbol: "α_off", Min: 1.1, Max: 10, Step: 0.1, Default: 2, Detail: true,
			Meaning: "Pareto index of the silences between bursts"},
		{Name: "packet", Symbol: "packet", Min: 0.01, Max: 1000, Step: 0.1, Log: true, Default: 0.25, Unit: "slots", Detail: true,
			Meaning: "mean time to send a packet, if γ₂ < 1; the gaps follow from γ₂"},
		{Name: "jitter", Symbol: "jitter", Min: 0, Max: 0.9, Step: 0.05, Detail: true,
			Meaning: "1 over the Pareto index of packets and their gaps, if γ₂ < 1; 0 spaces them evenly"},
	},
	build: func(s Spec, _ int) *Process {
		bursts := newPeriods(s.Get("gamma1"), s.Get("burst"), s.Get("alpha_on"), s.Get("alpha_off"))
		jitter := s.Get("jitter")
		packets := newPeriods(s.Get("gamma2"), s.Get("packet")*(1-jitter), 1/jitter, 1/jitter)
		f := newFlows(s, s.Get("r_on"), bursts, packets)
		return f.process(Fact{"γ = γ₁γ₂", fmt.Sprintf("%.3g", bursts.share*packets.share)})
	},
}

var (
	paretoIndexParam = Param{Name: "alpha", Symbol: "α", Min: 1.02, Max: 3, Step: 0.02, Default: 1.5,
		Meaning: "Pareto index of connection lengths: the queue's tail has slope 1 − α"}
	shortestParam = Param{Name: "b", Symbol: "b", Min: 0.1, Max: 100000, Step: 0.1, Log: true, Default: 20,
		Unit: "slots", Meaning: "length of the shortest connection"}
	arrivalParam = Param{Name: "lambda", Symbol: "λ", Min: 1e-12, Max: 1e6, Step: 0.05, Log: true, Default: 1.0 / 300,
		Unit: "1/slot", Meaning: "new connections per slot; if left out, set by the trace's mean or the load"}
)
