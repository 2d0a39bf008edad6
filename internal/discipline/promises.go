package discipline

// A Promise is something that a discipline guarantees, and so lets its users take a shortcut. Promises combine with |.
// One that makes none is followed event by event, which is slower and always right.
type Promise uint8

const (
	// WorkConserving says that no server idles, or slows, while a job waits that it could serve.
	WorkConserving Promise = 1 << iota
	// TailDrop says that a job is dropped only as it arrives, only for NoRoom, and leaves no trace.
	TailDrop
	// Regenerative says that a queue which has emptied is the same as a new one.
	Regenerative
	// StrictPriority says that no job starts while one of an earlier class waits.
	StrictPriority

	// OnlyReorders says that the discipline chooses the order within each busy period, and nothing else.
	OnlyReorders = WorkConserving | TailDrop | Regenerative
	// WithPatience is all that can still hold once jobs abandon.
	WithPatience = WorkConserving | Regenerative | StrictPriority
)

// ByClass says that d puts earlier classes first, and so means nothing without them.
func (d *Discipline) ByClass() bool { return d.Promises(StrictPriority) }

// Promises says whether d makes all of p.
func (d *Discipline) Promises(p Promise) bool { return d.Promised&p == p }
