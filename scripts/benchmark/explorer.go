//go:build linux

package main

import (
	"fmt"
	"log"
	"slices"
	"strings"
	"time"

	"mfq/model"
)

// curves is the braille on a screen, in place.
func curves(screen string) string {
	return strings.Map(func(r rune) rune {
		if r > '⠀' && r <= '⣿' || r == '\n' {
			return r
		}
		return ' '
	}, screen)
}

// firstFrame is when a condition first held, or for the last frame if it never did.
func firstFrame(frames []frame, holds func(screen string) bool) time.Duration {
	for _, f := range frames {
		if holds(f.screen) {
			return f.after
		}
	}
	if len(frames) == 0 {
		return 0
	}
	return frames[len(frames)-1].after
}

func explorer() {
	header("with 2²⁰ slots at 120×40", "measured")

	var starts []time.Duration
	for range 9 {
		start := time.Now()
		t := open()
		starts = append(starts, firstFrame(t.settle(start), func(screen string) bool { return strings.Contains(screen, "Queue tail") }))
		t.close()
	}
	row("start to first plots, built-in example", ms(median(starts)))

	trace := synthetic(1 << 20)
	t := open(trace)
	t.settle(time.Now())
	for _, view := range [][2]string{{"5", "Tails"}, {"1", "Overview"}} {
		t.press("r" + view[0])
		var moved, times []time.Duration
		var sizes []int
		for range 31 {
			before := curves(t.emulator.String())
			frames := t.press("l")
			moved = append(moved, firstFrame(frames, func(screen string) bool { return curves(screen) != before }))
			size := 0
			for _, f := range frames {
				size += f.bytes
			}
			times, sizes = append(times, frames[len(frames)-1].after), append(sizes, size)
		}
		row(view[1]+": a step of the load, until the curves move", ms(median(moved)))
		row(view[1]+": the same, until the last frame", ms(median(times)))
		row(view[1]+": bytes written for that step", fmt.Sprint(median(sizes)))
	}

	t.press("r")
	for range 150 {
		t.send("h")
		time.Sleep(time.Second / 30)
		t.send("l")
	}
	frames := t.press("l")
	if screen := t.emulator.String(); !strings.Contains(screen, "At 0.51") {
		log.Fatal("key presses were lost, since the load should now be 0.51:\n", screen)
	}
	row("a key held for 5 s, from its release to the last frame", ms(frames[len(frames)-1].after))

	time.Sleep(2 * time.Second)
	before := t.cpu()
	time.Sleep(5 * time.Second)
	used, written := t.cpu()-before, len(t.settle(time.Now()))
	row("idle for 5 s", fmt.Sprintf("%s of CPU, %d writes", used, written))

	var resident []string
	for range 4 {
		for range 250 {
			t.send("ljjjlhkkkh")
			time.Sleep(20 * time.Millisecond)
		}
		t.press("lh")
		resident = append(resident, fmt.Sprint(megabytes(t.cmd, "VmRSS")))
	}
	row("memory after each 2,500 of 10,000 keys", strings.Join(resident, ", ")+" MB")
	t.close()

	peak := 0
	var rows [][]string
	for _, m := range append(slices.Clone(model.All), model.Measured) {
		first, full, memory := tune(trace, m)
		peak = max(peak, memory)
		rows = append(rows, []string{"`" + m.Name + "`", ms(first), ms(full)})
	}
	row("peak memory, tuning any model", fmt.Sprintf("%d MB", peak))
	header("model", "first curve", "full-length run")
	for _, cells := range rows {
		row(cells...)
	}
}

// tune steps each of a model's parameters, and returns the worst of their medians.
func tune(trace string, m *model.Model) (first, full time.Duration, memory int) {
	t := open(trace, "--model", m.Name)
	defer t.close()
	t.settle(time.Now())
	t.press("jj")
	for range m.Params {
		t.press("j")
		var firsts, fulls []time.Duration
		for _, key := range []string{"h", "l", "h", "l", "h"} {
			before := curves(t.emulator.String())
			frames := t.press(key)
			// The badge comes with the first result, and a small step may move no dot.
			answered := func(screen string) bool { return curves(screen) != before || strings.Contains(screen, "provisional") }
			firsts = append(firsts, firstFrame(frames, answered))
			fulls = append(fulls, firstFrame(frames, func(screen string) bool { return answered(screen) && !strings.Contains(screen, "short run") }))
		}
		t.press("l")
		first, full = max(first, median(firsts)), max(full, median(fulls))
	}
	return first, full, megabytes(t.cmd, "VmHWM")
}

// family times the first frame in which a fan of three loads has moved.
func family() {
	header("three loads on 2²⁰ slots at 120×40", "measured")
	t := open(synthetic(1 << 20))
	defer t.close()
	t.settle(time.Now())
	t.press("5")
	row("F, to all three curves", ms(firstFrame(t.press("F"), func(screen string) bool {
		return strings.Contains(screen, "■ load 0.7") && !strings.Contains(screen, " …")
	})))
	var times []time.Duration
	for step := range 9 {
		highest := fmt.Sprintf("■ load %g ", float64(71+step)/100)
		times = append(times, firstFrame(t.press("l"), func(screen string) bool { return strings.Contains(screen, highest) }))
	}
	row("time to redraw after a step of the load", ms(median(times)))
	row("peak memory", fmt.Sprintf("%d MB", megabytes(t.cmd, "VmHWM")))
}
