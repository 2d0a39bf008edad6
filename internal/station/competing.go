package station

import "mfq/internal/discipline"

// Competing is the work in each slot that can delay the traffic which a target is for, so that its
// busy periods at the whole rate are that traffic's. It is nil where no one series has that meaning.
func Competing(t Traffic, s Settings) []float64 {
	switch d := s.discipline(); {
	case t.Arrivals == nil:
		return t.Slots
	case s.Reacting != nil || d.Separate || !s.onlyReorders():
		return nil
	case s.ClassOf == nil || !d.Promises(discipline.StrictPriority):
		return t.Slots
	}
	x := make([]float64, len(t.Slots))
	for some := range t.Arrivals.Reader().Arrivals(0, t.Arrivals.Len()) {
		for _, a := range some {
			if s.ClassOf[a.Tag] == 0 {
				x[min(max(0, int((a.At-t.Arrivals.Origin)/int64(t.Slot))), len(x)-1)] += a.Size
			}
		}
	}
	return x
}
