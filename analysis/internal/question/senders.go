package question

import "cmp"

// ModelsSenders says whether the senders slow down as TCP does. A slowdown asks for that unless replay is named.
func (g Given) ModelsSenders() bool { return g.Senders == TCP || g.Senders == "" && g.Slowdown > 0 }

// TimesTransfers says whether the settings ask how long transfers take.
func (g Given) TimesTransfers() bool { return g.Slowdown > 0 || g.ModelsSenders() }

// UsualSlowdown is the goal for transfers where none is given.
var UsualSlowdown = Goal{Kind: Slowdown, Slowdown: usualSlowdown, Prob: slowShare, PerArrival: true, Of: "transfers"}

// MostlyReacts says whether most of the work would slow down at a queue.
func (t Traffic) MostlyReacts() bool { return t.Reacting > mostReacts }

// AskedSlowdown is the slowdown to size for; 0 if the goal is another. Senders that
// react fill any buffer, so for them a delay is no goal.
func (g Given) AskedSlowdown() float64 {
	if g.Senders == TCP && g.Loss == 0 {
		return cmp.Or(g.Slowdown, usualSlowdown)
	}
	return g.Slowdown
}

// Method names the way that a queue is run: a replay, or the model of its senders.
func (k Queue) Method() string {
	if k.Reacts {
		return TCP
	}
	return Replay
}
