package ceiling

import (
	"math"

	"mfq/internal/arrivals"
)

// ofPackets leaves out shorter spells, which are the trains of any link.
var ofPackets = plateau{tolerance: 0.04, stall: 0.3, intervals: 5, time: 0.15}

// InPackets finds the ceiling of single packets; nil if there is none.
func InPackets(trace *arrivals.Trace) *Ceiling {
	all := cut(trace)
	c, spells := ofPackets.find(all)
	if c == nil || !isSmootherThanChance(all, c.Rate) {
		return nil
	}
	c.Imposed, c.Spaced = readSpacing(trace, spells, c)
	return c
}

// cut makes intervals that end at a packet, so that their rates have no rounding to whole packets.
func cut(trace *arrivals.Trace) (all []interval) {
	const leastPackets = 12
	least := max(20e6, 30*float64(trace.Tick)) // nanoseconds
	from := 1
	var work, time float64
	for chunk := range trace.Reader().Chunks(min(1, trace.Len()), trace.Len()) {
		for i, gap := range chunk.Gap {
			work += chunk.Size[i]
			time += gap
			if to := chunk.First + i + 1; time >= least && to-from >= leastPackets {
				all = append(all, interval{from, to, work, time / 1e9})
				from, work, time = to, 0, 0
			}
		}
	}
	return all
}

// isSmootherThanChance tells a ceiling from many independent packets, whose rate is level too.
// The rate of n Poisson arrivals is typically off by 0.67/√n.
func isSmootherThanChance(all []interval, rate float64) bool {
	var errors []float64
	for _, v := range all {
		if off := math.Abs(v.rate()/rate - 1); off < 5*ofPackets.tolerance {
			errors = append(errors, off*math.Sqrt(float64(v.to-v.from)))
		}
	}
	return median(errors) < 0.3
}

// readSpacing looks for packets that follow each other at just the time that one takes at the rate. Only a common
// queue makes different flows take turns so. Streams that merely add up to a level rate fall at any distance.
func readSpacing(trace *arrivals.Trace, spells []interval, c *Ceiling) (takeTurns, mostlySpaced bool) {
	const mostRead, leastTurns, slack = 1 << 16, 20, 0.2
	var read, spaced, turns, spacedTurns, resized int
	reader := trace.Reader()
	for _, spell := range spells {
		before := reader.At(spell.from - 1)
		for some := range reader.Arrivals(spell.from, min(spell.to, spell.from+mostRead-read)) {
			for _, a := range some {
				work := float64(a.At-before.At) / 1e9 * c.Rate
				off := min(math.Abs(work-a.Size), math.Abs(work-before.Size)) // a clock may stamp either end of a packet
				isSpaced := off <= slack*max(a.Size, before.Size)
				isTurn := a.Tag != before.Tag || trace.Flows == nil && a.Size != before.Size
				spaced += count(isSpaced)
				turns += count(isTurn)
				spacedTurns += count(isSpaced && isTurn)
				resized += count(a.Size != before.Size)
				before = a
			}
			read += len(some)
		}
		if read >= mostRead {
			break
		}
	}
	generated := resized == 0 && c.Share > 0.95 // one size at one pace throughout, as from a load generator
	return turns >= leastTurns && 4*spacedTurns >= 3*turns && !generated, 2*spaced > read
}

func count(is bool) int {
	if is {
		return 1
	}
	return 0
}
