package discipline

// oneLine serves jobs in order of arrival.
type oneLine struct{ line line }

func (o *oneLine) lineOf(*Job) *line { return &o.line }
func (o *oneLine) joined(*Job)       {}
func (o *oneLine) emptied(*Job)      {}
func (o *oneLine) clone() order      { return &oneLine{o.line} }
func (o *oneLine) next(p *pool) *Job { return p.pop(&o.line) }

func newFIFO(c Config) Queue {
	s := newServers(c, new(oneLine))
	if c.Buffer == Unlimited && !c.CountPlaces && c.Patience == nil {
		return unlimitedFIFO{s}
	}
	return withPatience(s)
}

// unlimitedFIFO knows when each job will start as soon as it comes, and so holds none (Kiefer and Wolfowitz).
type unlimitedFIFO struct{ *servers }

func (q unlimitedFIFO) Offer(j *Job) { q.start(j, nil) }
