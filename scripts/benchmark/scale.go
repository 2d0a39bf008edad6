//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"time"
)

func scale() {
	header("task", "time", "peak memory")
	measure("`mfq report`, 2²⁰ slots", mfq("report", synthetic(1<<20)))
	measure("`mfq report`, 10 × 2²⁰ slots", mfq("report", synthetic(10<<20)))
	for _, millions := range []int{5, 50, 100} {
		measurePiped(fmt.Sprintf("`mfq bin`, %dM packets", millions), millions, mfq("bin", "-", "--slot", "10ms"))
	}
}

func mfq(args ...string) *exec.Cmd { return exec.Command(scratch("mfq"), args...) }

// measure prints the time and the peak memory of one run.
func measure(what string, cmd *exec.Cmd) {
	start := time.Now()
	check(cmd.Start())
	// The kernel's own count for a child starts from its parent's size, so ask as it runs.
	ended, peak := make(chan error), 0
	go func() { ended <- cmd.Wait() }()
	for running := true; running; {
		select {
		case err := <-ended:
			check(err)
			running = false
		case <-time.After(10 * time.Millisecond):
			peak = max(peak, megabytes(cmd, "VmHWM"))
		}
	}
	row(what, ms(time.Since(start)), fmt.Sprintf("%d MB", peak))
}

func measurePiped(what string, millions int, cmd *exec.Cmd) {
	reader, writer, err := os.Pipe()
	check(err)
	cmd.Stdin = reader
	go func() {
		writePackets(writer, millions, asPcap)
		check(writer.Close())
	}()
	measure(what+" piped from their generator", cmd)
	check(reader.Close())
}
