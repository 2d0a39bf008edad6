//go:build linux

package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"time"

	"mfq/internal/senders"
	"mfq/internal/station"
	"mfq/sample"
)

// The downloads start at random, and load the bottleneck to 0.7. Its buffer holds 50 ms.
const (
	downloads, segmentsEach, frameBytes = 1200, 200, 1514
	roundTrip                           = 20 * time.Millisecond
	bottleneck, bufferPackets           = 50e6, 206 // bit/s
)

// downloadsFile writes what slow start would send on a fast link, and lists the starts in seconds, one a line.
func downloadsFile() (path, starts string) {
	const meanGap = 8 * segmentsEach * frameBytes / (0.7 * bottleneck)
	random, at := rand.New(rand.NewPCG(1, 1)), 0.0
	var all []packet
	for flow := range uint32(downloads) {
		at += meanGap * random.ExpFloat64()
		starts += fmt.Sprintln(at)
		for round, sent := 0, 0; sent < segmentsEach; round++ {
			for i := range min(10<<round, segmentsEach-sent) {
				all = append(all, packet{int(at*1e6) + round*int(roundTrip.Microseconds()) + 12*i, frameBytes, flow, true})
				sent++
			}
		}
	}
	slices.SortFunc(all, func(a, b packet) int { return a.micros - b.micros })
	file := slices.Clone(asPcap.header)
	for _, p := range all {
		file = asPcap.record(file, p)
	}
	check(os.WriteFile(scratch("downloads.pcap"), file, 0o644))
	return scratch("downloads.pcap"), starts
}

func reacting() {
	path, starts := downloadsFile()
	ctx := context.Background()
	series, err := sample.Load(ctx, []string{path}, sample.Options{}, nil)
	check(err)
	workload, err := senders.Find(ctx, series.Arrivals, roundTrip)
	check(err)
	buffer := station.Buffer{Size: bufferPackets * frameBytes}
	var outcome station.Outcome
	const runs = 20
	before := userTime()
	for range runs {
		queue := station.New(station.Traffic{Slots: series.Values, Slot: series.Slot, Arrivals: series.Arrivals},
			station.Settings{Reacting: workload, Limit: &station.Limit{Buffer: buffer}})
		outcome, err = queue.Serve(ctx, bottleneck/8*series.Slot.Seconds())
		check(err)
		outcome.Waits(1)
	}
	ours := (userTime() - before) / runs
	header("1,200 CUBIC downloads through 50 Mbit/s", "data packets", "dropped", "user CPU time", "packets a second")
	speedRow := func(name string, served, dropped int, took time.Duration) float64 {
		offered := float64(served + dropped)
		row(name, fmt.Sprint(offered), fmt.Sprintf("%.1f%%", 100*float64(dropped)/offered), ms(took), fmt.Sprintf("%.3gM", offered/took.Seconds()/1e6))
		return offered / took.Seconds()
	}
	speed := speedRow("mfq", downloads*segmentsEach, outcome.Overflows(buffer)[0].Dropped, ours)
	build := exec.Command("g++", "-O2", "-std=c++17", "-o", scratch("cubic"), "scripts/benchmark/ns3/cubic.cc",
		"-lns3-core", "-lns3-network", "-lns3-internet", "-lns3-point-to-point", "-lns3-applications", "-lns3-traffic-control")
	if said, err := build.CombinedOutput(); err != nil {
		fmt.Printf("\nns-3 was left out, as it does not build; run: apt-get install g++ libns3-dev\n%v\n%.500s\n", err, said)
	} else {
		served, dropped, took := runNS3(starts)
		row("mfq's speed ÷ ns-3's", "", "", "", fmt.Sprintf("%.0f×", speed/speedRow("ns-3", served, dropped, took)))
	}
}

func runNS3(starts string) (served, dropped int, took time.Duration) {
	peer := exec.Command(scratch("cubic"), fmt.Sprint(segmentsEach), fmt.Sprint(roundTrip.Seconds()), fmt.Sprint(bottleneck), fmt.Sprint(bufferPackets))
	peer.Stdin, peer.Stderr = strings.NewReader(starts), os.Stderr
	said, err := peer.Output()
	check(err)
	_, err = fmt.Sscan(string(said), &served, &dropped)
	check(err)
	return served, dropped, peer.ProcessState.UserTime()
}

func userTime() time.Duration {
	var used syscall.Rusage
	check(syscall.Getrusage(syscall.RUSAGE_SELF, &used))
	return time.Duration(used.Utime.Nano())
}
