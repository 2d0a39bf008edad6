package discipline

import "slices"

// classLines serve the first class that has a job waiting.
type classLines []line

func newPriority(c Config) Queue { return withPatience(newServers(c, make(classLines, c.Classes))) }

func (o classLines) lineOf(j *Job) *line { return &o[j.Class] }
func (o classLines) joined(*Job)         {}
func (o classLines) emptied(*Job)        {}
func (o classLines) clone() order        { return slices.Clone(o) }

func (o classLines) next(p *pool) *Job {
	class := 0
	for o[class].count == 0 {
		class++
	}
	return p.pop(&o[class])
}
