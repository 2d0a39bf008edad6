package question

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis/internal/units"
	"mfq/internal/doubt"
	"mfq/internal/quantity"
)

// A conflict is settings that do not go together, or do not suit the traffic.
type conflict struct {
	// Rivals fill the same place, so setting one unsets the other.
	rivals [2]string
	// Any other conflict is found in the question. Its words name only flags that were given.
	holds func(q *Question) bool
	says  func(q *Question) string
	// A conflict that is tolerated raises a doubt, which says what lost. Any other is refused.
	tolerated bool
}

// conflicts serves flags, knobs, pins and lessons. The first that holds is the one reported.
var conflicts = []conflict{
	{rivals: [2]string{"load", "rate"}},
	{rivals: [2]string{"prob", "loss"}},
	{rivals: [2]string{"delay", "buffer"}},
	{rivals: [2]string{"slowdown", "loss"}, tolerated: true},

	{holds: hasAmbiguousRate, says: askRateUnit},
	{holds: func(q *Question) bool {
		return q.Given.Servers > 0 && q.Given.CountsServers() && (q.Given.Rate.IsSet() || q.Given.Load > 0)
	}, says: func(q *Question) string {
		return "--servers and the rate of each already fix the rate; leave out " + q.Given.rateFlag()
	}},

	{holds: func(q *Question) bool { return q.Traffic.Noun == "" && q.arrivalFlags() != nil },
		says: func(q *Question) string {
			return subject(q.arrivalFlags(), "needs", "need") + " single arrivals, " + q.Traffic.NoArrivals
		}},
	{holds: func(q *Question) bool { return q.Given.Patience > 0 && q.Given.TimesTransfers() },
		says: func(q *Question) string {
			return "--patience is for arrivals that give up, and " + q.Given.timingFlag() + " for senders that slow down; leave out one"
		}},
	{holds: func(q *Question) bool { return q.Given.Patience > 0 && !q.Station.Discipline.Abandons },
		says: func(q *Question) string {
			return "--patience needs servers that all arrivals wait for, which --discipline " + q.Given.Discipline + " does not have; leave out one"
		}},
	{holds: func(q *Question) bool { return q.Given.Patience > 0 && q.Traffic.Units.Slot == 0 },
		says: func(*Question) string { return "--patience is a time, and this traffic has no clock; give --slot" }},
	{holds: func(q *Question) bool { return q.Given.TimesTransfers() && q.Traffic.Reacting == 0 },
		says: func(q *Question) string {
			return q.Given.timingFlag() + " " + ErrNothingReacts.Error() + "; leave it out"
		}},
	{holds: func(q *Question) bool { return q.Given.TimesTransfers() && !q.Station.Reacts && !q.Queue.IsPlain() },
		says: func(q *Question) string {
			return "--senders replay estimates a slowdown only for one FIFO server with no limit; use --senders tcp"
		}},
	{holds: func(q *Question) bool { return q.Given.TimesTransfers() && q.Station.Each > 0 },
		says: func(q *Question) string {
			return q.Given.timingFlag() + " sizes a rate, not a number of servers; leave out " + q.Given.eachFlag()
		}},
	{holds: func(q *Question) bool { return q.Given.TimesTransfers() && cmp.Or(q.Given.Method, "auto") != "auto" },
		says: func(q *Question) string {
			return "--method is for a delay or a loss in a replay; leave it out with " + q.Given.timingFlag()
		}},
	{holds: func(q *Question) bool { return q.Given.TimesTransfers() && units.BitsEach(q.Traffic.Units.Work) == 0 },
		says: func(q *Question) string {
			return fmt.Sprintf("%s needs the packets' sizes, and these are counted in %s; count bytes", q.Given.timingFlag(), q.Traffic.Units.Work)
		}},
	{holds: func(q *Question) bool { return q.Station.ByArrival && q.Given.Per == PerSlot },
		says: func(q *Question) string {
			return subject(q.queueFlags(), "has", "have") + " no answer for a share of time; leave out --per slot"
		}},
	{holds: func(q *Question) bool { return q.needsReplay() && !runsTheTraffic(q.Given.Method) },
		says: func(q *Question) string {
			return fmt.Sprintf("--method %s does not describe a queue with %s; leave it out to size by replay", q.Given.Method, strings.Join(q.queueFlags(), " and "))
		}},
	{holds: func(q *Question) bool { return q.Station.Separate() && (q.Station.Servers > 1 || q.Station.Each > 0) },
		says: func(q *Question) string {
			return "--discipline separate gives each sender one server at the whole rate; leave out " + strings.Join(q.Given.serverFlags(), " and ")
		}},
	{holds: func(q *Question) bool {
		return q.Station.Discipline.BySender && q.Traffic.Simulated && q.Station.Classes == nil
	},
		says: func(q *Question) string {
			return fmt.Sprintf("--discipline %s needs senders, and a model has none; the two classes of --model gg:urgent=0.25 can stand for them", q.Given.Discipline)
		}},
	{holds: func(q *Question) bool { return q.Station.Discipline.ByClass() && q.Station.Classes == nil },
		says: func(q *Question) string {
			return "--discipline " + q.Given.Discipline + " needs a first class, such as --class protocol=udp or --model gg:urgent=0.25"
		}},
	{holds: func(q *Question) bool {
		return q.Station.Discipline.BySender && !q.Traffic.HasSenders && (q.Traffic.Classes == nil || q.Given.Classes != nil)
	}, says: func(q *Question) string { return "--discipline " + q.Given.Discipline + needsSenders }},
	{holds: func(q *Question) bool { return q.Station.Discipline.BySender && q.Traffic.MergesSenders },
		says: func(q *Question) string {
			return "--discipline " + q.Given.Discipline + " needs each sender apart, and this trace has too many to keep; pick a part with --from and --to, or a coarser --by"
		}},
	{holds: func(q *Question) bool { return q.Given.Classes != nil && !q.Traffic.HasSenders },
		says: func(*Question) string { return "--class" + needsSenders }},
	{holds: func(q *Question) bool { return slices.Equal(q.Given.Classes, []string{RestClass}) },
		says: func(*Question) string {
			return "--class rest places what no other class matches; add one, such as --class protocol=udp"
		}},
	{holds: func(q *Question) bool {
		return isSet(q.Given.Delay) && q.Given.Loss > 0 && !q.Station.Finite && q.Given.Patience == 0
	},
		says: func(*Question) string {
			return "--loss is the share that a finite queue drops, and --delay is no size for one; give --limit, or use --prob"
		}},

	{tolerated: true, holds: func(q *Question) bool { return isSet(q.Given.Delay) && q.Target.Kind == Slowdown },
		says: func(q *Question) string {
			return "with " + q.Given.timingFlag() + " the rate is for the time of transfers, and --delay only says which packets count as late"
		}},
	{tolerated: true, holds: func(q *Question) bool { return isSet(q.Given.Delay) && q.Target.Kind == Loss },
		says: func(*Question) string {
			return "the answer is for --loss, and --delay only says what counts as late; with --prob it is for both"
		}},
	{tolerated: true, holds: func(q *Question) bool { return q.inKilobits() != "" },
		says: func(q *Question) string {
			return q.inKilobits() + " is read as bits, though tc means bytes by it; for bytes write kB or MB"
		}},
	{tolerated: true, holds: func(q *Question) bool {
		return q.Station.Finite && !q.Queue.Limit.Buffer.Counted && q.Queue.Limit.Delay == 0 && q.Queue.Limit.Buffer.Size < q.Traffic.Largest
	}, says: func(q *Question) string {
		return fmt.Sprintf("a queue of %s cannot hold the largest packet, of %s; give its size a unit, as in 30kB or 30packets", q.Station.Limit.Describe(q.Traffic.Units), q.Traffic.Units.Amount(q.Traffic.Largest))
	}},
	{tolerated: true, holds: func(q *Question) bool { return q.Given.Per == PerSlot && q.Target.Kind == Slowdown },
		says: func(*Question) string { return "--per slot is not used: a slowdown is for a share of the transfers" }},
}

