//go:build linux

// Command benchmark does the measuring for scripts/bench.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

var (
	work   = flag.String("work", "", "a scratch folder that holds the mfq binary")
	python = flag.String("python", "python3", "a Python that has NumPy and SimPy")
	older  = flag.String("older", "", "an earlier mfq binary, to time report beside")
)

func main() {
	flag.Parse()
	for _, part := range []struct {
		name    string
		measure func()
	}{{"peers", peers}, {"readers", readers}, {"explorer", explorer}, {"family", family}, {"scale", scale}, {"packets", packets}, {"queues", queues}, {"senders", reacting}} {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), part.name) {
			part.measure()
		}
	}
}

func scratch(name string) string { return filepath.Join(*work, name) }

func remove(path string) { check(os.Remove(path)) }

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func median[T time.Duration | int](values []T) T {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

// timed is the median of some runs, after one to warm up.
func timed(runs int, do func()) time.Duration {
	do()
	times := make([]time.Duration, runs)
	for i := range times {
		start := time.Now()
		do()
		times[i] = time.Since(start)
	}
	return median(times)
}

// timedInTurn alternates some commands, so that a busy spell of the machine slows both.
func timedInTurn(runs int, commands ...[]string) []time.Duration {
	times := make([][]time.Duration, len(commands))
	for range runs + 1 {
		for i, command := range commands {
			start := time.Now()
			check(exec.Command(command[0], command[1:]...).Run())
			times[i] = append(times[i], time.Since(start))
		}
	}
	medians := make([]time.Duration, len(commands))
	for i := range medians {
		medians[i] = median(times[i][1:]) // the first warms up
	}
	return medians
}

// synthetic writes a bursty trace, and returns its path.
func synthetic(slots int) string {
	path := scratch("trace" + strconv.Itoa(slots))
	check(exec.Command(scratch("mfq"), "synth", "--model", "mwm:mean=2500,sd=2600,H=0.8", "--slot", "4ms", "--unit", "bytes",
		"--slots", strconv.Itoa(slots), "--force", "-o", path).Run())
	return path
}

func ms(d time.Duration) string {
	if d < 20*time.Millisecond {
		return fmt.Sprintf("%.1f ms", d.Seconds()*1e3)
	}
	return fmt.Sprintf("%.0f ms", d.Seconds()*1e3)
}

func header(columns ...string) {
	fmt.Println()
	row(columns...)
	fmt.Println(strings.Repeat("| --- ", len(columns)) + "|")
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }
