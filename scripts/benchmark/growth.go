//go:build linux

package main

import (
	"fmt"
	"os/exec"
	"strings"
	"time"
)

func growth() {
	header("command", "time", "at ten times the input", "peak memory", "at ten times")
	compare := func(what string, inputs [2]string, commands ...string) {
		for _, command := range commands {
			var times [2]time.Duration
			var peaks [2]int
			for i, input := range inputs {
				timedInTurn(1, []string{"cat", input}) // some of it may have left the page cache
				times[i], peaks[i] = measure(mfq(append(strings.Fields(command), input)...))
			}
			row("`"+command+"`, "+what, ms(times[0]), ms(times[1]), fmt.Sprintf("%d MB", peaks[0]), fmt.Sprintf("%d MB", peaks[1]))
		}
		remove(inputs[0])
		remove(inputs[1])
	}
	compare("1.5M slots", [2]string{synthetic(1.5e6), synthetic(15e6)}, "report")
	compare("2M packets", [2]string{packetFile(2, asPcap), packetFile(20, asPcap)}, "bin", "size --delay 20ms", "report", "bursts",
		"report --servers 4", "report --discipline fair", "report --senders tcp")
	compare("1M distinct flows", [2]string{packetFile(1, asScan), packetFile(10, asScan)}, "bursts")
}

func mfq(args ...string) *exec.Cmd { return exec.Command(scratch("mfq"), args...) }

// measure gives the time and the peak megabytes of one run.
func measure(cmd *exec.Cmd) (took time.Duration, peak int) {
	start := time.Now()
	check(cmd.Start())
	// The kernel's own count for a child starts from its parent's size, so ask as it runs.
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	for {
		select {
		case err := <-ended:
			check(err)
			return time.Since(start), peak
		case <-time.After(5 * time.Millisecond):
			peak = max(peak, megabytes(cmd, "VmHWM"))
		}
	}
}
