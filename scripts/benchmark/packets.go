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
}

var exactWait = regexp.MustCompile(`of packets wait at most .*`)

// stepRate gives the median times from a key press until the curves from slots move, and until the exact wait changes.
func stepRate(capture string) (slots, exact time.Duration) {
	t := open(capture, "--load", "0.5", "--delay", "20ms")
	defer t.close()
	t.settle(time.Now())
	var slotTimes, exactTimes []time.Duration
	for range 21 {
		before := t.emulator.String()
		frames := t.press("l")
		changed := func(figures func(screen string) string) time.Duration {
			isNew := func(screen string) bool {
				shown := figures(screen)
				return shown != "" && shown != figures(before)
			}
			if after := t.emulator.String(); !isNew(after) {
				log.Fatal("the step changed no figure:\n", after)
			}
			return firstFrame(frames, isNew)
		}
		slotTimes, exactTimes = append(slotTimes, changed(curves)), append(exactTimes, changed(exactWait.FindString))
	}
	return median(slotTimes), median(exactTimes)
}
