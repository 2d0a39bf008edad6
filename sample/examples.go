package sample

import (
	"context"
	"fmt"
	"math"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"mfq/model"
)

// An Example is a built-in synthetic trace, opened as sample:NAME.
type Example struct {
	Name, Summary string

	model string // empty if it lists single packets
	slot  time.Duration
	// packet is the size in bytes of the whole packets that the model's work is sent in.
	packet float64
	seed   uint64
}

const exampleSlots = 1 << 16

// Examples lists the built-in traces. The first is the one that a command takes by default.
func Examples() []Example {
	const ms = time.Millisecond
	return []Example{
		{"lan", "office LAN, bursty at every scale", "mwm:mean=2500,sd=2600,H=0.8,levels=14", 4 * ms, 250, 3},
		{"backbone", "many sources: near Gaussian, with long memory", "fgn:mean=500000,sd=90000,H=0.85", 10 * ms, 1000, 1},
		{"downloads", "heavy-tailed connections that send in bursts", "hoo:lambda=0.1,alpha=1.4,b=6,r_on=20000,gamma1=0.3,gamma2=0.8", 10 * ms, 1500, 1},
		{"cascade", "a Beta(15) cascade, multifractal by construction", "cascade-beta:alpha=15,mean=50000", 10 * ms, 100, 1},
		{"poisson", "independent packets at the LAN's mean rate", "poisson:mean=2500,size=250", 4 * ms, 250, 1},
		{"bursty", "a cascade with p = 0.3 and d = 0.25", "cascade-pd:p=0.3,d=0.25,levels=14,mean=2500", 4 * ms, 50, 132},
		{Name: "office", Summary: "single packets, with a few senders behind the bursts"},
		{Name: "call", Summary: "TCP transfers beside a voice call, on a 100 Mbit/s link"},
		{Name: "pareto", Summary: "connections whose lengths are Pareto, with α = 1.4"},
	}
}

// packets lists those of an example that has no model.
func (e Example) packets() []sentPacket {
	switch e.Name {
	case "call":
		return callPackets()
	case "pareto":
		return paretoPackets()
	}
	return officePackets()
}

func findExample(name string) (Example, error) {
	var names []string
	for _, e := range Examples() {
		if e.Name == name {
			return e, nil
		}
		names = append(names, "sample:"+e.Name)
	}
	return Example{}, fmt.Errorf("no built-in example %q; choose one of %s", name, strings.Join(names, ", "))
}

func (e Example) generate(ctx context.Context) (*Series, error) {
	spec, err := model.Parse(e.model)
	if err != nil {
		return nil, err
	}
	values, err := spec.Generate(ctx, exampleSlots, e.seed)
	if err != nil {
		return nil, err
	}
	// A run's own mean strays from the model's; the examples' means are meant to be compared.
	scale := spec.Build(exampleSlots).Mean * exampleSlots / floats.Sum(values)
	var waiting, packets float64
	for k, work := range values {
		waiting += max(0, work*scale)
		sent := math.Floor(waiting / e.packet)
		values[k] = sent * e.packet
		waiting -= values[k]
		packets += sent
	}
	return &Series{Name: "sample:" + e.Name, Values: values, Slot: e.slot, Step: e.slot, Unit: "bytes", Records: int64(packets),
		Noun: "packets", ItemSize: e.packet, How: "synthetic example: " + e.Summary}, nil
}
