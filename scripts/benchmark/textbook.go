//go:build linux

package main

import (
	"cmp"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"time"

	"mfq/analysis/lesson"
)

const bank = "M/M/3/10:lambda=30/h,mu=12/h"

// textbook times what a class waits for.
func textbook() {
	header("a textbook queue", "measured", "target")
	row("M/M/3/10 at 120×40: a step of λ, until the formula's L changes", ms(stepOfLambda()), "one frame")
	for _, report := range [][]string{
		{"M/M/3/10", "--model", bank},
		{"`gg`", "--model", "gg"},
		{"`gg` as M/M/1/4", "--model", "gg:mean=4", "--rate", "3/slot", "--buffer", "3arrivals"},
	} {
		row("`report` of "+report[0], ms(timedCommand(7, append([]string{"report"}, report[1:]...)...)), "300 ms")
	}

	lessons, err := lesson.BuiltIn()
	check(err)
	times := map[*lesson.Lesson]time.Duration{}
	for _, l := range lessons {
		times[l] = timedCommand(3, "learn", l.Name, "--answers")
	}
	slowest := slices.SortedFunc(slices.Values(lessons), func(a, b *lesson.Lesson) int { return cmp.Compare(times[b], times[a]) })
	for _, l := range slowest[:3] {
		row(fmt.Sprintf("one of the slowest handouts, `learn %s`", l.Name), ms(times[l]), "3 s")
	}
}

func timedCommand(runs int, args ...string) time.Duration {
	return timed(runs, func() { check(exec.Command(scratch("mfq"), args...).Run()) })
}

var formulaForL = regexp.MustCompile(`│ L +[\d.]+`)

func stepOfLambda() time.Duration {
	t := open("--model", bank)
	defer t.close()
	t.settle(time.Now())
	var times []time.Duration
	for range 15 {
		before := formulaForL.FindString(t.emulator.String())
		if before == "" {
			check(fmt.Errorf("the screen has no L:\n%s", t.emulator.String()))
		}
		times = append(times, firstFrame(t.press("l"), func(screen string) bool { return formulaForL.FindString(screen) != before }))
	}
	return median(times)
}
