// Package textbook has the queues of a first course: their notation, their formulas, and their simulation by the station.
// Rates and times are all in the queue's own unit of time.
package textbook

// A Queue is one station, with its arrivals. Edits replace a slice and never change one, so a copy is safe to keep.
type Queue struct {
	// Lambda is the rate of arrivals: of each source if there is a Population, and of batches if they come in batches.
	// Mu is the rate of one server.
	Lambda, Mu float64
	// Unit is the unit of time, such as "h". It is empty if none was given.
	Unit string
	// CA and CS are the coefficients of variation of the gaps and of the service times: 1 is M, and 0 is D.
	CA, CS float64
	// Room counts those in service too. It and Population are 0 if there is no limit.
	Servers, Room, Population int
	// Patience is the mean of an exponential time after which one who waits leaves; 0 if nobody does.
	Patience float64
	// Balk is the share that leave at once on finding every server busy.
	Balk float64
	// Batch is how many arrive together; 0 is the same as 1.
	Batch int
	// Urgent is the share that is in the first of two classes, and Discipline the order of service; empty for FIFO.
	Urgent     float64
	Discipline string
	// Lambdas are λ₀, λ₁, … and Mus are μ₁, μ₂, …, if they are given outright. The last of each holds from there on.
	Lambdas, Mus []float64
}
