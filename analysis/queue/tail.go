// Package queue finds P[Q > b] for a queue served at a constant rate: by replaying
// traffic through it, and by the formulas that predict it. Time is in slots.
package queue

// A Tail gives P[Q > buffer] at a service rate per slot.
type Tail func(service, buffer float64) float64