const needsSenders = " needs to know who sent what, and the trace does not say; name a table's columns with --by"

// ErrNothingReacts says why no transfers can be timed.
var ErrNothingReacts = errors.New("needs packets of TCP or QUIC, from a capture or a table with their protocol and ports")

func (q *Question) checkConflicts() error {
	for _, c := range conflicts {
		switch {
		case c.holds == nil || !c.holds(q):
		case c.tolerated:
			q.Doubts = append(q.Doubts, doubt.New(doubt.Overruled, c.says(q)))
		default:
			return errors.New(c.says(q))
		}
	}
	return nil
}

// Rivals lists the settings that this one unsets.
func Rivals(name string) (rivals []string) {
	for _, c := range conflicts {
		if at := slices.Index(c.rivals[:], name); at >= 0 && c.holds == nil {
			rivals = append(rivals, c.rivals[1-at])
		}
	}
	return rivals
}

// BothGiven says what comes of two rivals on one command line: a refusal, or a doubt that names the loser.
func BothGiven(earlier, later string) (doubt.Doubt, error) {
	for _, c := range conflicts {
		if !c.tolerated && slices.Contains(c.rivals[:], earlier) && slices.Contains(c.rivals[:], later) {
			return doubt.Doubt{}, fmt.Errorf("--%s and --%s set the same thing; give only one", c.rivals[0], c.rivals[1])
		}
	}
	return doubt.New(doubt.Overruled, fmt.Sprintf("--%s is not used: --%s comes after it, and the answer is for that; give only one", earlier, later)), nil
}

// hasAmbiguousRate holds for a rate such as 20/s on a log in bytes, unless it is enough to carry them.
func hasAmbiguousRate(q *Question) bool {
	const absurdLoad = 10
	t := q.Traffic
	if t.Noun == "" || t.Simulated || t.Units.WorkSymbol() == "" || !quantity.LacksUnit(q.Given.Rate) {
		return false
	}
	perSlot, _ := units.PerSlot(q.Given.Rate, t.Units)
	load := t.Mean / perSlot
	return load >= absurdLoad || load >= 1 && t.Noun == "requests"
}

func askRateUnit(q *Question) string {
	rate, u, noun := q.Given.Rate, q.Traffic.Units, "requests"
	if q.Traffic.Noun == "packets" {
		noun = "packets"
	}
	return fmt.Sprintf("rate %s: is that %s or %s? Pass --unit %[2]s to count them, or give the rate a unit, as in %[4]s",
		rate, noun, u.Work, strings.Replace(rate.String(), "/", u.WorkSymbol()+"/", 1))
}

// needsReplay says whether no formula describes the queue that is to be sized.
func (q *Question) needsReplay() bool {
	return q.Station.ByArrival || q.Station.Finite && q.Target.Kind != Loss
}

func runsTheTraffic(method string) bool {
	return slices.Contains([]string{"", "auto", Replay, "simulated"}, method)
}
