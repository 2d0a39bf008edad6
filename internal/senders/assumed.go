package senders

import (
	"fmt"

	"mfq/internal/notation"
)

// counts say how much a trace did not show.
type counts struct {
	withoutRTT, withoutHeaders, overQUIC int // connections
	fromGaps                             int // transfers
	repeats, merged, unmatched, lone     int // packets
	usualRTT, bulkWork                   float64
}

func (f *finder) assumptions() (notes []string) {
	say := func(count int, format string, args ...any) {
		if count > 0 {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	some := func(count, all int, noun string) string {
		if count == all && all > 1 {
			return "all " + notation.Counted(int64(all), noun)
		}
		return notation.Count(int64(count)) + " of " + notation.Counted(int64(all), noun)
	}
	if left := f.served.Len() - len(f.packets); left > 0 {
		from, to := f.packets[0].at/1e9, f.packets[len(f.packets)-1].at/1e9
		say(left, "only the busiest stretch is used: %s from %s on, with %s", notation.Seconds(to-from), notation.Seconds(from), some(len(f.packets), f.served.Len(), "packets"))
	}
	connections := len(f.connections)
	rtt := notation.Seconds(f.usualRTT / 1e9)
	if f.givenRTT == 0 && f.withoutRTT < connections {
		rtt = "that of the others, typically " + rtt + ","
	}
	say(f.withoutRTT, "the round trip is taken as %s for %s; --rtt sets it", rtt, some(f.withoutRTT, connections, "connections"))
	say(f.fromGaps, "no request shows for %s, so idle gaps mark them", some(f.fromGaps, f.Count, "transfers"))
	say(f.overQUIC, "QUIC is taken to act as TCP does, in %s", some(f.overQUIC, connections, "connections"))
	if f.source.ForModel {
		say(f.withoutHeaders, "TCP's headers do not show in %s, so sizes and times stand in for them", some(f.withoutHeaders, connections, "connections"))
		say(f.repeats, "the model makes its own retransmissions, in place of the %s captured", notation.Count(int64(f.repeats)))
		say(f.merged, "the model splits %s into segments", notation.Counted(int64(f.merged), "merged packets"))
	}
	say(f.lone, "the %s of one packet are replayed as captured", notation.Counted(int64(f.lone), "flows"))
	say(f.unmatched, "no connection was found for %s, so they do not react", some(f.unmatched, len(f.packets), "packets"))
	if connections > 0 && f.served.Flows.Approximate {
		say(connections, "there are too many flows to tell all the connections apart")
	}
	return notes
}

// mostlyACKs reports whether the senders stand for under half of the work that reacts.
func (f *finder) mostlyACKs() bool {
	var all, modelled float64
	for _, p := range f.packets {
		all += p.size
		if p.modelled {
			modelled += p.size
		}
	}
	return f.lone+f.unmatched < len(f.packets)/10 && modelled < f.Reacting*all/2
}
