package theory

import "math"

// erlangB is the share of Poisson arrivals that find every server busy if none can wait.
// The recursion neither overflows nor cancels, for any number of servers.
func (q Queue) erlangB() float64 {
	offered, blocked := q.Rate*q.Service, 1.0
	for k := 1; k <= q.servers() && blocked > 0; k++ {
		blocked = offered * blocked / (float64(k) + offered*blocked)
	}
	return blocked
}

// ErlangC is the share that wait in M/M/k.
func (q Queue) ErlangC() float64 {
	blocked := q.erlangB()
	return blocked / (1 - q.Load()*(1-blocked))
}

// Full is the share of arrivals that find every server busy and at least so many waiting, in an
// unlimited queue; false where no exact form is known.
func (q Queue) Full(places int) (float64, bool) {
	load := q.Load()
	switch {
	case load >= 1:
		return 1, q.CA+q.CS > 0
	case q.CA == 1 && q.CS == 1:
		return q.ErlangC() * math.Pow(load, float64(places)), true
	case q.CS == 1 && q.servers() == 1:
		return math.Pow(q.Sigma(), float64(places+1)), true
	}
	sum, ok := q.leftBehind(places)
	return precise(1-(1-load)*sum, ok)
}

// Dropped is the share of arrivals that find every server busy and all of so many places to wait
// taken; false where no exact form is known.
func (q Queue) Dropped(places int) (float64, bool) {
	load := q.Load()
	if q.CA == 1 && (q.CS == 1 || places == 0) {
		// Each place extends Erlang's recursion, with every server at work.
		dropped := q.erlangB()
		for i := 0; i < places && dropped > 0; i++ {
			dropped = load * dropped / (1 + load*dropped)
		}
		return dropped, true
	}
	sum, ok := q.leftBehind(places)
	return precise(1-1/(1/sum+load), ok)
}

// precise withholds a share that is the difference of two numbers near 1, once rounding is much of it.
func precise(share float64, ok bool) (float64, bool) {
	if !ok || !(share > 1e-11) {
		return 0, false
	}
	return share, true
}

// leftBehind is the chance that a departure from M/G/1 leaves at most n behind, over the chance that it
// leaves none.
func (q Queue) leftBehind(n int) (sum float64, ok bool) {
	const most = 2000
	if n > most {
		return 0, false
	}
	ratio, _, ok := q.departureRatios(n)
	if !ok {
		return 0, false
	}
	sum = 1
	chance := 1.0
	for j := 1; j <= n; j++ {
		chance *= ratio(j)
		sum += chance
	}
	return sum, true
}
