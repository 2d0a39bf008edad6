//go:build linux

package main

import (
	"fmt"
	"log"
	"regexp"
	"time"
)

func packets() {
	header("a step of the rate, at 120×40", "figures from slots", "exact figures")
	for _, millions := range []int{1, 20} {
		capture := packetFile(millions, asPcap)
		slots, exact := stepRate(capture)
		row(fmt.Sprintf("%dM packets", millions), ms(slots), ms(exact))
		remove(capture)
	}

	header("5M packets", "time", "÷ cat's")
	capture := packetFile(5, asPcap)
	reading := timedCommand("cat", capture)
	row("cat", ms(reading), "")
	for _, command := range []string{"bin", "bursts", "report"} {
		took := timedCommand(scratch("mfq"), command, capture)
		row("`mfq "+command+"`", ms(took), fmt.Sprintf("%.1f×", float64(took)/float64(reading)))
	}
	remove(capture)

	header("task", "time", "peak memory")
	capture = packetFile(5, asScan)
	measure("`mfq bursts`, 5M packets that are all distinct flows", mfq("bursts", capture))
	remove(capture)
	capture = packetFile(100, asPcap)
	measure("`mfq bin`, 100M packets from a file", mfq("bin", capture, "--slot", "10ms"))
	measure("`mfq report`, 100M packets from a file", mfq("report", capture))
	remove(capture)
	measurePiped("`mfq report`, 100M packets", 100, mfq("report", "-"))
}

// The verdict's waits, from slots and from single packets.
var (
	slotWaits  = regexp.MustCompile(`99% of the time within .*`)
	exactWaits = regexp.MustCompile(`mean wait .*`)
)

// stepRate gives the median times from a key press until each kind of wait changes on the screen.
func stepRate(capture string) (slots, exact time.Duration) {
	t := open(capture, "--load", "0.5")
	defer t.close()
	t.settle(time.Now())
	var slotTimes, exactTimes []time.Duration
	for range 21 {
		before := t.emulator.String()
		frames := t.press("l")
		changed := func(figures *regexp.Regexp) time.Duration {
			isNew := func(screen string) bool {
				shown := figures.FindString(screen)
				return shown != "" && shown != figures.FindString(before)
			}
			if after := t.emulator.String(); !isNew(after) {
				log.Fatalf("the step did not change %q:\n%s", figures, after)
			}
			return firstFrame(frames, isNew)
		}
		slotTimes, exactTimes = append(slotTimes, changed(slotWaits)), append(exactTimes, changed(exactWaits))
	}
	return median(slotTimes), median(exactTimes)
}
