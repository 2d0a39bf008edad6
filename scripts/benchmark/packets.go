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
	commands := [][]string{{"cat", capture}}
	for _, name := range []string{"bin", "bursts", "report"} {
		commands = append(commands, []string{scratch("mfq"), name, capture})
	}
	times := timedInTurn(7, commands...)
	row("cat", ms(times[0]), "")
	for i := 1; i < len(times); i++ {
		row("`mfq "+commands[i][1]+"`", ms(times[i]), fmt.Sprintf("%.1f×", float64(times[i])/float64(times[0])))
	}
	remove(capture)

	header("task", "time", "peak memory")
	capture = packetFile(5, asScan)
	measure("`mfq bursts`, 5M packets that are all distinct flows", mfq("bursts", capture))
	remove(capture)
	capture = packetFile(50, asPcap)
	timedInTurn(2, []string{"cat", capture}) // some of it may have left the page cache since it was written
	measure("`mfq bin`, 50M packets from a file", mfq("bin", capture, "--slot", "10ms"))
	measure("`mfq report`, 50M packets from a file", mfq("report", capture))
	remove(capture)
	measurePiped("`mfq report`, 100M packets", 100, mfq("report", "-"))
}

var exactWait = regexp.MustCompile(`of packets wait over .*`)

// stepRate gives the median times from a key press until the curves from slots move, and until the exact wait changes.
func stepRate(capture string) (slots, exact time.Duration) {
	t := open(capture, "--load", "0.5")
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
