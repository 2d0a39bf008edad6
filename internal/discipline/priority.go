package discipline

// classLines serve the first class that has a job waiting.
type classLines []line

func newPriority(c Config) Queue { return newServers(c, make(classLines, c.Classes)) }

func (o classLines) lineOf(j *Job) *line { return &o[j.Class] }
func (o classLines) joined(*Job)         {}

func (o classLines) next(p *pool) *Job {
	class := 0
	for o[class].count == 0 {
		class++
	}
	return p.pop(&o[class])
}
