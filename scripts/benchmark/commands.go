//go:build linux

package main

import (
	"fmt"
	"time"
)

// commands times each beside cat, and beside an earlier mfq if one is given.
func commands() {
	capture, text, slots := packetFile(5, asPcap), packetFile(5, asText), synthetic(180000)
	defer remove(capture)
	defer remove(text)
	header("command", "time", "÷ cat's", "the earlier mfq")
	race := func(what string, runs int, input string, args ...string) {
		lines := [][]string{{"cat", input}, append([]string{scratch("mfq"), args[0], input}, args[1:]...)}
		if *older != "" {
			lines = append(lines, append([]string{*older}, lines[1][1:]...))
		}
		times := append(timedInTurn(runs, lines...), time.Duration(0))
		cells := []string{what, ms(times[1]), "", ""}
		if input == capture {
			cells[2] = fmt.Sprintf("%.1f×", float64(times[1])/float64(times[0]))
		}
		if *older != "" {
			cells[3] = ms(times[2])
		}
		row(cells...)
	}
	race("`bin`, 5M packets", 11, capture, "bin")
	race("`size --delay 20ms`", 11, capture, "size", "--delay", "20ms")
	race("`report`", 11, capture, "report")
	race("`bursts`", 11, capture, "bursts")
	race("`bin`, 5M lines of `time size`", 11, text, "bin", "--slot", "10ms")
	race("`fit`, all models, 180,000 slots", 3, slots, "fit")
}
