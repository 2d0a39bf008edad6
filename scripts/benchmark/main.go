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
	older  = flag.String("older", "", "an earlier mfq binary, to time the commands beside")
)

// A section prints some tables within a few minutes, and needs at most 2 GB of disk.
type section struct {
	name, measures string
	run            func()
	programs       []string // that it needs; one with a space is a line for Python
	packages       string   // of Debian, that have them
}

var sections = []section{
	{name: "commands", measures: "whole commands on 5M packets, and fit", run: commands},
	{name: "growth", measures: "time and memory at ten times the input", run: growth},
	{name: "explorer", measures: "the time from a key to its frame", run: explorer},
	{name: "family", measures: "the same with several curves", run: family},
	{name: "packets", measures: "the same on captures", run: packets},
	{name: "textbook", measures: "a textbook queue's keys and report, and the lessons' handouts", run: textbook},
	{"peers", "binning and mathematics beside other tools", peers, []string{"tracertstats", "mawk", "zstd", "import numpy"}, "libtrace-tools mawk zstd python3-numpy"},
	{"readers", "text beside DuckDB, which npm installs unless DUCKDB_DIR names a folder that has it", readers, []string{"node", "npm"}, "nodejs npm"},
	{"queues", "each kind of queue, and M/M/4 beside SimPy", queues, []string{"import simpy"}, "python3-simpy3"},
	{name: "senders", measures: "the model of TCP, and beside it ns-3 if g++ and libns3-dev are there", run: reacting},
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	if flag.NArg() == 0 {
		fmt.Println("name one or more sections:")
		for _, s := range sections {
			fmt.Printf("  %-9s %s\n", s.name, s.measures)
		}
	}
	for _, name := range flag.Args() {
		at := slices.IndexFunc(sections, func(s section) bool { return s.name == name })
		if at < 0 {
			log.Fatalf("there is no section %q; run scripts/bench alone for a list", name)
		}
		if s := sections[at]; slices.ContainsFunc(s.programs, isMissing) {
			log.Fatalf("%s needs other programs; run: apt-get install %s", name, s.packages)
		}
		sections[at].run()
	}
}

func isMissing(program string) bool {
	if strings.Contains(program, " ") {
		return exec.Command(*python, "-c", program).Run() != nil
	}
	_, err := exec.LookPath(program)
	return err != nil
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
