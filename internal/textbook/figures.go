package textbook

// A Key names one figure of a queue, as JSON and lessons do.
type Key string

// The figures, in the order in which they are shown.
const (
	Rho        Key = "rho"        // the offered load of each server, λ/kμ
	Busy       Key = "busy"       // the share of the time that a server is busy, where that differs from ρ
	P0         Key = "p0"         // the share of the time that the system is empty
	L          Key = "L"          // the mean number in the system
	Lq         Key = "Lq"         // the mean number waiting
	W          Key = "W"          // the mean time in the system, of those let in
	Wq         Key = "Wq"         // the mean wait, of those let in
	Throughput Key = "throughput" // the rate at which service ends
	// The shares are of those who try.
	Waits     Key = "waits"
	Blocked   Key = "blocked"
	Balked    Key = "balked"
	Abandoned Key = "abandoned"
	// Wq1 and Wq2 are the mean times that each class spends out of service.
	Wq1 Key = "Wq1"
	Wq2 Key = "Wq2"
)

// A Kind says how a figure is written.
type Kind uint8

const (
	Number Kind = iota
	Share
	Time
	Rate
)

// A Figure is one result by formula.
type Figure struct {
	Key Key
	// Symbol is as a textbook prints it, and Meaning is a few words: "Lq", "mean number waiting".
	Symbol, Meaning string
	Kind            Kind
	Value           float64
	// Approximation names its authors, if the value is not exact.
	Approximation string
	// Err says why there is no value.
	Err error
	// Working is the formula, the same with the numbers put in, and the result, as lines.
	Working []string
}

// A Solution is a queue's steady state.
type Solution struct {
	// Figures are those that bear on the queue. One with no formula has an Err.
	Figures []Figure
	// P is p₀, p₁, … as far as they matter; nil if no formula is known.
	P []float64
	// Unstable says why there is no steady state.
	Unstable error
}

// Figure finds one by its key.
func (s Solution) Figure(key Key) (Figure, bool) {
	for _, f := range s.Figures {
		if f.Key == key {
			return f, true
		}
	}
	return Figure{}, false
}

// An Estimate is a figure from a simulation, with its 95% interval.
type Estimate struct{ Value, Low, High float64 }

// A Simulation is what one run measured.
type Simulation struct {
	Arrivals int
	Figures  map[Key]Estimate
	P        []Estimate
}
