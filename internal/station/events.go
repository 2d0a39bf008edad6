package station

// An EventKind is what happens to an arrival. Each either Joins, is Blocked or Balks. One that joins ends as it Leaves or Abandons.
type EventKind uint8

const (
	// Joins is being let in. Starts follows at the same time if a server is free.
	Joins EventKind = iota
	// Starts is also the resuming of one that was Preempted.
	Starts
	Preempted
	Leaves
	Blocked
	Balks
	Abandons
)

func (k EventKind) String() string {
	return [...]string{"joins", "starts", "is pre-empted", "leaves", "is blocked", "balks", "abandons"}[k]
}

// An Event is one thing that happens in a Live station.
type Event struct {
	At     float64
	Kind   EventKind
	ID     int
	Class  uint8
	Sender uint32
	Size   float64
	// Arrived is when it came, and Waited its time out of service so far. With a shared
	// server, that is known as it leaves: its time in the system less its own service time.
	Arrived, Waited float64
}

// An Arrival is one customer, packet or request at a Live station. Its ID is the caller's own, and decides its patience.
type Arrival struct {
	At     float64
	ID     int
	Class  uint8
	Sender uint32
	Size   float64
}

// A Customer is an arrival that is present, with the work that it has Left.
type Customer struct {
	Arrival
	Left float64
}
