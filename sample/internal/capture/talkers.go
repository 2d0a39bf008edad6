package capture

import "net/netip"

// packetsSurveyed is how many packets show whether a capture has two directions.
const packetsSurveyed = 2000

type endpoints struct{ src, dst netip.Addr }

// talkers holds the bytes sent between each pair of addresses.
type talkers map[endpoints]int64

func (t talkers) add(ends endpoints, size uint32) { t[ends] += int64(size) + 1 }

func (t talkers) busiest() endpoints { return t.busiestOf(func(endpoints) bool { return true }) }

// twoWay returns the busiest sender that also gets an answer.
func (t talkers) twoWay() (netip.Addr, bool) {
	best := t.busiestOf(func(e endpoints) bool { return e.src != e.dst && t[endpoints{e.dst, e.src}] > 0 })
	return best.src, best.src.IsValid()
}

func (t talkers) busiestOf(counts func(endpoints) bool) endpoints {
	var best endpoints
	for ends, size := range t {
		if counts(ends) && (size > t[best] || size == t[best] && ends.src.Less(best.src)) {
			best = ends
		}
	}
	return best
}
