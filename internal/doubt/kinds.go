package doubt

// The doubts that readers raise.
const (
	Guess         Kind = "guess"          // a table's column, unit or kind was guessed
	Reading       Kind = "reading"        // the input was read with an assumption, or a part of it left out
	Uncaptured    Kind = "uncaptured"     // time between files counts as idle
	MergedSenders Kind = "merged-senders" // there are too many senders to tell apart
	NoMatch       Kind = "no-match"       // a pattern matches nothing
)

// The doubts about the traffic and the question.
const (
	NoTraffic       Kind = "no-traffic"       // there is no work, or it never varies
	Ceiling         Kind = "ceiling"          // a full link or a shaper held the traffic down before it was recorded
	Retransmitted   Kind = "retransmitted"    // the capture shows that TCP already loses packets
	FewSlots        Kind = "few-slots"        // the series is too short for any figure from slots
	MixedDirections Kind = "mixed-directions" // the two directions of a link are added up
	Overload        Kind = "overload"         // the given rate is not above the mean
	Overruled       Kind = "overruled"        // a setting was given, and is not used
	OddTarget       Kind = "odd-target"       // the target lets most of the traffic miss it
	Reacts          Kind = "reacts"           // a replay stands for senders that would slow down
	Assumed         Kind = "assumed"          // the capture does not show something about its transfers
	Incomplete      Kind = "incomplete"       // a part of the analysis could not be done
	Scaling         Kind = "scaling"          // H or the scaling function is uncertain
)

// The doubts about one answer.
const (
	LowerBound     Kind = "lower-bound"     // the need may be far higher in the long run
	CoarseClock    Kind = "coarse-clock"    // the timestamps are too coarse for the delay
	CoarseSlots    Kind = "coarse-slots"    // the slots hide the bursts that matter
	ShareOfWork    Kind = "share-of-work"   // a formula's share is of the work, not of the arrivals
	Drift          Kind = "drift"           // the mean rate changes along the trace
	AtMean         Kind = "at-mean"         // the answer is no more than the mean rate
	OneBurst       Kind = "one-burst"       // a single burst decides the answer
	Extrapolated   Kind = "extrapolated"    // a formula reaches past what the trace can show
	TooRare        Kind = "too-rare"        // the trace cannot show the target, and nothing reaches past it
	OtherDirection Kind = "other-direction" // the transfers go the other way
	BulkTransfer   Kind = "bulk-transfer"   // one download fills the queue at any rate
	FewTransfers   Kind = "few-transfers"   // the slowest few transfers decide the answer
	FasterLink     Kind = "faster-link"     // the rate is above that of the captured link
)

// gravities has the kinds that are more than Minor.
var gravities = map[Kind]Gravity{
	Guess: Basic, Ceiling: Basic,

	Reading: Grave, Uncaptured: Grave, MergedSenders: Grave, NoMatch: Grave,
	NoTraffic: Grave, FewSlots: Grave, MixedDirections: Grave, Overload: Grave, Overruled: Grave, Retransmitted: Grave,

	OddTarget: Serious, Reacts: Serious, LowerBound: Serious, CoarseClock: Serious, CoarseSlots: Serious,
	ShareOfWork: Serious, AtMean: Serious, OtherDirection: Serious, BulkTransfer: Serious,
}
