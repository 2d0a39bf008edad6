package discipline

// A Cause is why a job is dropped.
type Cause uint8

const (
	// NoRoom is a buffer that cannot hold the job.
	NoRoom Cause = iota
	// ByRule is the discipline's own choice, as by a policer or CoDel.
	ByRule
	// Abandoned is a job that has waited past its patience.
	Abandoned
)

// OnDrop gives the Queue that embeds a Config its method of that name.
func (c *Config) OnDrop(dropped func(*Job, Cause)) { c.dropped = dropped }

// SetBuffer does the same for that method.
func (c *Config) SetBuffer(b Buffer) { c.Buffer = b }

// Drop is how a queue reports each job that it will not serve, whenever it decides so.
func (c *Config) Drop(j *Job, why Cause) {
	if c.dropped != nil {
		c.dropped(j, why)
	}
}

// fits says whether a job, whose Places are set, has room behind some work.
func (c *Config) fits(j *Job, work float64) bool {
	if c.Buffer.Counted {
		return float64(j.Places) <= c.Buffer.Size
	}
	if c.Servers > 1 && j.Places == 0 { // a buffer in front of several servers holds only what waits
		return true
	}
	return work+j.Size <= c.Buffer.Size*(1+1e-14)
}
