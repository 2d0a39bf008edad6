package station

import "mfq/internal/arrivals"

// For the tests that import sizing, which imports this package.
var TrafficOf, Bursty = trafficOf, bursty

// Missed is the share that the plain version of a rule drops, or makes late.
func Missed(all []arrivals.Arrival, rule string, service, buffer float64, limit *Limit) float64 {
	return byRule(all, rule, service, limit.At(service).Size).missed(buffer / service)
}
