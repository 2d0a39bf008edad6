//go:build linux

package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"time"

	"mfq/internal/arrivals"
	"mfq/internal/station"
)

// poissonRequests are a million a second, of exponential sizes with mean 1, from a thousand senders.
func poissonRequests() station.Traffic {
	random, all, at := rand.New(rand.NewPCG(1, 1)), make([]arrivals.Arrival, 1e6), 0.0
	for i := range all {
		at += 1000 * random.ExpFloat64()
		all[i] = arrivals.Arrival{At: int64(at), Size: random.ExpFloat64(), Tag: random.Uint32N(1000)}
	}
	b := arrivals.NewBuilder()
	b.Add(all)
	log, err := b.Log(context.Background())
	check(err)
	return station.Traffic{Slots: []float64{log.Work}, Slot: time.Second, Arrivals: &arrivals.Trace{Log: log}}
}

func queues() {
	const load = 0.8
	traffic := poissonRequests()
	labelled := func(discipline string) station.Settings {
		s := station.Settings{Discipline: discipline, Senders: 1000}
		for tag := range uint32(s.Senders) {
			s.SenderOf = append(s.SenderOf, tag)
			if discipline == "priority" {
				s.ClassOf, s.Classes = append(s.ClassOf, uint8(min(1, tag/250))), 2
			}
		}
		return s
	}
	serve := func(traffic station.Traffic, s station.Settings) {
		outcome, err := station.New(traffic, s).Serve(context.Background(), 1e6/load)
		check(err)
		outcome.Waits(1)
	}
	header("1M Poisson arrivals at load 0.8, with exact percentiles", "time")
	for _, queue := range []struct {
		name string
		station.Settings
	}{{"one FIFO server", station.Settings{}}, {"4 servers", station.Settings{Servers: 4}}, {"40 servers", station.Settings{Servers: 40}},
		{"`priority`", labelled("priority")}, {"`separate`", labelled("separate")}, {"`fair`", labelled("fair")}, {"`ps`", labelled("ps")}} {
		row(queue.name, ms(timed(21, func() { serve(traffic, queue.Settings) })))
	}

	ours := timed(7, func() { serve(poissonRequests(), station.Settings{Servers: 4}) })
	start := time.Now()
	check(exec.Command(*python, "scripts/benchmark/mmk.py", "1000000", "4", fmt.Sprint(load)).Run())
	theirs := time.Since(start)
	header("task", "SimPy", "mfq", "SimPy's time ÷ mfq's")
	row("make and serve 1M arrivals of M/M/4", ms(theirs), ms(ours), fmt.Sprintf("%.0f×", float64(theirs)/float64(ours)))
}
