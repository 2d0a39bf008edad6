package study

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"mfq/analysis/internal/units"
	"mfq/internal/notation"
)

// zoomSetting takes a range of slots or of times.
func zoomSetting() Setting {
	inSlots := span("zoom", "what plots over time show, in slots or as times: 1000:2000, 200.001s:200.003s", 0,
		func(s *Scenario) (*int, *int) { return &s.ZoomFrom, &s.ZoomTo })
	either := inSlots
	either.set = func(s *Scenario, text string) error {
		s.ZoomFrom, s.ZoomTo, s.ZoomStart, s.ZoomEnd = 0, 0, 0, 0
		if !strings.ContainsAny(text, "smhd") {
			if err := inSlots.set(s, text); err != nil {
				return fmt.Errorf("%w, or times such as 1.5s:1.6s", err)
			}
			return nil
		}
		first, last, _ := strings.Cut(text, ":")
		start, startErr := units.ParseDuration(first)
		end, endErr := units.ParseDuration(last)
		if startErr != nil || endErr != nil || start < 0 || end <= start {
			return fmt.Errorf("%q is not a range of times; write FROM:TO with FROM < TO, such as 1.5s:1.6s", text)
		}
		s.ZoomStart, s.ZoomEnd = start, end
		return nil
	}
	either.values = func(s Scenario) []string {
		if s.ZoomTo > 0 || s.ZoomEnd == 0 {
			return inSlots.values(s)
		}
		return []string{units.Typed(notation.Instant(s.ZoomStart.Seconds(), 1e-9) + ":" + notation.Instant(s.ZoomEnd.Seconds(), 1e-9))}
	}
	return either
}

func unzoomed(s Scenario) Scenario {
	s.ZoomFrom, s.ZoomTo, s.ZoomStart, s.ZoomEnd, s.Burst = 0, 0, 0, 0, 0
	return s
}

// Window is the range of slots in view, out of the given number.
func (s Scenario) Window(slots int) (from, to int) {
	if s.ZoomTo == 0 || s.ZoomFrom >= slots {
		return 0, slots
	}
	return s.ZoomFrom, min(s.ZoomTo, slots)
}

// Zoomed shows width slots around centre, kept inside the given number of slots.
func (s Scenario) Zoomed(centre, width, slots int) Scenario {
	width = max(16, width)
	s.ZoomFrom = 0
	s.ZoomTo = 0
	s.ZoomStart = 0
	s.ZoomEnd = 0
	if width < slots {
		s.ZoomFrom = max(0, min(slots-width, centre-width/2))
		s.ZoomTo = s.ZoomFrom + width
	}
	return s
}

// InView is the part of r's traffic that plots over time show, in slots. Only where the
// single arrivals are known may it start or end within a slot.
func (s Scenario) InView(r *Result) (from, to float64) {
	slots, slot := len(r.Subject().Series.Values), float64(r.Units.Slot)
	if s.ZoomTo == 0 && s.ZoomEnd == 0 && s.Burst > 0 {
		s = s.AtBurst(s.Burst, r)
	}
	if s.ZoomTo > 0 || s.ZoomEnd == 0 || float64(s.ZoomStart) >= float64(slots)*slot {
		first, last := s.Window(slots)
		return float64(first), float64(last)
	}
	from, to = float64(s.ZoomStart)/slot, min(float64(slots), float64(s.ZoomEnd)/slot)
	if r.Subject().Noun == "" {
		return math.Floor(from), math.Ceil(to)
	}
	return from, to
}

// narrowestView is about one small packet on the fastest links.
const narrowestView = 100 * time.Nanosecond

// Showing is Zoomed for r's traffic, and goes below a slot where the single arrivals are known.
func (s Scenario) Showing(centre, width float64, r *Result) Scenario {
	slots, slot := len(r.Subject().Series.Values), float64(r.Units.Slot)
	if r.Subject().Noun == "" || slot == 0 || width >= min(CloseupBins, float64(slots)) {
		s = s.Zoomed(int(centre), int(width), slots)
		if s.ZoomTo == 0 {
			return unzoomed(s)
		}
		return s
	}
	// The ends are round, which keeps the printed command short.
	width = max(width*slot, float64(narrowestView))
	round := math.Pow(10, math.Floor(math.Log10(width))-2)
	start := max(0, min(float64(slots)*slot-width, centre*slot-width/2))
	s.ZoomFrom, s.ZoomTo, s.ZoomStart = 0, 0, time.Duration(math.Round(start/round)*round)
	s.ZoomEnd = s.ZoomStart + time.Duration(math.Round(width/round)*round)
	return s
}

// AtBurst selects one of r's bursts, counting from 1, and zooms to it. Without such a burst it changes nothing.
func (s Scenario) AtBurst(rank int, r *Result) Scenario {
	list := listedBursts(r)
	if rank < 1 || rank > len(list) {
		return s
	}
	b, margin := list[rank-1], 2.0 // slots, against rounding
	if trace := r.Bursts.Value.Trace; trace != nil {
		margin = min(margin, 4*float64(trace.Tick)/float64(r.Units.Slot))
	}
	end := min(b.End, float64(len(r.Subject().Series.Values))) // the last queue may drain after the trace has ended
	s = s.Showing((b.Start+end)/2, 1.5*(end-b.Start)+margin, r)
	s.Burst = rank
	return s
}

// listedBursts is r's bursts, as far as they are known.
func listedBursts(r *Result) []Burst {
	if r.Bursts.Value == nil {
		return nil
	}
	return r.Bursts.Value.List
}

// SelectedBurst is the rank of the selected burst, or 0. A change of rate reorders the
// bursts, so if that one is out of view, the worst in view stands in.
func (s Scenario) SelectedBurst(r *Result) int {
	if s.Burst == 0 {
		return 0
	}
	from, to := s.InView(r)
	list, inView := listedBursts(r), func(b Burst) bool { return b.Start < to && b.End > from }
	if s.Burst <= len(list) && inView(list[s.Burst-1]) {
		return s.Burst
	}
	return slices.IndexFunc(list, inView) + 1
}
